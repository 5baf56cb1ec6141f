/**
 * Carries broadcasts, and messages for clients that are not here, to the other replicas. A batch of them is JSON in
 * base64, cut into notifications of the form `<sender> <pieces still to come> <piece>`.
 */
import { randomUUID } from "node:crypto";
import { Fault, reasonOf, type Runtime } from "../../../vm/index.ts";
import { Connections, type Delivery } from "../../sockets/connections.ts";
import type { Database } from "./database.ts";

const PIECE = 7800;
/** How much may be waiting to go out, in characters. */
const MAX_BACKLOG = 32 * 1024 * 1024;

type Packed = [to: string, except: string | null, isText: boolean, message: string];

function pack({ to, except, message }: Delivery): string {
  const isText = typeof message === "string";
  const packed: Packed = [
    to,
    except ?? null,
    isText,
    isText ? message : Buffer.from(message).toString("base64"),
  ];
  return JSON.stringify(packed);
}

function unpack(batch: string): Delivery[] {
  const packed = JSON.parse(Buffer.from(batch, "base64").toString()) as Packed[];
  return packed.map(([to, except, isText, message]) => ({
    to,
    except: except ?? undefined,
    message: isText ? message : Buffer.from(message, "base64"),
  }));
}

export async function relayMessages(runtime: Runtime, { session }: Database): Promise<void> {
  if (!session) return;
  const connections = runtime.service(Connections);
  const self = randomUUID();
  const lose = (reason: string): void =>
    runtime.report(new Fault(`a message did not pass between replicas: ${reason}`));

  let backlog = "";
  let sending = false;
  const send = async (): Promise<void> => {
    for (sending = true; backlog !== "";) {
      const batch = Buffer.from(`[${backlog}]`).toString("base64");
      backlog = "";
      const count = Math.ceil(batch.length / PIECE);
      const pieces = Array.from(
        { length: count },
        (_, at) => `${self} ${count - 1 - at} ${batch.slice(at * PIECE, (at + 1) * PIECE)}`,
      );
      await session.notify(pieces).catch((error: unknown) => lose(reasonOf(error)));
    }
    sending = false;
  };
  connections.relay = (delivery) => {
    if (backlog.length > MAX_BACKLOG) return lose("too many are waiting for the database");
    backlog += (backlog && ",") + pack(delivery);
    if (!sending) void runtime.lifecycle.track(send());
  };

  let partial = { sender: "", left: 0, batch: "" };
  const stop = await session.listen((payload) => {
    const [sender, left, piece] = payload.split(" ");
    if (sender === self) return;
    const continues = partial.sender === sender && partial.left === Number(left) + 1;
    partial = { sender, left: Number(left), batch: continues ? partial.batch + piece : piece };
    if (partial.left > 0) return;
    try {
      for (const delivery of unpack(partial.batch)) connections.deliver(delivery);
    } catch (error) {
      lose(reasonOf(error));
    }
    partial.batch = "";
  });
  runtime.lifecycle.onClose(stop);
}

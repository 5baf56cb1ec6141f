/**
 * How `aro ship` reaches the processes that serve a release directory. Connecting to a process's socket does what
 * SIGHUP does, and gets a JSON `Verdict` back. Unlike a pid file, a socket can never name the wrong process.
 */
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { connect, createServer, type Server, type Socket } from "node:net";
import { basename, dirname, join, resolve } from "node:path";
import { reasonOf } from "../../../src/vm/index.ts";
import type { ImageFile } from "../image-files.ts";
import { SERVERS } from "./layout.ts";

type Verdict = { readonly serving: string } | { readonly refusal: string };

/** Longer than a server gives an image to start, with another reload before it. */
const ANSWER_MS = 150_000;

export function digestOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** A socket's path may have only about 100 bytes, so it is bound and reached from inside its folder. */
function beside<T>(path: string, use: (name: string) => T): T {
  const home = process.cwd();
  process.chdir(dirname(path));
  try {
    return use(`./${basename(path)}`);
  } finally {
    process.chdir(home);
  }
}

/** The socket is removed when the process exits. Call it while nothing else is using relative paths. */
export async function listenAt(path: string, onConnection: (socket: Socket) => void): Promise<Server> {
  const server = createServer((socket) => onConnection(socket.on("error", () => undefined)));
  await once(
    beside(path, (name) => server.listen({ path: name, exclusive: true })),
    "listening",
  );
  process.on("exit", () => rmSync(path, { force: true }));
  chmodSync(path, 0o660);
  return server.unref();
}

/** What the process at a socket says; undefined if it has died, and then the socket is removed. */
export async function ask(path: string): Promise<string | undefined> {
  const socket = beside(path, (name) => connect(name));
  socket.setEncoding("utf8").setTimeout(ANSWER_MS, () => socket.destroy(new Error("it does not answer")));
  try {
    return (await socket.toArray()).join("");
  } catch (error) {
    if (!["ECONNREFUSED", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    rmSync(path, { force: true });
    return undefined;
  }
}

export async function acceptReloads(directory: string, reload: () => Promise<ImageFile>): Promise<void> {
  // Processes in different containers may have one pid.
  const name = `${process.pid}-${randomBytes(4).toString("hex")}.sock`;
  await listenAt(resolve(directory, SERVERS, name), (socket) => {
    const answer = (verdict: Verdict): unknown => socket.end(JSON.stringify(verdict));
    reload().then(
      ({ bytes }) => answer({ serving: digestOf(bytes) }),
      (error: unknown) => answer({ refusal: reasonOf(error) }),
    );
  });
}

export function serverSockets(directory: string): string[] {
  const folder = resolve(directory, SERVERS);
  return readdirSync(folder)
    .filter((name) => name.endsWith(".sock"))
    .map((name) => join(folder, name));
}

/** Undefined if the process is gone. */
export async function requestReload(socket: string): Promise<Verdict | undefined> {
  try {
    const answer = await ask(socket);
    if (answer === "") return { refusal: "the server ended while it was reloading" };
    return answer === undefined ? undefined : (JSON.parse(answer) as Verdict);
  } catch (error) {
    return { refusal: `cannot reach the server at ${socket}: ${reasonOf(error)}` };
  }
}

import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { run, start } from "../support/application.ts";
import { eventually, listening } from "../support/loopback.ts";
import { Postgres, query } from "../support/postgres.ts";
import { testBehaviour } from "./behaviour.ts";
import { testDurability } from "./durability.ts";
import { imageFile, LEDGER, load, type Replica, replica } from "./ledger.ts";

const postgres = await Postgres.create();
afterAll(() => postgres.destroy());
const fresh = () => postgres.database();

// The tables are too small for the planner to choose an index unless it is told to, as aro's connections tell it.
const sql = (url: string, statements: string) =>
  query(`${url}?options=-c%20enable_seqscan%3Doff`, statements);

describe("behaviour", () => testBehaviour(fresh));
describe("durability", () => testDurability({ name: "postgres", fresh, sql }));

async function twoReplicas(image: string, env?: NodeJS.ProcessEnv) {
  const flags = ["--data", await fresh()];
  return Promise.all([replica(image, flags, env), replica(image, flags, env)]);
}

test("increments from two replicas end at the number acknowledged, across a restart and a crash", async () => {
  const replicas = await twoReplicas(await imageFile(), { ARO_HTTP_READINESS: "/ready" });
  const traffic = load(replicas, "/count");
  const readiness = async (status: number) =>
    expect((await replicas[0].ask("GET", "/ready")).status).toBe(status);
  for (const mode of ["fast", "immediate"] as const) {
    await traffic.more(200, 100);
    await postgres.stop(mode);
    await traffic.more(503, 10);
    await eventually(() => readiness(503));
    await postgres.start();
    await eventually(() => readiness(200));
  }
  await traffic.more(200, 100);
  await traffic.stop();
  expect(Object.keys(traffic.answers).filter((status) => status !== "409")).toEqual(["200", "503"]);
  for (const { ask } of replicas) expect((await ask("GET", "/count")).body.count).toBe(traffic.answers[200]);
});

test("writers that do nothing else meanwhile wait for each other, and are not refused", async () => {
  const replicas = await twoReplicas(await imageFile());
  const answers = await Promise.all(
    replicas.flatMap(({ ask }) => [1, 2, 3, 4, 5].map(() => ask("POST", "/count"))),
  );
  expect(answers.map(({ body }) => body.count).sort((a, b) => a - b)).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
  ]);
});

test.each([
  ["arrived", 201, ["x"]],
  ["did not arrive", 503, []],
])("a write whose connection breaks at a COMMIT that %s is answered %i", async (fate, status, ids) => {
  let armed = false;
  const proxy = createServer((client) => {
    const server = connect(postgres.port, "127.0.0.1").on("error", () => undefined);
    server.pipe(client);
    client.on("close", () => server.end());
    client.on("data", (chunk) => {
      const cut = armed && chunk.includes("COMMIT");
      if (!cut || fate === "arrived") server.write(chunk);
      if (!cut) return;
      armed = false;
      client.destroy();
    });
  });
  const data = (await fresh()).replace(String(postgres.port), String(await listening(proxy)));
  const { ask } = await replica(await imageFile(), ["--data", data]);
  armed = true;
  expect((await ask("POST", "/entries/x")).status).toBe(status);
  expect((await ask("GET", "/entries")).body.ids).toEqual(ids);
});

test("a broadcast reaches each client of every replica once, in order, also after a restart", async () => {
  const source = `(Pass On Message: WebSocket Event Handler) { Broadcast <event: message> to the <websocket>. }`;
  const join = async ({ url }: Replica) => {
    const socket = new WebSocket(`${url.replace("http", "ws")}/ws`);
    const heard: string[] = [];
    socket.on("message", (message: Buffer) => heard.push(message.toString()));
    onTestFinished(() => socket.terminate());
    await once(socket, "open");
    return { socket, heard };
  };
  const [near, far] = await Promise.all((await twoReplicas(await imageFile(LEDGER, { source }))).map(join));
  const messages = ["same", "same", "ø\0".repeat(40_000), "last"];
  for (const message of messages) near.socket.send(message);
  await eventually(() => expect([near.heard, far.heard]).toEqual([messages, messages]));
  await postgres.stop();
  await postgres.start();
  await eventually(() => {
    near.socket.send("again");
    expect(far.heard).toContain("again");
  });
});

test("a database that cannot be used stops the start, and its password is not shown", async () => {
  const data = postgres.url("absent").replace("aro@", "aro:hunter2@");
  await expect(run(start("Store 1 into the <n-repository>."), { flags: { data } })).rejects.toThrow(
    `cannot keep data in postgres://127.0.0.1:${postgres.port}/absent: the database refused: database "absent" does not exist`,
  );
});

/** Requests a second under wrk, beside hand-written h3 and Fastify that validate the same schemas. */
import { deepStrictEqual, strictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  isInstalled,
  median,
  printTable,
  printTarget,
  ratio,
  ratioWithSpread,
  scratch,
  type Suite,
  timed,
} from "../measure.ts";
import { aroServer, RECRUIT, type Running, SERVERS, startServer } from "../serving.ts";

const SAILOR = {
  id: 530,
  name: "Sailor 530",
  email: "sailor530@example.com",
  age: 30,
  skills: ["knots", "charts"],
};

interface Work {
  readonly name: string;
  readonly path: string;
  readonly body?: object;
  readonly answer: object;
}

const WORK: readonly Work[] = [
  { name: "hello", path: "/hello", answer: { message: "Hello World" } },
  { name: "get by id", path: "/sailors/530", answer: SAILOR },
  { name: "validated POST", path: "/sailors", body: RECRUIT, answer: { ...RECRUIT, id: 1000 } },
];

async function checkAnswers({ url }: Running): Promise<void> {
  const ask = (path: string, body?: object): Promise<Response> =>
    fetch(
      url + path,
      body && { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) },
    );
  for (const { path, body, answer } of WORK) deepStrictEqual(await (await ask(path, body)).json(), answer);
  strictEqual((await ask("/sailors/first")).status, 400);
  strictEqual((await ask("/sailors", { ...RECRUIT, email: "ada" })).status, 400);
}

function rate({ url }: Running, { path, body }: Work, seconds: number): number {
  const script = join(scratch, "post.lua");
  writeFileSync(
    script,
    `wrk.method = "POST"\nwrk.headers["Content-Type"] = "application/json"\nwrk.body = [==[${JSON.stringify(body)}]==]\n`,
  );
  const { stdout } = timed([
    "wrk",
    "-t1",
    "-c32",
    `-d${seconds}s`,
    ...(body ? ["-s", script] : []),
    url + path,
  ]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`requests to ${url}${path} failed:\n${stdout}`);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)![1]);
}

export const suite: Suite = async ({ runs }) => {
  if (!isInstalled("wrk")) return console.log("wrk is not installed.");
  const servers: Running[] = [];
  try {
    for (const args of [aroServer(), [join(SERVERS, "h3.mjs")], [join(SERVERS, "fastify.mjs")]])
      servers.push(await startServer(args));
    for (const server of servers) await checkAnswers(server);
    const results = WORK.map((work) => {
      for (const server of servers) rate(server, work, 1);
      const rounds = Array.from({ length: runs }, () => servers.map((server) => rate(server, work, 2)));
      const [aro, h3, fastify] = servers.map((_, at) => rounds.map((round) => round[at]));
      return { name: work.name, aro, h3, fastify };
    });
    printTable([
      ["requests a second", "aro vm", "h3", "Fastify", "against h3", "against Fastify"],
      ...results.map(({ name, aro, h3, fastify }) => [
        name,
        ...[aro, h3, fastify].map((rates) => Math.round(median(rates)).toLocaleString("en")),
        ratioWithSpread(aro, h3),
        ratioWithSpread(aro, fastify),
      ]),
    ]);
    console.log();
    for (const { name, aro, h3, fastify } of results) {
      printTarget(`${name} against h3`, ratio(aro, h3), "≥", 0.9);
      printTarget(`${name} against Fastify`, ratio(aro, fastify), "≥", 0.9);
    }
  } finally {
    for (const server of servers) await server.stop();
  }
};

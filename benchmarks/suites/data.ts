/** Requests a second for each back end of the repositories, with one worker and with two. wrk shares the machine. */
import { deepStrictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Postgres } from "../../tests/support/postgres.ts";
import { ARO, compiled, isInstalled, median, printTable, scratch, type Suite, timed } from "../measure.ts";
import { startServer } from "../serving.ts";

const WORK = [
  { name: "no repository", method: "GET", path: "/hello", answer: { message: "Hello World" } },
  { name: "get by id", method: "GET", path: "/books/b", answer: { id: "b", title: "Knots" } },
  { name: "store", method: "POST", path: "/notes", answer: { text: "Returned damp" } },
];

function rate(url: string, method: string, seconds: number): number {
  const script = join(scratch, "method.lua");
  writeFileSync(script, `wrk.method = "${method}"\n`);
  const { stdout } = timed(["wrk", "-t1", "-c32", `-d${seconds}s`, "--timeout", "10s", "-s", script, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`requests to ${url} failed:\n${stdout}`);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)![1]);
}

async function row(image: string, flags: readonly string[], runs: number): Promise<string[]> {
  const server = await startServer([ARO, "vm", image, "--port", "0", "--host", "127.0.0.1", ...flags]);
  try {
    const cells: string[] = [];
    for (const { method, path, answer } of WORK) {
      const url = server.url + path;
      deepStrictEqual(await (await fetch(url, { method, headers: { connection: "close" } })).json(), answer);
      // It also gives a second worker the time to start.
      rate(url, method, 2);
      const rates = Array.from({ length: runs }, () => rate(url, method, 2));
      cells.push(Math.round(median(rates)).toLocaleString("en"));
    }
    return cells;
  } finally {
    await server.stop();
  }
}

export const suite: Suite = async ({ runs }) => {
  if (!isInstalled("wrk")) return console.log("wrk is not installed.");
  const image = compiled(resolve(import.meta.dirname, "../programs/shelf"));
  const rows = [["memory", "1", ...(await row(image, [], runs))]];
  const add = async (
    name: string,
    location: (workers: string) => string | Promise<string>,
  ): Promise<void> => {
    for (const workers of ["1", "2"])
      rows.push([
        name,
        workers,
        ...(await row(image, ["--data", await location(workers), "--workers", workers], runs)),
      ]);
  };
  await add("SQLite", (workers) => join(scratch, `shelf-${workers}.db`));
  const postgres = await Postgres.create().catch(() =>
    console.log("PostgreSQL is skipped: it is not installed."),
  );
  try {
    if (postgres) await add("PostgreSQL", () => postgres.database());
  } finally {
    await postgres?.destroy();
  }
  printTable([["requests a second", "workers", ...WORK.map(({ name }) => name)], ...rows]);
};

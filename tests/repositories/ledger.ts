/** A small service, run as real processes, for the tests of durable and shared state. */
import { join } from "node:path";
import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { api, type Extras } from "../http/serve.ts";
import { folderWith, imageOf } from "../support/application.ts";
import { spawnAro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";

const increment = (between: string) => `
  Retrieve the <counter> from the <counter-repository> where id = "hits" default { id: "hits", count: 0 }.
  ${between}
  Update the <counter: count> with <counter: count> + 1 into the <counter-repository>.
  Return an <OK: status> with <counter>.`;

export const LEDGER = {
  "POST /entries/{id}": {
    does: `Store { id: <pathParameters: id> } into the <entry-repository>. Return a <Created: status> with {}.`,
  },
  "GET /entries": {
    does: `Map the <ids> from the <entry-repository> with <id>. Return an <OK: status> with { ids: <ids> }.`,
  },
  "POST /count": { does: increment("") },
  "POST /count-slowly": { does: increment("Sleep the <nap> for 2 milliseconds.") },
  "GET /count": { does: `Return an <OK: status> with <counter-repository: last>.` },
};

export async function imageFile(operations: Parameters<typeof api>[0] = LEDGER, extras?: Extras) {
  const path = join(folderWith(), "ledger.aroc");
  writeFileSync(path, writeImage(await imageOf(api(operations, extras))));
  return path;
}

/** Starts a process, and waits until `listeners` have said that they listen. */
export async function replica(image: string, flags: string[], env: NodeJS.ProcessEnv = {}, listeners = 1) {
  const running = spawnAro(["vm", image, "--port", "0", "--host", "127.0.0.1", ...flags], { env });
  const urls = () => running.printed.stdout.match(/(?<=Listening on )\S+(?=\n)/g) ?? [];
  await eventually(() => expect(urls(), running.printed.stderr).toHaveLength(listeners));
  const url = urls()[0]!;
  const ask = async (method: string, path: string, body?: string) => {
    const response = await fetch(url + path, { method, body });
    return { status: response.status, body: JSON.parse(await response.text()) };
  };
  return { ...running, url, ask };
}

export type Replica = Awaited<ReturnType<typeof replica>>;

/** Keeps four clients of each replica posting until `stop`, and counts the answers by status. */
export function load(replicas: Replica[], path: string) {
  const answers: Record<number, number> = {};
  let stopped = false;
  const client = async ({ ask }: Replica) => {
    while (!stopped) {
      const { status } = await ask("POST", path);
      answers[status] = (answers[status] ?? 0) + 1;
    }
  };
  const clients = Promise.all(replicas.flatMap((each) => [1, 2, 3, 4].map(() => client(each))));
  return {
    answers,
    more(status: number, count: number) {
      const wanted = (answers[status] ?? 0) + count;
      return eventually(() =>
        expect(answers[status], JSON.stringify(answers)).toBeGreaterThanOrEqual(wanted),
      );
    },
    async stop() {
      stopped = true;
      await clients;
    },
  };
}

/** A small HTTP service in many versions, and a steady load on it. */
import { Agent, request } from "node:http";
import { onTestFinished } from "vitest";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { imageOf, start } from "../support/application.ts";
import { spawnAro } from "../support/command.ts";
import { eventually } from "../support/loopback.ts";

const CONTRACT = `openapi: 3.0.3
info: { title: Turnstile, version: "1" }
paths:
  /pass: { post: { operationId: pass, responses: { "200": { description: Passed } } } }
  /slow: { post: { operationId: slow, responses: { "200": { description: Passed } } } }
  /count: { post: { operationId: count, responses: { "200": { description: Counted } } } }
`;

export const SERVES =
  "Start the <http-server> with <contract>. Keepalive the <application> for the <events>.";
export const FAILS =
  'Start the <http-server> with <contract>. Throw a <Jam: error> with "the gate is jammed".';

export function serviceFiles(version: number, opening = SERVES) {
  const record = `Store the <passage> into the <passage-repository>. Return an <OK: status> with { version: ${version} }.`;
  const routes = `(pass: Gate) { Create the <passage> with { by: ${version} }. ${record} }
    (slow: Gate) { Create the <passage> with { by: ${version} }. Sleep the <delay> for 150ms. ${record} }
    (count: Gate) { Return an <OK: status> with { count: <passage-repository: count> }. }`;
  return { "openapi.yaml": CONTRACT, "main.aro": start(opening, routes) };
}

export async function serviceImage(version: number, opening?: string) {
  return writeImage(await imageOf(serviceFiles(version, opening)));
}

export const ON_LOOPBACK = ["--host", "127.0.0.1", "--port", "0"];

export function urlIn(printed: { stdout: string }) {
  return eventually(() => /Listening on (\S+)/.exec(printed.stdout)![1]);
}

export async function serve(image: string, ...flags: string[]) {
  const server = spawnAro(["vm", image, ...ON_LOOPBACK, ...flags]);
  return { ...server, url: await urlIn(server.printed) };
}

/** It never tries again, so a refused or dropped request shows. */
export function post(url: string, agent: Agent | false = false) {
  return new Promise<Record<string, number>>((resolve, reject) => {
    request(url, { method: "POST", agent }, (response) => {
      response.toArray().then((chunks) => {
        const body = chunks.join("");
        if (response.statusCode === 200) resolve(JSON.parse(body));
        else reject(new Error(`${response.statusCode} ${body}`));
      }, reject);
    })
      .on("error", reject)
      .end();
  });
}

/** Clients with kept connections, with a new one each time, and with requests that are under way at any swap. */
export function load(url: string) {
  const agent = new Agent({ keepAlive: true });
  const tally = { answered: 0, versions: new Set<number>(), failures: [] as string[] };
  let running = true;
  const client = async (path: string, connections: Agent | false) => {
    while (running) {
      try {
        tally.versions.add((await post(url + path, connections)).version);
        tally.answered++;
      } catch (error) {
        tally.failures.push(String(error));
      }
      await new Promise((resume) => setTimeout(resume, 2));
    }
  };
  const clients = ["/pass", "/pass", "/slow"].flatMap((path) => [client(path, agent), client(path, false)]);
  const stop = async () => {
    running = false;
    await Promise.all(clients);
    agent.destroy();
  };
  onTestFinished(stop);
  return { tally, stop };
}

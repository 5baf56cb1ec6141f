/** Half a million good and bad requests over kept connections: each must get its status, and memory must stay flat. */
import { once } from "node:events";
import { connect } from "node:net";
import { median, printTable, printTarget, type Suite, timed } from "../measure.ts";
import { aroServer, RECRUIT, startServer } from "../serving.ts";

const REQUESTS = 500_000;
const CONNECTIONS = 32;
const SAMPLES = 20;

function message(line: string, body = "", type = "application/json"): string {
  const headers = body && `Content-Type: ${type}\r\nContent-Length: ${body.length}\r\n`;
  return `${line} HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n${body}`;
}

const OVERSIZED = message("POST /sailors", " ".repeat(70_000));

/** Paths and bodies vary, so that anything that remembered them would grow. */
const KINDS: readonly ((n: number) => [request: string, status: number])[] = [
  () => [message("GET /hello"), 200],
  (n) => [message(`GET /sailors/${n % 1000}?round=${n}`), 200],
  (n) => [message("POST /sailors", JSON.stringify({ ...RECRUIT, name: `Recruit ${n}` })), 201],
  () => [message("GET /watch"), 204],
  (n) => [message(`GET /sailors/${1000 + n}`), 404],
  (n) => [message(`GET /sailors/number-${n}`), 400],
  (n) => [message("POST /sailors", JSON.stringify({ ...RECRUIT, age: -n, [`extra${n}`]: true })), 400],
  (n) => [message("POST /sailors", `{"name": ${n}`), 400],
  () => [message("POST /sailors", "[".repeat(200)), 400],
  (n) => [message("POST /sailors", "name=Ada", `text/kind${n}`), 415],
  (n) => [message(`GET /nowhere/${n}`), 404],
  () => [message("DELETE /hello"), 405],
  () => [message("GET /sailors/%E0%A4%A"), 400],
];

/** Sends requests one after another until `next` has none. Gives whether the connection lasted. */
async function converse(
  port: number,
  next: () => [string, number] | undefined,
  wrong: () => void,
): Promise<boolean> {
  const socket = connect(port, "127.0.0.1").setEncoding("latin1").setNoDelay();
  let expected: number | undefined = 0;
  let received = "";
  const ask = (): void => {
    const [request, status] = next() ?? [];
    expected = status;
    if (request) socket.write(request);
    else socket.end();
  };
  socket.setTimeout(30_000, () => socket.destroy());
  socket.on("connect", ask).on("data", (chunk: string) => {
    received += chunk;
    const head = received.indexOf("\r\n\r\n") + 4;
    if (head < 4 || received.length < head + Number(/Content-Length: (\d+)/.exec(received)?.[1] ?? 0)) return;
    if (Number(received.slice(9, 12)) !== expected) wrong();
    received = "";
    ask();
  });
  await once(socket, "close").catch(() => undefined);
  return expected === undefined;
}

export const suite: Suite = async () => {
  const server = await startServer(aroServer(), { ARO_HTTP_MAX_BODY_SIZE: "64KB" });
  try {
    const memory: number[] = [];
    let sent = 0;
    let wrong = 0;
    const next = (): [string, number] | undefined => {
      if (sent === REQUESTS) return undefined;
      if (++sent % (REQUESTS / SAMPLES) === 0)
        memory.push(Number(timed(["ps", "-o", "rss=", "-p", String(server.pid)]).stdout) / 1024);
      return sent % 500 === 0 ? [OVERSIZED, 413] : KINDS[sent % KINDS.length](sent);
    };
    const started = performance.now();
    const port = Number(new URL(server.url).port);
    const lasted = await Promise.all(
      Array.from({ length: CONNECTIONS }, () => converse(port, next, () => wrong++)),
    );
    const seconds = (performance.now() - started) / 1000;
    const quarters = [0, 1, 2, 3].map((at) =>
      median(memory.slice((at * SAMPLES) / 4, ((at + 1) * SAMPLES) / 4)),
    );
    printTable([
      ["requests", "time", "resident memory in each quarter"],
      [sent.toLocaleString("en"), `${seconds.toFixed(0)} s`, `${quarters.map(Math.round).join(", ")} MiB`],
    ]);
    console.log();
    printTarget("dropped connections", lasted.filter((kept) => !kept).length, "≤", 0);
    printTarget("wrong statuses", wrong, "≤", 0);
    printTarget("memory in the last quarter against the second", quarters[3] / quarters[1], "≤", 1.1);
  } finally {
    await server.stop();
  }
};

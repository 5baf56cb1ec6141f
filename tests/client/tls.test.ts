import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { WebSocketServer } from "ws";
import { folderWith, start } from "../support/application.ts";
import { spawnAro } from "../support/command.ts";
import { listening, stubServer } from "../support/loopback.ts";
import { isInstalled } from "../support/tools.ts";

/** A server with a new certificate for `name`. Node reads its authorities when it starts, so programs are processes. */
async function secureServer(name = "IP:127.0.0.1") {
  const cwd = folderWith();
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=harbour";
  const files = `-keyout key.pem -out cert.pem -addext subjectAltName=${name}`;
  execFileSync("openssl", `${request} ${files}`.split(" "), { cwd, stdio: "pipe" });
  const [key, cert] = ["key.pem", "cert.pem"].map((file) => readFileSync(join(cwd, file)));
  const seen = { connections: 0, requests: 0 };
  const server = createServer({ key, cert }, (incoming, response) => {
    seen.requests++;
    if (incoming.url === "/events")
      response.writeHead(200, { "content-type": "text/event-stream" }).write('data: {"ship":"Skua"}\n\n');
    else void text(incoming).then((body) => response.end(`${incoming.method} ${body}`.trim()));
  }).on("secureConnection", () => seen.connections++);
  new WebSocketServer({ server }).on("connection", (socket) => socket.send('{"ship":"Skua"}'));
  const address = `127.0.0.1:${await listening(server)}`;
  return { address, seen, trusting: { NODE_EXTRA_CA_CERTS: join(cwd, "cert.pem") } };
}

const running = (source: string, env = {}) => spawnAro(["run", folderWith(source)], { env });

const following = (url: string) =>
  start(
    `Stream the <sighting> from "${url}" with { retry: 5.0 }. Keepalive the <application> for the <events>.`,
    `(Note: sighting Handler) { Extract the <ship> from the <event: ship>. Log "saw \${ship}" to the <console>. }
     (Application-End: Success) { Log "ashore" to the <console>. }`,
  );

describe.runIf(isInstalled("openssl"))("over TLS", () => {
  test("requests share a connection, also after a redirect from plain HTTP", async () => {
    const { address, seen, trusting } = await secureServer();
    const plain = await stubServer((_request, response) =>
      response.writeHead(308, { location: `https://${address}/` }).end(),
    );
    const { exited, printed } = running(
      start(`Request the <got> from "https://${address}/".
        Write { berth: 7 } to the <url: "https://${address}/">.
        Read the <moved> from the <url: "${plain.url}">.
        Log [<got: body>, <response: body>, <moved>] to the <console>.`),
      trusting,
    );
    expect([await exited, printed]).toEqual([0, { stdout: '[GET, POST {"berth":7}, GET]\n', stderr: "" }]);
    expect(seen).toEqual({ connections: 1, requests: 3 });
  });

  test.each(["https", "wss"])("a stream follows %s until a signal", async (scheme) => {
    const { address, trusting } = await secureServer();
    const { child, exited, printed, waitFor } = running(following(`${scheme}://${address}/events`), trusting);
    await waitFor("saw Skua");
    child.kill("SIGTERM");
    expect([await exited, printed]).toEqual([0, { stdout: "saw Skua\nashore\n", stderr: "" }]);
  });

  test("a certificate from an unknown authority is refused, with the remedy", async () => {
    const { address, seen } = await secureServer();
    const remedy = "its certificate is not trusted (self-signed certificate); NODE_EXTRA_CA_CERTS";
    await running(start(`Request the <r> from "https://${address}/".`)).waitFor(remedy);
    await running(following(`wss://${address}/`)).waitFor(remedy);
    expect(seen.requests).toBe(0);
  });

  test("so is one for another host", async () => {
    const { address, seen, trusting } = await secureServer("DNS:harbour.example");
    await running(start(`Request the <r> from "https://${address}/".`), trusting).waitFor(
      "does not match certificate",
    );
    expect(seen.requests).toBe(0);
  });
});

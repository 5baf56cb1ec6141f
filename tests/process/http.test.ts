import { expect, test } from "vitest";
import { compilePath, folderWith, imageOf, launch, start } from "../support/application.ts";
import { eventually } from "../support/loopback.ts";

const CONTRACT = `openapi: 3.0.3
info: { title: Jobs, version: "1" }
paths:
  /plain:
    get:
      operationId: plain
      parameters: [{ name: word, in: query, schema: { type: string } }]
      responses: { "200": { description: Any } }
  /flat:
    get:
      operationId: flat
      responses:
        "200":
          description: The result
          content:
            application/json:
              schema: { type: object, properties: { output: { type: string }, exitCode: { type: integer } } }
`;

function application(plain: string) {
  const opening =
    "Start the <http-server> with { port: 0 }. Log <http-server: port> to the <console>. Keepalive the <application> for the <events>.";
  const handlers = `(plain: Jobs) { Extract the <word> from the <queryParameters: word>. ${plain} Return an <OK: status> with <result>. }
    (flat: Jobs) { Exec the <result> with "echo hi". Return an <OK: status> with <result>. }`;
  return { "openapi.yaml": CONTRACT, "main.aro": start(opening, handlers) };
}

test("a result is sent flat where the contract declares its fields, and otherwise in an envelope", async () => {
  const image = await imageOf(application('Exec the <result> with "echo ${word}".'));
  const { printed } = await launch(image, { env: { ...process.env, ARO_HOST: "127.0.0.1" } });
  const port = await eventually(() => /^\d+$/m.exec(printed.stdout)![0]);
  const get = async (path: string) => (await fetch(`http://127.0.0.1:${port}${path}`)).json();
  const result = { error: false, message: "Command executed successfully", exitCode: 0 };
  expect(await get("/flat")).toEqual({ ...result, output: "hi", command: "echo hi" });
  expect(await get("/plain?word=a;b")).toEqual({
    status: "OK",
    reason: "success",
    data: { result: { ...result, output: "a;b", command: "echo 'a;b'" } },
  });
});

test("a whole command from a request is a warning", async () => {
  const { image, report } = await compilePath(folderWith(application("Exec the <result> with <word>.")));
  expect(image).toBeDefined();
  expect(report).toContain("warning: this comes from the request, through <queryParameters>");
});

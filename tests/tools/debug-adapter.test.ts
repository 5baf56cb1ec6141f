import { rmSync } from "node:fs";
import { join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, test, vi } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro, spawnAro } from "../support/command.ts";
import { SERVICE, SHOP } from "./shop.ts";

const thread = { threadId: 1 };

/** The library's client, which by itself cannot give its adapter any arguments. */
class Client extends DebugClient {
  readonly adapter;
  readonly printed = { stdout: "", stderr: "", console: "" };

  constructor(...args: string[]) {
    super("", "", "aro");
    this.defaultTimeout = 30_000;
    this.adapter = spawnAro(["debug", "--dap", ...args]);
    this.connect(this.adapter.child.stdout!, this.adapter.child.stdin!);
    this.on("output", ({ body }) => (this.printed[body.category as "stdout"] += body.output));
  }

  async begin(configuration: object) {
    await Promise.all([this.waitForEvent("initialized"), this.launch(configuration)]);
    return this;
  }

  /** Makes a request that runs the program, and gives the stop that follows. */
  async stopAfter(request: () => Promise<unknown>) {
    const [{ body }] = await Promise.all([this.waitForEvent("stopped"), request()]);
    const { stackFrames: frames } = (await this.stackTraceRequest(thread)).body;
    return { reason: body.reason, frames, chain: frames.map(({ name, line }) => `${name}:${line}`) };
  }

  async exitAfter(request: () => Promise<unknown>) {
    const [{ body }] = await Promise.all([
      this.waitForEvent("exited"),
      this.waitForEvent("terminated"),
      request(),
    ]);
    return body.exitCode;
  }

  async parts(variablesReference: number, paging = {}) {
    return (await this.variablesRequest({ variablesReference, ...paging })).body.variables;
  }

  async variables(frameId: number) {
    return this.parts((await this.scopesRequest({ frameId })).body.scopes[0].variablesReference);
  }
}

test("stops at a conditional breakpoint, inspects, evaluates, steps and ends", async () => {
  const program = folderWith(SHOP);
  const path = join(program, "parts/tax.aro");
  const client = await new Client().begin({ program });
  const breakpoints = [{ line: 3, condition: "<due> > 10" }, { line: 50 }, { line: 2, condition: "<nope>" }];
  expect(
    (await client.setBreakpointsRequest({ source: { path }, breakpoints })).body.breakpoints,
  ).toMatchObject([
    { verified: true, line: 4 },
    { verified: false, message: "parts/tax.aro has no statement on or after line 50" },
    { verified: false, message: "nothing binds <nope>" },
  ]);

  const { reason, frames, chain } = await client.stopAfter(() => client.configurationDoneRequest());
  expect([reason, chain]).toEqual(["breakpoint", ["Tax:4", "Application-Start:4"]]);
  expect(frames[0]).toMatchObject({ source: { path }, column: 5 });
  expect(client.printed.stdout).toBe("order 1 pays 4\n");
  expect(await client.variables(frames[0].id)).toMatchObject([
    { name: "input", value: "{ amount: 150 }", type: "Record" },
    { name: "due", value: "15", type: "Int", variablesReference: 0 },
  ]);
  const [orders] = await client.variables(frames[1].id);
  expect(orders).toMatchObject({ name: "orders", indexedVariables: 2 });
  const [last] = await client.parts(orders.variablesReference, { filter: "indexed", start: 1, count: 1 });
  expect(await client.parts(last.variablesReference)).toMatchObject([
    { name: "id", value: "2" },
    { name: "total" },
  ]);

  const evaluate = async (expression: string, context?: string) =>
    (await client.evaluateRequest({ expression, context, frameId: frames[1].id })).body.result;
  expect(await evaluate(`<orders>${last.name}.id`)).toBe("2");
  expect(await evaluate("order", "hover")).toBe("{ id: 2, total: 150 }");
  await expect(evaluate("<due>")).rejects.toThrow("nothing binds <due>");
  await expect(evaluate("Emit a <Priced: event>.", "hover")).rejects.toThrow("this is no variable");

  expect((await client.stopAfter(() => client.stepOutRequest(thread))).chain).toEqual([
    "Application-Start:5",
  ]);
  expect((await client.stopAfter(() => client.stepInRequest(thread))).chain).toEqual([
    "Print:8",
    "Application-Start:5",
  ]);
  expect(await client.stopAfter(() => client.nextRequest(thread))).toMatchObject({
    reason: "step",
    chain: ["Application-Start:7"],
  });
  expect(await client.exitAfter(() => client.continueRequest(thread))).toBe(0);
  expect(client.printed.stdout).toBe("order 1 pays 4\norder 2 pays 15\ndone\n[OK] startup\n");
  await client.disconnectRequest();
  expect(await client.adapter.exited).toBe(0);
});

test("an image gives its statements as the source, until the editor names a file", async () => {
  const sources = folderWith(SHOP);
  const image = join(folderWith(), "shop.aroc");
  aro(["compile", sources, "-o", image]);
  rmSync(sources, { recursive: true });
  const client = await new Client(image).begin({});
  await client.setFunctionBreakpointsRequest({ breakpoints: [{ name: "Print" }] });
  const { reason, frames } = await client.stopAfter(() => client.configurationDoneRequest());
  expect(reason).toBe("function breakpoint");
  const { content } = (await client.sourceRequest({ sourceReference: frames[1].source!.sourceReference! }))
    .body;
  expect(content.split("\n")[frames[1].line - 1]).toMatch(/^ {8}Emit a <Priced: event>/);

  await client.setFunctionBreakpointsRequest({ breakpoints: [] });
  await client.setBreakpointsRequest({ source: { path: "/checkout/main.aro" }, breakpoints: [{ line: 7 }] });
  const next = await client.stopAfter(() => client.continueRequest(thread));
  expect(next.frames).toMatchObject([{ line: 7, source: { path: "/checkout/main.aro" } }]);
});

test.each([true, false])("a failing statement stops if that is asked for (%s)", async (stops) => {
  const program = folderWith(start("Compute the <share> from 12 / <parameter: guests>."));
  const client = await new Client().begin({ program, args: ["--guests", "0"] });
  await client.setExceptionBreakpointsRequest({ filters: stops ? ["failures"] : [] });
  if (stops) {
    expect((await client.stopAfter(() => client.configurationDoneRequest())).reason).toBe("exception");
    expect((await client.exceptionInfoRequest(thread)).body.description).toBe("division by zero");
  }
  expect(
    await client.exitAfter(() =>
      stops ? client.continueRequest(thread) : client.configurationDoneRequest(),
    ),
  ).toBe(1);
  expect(client.printed.stderr).toContain("Cannot compute the share");
});

test("a request waits at a breakpoint, a server can be paused, and closing the adapter shuts it down", async () => {
  const program = folderWith(SERVICE);
  const client = await new Client().begin({ program, args: ["--port", "0"], stopOnEntry: true });
  await client.setBreakpointsRequest({
    source: { path: join(program, "main.aro") },
    breakpoints: [{ line: 6 }],
  });
  expect((await client.stopAfter(() => client.configurationDoneRequest())).reason).toBe("entry");
  await client.continueRequest(thread);
  const address = await vi.waitFor(
    () => /http:\/\/[\w.]+:\d+/.exec(client.printed.stdout + client.printed.stderr)![0],
    30_000,
  );

  let response!: Promise<Response>;
  const { chain, frames } = await client.stopAfter(
    async () => void (response = fetch(`${address}/greet/Ada`)),
  );
  expect(chain).toEqual(["greet:6"]);
  expect(await client.variables(frames[0].id)).toContainEqual(
    expect.objectContaining({ name: "name", value: '"Ada"' }),
  );
  await client.continueRequest(thread);
  expect(await (await response).json()).toEqual({ greeting: "Hello Ada" });

  expect(await client.stopAfter(() => client.pauseRequest(thread))).toMatchObject({
    reason: "pause",
    chain: ["Application-Start:2"],
  });
  client.adapter.child.stdin!.end();
  expect(await client.adapter.exited).toBe(0);
  expect(client.printed.stdout).toContain("closed");
});

test("a launch that cannot work says why", async () => {
  const client = new Client();
  await expect(client.launch({})).rejects.toThrow('needs a "program"');
  await expect(
    client.launchRequest({ program: folderWith(start("Jump the <x>.")) } as object),
  ).rejects.toThrow("there is no action Jump");
  expect(client.printed.stderr).toContain("main.aro:2:1");
});

test("the application can neither read the protocol nor write into it", async () => {
  const program = folderWith({
    "main.aro": start('Noisy.Say the <n> from 1.\nPrompt the <name> with "Name:" from the <terminal>.'),
    "plugins/noisy.js":
      'module.exports = { name: "noisy", actions: { say: () => (console.log("noise"), process.stdout.write("more\\n")) } };',
  });
  const client = await new Client().begin({ program });
  await client.setExceptionBreakpointsRequest({ filters: [] });
  expect(await client.exitAfter(() => client.configurationDoneRequest())).toBe(1);
  expect(client.printed.stdout).toContain("noise\nmore\n");
  expect(client.printed.stderr).toContain("Cannot prompt the name");
});

test("without debugging, nothing stops", async () => {
  const client = await new Client().begin({ program: folderWith(SHOP), noDebug: true, stopOnEntry: true });
  await client.setFunctionBreakpointsRequest({ breakpoints: [{ name: "Tax" }] });
  expect(await client.exitAfter(() => client.configurationDoneRequest())).toBe(0);
});

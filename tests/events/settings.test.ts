import { expect, test } from "vitest";
import { serve } from "../http/serve.ts";
import { problemsIn, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

test("a route reads what Application-Start configured", async () => {
  const { ask } = await serve(
    { "GET /": { does: "Return an <OK: status> with { size: <batch: size> }." } },
    { start: "Configure the <batch: size> with 100." },
  );
  expect((await ask("/")).body).toEqual({ size: 100 });
});

test("in the REPL a setting lasts, also when a new handler restarts the application", () => {
  const input =
    "Configure the <batch: size> with 100.\n(Hear: Bell Handler) { }\nLog <batch: size> to the <console>.\n";
  expect(aro(["repl"], { input })).toMatchObject({ stdout: expect.stringMatching(/\n100\n$/), stderr: "" });
});

test.each([
  ["<http-client: timout> with 50", /the client has no setting "timout"[^]*did you mean "timeout"/],
  ["<http-client> with { retries: 1, proxy: 2 }", /no setting "proxy"[^]*the settings are timeout, retries/],
  ["<http-client> with { retries: 1, timeout: 2 }", /^$/],
])("the compiler checks Configure the %s", async (rest, problems) => {
  expect(await problemsIn(start(`Configure the ${rest}.`))).toMatch(problems);
});

test("a run shows a misspelt setting, and lets one of the program's own pass", () => {
  const stderrOf = (name: string) =>
    aro([], { input: `Configure the <http-client: ${name}> with 1.` }).stderr;
  expect(stderrOf("region")).toBe("");
  expect(stderrOf("retires")).toContain('did you mean "retries"?');
});

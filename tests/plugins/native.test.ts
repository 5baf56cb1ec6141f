import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { libraryExtension, pluginsIn } from "../../src/stdlib/plugins/image.ts";
import { folderWith, imageOf, launch, problemsIn, run, start } from "../support/application.ts";
import { attempt } from "../support/attempts.ts";
import { aro } from "../support/command.ts";

const INFO = {
  handle: "Probe",
  actions: [
    { name: "EchoInput", verbs: ["echo"] },
    "Garble",
    "Refuse",
    "Vanish",
    "Hoist",
    "Count",
    "Compute",
  ].map((action) => (typeof action === "string" ? { name: action } : action)),
  qualifiers: [{ name: "mirror", inputTypes: ["Double", "List", "array"] }, { name: "mute" }],
  events: { subscribes: ["Ship*"] },
};

const PROBE = String.raw`
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static int started, heard, unfreed;
static char *own(const char *text) { unfreed++; return strdup(text); }
void aro_plugin_free(char *text) { unfreed--; free(text); }
char *aro_plugin_info(void) { return ${JSON.stringify(JSON.stringify(INFO))}; }
void aro_plugin_init(void) { started++; }
void aro_plugin_on_event(const char *type, const char *data) { heard += strstr(data, "Fram") != NULL; }
char *aro_plugin_execute(const char *action, const char *input) {
  char text[80];
  if (!strcmp(action, "echo_input")) return own(input);
  if (!strcmp(action, "Garble")) return own("{oops");
  if (!strcmp(action, "Refuse")) return own("{\"error_code\": 2, \"error\": \"no berth\"}");
  if (!strcmp(action, "Hoist")) return own("{\"sent\": 1, \"_events\": [{\"type\": \"Flagged\", \"data\": {\"flag\": \"Q\"}}]}");
  if (!strcasecmp(action, "Vanish")) return NULL;
  if (strcmp(action, "Count")) return own("{\"error\": \"Unknown action: this\"}");
  sprintf(text, "{\"started\": %d, \"heard\": %d, \"unfreed\": %d}", started, heard, unfreed);
  return own(text);
}
char *aro_plugin_qualifier(const char *name, const char *input) {
  char text[400] = "{}";
  if (!strcmp(name, "mirror")) snprintf(text, sizeof text, "{\"result\": %s}", input);
  return own(text);
}`;
const FILES = { "plugins/probe.c": PROBE };
const asJson = (name: string) =>
  `Transform the <${name}-json: json> from the <${name}>. Log <${name}-json> to the <console>.`;

test("an action and a qualifier get the reference's JSON", async () => {
  const { stdout, stderr } = await run({
    ...FILES,
    "main.aro": start(`
      Create the <cargo> with [1, 2].
      Probe.Echo the <seen: raw> from the <cargo> with { tons: 3 }. ${asJson("seen")}
      Compute the <back: probe.mirror> from 1.5 with { count: 2 }. ${asJson("back")}`),
  });
  expect(stderr).toBe("");
  expect(JSON.parse(`[${stdout.replace("}\n{", "},{")}]`)).toEqual([
    {
      data: [1, 2],
      object: [1, 2],
      cargo: [1, 2],
      result: { base: "seen", specifiers: ["raw"] },
      source: { base: "cargo", specifiers: [] },
      preposition: "from",
      _context: { featureSet: "Application-Start", businessActivity: "Test" },
      tons: 3,
      _with: { tons: 3 },
    },
    { value: 1.5, type: "Double", _with: { count: 2 } },
  ]);
});

test("an error, bad JSON or no reply fails that statement only, and every reply is freed", async () => {
  const { stdout, stderr } = await attempt(
    [
      "Probe.Garble the <r>.",
      "Probe.Refuse the <r>.",
      "Probe.Vanish the <r>.",
      "Compute the <r: Probe.mute> from 1.",
      "Probe.Count the <r>. Log <r> to the <console>.",
    ],
    FILES,
  );
  expect(stdout).toBe("heard: 0\nstarted: 1\nunfreed: 0\n");
  expect(stderr.match(/plugin probe: .*/g)).toEqual([
    'plugin probe: its reply is not JSON: "{oops"',
    "plugin probe: no berth",
    "plugin probe: it gave no reply",
    'plugin probe: its reply has neither "result" nor "error"',
  ]);
});

test("events go both ways, a bare verb works, and a built-in verb stays built in", async () => {
  const { stdout, stderr } = await run({
    ...FILES,
    "main.aro": start(
      `Emit a <ShipDocked: event> with { name: "Fram" }.
       Emit a <CraneMoved: event> with { name: "Fram" }.
       Hoist the <sent>. Log <sent> to the <console>.
       Probe.Count the <counts>. Compute the <heard> from <counts: heard> + 10. Log <heard> to the <console>.`,
      "(Read Flag: Flagged Handler) { Log <event: flag> to the <console>. }",
    ),
  });
  expect({ stdout, stderr }).toEqual({ stdout: "Q\nsent: 1\n11\n", stderr: "" });
});

test("the checker points to the handle of a verb that a built-in one hides, and of a bare qualifier", async () => {
  const report = await problemsIn({
    ...FILES,
    "main.aro": start("Compute the <r: mirror> from 1.5. Log <r> to the <console>."),
  });
  expect(report).toMatch(/Compute names two actions[^]*write Probe\.Compute for that one/);
  expect(report).toContain('did you mean "Probe.mirror"?');
});

test("a value that a qualifier says it does not take is warned of once", async () => {
  const { stdout, stderr } = await run({
    ...FILES,
    "main.aro": start(
      `for each <v> in [0.5, "a", 1] { Compute the <r: Probe.mirror> from <v>. Log <r: type> to the <console>. }`,
    ),
  });
  expect(stdout).toBe("Double\nString\nInt\n");
  expect(stderr).toBe(
    "warning: in Application-Start, the qualifier mirror takes Double or List, and is given String\n",
  );
});

test("a manifest names the standard, the folders of headers and the libraries", async () => {
  const vendor = folderWith({ "depth.c": "int depth(void) { return 12; }" });
  execFileSync("cc", ["-c", "-fPIC", "depth.c"], { cwd: vendor });
  execFileSync("ar", ["rcs", "libdepth.a", "depth.o"], { cwd: vendor });
  const { stdout } = await run({
    "main.aro": start("Call the <r> from the <sonar: sound>. Log <r> to the <console>."),
    "plugins/sonar/plugin.yaml": `name: sonar
provides:
  - type: cpp-plugin
    path: src/
    build: { standard: c++14, include: [third/party], link: ["-L${vendor}"], libs: [-ldepth] }`,
    "plugins/sonar/third/party/depth.h": 'extern "C" int depth(void);',
    "plugins/sonar/src/sonar.cpp": `#include <depth.h>
      static_assert(__cplusplus == 201402L, "another standard");
      extern "C" const char *aro_plugin_info() { return "{}"; }
      extern "C" const char *aro_plugin_execute(const char *, const char *) { return depth() == 12 ? "12" : "0"; }`,
  });
  expect(stdout).toBe("12\n");
});

test("it is built again only when a source or a header changes", () => {
  const folder = folderWith({
    "main.aro": start("Call the <r> from the <depth: sound>. Log <r> to the <console>."),
    "plugins/depth.h": '#define DEPTH "12"',
    "plugins/depth.c": `#include "depth.h"
      char *aro_plugin_info(void) { return "{}"; }
      char *aro_plugin_execute(const char *action, const char *input) { return DEPTH; }`,
  });
  const withoutCompiler = { env: { PATH: folderWith() } };
  expect(aro(["run", folder]).stdout).toBe("12\n");
  expect(aro(["run", folder], withoutCompiler).stdout).toBe("12\n");
  writeFileSync(join(folder, "plugins/depth.h"), '#define DEPTH "40"');
  expect(aro(["run", folder], withoutCompiler).stderr).toContain("to build, which is not installed");
  expect(aro(["run", folder]).stdout).toBe("40\n");
});

test("a library that is built already loads, alone or in place of a missing toolchain", () => {
  const library = `libprobe${libraryExtension()}`;
  const built = folderWith({ "probe.c": PROBE });
  execFileSync("cc", ["-shared", "-fPIC", "probe.c", "-o", library], { cwd: built });
  const bytes = readFileSync(join(built, library));
  const folder = folderWith({
    "main.aro": start("Probe.Count the <r>. Log <r: started> to the <console>."),
    "Plugins/probe/plugin.yaml": "name: probe\nprovides: [{ type: swift-plugin, path: Sources/ }]",
    "Plugins/probe/Sources/Probe.swift": "",
    [`Plugins/probe/${library}`]: bytes,
  });
  const { stdout, stderr } = aro(["run", "-v", folder], { env: { SWIFTC: "no-such-swiftc" } });
  expect(stdout).toBe("1\n");
  expect(stderr).toContain(`${library} is used as it is`);
  rmSync(join(folder, "Plugins/probe"), { recursive: true });
  writeFileSync(join(folder, "Plugins", library), bytes);
  expect(aro(["run", folder]).stdout).toBe("1\n");
});

test.each([
  ["int broken(", /the plugin probe does not build[^]*probe\.c:1:\d+: error/],
  ["int unrelated;", /its library does not export aro_plugin_info/],
  ['char *aro_plugin_info(void) { return "[]"; }', /must describe itself with a JSON object/],
])("%s is a compile error", async (source, message) => {
  expect(await problemsIn({ "plugins/probe.c": source, "main.aro": start("") })).toMatch(message);
});

test("a service of the older ABI reports its errors", async () => {
  const source = readFileSync(join(import.meta.dirname, "fixtures/cpp/greeting.cpp"));
  const files = {
    "plugins/greeting.cpp": source,
    "main.aro": start("Call the <r> from the <greeting: wave>."),
  };
  expect((await run(files)).stderr).toContain("plugin greeting: no method wave");
});

test("an image from another platform is refused", async () => {
  const image = await imageOf({ ...FILES, "main.aro": start("") });
  const plugins = pluginsIn(image).map((plugin) => ({ ...plugin, platform: "aix-ppc64" }));
  await expect(launch({ ...image, resources: { plugins } })).rejects.toThrow(
    `cannot start the plugin probe: it was built for aix-ppc64, and this is ${process.platform}-${process.arch}`,
  );
});

import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { folderWith, problemsIn, run, start } from "../support/application.ts";
import { attempt } from "../support/attempts.ts";
import { aro } from "../support/command.ts";
import { isInstalled } from "../support/tools.ts";

const FILES = {
  "plugins/tally/plugin.yaml": "name: tally\ntimeout: 3\nprovides: [{ type: python-plugin, path: src/ }]",
  "plugins/tally/src/steps.py": "STEP = 1",
  "plugins/tally/src/plugin.py": `
import json, os, time
from steps import STEP

count = None

def aro_plugin_info():
    actions = ["CountUp", "Crash", "Hang", "Garble", "Divide", "Same"]
    return {"actions": actions, "qualifiers": [{"name": "sum-up"}], "events": {"subscribes": ["Reset"]}}

def aro_plugin_init():
    global count
    count = 0

def aro_plugin_shutdown():
    print("counted", count)

def aro_plugin_on_event(event, payload):
    global count
    count = json.loads(payload)["to"]

def aro_action_count_up(text):
    global count
    count += STEP
    return count

def aro_action_crash(text): os._exit(3)
def aro_action_hang(text): time.sleep(600)
def aro_action_garble(text): return "{oops"
def aro_action_divide(text): return 1 / 0
def aro_action_same(text): return json.dumps(json.loads(text)["data"], ensure_ascii=False)

def aro_plugin_qualifier(name, text):
    if name != "sum_up":
        return json.dumps({"error": "Unknown qualifier: " + name})
    return json.dumps({"result": sum(json.loads(text)["value"])})
`,
};
const COUNT = "Tally.CountUp the <n>. Log <n> to the <console>.";

describe.runIf(isInstalled("python3"))("a Python plugin", () => {
  test("keeps its state between calls, hears events, and leaves no files behind", () => {
    const main = start(`
      Tally.CountUp the <one>. Emit a <Reset: event> with { to: 40 }. CountUp the <next>.
      Compute the <sum: Tally.sum-up> from [<one>, <next>, 9223372036854775000].
      Tally.Same the <text> from "två\\nrader \\u{2028}⚓".
      Log "\${sum} \${text}" to the <console>.`);
    const TMPDIR = folderWith();
    expect(aro(["run", folderWith({ ...FILES, "main.aro": main })], { env: { TMPDIR } })).toEqual({
      status: 0,
      stdout: "9223372036854775042 två\nrader \u2028⚓\n",
      stderr: "counted 41\n",
    });
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  test("fails one statement by raising, garbling, dying or hanging, and is started again", async () => {
    const steps = ["Divide", "Garble", "Crash", "Hang"].flatMap((verb) => [`Tally.${verb} the <r>.`, COUNT]);
    const { stdout, stderr } = await attempt(steps, FILES);
    expect(stdout).toBe("1\n2\n1\n1\n");
    expect(stderr.match(/plugin tally: .*/g)).toEqual([
      "plugin tally: ZeroDivisionError: division by zero (plugin.py:30)",
      'plugin tally: its reply is not JSON: "{oops"',
      "plugin tally: its process ended with exit code 3",
      "plugin tally: it gave no reply within 3 s, and was stopped",
    ]);
  });

  test("serves the calls that waited behind one that died", async () => {
    const { stdout, stderr } = await run({
      ...FILES,
      "main.aro": start(
        "Emit a <Go: event> with {}.",
        `(First: Go Handler) { Tally.Crash the <r>. } (Second: Go Handler) { ${COUNT} } (Third: Go Handler) { ${COUNT} }`,
      ),
    });
    expect(stdout).toBe("1\n2\n");
    expect(stderr.match(/plugin tally/g)).toHaveLength(1);
  });

  test("needs no aro_plugin_info, and may be named like a standard module", async () => {
    const { stdout } = await run({
      "plugins/json.py": "import json\ndef aro_action_hello(text): return json.loads(text)['name']  * 2",
      "main.aro": start("Call the <r> from the <json: hello> with { name: 21 }. Log <r> to the <console>."),
    });
    expect(stdout).toBe("42\n");
  });

  test("that cannot be imported is a compile error", async () => {
    expect(
      await problemsIn({ "plugins/tally.py": "\nimport no_such_module", "main.aro": start(COUNT) }),
    ).toBe(
      "error: cannot load the plugin tally: ModuleNotFoundError: No module named 'no_such_module' (tally.py:2)\n  ┌─ plugins/tally.py",
    );
  });
});

test("a missing Python gets one line", () => {
  const folder = folderWith({ ...FILES, "main.aro": start(COUNT) });
  expect(aro(["check", folder], { env: { PATH: folderWith() } }).stderr).toBe(
    "error: cannot load the plugin tally: it needs python3, which is not installed\n  ┌─ plugins/tally/plugin.yaml\n",
  );
});

test("a temporary folder that cannot be written is named", () => {
  const folder = folderWith({ "main.aro": start(""), "plugins/p.py": "" });
  expect(aro(["run", folder], { env: { TMPDIR: `${folder}/gone` } }).stderr).toMatch(
    /cannot be unpacked in .*gone: there is no such .*; TMPDIR/,
  );
});

test.runIf(isInstalled("python3"))(
  "a Python qualifier without its function says which is missing",
  async () => {
    const { stderr } = await run({
      "plugins/trim.py":
        'def aro_plugin_info(): return {"qualifiers": ["ends"]}\ndef aro_qualifier_ends(text): return 1',
      "main.aro": start("Compute the <r: Trim.ends> from 1. Log <r> to the <console>."),
    });
    expect(stderr).toContain("plugin trim: its module has no aro_plugin_qualifier(name, input)");
  },
);

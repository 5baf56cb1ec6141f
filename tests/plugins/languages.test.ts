import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { isInstalled } from "../support/tools.ts";

const MAIN = start(`
  Call the <greeting> from the <greeting: hello> with { name: "Åsa" }.
  Log <greeting: result> to the <console>.
  Call the <farewell> from the <greeting: goodbye>.
  Log <farewell: result> to the <console>.`);
const GREETED = { status: 0, stdout: "Hello, Åsa!\nGoodbye, World!\n", stderr: "" };
const NATIVE = `native  ${process.platform}-${process.arch}`;

function applicationIn(language: string) {
  const folder = join(folderWith({ "my app/main.aro": MAIN }), "my app");
  cpSync(join(import.meta.dirname, "fixtures", language), join(folder, "plugins"), { recursive: true });
  return folder;
}

describe.each([
  ["typescript", "node", "javascript"],
  ["c", "cc", NATIVE],
  ["cpp", "c++", NATIVE],
  ["rust", "cargo", NATIVE],
  ["python", "python3", "python"],
])("the greeting service in %s, with %s", (language, tool, listed) => {
  test.runIf(isInstalled(tool))("runs from source and from an image, which is the same in any folder", () => {
    const [first, second] = [applicationIn(language), applicationIn(language)];
    expect(aro(["run", first])).toEqual(GREETED);

    const elsewhere = folderWith();
    const [image, again] = [join(elsewhere, "app.aroc"), join(second, "app.aroc")];
    expect(aro(["compile", first, "-o", image]).stdout).toContain(
      `  plugins\n  plugin greeting  ${listed}\n`,
    );
    aro(["compile", second, "-o", again]);
    expect(readFileSync(again).equals(readFileSync(image))).toBe(true);
    expect(aro(["vm", "app.aroc"], { cwd: elsewhere })).toEqual(GREETED);
    expect(existsSync(join(elsewhere, ".aro-cache"))).toBe(false);
  });
});

test.runIf(isInstalled("rustc"))("a single Rust file needs no Cargo.toml", () => {
  const source = readFileSync(join(import.meta.dirname, "fixtures/rust/greeting/src/lib.rs"));
  expect(aro(["run", folderWith({ "main.aro": MAIN, "Plugins/greeting.rs": source })])).toEqual(GREETED);
});

test("a missing toolchain gets one line, and the plugin's words are not blamed", () => {
  const folder = folderWith({ "main.aro": MAIN, "plugins/Greeting.swift": "" });
  expect(aro(["check", folder], { env: { SWIFTC: "no-such-swiftc" } })).toMatchObject({
    status: 1,
    stderr:
      "error: the plugin Greeting needs no-such-swiftc to build, which is not installed\n  ┌─ plugins/Greeting.swift\n",
  });
});

test("the logbook example", () => {
  const folder = folderWith();
  cpSync("examples/logbook", folder, { recursive: true });
  expect(aro(["run", folder]).stdout).toBe(
    "Bergen to Lerwick: 193 nautical miles\nLerwick to Torshavn: 198 nautical miles\n" +
      "In all: 391 nautical miles, or 724 km\n[OK] voyage-logged\n",
  );
});

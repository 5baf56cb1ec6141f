import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { checkSignature, readKey } from "../../tools/aro/trust/signature.ts";
import { folderWith, imageOf, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

function signedApplication() {
  const cwd = folderWith({ "app/main.aro": start('Log "ahoy" to the <console>.') });
  const run = (line: string) => aro(line.split(" "), { cwd });
  expect(run("keygen").status).toBe(0);
  expect(run("compile app --sign release.key").status).toBe(0);
  return { run, path: (name: string) => join(cwd, name) };
}

describe("signing", () => {
  test("a signed image runs with or without --trust, and signs the same each time", () => {
    const { run, path } = signedApplication();
    const fingerprint = /key (\w{16})/.exec(run("keygen other").stdout)![1];
    for (const flags of ["", " --trust release.pub", " --trust other.pub --trust release.pub"])
      expect(run(`vm app.aroc${flags}`)).toEqual({ status: 0, stdout: "ahoy\n", stderr: "" });
    run("compile app --sign release.key -o again.aroc");
    expect(readFileSync(path("again.aroc"))).toEqual(readFileSync(path("app.aroc")));

    run("compile app --sign other.key");
    expect(run("inspect app.aroc").stdout).toContain(`signature  by the key ${fingerprint}`);
    expect(run("vm app.aroc --trust release.pub")).toEqual({
      status: 1,
      stdout: "",
      stderr: `error: app.aroc: the image is signed by the key ${fingerprint}, which is not trusted\n`,
    });
  });

  test("an unsigned or altered image is refused before its body is read", () => {
    const { run, path } = signedApplication();
    const bytes = readFileSync(path("app.aroc"));
    bytes[20] ^= 1;
    writeFileSync(path("altered.aroc"), bytes);
    expect(run("vm altered.aroc").stderr).toContain("checksum");
    expect(run("vm altered.aroc --trust release.pub").stderr).toContain("altered after it was signed");
    run("compile app");
    expect(run("vm app.aroc --trust release.pub")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("not signed"),
    });
  });

  test("a change to any byte, and any truncation, breaks the signature", () => {
    const { path } = signedApplication();
    const bytes = readFileSync(path("app.aroc"));
    const keys = [readKey(path("release.pub"), "public")];
    expect(() => checkSignature(bytes, keys)).not.toThrow();
    for (let at = 0; at < bytes.length; at++) {
      expect(() => checkSignature(bytes.subarray(0, at), keys)).toThrow("not signed");
      bytes[at] ^= 0x10;
      expect(() => checkSignature(bytes, keys)).toThrow(/not signed|not trusted|altered/);
      bytes[at] ^= 0x10;
    }
  });

  test("keys are private, never overwritten, and not taken for each other", () => {
    const { run, path } = signedApplication();
    expect(statSync(path("release.key")).mode & 0o777).toBe(0o600);
    expect(run("keygen").stderr).toContain("release.key exists");
    expect(run("vm app.aroc --trust release.key").stderr).toContain("is a private key");
    expect(run("vm app.aroc --trust app.aroc").stderr).toContain("not an Ed25519 public key");
    expect(run("vm app.aroc --trust=")).toMatchObject({ status: 1, stdout: "" });
    expect(run("compile app --sign release.pub -o new.aroc").stderr).toContain("not an Ed25519 private key");
    expect(existsSync(path("new.aroc"))).toBe(false);
  });
});

describe("--allow", () => {
  const PROGRAM = start(`Log "began" to the <console>.
    Write "aboard" to "./note.txt".
    Exec the <echoed> with "true".`);

  test("goes by the imports, not by what the image says of itself", async () => {
    const modest = writeImage({ ...(await imageOf(PROGRAM)), capabilities: [] });
    expect(readImage(modest).capabilities).toEqual([]);
    const cwd = folderWith({ "app.aroc": modest });
    const refused = aro(["vm", "app.aroc", "--allow", "read,write,connect"], { cwd });
    expect(refused).toMatchObject({ status: 1, stdout: "" });
    expect(refused.stderr).toMatch(
      /^error: app.aroc: the image needs more than --allow gives it: run \(for process\.\w+\)\n$/,
    );
    expect(aro(["vm", "app.aroc", "--allow", "none"], { cwd }).stderr).toMatch(/write \(for files\./);
    expect(existsSync(join(cwd, "note.txt"))).toBe(false);
    expect(aro(["vm", "app.aroc", "--allow", "write,connect", "--allow", "run"], { cwd })).toMatchObject({
      status: 0,
      stdout: "began\n",
    });
  });

  test.each(["network", "", "read,"])("refuses %j as wrong usage", (words) => {
    expect(aro(["vm", "app.aroc", "--allow", words])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("some of read,write"),
    });
  });
});

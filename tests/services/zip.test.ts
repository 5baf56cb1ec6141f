import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, run, start } from "../support/application.ts";
import { isInstalled } from "../support/tools.ts";

/** In `fields`, @ stands for the folder. */
function zip(folder: string, method: string, fields: string, shown = "<r>") {
  return run(
    start(
      `Call the <r> from the <zip: ${method}> with { ${fields.replaceAll("@", folder)} }. Log ${shown} to the <console>.`,
    ),
  );
}

const extract = (folder: string, more = "") =>
  zip(folder, "extract", `archive: "@/a.zip", destination: "@/out", ${more}`, "<r: files>");

test("files and folders make the round trip, without links or the archive itself", async () => {
  const folder = folderWith({ "hold/sill/å.txt": "herring", "hold/a.zip": "old", "note.txt": "hi" });
  symlinkSync("../note.txt", join(folder, "hold/link"));
  const packed = await zip(
    folder,
    "compress",
    'files: ["@/hold", "@/note.txt"], output: "@/hold/a.zip"',
    "<r: filesCompressed>",
  );
  expect(packed).toMatchObject({ stdout: "2\n", stderr: "" });
  expect((await extract(join(folder, "hold"))).stdout).toBe("[hold/sill/å.txt, note.txt]\n");
  expect(readFileSync(join(folder, "hold/out/hold/sill/å.txt"), "utf8")).toBe("herring");
});

test.each([
  ['["@/a/x", "@/b/x"]', 'would both be "x"'],
  ['["@/a/x", "@/none"]', "none: no such file or directory"],
])("compressing %s fails, and keeps the old archive", async (files, message) => {
  const folder = folderWith({ "a/x": "", "b/x": "", "a.zip": "old" });
  expect((await zip(folder, "compress", `files: ${files}, output: "@/a.zip"`)).stderr).toContain(message);
  expect(readFileSync(join(folder, "a.zip"), "utf8")).toBe("old");
});

describe.runIf(isInstalled("python3"))("with Python's zipfile", () => {
  const python = (cwd: string, program: string) =>
    execFileSync("python3", ["-c", `from zipfile import *\n${program}`], { cwd, encoding: "utf8" });
  const archiveOf = (statements: string, files = {}) => {
    const folder = folderWith(files);
    python(folder, `with ZipFile("a.zip", "w", ZIP_DEFLATED) as z: ${statements}`);
    return folder;
  };
  const GOOD = 'z.writestr("first.txt", "new"); ';

  test("its archive is listed and extracted", async () => {
    const folder = archiveOf('z.writestr("empty/", ""); z.writestr("d/ö.txt", "x" * 5000)');
    expect(
      (await zip(folder, "list", 'archive: "@/a.zip"', "[<r: files>, <r: entries.last.size>]")).stdout,
    ).toMatch(/d\/ö.txt.*5000/);
    await extract(folder);
    expect(readdirSync(join(folder, "out"), { recursive: true, encoding: "utf8" }).sort()).toEqual([
      "d",
      "d/ö.txt",
      "empty",
    ]);
    expect(readFileSync(join(folder, "out/d/ö.txt"), "utf8")).toBe("x".repeat(5000));
  });

  test("it reads ours", async () => {
    const folder = folderWith({ "note.txt": "hi" });
    await zip(folder, "compress", 'files: ["@/note.txt"], output: "@/new/a.zip"');
    expect(python(folder, 'z = ZipFile("new/a.zip"); print(z.testzip(), z.read("note.txt"))')).toBe(
      "None b'hi'\n",
    );
  });

  test.each([
    ['z.writestr("../escaped", "")', "points outside"],
    ['z.writestr("a\\\\..\\\\..\\\\escaped", "")', "points outside"],
    ['import os; z.writestr(os.getcwd() + "/escaped", "")', "points outside"],
    ['i = ZipInfo("up"); i.external_attr = 0o120777 << 16; z.writestr(i, "..")', "is a symbolic link"],
    ['z.writestr("linked/escaped", "")', "would go through the symbolic link"],
    ['z.writestr("a", ""); z.writestr("a/b", "")', "both a file and a folder"],
    ['z.writestr("a", "text"); z.getinfo("a").CRC = 1', "its checksum is wrong"],
    ['z.writestr("a", "0" * 100000); z.getinfo("a").file_size = 10', "too many bytes"],
    ['z.writestr("a", ""); z.getinfo("a").file_size = 2 ** 30', "more than 1073741824"],
    ['z.writestr("a", "x" * 99); z.getinfo("a").flag_bits |= 1', "is encrypted"],
  ])("%s is refused, and nothing changes", async (statements, message) => {
    const folder = archiveOf(GOOD + statements, { "out/first.txt": "old" });
    symlinkSync("..", join(folder, "out/linked"));
    expect((await extract(folder)).stderr).toContain(message);
    expect(readdirSync(join(folder, "out")).sort()).toEqual(["first.txt", "linked"]);
    expect(readFileSync(join(folder, "out/first.txt"), "utf8")).toBe("old");
    expect(existsSync(join(folder, "escaped"))).toBe(false);
  });

  test("maxBytes is the most that is written", async () => {
    const folder = archiveOf(GOOD);
    expect((await extract(folder, "maxBytes: 2")).stderr).toContain("unpacks to 3 bytes, more than 2");
    expect((await extract(folder, "maxBytes: 3")).stdout).toBe("[first.txt]\n");
  });

  test("an archive may have 100,000 entries and no more", async () => {
    const count = async (entries: number) => {
      const folder = archiveOf(`z.writestr("a", ""); z.filelist *= ${entries}`);
      return zip(folder, "list", 'archive: "@/a.zip"', "<r: files.length>");
    };
    expect((await count(100_000)).stdout).toBe("100000\n");
    expect((await count(100_001)).stderr).toContain("has more than 100,000 entries");
  });

  test("a cut-off archive, or none at all, is named", async () => {
    const folder = archiveOf(GOOD);
    truncateSync(join(folder, "a.zip"), 60);
    expect((await extract(folder)).stderr).toContain("a.zip is not a zip archive, or is cut off");
    writeFileSync(join(folder, "a.zip"), "");
    expect((await extract(folder)).stderr).toContain("a.zip is not a zip archive");
  });
});

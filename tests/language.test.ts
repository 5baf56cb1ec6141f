/**
 * Each .aro file under language/ is a program with its expected output beside the statements:
 *
 *   // => a line of stdout
 *   // !! text that stderr must contain; without one, stderr must be empty
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BOTH_TIERS, imageAt, launch } from "./support/application.ts";

const folder = join(import.meta.dirname, "language");
const programs = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".aro"),
);

describe.each(BOTH_TIERS)("%s", (tier) => {
  test.each(programs.sort())("%s", async (name) => {
    const source = readFileSync(join(folder, name), "utf8");
    const marked = (mark: string) =>
      Array.from(source.matchAll(new RegExp(`// ${mark} ?(.*)`, "g")), (match) => match[1]);
    const { stdout, stderr } = await (await launch(await imageAt(join(folder, name)), { tier })).ended;
    const complaints = marked("!!");
    expect(complaints.length + marked("=>").length).toBeGreaterThan(0);
    if (complaints.length === 0) expect(stderr).toBe("");
    for (const complaint of complaints) expect(stderr).toContain(complaint);
    expect(stdout).toBe(
      marked("=>")
        .map((line) => `${line}\n`)
        .join(""),
    );
  });
});

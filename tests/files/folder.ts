import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Files, folderWith, run, start } from "../support/application.ts";

/** A folder with these files, and a way to run statements in which `@/` stands for it. */
export function workspace(files: Exclude<Files, string> = {}) {
  const folder = folderWith(files);
  const program = (statements: string, others = "") =>
    start(statements, others).replaceAll("@/", `${folder}/`);
  return {
    folder,
    program,
    at: (path: string) => join(folder, path),
    text: (path: string) => readFileSync(join(folder, path), "utf8"),
    names: () => readdirSync(folder, { recursive: true, encoding: "utf8" }).sort(),
    async run(statements: string, others = "") {
      const { stdout, stderr } = await run(program(statements, others));
      return { stdout: stdout.replaceAll(folder, "@"), stderr: stderr.replaceAll(folder, "@") };
    },
  };
}

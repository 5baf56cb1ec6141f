import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Command, Option } from "commander";
import { listFiles } from "../../../src/compiler/project/files.ts";
import { standardOutput } from "../../../src/vm/index.ts";
import { cannot } from "../system-errors.ts";

/** The folders under starters/, which the package holds beside dist/. */
const STARTERS = {
  api: "an HTTP API",
  terminal: "a terminal application",
  job: "a data job",
  plugin: "a plugin",
};
const PLACEHOLDER = "APP_NAME";
const IGNORED = "*.aroc\n.aro-cache/\n";

export function define(command: Command): void {
  command
    .summary("start an application from a starter")
    .description("Make a folder with a small working application and its tests.")
    .argument("<name>", "the folder to make; one that exists must be empty")
    .addOption(
      new Option("-s, --starter <kind>", "what kind of application")
        .choices(Object.keys(STARTERS))
        .default("api"),
    )
    .addHelpText("after", "\nExample:\n  aro new nightly-report --starter job")
    .action(create);
}

function create(path: string, { starter }: { starter: keyof typeof STARTERS }): void {
  const name = basename(resolve(path));
  if (!/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_. -]*$/u.test(name))
    throw new Error(`${JSON.stringify(name)} cannot name an application; use letters, digits and hyphens`);
  if (
    existsSync(path) &&
    (!statSync(path).isDirectory() || readdirSync(path).some((entry) => entry !== ".git"))
  )
    throw new Error(`${path} exists and is not an empty folder; nothing was changed`);
  const origin = join(__dirname, "../../starters", starter);
  const files = listFiles(origin).map((file) => [
    file,
    readFileSync(join(origin, file), "utf8").replaceAll(PLACEHOLDER, name),
  ]);
  writeAll(path, [...files, [".gitignore", IGNORED]]);
  const enter =
    resolve(path) === resolve()
      ? ""
      : `  cd ${/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`}\n`;
  standardOutput.write(`Made ${STARTERS[starter]} in ${path}. Next:\n\n${enter}  aro run .\n  aro test\n`);
}

/** After a failure nothing stays, since a folder that is not empty would refuse the next attempt. */
function writeAll(folder: string, files: readonly string[][]): void {
  const made: string[] = [];
  try {
    for (const [file, text] of files) {
      const path = join(folder, file);
      made.push(mkdirSync(dirname(path), { recursive: true }) ?? path);
      writeFileSync(path, text);
    }
  } catch (error) {
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw cannot(`write ${folder}`, error);
  }
}

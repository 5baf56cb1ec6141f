/** Compiling and running applications inside the test process. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { compile, type CompileOptions, renderDiagnostic } from "../../src/compiler/index.ts";
import { allDomains, library } from "../../src/stdlib/index.ts";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { type Image, link, runApplication, type RuntimeOptions } from "../../src/vm/index.ts";

export const BOTH_TIERS = ["interpreter", "translated"] as const;

/** The text of main.aro, or files by their paths. */
export type Files = string | Record<string, string | Uint8Array>;

/** A folder with these files, removed when the test ends. */
export function folderWith(files: Files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "aro-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(typeof files === "string" ? { "main.aro": files } : files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** An application whose Application-Start holds these statements, from line 2 on. */
export function start(statements: string, others = "") {
  return `(Application-Start: Test) {\n${statements}\n}\n${others}`;
}

export async function compilePath(path: string, options?: CompileOptions) {
  const { image, diagnostics } = await compile(path, await allDomains(), options);
  return { image, diagnostics, report: diagnostics.map((found) => renderDiagnostic(found)).join("\n\n") };
}

/** The rendered errors and warnings. */
export async function problemsIn(files: Files) {
  return (await compilePath(folderWith(files))).report;
}

/** The image as it is after a trip through its file format. */
export async function imageAt(path: string, options?: CompileOptions) {
  const { image, report } = await compilePath(path, options);
  if (!image) throw new Error(`does not compile:\n${report}`);
  return readImage(writeImage(image));
}

export function imageOf(files: Files, options?: CompileOptions) {
  return imageAt(folderWith(files), options);
}

/** An output for a runtime, and what was written to it. */
export function capturedOutput() {
  const printed = { stdout: "", stderr: "" };
  const output = {
    write: (text: string) => void (printed.stdout += text),
    writeError: (text: string) => void (printed.stderr += text),
    flush() {},
    isTerminal: false,
  };
  return { printed, output };
}

/** Starts an image. What it prints collects in `printed`; `ended` settles when it has shut down. */
export async function launch(image: Image, options: RuntimeOptions = {}) {
  const { printed, output } = capturedOutput();
  const runtime = await link(image, library, { output, ...options });
  const ended = runApplication(runtime).then((ending) => ({ ...ending, ...printed }));
  const stop = () => {
    runtime.lifecycle.stop("the test ended");
    return ended;
  };
  onTestFinished(async () => {
    await stop();
  });
  return { runtime, printed, ended, stop };
}

/** Compiles an application and runs it to its end. */
export async function run(files: Files, options?: RuntimeOptions) {
  return (await launch(await imageOf(files), options)).ended;
}

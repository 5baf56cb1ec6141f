/**
 * The process in which the fuzzer tries its inputs. It answers each with what went wrong, or with nothing. Only programs
 * that need no capability are run, each for a moment.
 */
import { compile, renderDiagnostic } from "../../src/compiler/index.ts";
import { allDomains, library } from "../../src/stdlib/index.ts";
import { disassemble } from "../../src/vm/bytecode/disassembler.ts";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import {
  errorReport,
  type Image,
  ImageError,
  link,
  resolveImports,
  runApplication,
} from "../../src/vm/index.ts";

export type Tier = "interpreter" | "translated";
export type Trial = { tier: Tier } & (
  { image: Buffer } | { application: string; file: string; text: string }
);

const RUN_MS = 100;
const JAVASCRIPT_ERROR =
  /Cannot (?:read|set|destructure|convert)|is not (?:a function|iterable|defined|a constructor)|\[object Object\]|\bundefined\b|Maximum call stack/;
const INTERNAL_ERROR = "an internal error";

const domains = await allDomains();

/** What the image printed on stderr. */
async function run(image: Image, tier: Tier) {
  if (
    (await resolveImports(image, library)).capabilities.size > 0 ||
    image.imports.some(({ name }) => name.startsWith("terminal."))
  )
    return "";
  let stderr = "";
  const output = {
    write() {},
    flush() {},
    writeError: (text: string) => void (stderr = (stderr + text).slice(-4000)),
    isTerminal: false,
  };
  const runtime = await link(image, library, {
    output,
    tier,
    env: {},
  });
  const timer = setTimeout(() => runtime.lifecycle.stop("the fuzzer moved on"), RUN_MS);
  // A stop does not end Application-End. One that is endless but lets timers run is a program, and no hang.
  const endless = setTimeout(() => process.exit(0), 10 * RUN_MS);
  await runApplication(runtime);
  clearTimeout(timer);
  clearTimeout(endless);
  return stderr;
}

async function tryText(application: string, file: string, text: string, tier: Tier) {
  const { image, diagnostics } = await compile(application, domains, {
    overlay: new Map([[file, text]]),
    trusted: false,
  });
  const complaints =
    diagnostics.map((found) => renderDiagnostic(found).split("\n")[0]).join("\n") +
    (image ? await run(readImage(writeImage(image)), tier) : "");
  if (
    complaints.includes(INTERNAL_ERROR) ||
    (JAVASCRIPT_ERROR.test(complaints) && !text.includes("undefined"))
  )
    throw new Error(complaints);
}

async function tryImage(bytes: Buffer, tier: Tier) {
  let complaints;
  try {
    const image = readImage(bytes);
    disassemble(image);
    complaints = await run(image, tier);
  } catch (error) {
    complaints = errorReport(error);
    if (!(error instanceof ImageError) && error instanceof TypeError) throw error;
  }
  if (/Cannot (?:read|set|destructure)|is not (?:a function|iterable)/.test(complaints))
    throw new Error(complaints);
}

process.on("message", (trial: Trial) => {
  const tried =
    "image" in trial
      ? tryImage(trial.image, trial.tier)
      : tryText(trial.application, trial.file, trial.text, trial.tier);
  tried.then(
    () => process.send!(""),
    (error: Error) => process.send!(error.stack!),
  );
});
process.on("disconnect", () => process.exit());
process.send!("");

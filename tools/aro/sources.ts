/** Compiling for a command: with the whole standard library, and with problems on stderr. */
import { Diagnostics } from "../../src/compiler/diagnostics.ts";
import {
  type Compilation,
  compile,
  type CompileOptions,
  type Diagnostic,
  renderDiagnostic,
} from "../../src/compiler/index.ts";
import { Source } from "../../src/compiler/project/source.ts";
import { parseFile } from "../../src/compiler/syntax/parse.ts";
import { allDomains } from "../../src/stdlib/index.ts";
import { standardOutput } from "../../src/vm/index.ts";
import { outputFromEnvironment } from "./log-format.ts";
import { counted, usesColour } from "./wording.ts";

export async function compileSources(path: string, options?: CompileOptions): Promise<Compilation> {
  return compile(path, await allDomains(), options);
}

/** Compiles statements and feature sets that are in no file, as one program. */
export async function compileScript(
  name: string,
  text: string,
  until?: CompileOptions["until"],
): Promise<Pick<Compilation, "image" | "diagnostics">> {
  const problems = new Diagnostics();
  const file = parseFile(new Source(name, text.replace(/\r\n?/g, "\n")), problems, true);
  if (problems.errorCount > 0) return { diagnostics: problems.sorted() };
  return compileSources(".", { script: { file }, until });
}

export function isError({ severity }: Diagnostic): boolean {
  return severity === "error";
}

/** Whether it is shown before a run, also without --verbose. */
export function isPressing(diagnostic: Diagnostic): boolean {
  return isError(diagnostic) || diagnostic.urgent === true;
}

/** Prints the diagnostics, and sets the exit code if any is an error. */
export function report(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const colour = usesColour(process.stderr);
  standardOutput.writeError(
    `${diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, colour)).join("\n\n")}\n`,
  );
  const errors = diagnostics.filter(isError).length;
  if (errors > 1) standardOutput.writeError(`\n${counted(errors, "error")}\n`);
  if (errors > 0) process.exitCode = 1;
}

/** Compiles and reports. With `quiet`, all but urgent warnings are left to `aro check`. */
export async function compileAndReport(
  path: string,
  options?: CompileOptions & { quiet?: boolean },
): Promise<Compilation> {
  const compilation = await compileSources(path, options);
  report(compilation.diagnostics.filter((found) => !options?.quiet || isPressing(found)));
  return compilation;
}

const WARNINGS_AFTER_FAILURE = 5;

/** If the run has failed, prints the warnings that were left out before it, since they often say why. */
export async function explainFailure(diagnostics: readonly Diagnostic[]): Promise<void> {
  const warnings = diagnostics.filter((found) => !isPressing(found));
  if (process.exitCode !== 1 || warnings.length === 0) return;
  // Its supervisor fails with it.
  if ((await import("node:cluster")).default.isWorker) return;
  const output = outputFromEnvironment();
  const isText = output === standardOutput;
  const texts = warnings
    .slice(0, WARNINGS_AFTER_FAILURE)
    .map((warning) => renderDiagnostic(warning, isText && usesColour(process.stderr)));
  const rest = warnings.length - texts.length;
  if (rest > 0) texts.push(`warning: \`aro check\` shows ${counted(rest, "more warning")}`);
  for (const text of texts) output.writeError(`${isText ? "\n" : ""}${text}\n`);
}

import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import type { Diagnostic } from "../../../src/compiler/index.ts";
import { decodeText, standardOutput } from "../../../src/vm/index.ts";
import { addUnlisted } from "../options.ts";
import { compileScript, compileSources, isError, report } from "../sources.ts";
import { readStandardInput } from "../standard-input.ts";
import { counted } from "../wording.ts";

interface Options {
  format: "text" | "json";
  syntax?: boolean;
  warnings: boolean;
}

export function define(command: Command): void {
  command
    .summary("report an application's errors and warnings")
    .description("Report every error and warning in an application, in one pass.")
    .argument("<path>", "the application's directory, one .aro file, or - for statements on standard input")
    .addOption(
      new Option("--format <format>", "how to print the problems").choices(["text", "json"]).default("text"),
    )
    .option("--syntax", "stop after parsing; statements may then stand in place of the path")
    .option("--no-warnings", "report errors only")
    .addHelpText("after", "\nExample:\n  aro check ./greeter --format json")
    .action(check);
  addUnlisted(command, "--warnings", "--verbose");
}

async function check(path: string, { format, syntax = false, warnings }: Options): Promise<void> {
  const { subject, diagnostics: all } = await diagnose(path, syntax);
  const diagnostics = warnings ? all : all.filter(isError);
  const ok = !diagnostics.some(isError);
  if (!ok) process.exitCode = 1;
  if (format === "json")
    return standardOutput.write(`${JSON.stringify({ ok, diagnostics: diagnostics.map(asData) }, null, 2)}\n`);
  report(diagnostics);
  if (ok)
    standardOutput.write(
      `${subject}: no errors${diagnostics.length > 0 ? `, ${counted(diagnostics.length, "warning")}` : ""}\n`,
    );
}

async function diagnose(
  path: string,
  syntaxOnly: boolean,
): Promise<{ subject: string; diagnostics: readonly Diagnostic[] }> {
  const until = syntaxOnly ? "syntax" : "check";
  if (path === "-" || (syntaxOnly && path.includes("<") && !existsSync(path))) {
    const [subject, text] = path === "-" ? ["stdin", decodeText(await readStandardInput())] : ["input", path];
    return { subject, diagnostics: (await compileScript(subject, text, until)).diagnostics };
  }
  const { application, diagnostics } = await compileSources(path, { until });
  const subject = `${counted(application.headers.length, "feature set")} in ${counted(application.parsed.length, "file")}`;
  return { subject, diagnostics };
}

function asData({ severity, message, hint, source, span }: Diagnostic): object {
  return { severity, message, hint, file: source?.path, ...(span && source?.position(span.start)) };
}

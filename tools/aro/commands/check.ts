import { type Command, Option } from "commander";
import type { Diagnostic } from "../../../src/compiler/index.ts";
import { standardOutput } from "../../../src/vm/index.ts";
import { compileSources, isError, report } from "../sources.ts";
import { counted } from "../wording.ts";

interface Options {
  format: "text" | "json";
  syntax?: boolean;
  warnings: boolean;
}

export function define(command: Command): void {
  command
    .summary("report every error and warning without running anything")
    .description("Report every error and warning in an application, in one pass.")
    .argument("<path>", "the application's directory, or one .aro file")
    .addOption(
      new Option("--format <format>", "how to print the problems").choices(["text", "json"]).default("text"),
    )
    .option("--syntax", "stop after parsing")
    .addOption(new Option("--warnings").default(true).hideHelp())
    .option("--no-warnings", "report errors only")
    .addOption(new Option("--verbose").hideHelp())
    .addHelpText("after", "\nExample:\n  aro check ./greeter --format json")
    .action(check);
}

async function check(path: string, { format, syntax, warnings }: Options): Promise<void> {
  const { application, diagnostics: all } = await compileSources(path, {
    until: syntax ? "syntax" : "check",
  });
  const diagnostics = warnings ? all : all.filter(isError);
  const ok = !diagnostics.some(isError);
  if (!ok) process.exitCode = 1;
  if (format === "json")
    return standardOutput.write(`${JSON.stringify({ ok, diagnostics: diagnostics.map(asData) }, null, 2)}\n`);
  report(diagnostics);
  const checked = `${counted(application.headers.length, "feature set")} in ${counted(application.parsed.length, "file")}`;
  if (ok)
    standardOutput.write(
      `${checked}: no errors${diagnostics.length > 0 ? `, ${counted(diagnostics.length, "warning")}` : ""}\n`,
    );
}

function asData({ severity, message, hint, source, span }: Diagnostic): object {
  return { severity, message, hint, file: source?.path, ...(span && source?.position(span.start)) };
}

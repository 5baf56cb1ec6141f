/** ARO_LOG_FORMAT=json: whatever an application prints becomes one JSON object a line, for a log collector. */
import { type Output, standardOutput } from "../../src/vm/index.ts";

function entry(level: string, fields: object): string {
  return `${JSON.stringify({ time: new Date().toISOString(), level, ...fields })}\n`;
}

const jsonOutput: Output = {
  write(text) {
    if (text !== "") standardOutput.write(entry("info", { message: text.replace(/\n$/, "") }));
  },
  writeError(text) {
    const level = text.startsWith("warning: ") ? "warn" : "error";
    standardOutput.writeError(entry(level, { message: text.replace(/^(?:warning|error): |\n$/g, "") }));
  },
  writeEntry: (fields) => standardOutput.write(entry("info", fields)),
  flush: () => standardOutput.flush(),
  get isTerminal() {
    return standardOutput.isTerminal;
  },
};

export function outputFromEnvironment(): Output {
  const format = process.env.ARO_LOG_FORMAT || "text";
  if (format === "text" || format === "json") return format === "json" ? jsonOutput : standardOutput;
  throw new Error(`ARO_LOG_FORMAT is "${format}"; it can be text or json`);
}

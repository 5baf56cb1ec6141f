import { type Files, run, start } from "./application.ts";
import type { RuntimeOptions } from "../../src/vm/index.ts";

/** Runs each group of statements in a handler of its own, in turn, so that one that fails does not end the application. */
export function attempt(groups: string[], files: Exclude<Files, string> = {}, options?: RuntimeOptions) {
  const emits = groups.map((_, at) => `Emit a <Step${at}: event> with {}.`);
  const handlers = groups.map((statements, at) => `(Step: Step${at} Handler) {\n${statements}\n}`);
  return run({ ...files, "main.aro": start(emits.join("\n"), handlers.join("\n")) }, options);
}

/** What `aro test` prints. FAIL is an assertion that does not hold, and ERROR any other failure. */
import { Mismatch } from "../../../src/stdlib/testing/assert.ts";
import {
  errorReport,
  Failure,
  isFloat,
  isSecret,
  type Project,
  text,
  toJson,
  type Value,
} from "../../../src/vm/index.ts";
import type { TestResult } from "./run.ts";

const COLOURS = { PASS: 32, FAIL: 31, ERROR: 33 };
type Verdict = keyof typeof COLOURS;

const INDENT = " ".repeat(8);

export class TestReport {
  readonly #project: Project;
  readonly #colour: boolean;
  readonly #counts = { PASS: 0, FAIL: 0, ERROR: 0 };

  constructor(project: Project, colour: boolean) {
    this.#project = project;
    this.#colour = colour;
  }

  get allPassed(): boolean {
    return this.#counts.FAIL + this.#counts.ERROR === 0;
  }

  heading(): string {
    return "=== ARO Test Results ===\n\n";
  }

  add({ name, ms, error }: TestResult): string {
    const mismatch = error instanceof Failure && error.cause instanceof Mismatch ? error.cause : undefined;
    const verdict = error === undefined ? "PASS" : mismatch ? "FAIL" : "ERROR";
    this.#counts[verdict]++;
    const title = `  ${this.#paint(verdict, verdict.padEnd(5))} ${name} (${ms < 1 ? "<1" : Math.round(ms)}ms)\n`;
    if (error === undefined) return title;
    const details = mismatch ? this.#explain(error as Failure, mismatch) : errorReport(error).split("\n");
    return title + details.map((line) => `${INDENT}${line}\n`).join("");
  }

  totals(): string {
    const { PASS, FAIL, ERROR } = this.#counts;
    const lines = [`Total:  ${PASS + FAIL + ERROR}`, `Passed: ${PASS}`, `Failed: ${FAIL}`];
    if (ERROR > 0) lines.push(`Errors: ${ERROR}`);
    if (this.allPassed) lines.push("", this.#paint("PASS", "All tests passed!"));
    return `\n${lines.join("\n")}\n`;
  }

  #explain({ chain, message }: Failure, { expected, actual }: Mismatch): string[] {
    const [{ position }] = chain;
    const [, file, line] = /^(.*):(\d+):\d+$/.exec(position)!;
    if (isSecret(message)) return [position, message, "the values are secret, and differ"];
    const statement = this.#project.readText(file).split("\n")[Number(line) - 1].trim();
    return [position, statement, `  expected: ${shown(expected)}`, `  actual:   ${shown(actual)}`];
  }

  #paint(verdict: Verdict, words: string): string {
    return this.#colour ? `\x1b[${COLOURS[verdict]}m${words}\x1b[0m` : words;
  }
}

/** With sorted keys, two records line up. */
function shown(value: Value | undefined): string {
  if (value === undefined) return "(missing)";
  return isFloat(value) ? text(value) : toJson(value, { sortKeys: true });
}

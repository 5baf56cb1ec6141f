/** Runs the command of an `Exec` statement. */
import {
  entriesOf,
  expectCount,
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  isList,
  isRecord,
  keysOf,
  type List,
  mergeRecords,
  mismatch,
  type RecordValue,
  type Runtime,
  type Task,
  text,
  type Value,
} from "../../vm/index.ts";
import { Children, type Completion, type Launch } from "./children.ts";
import { optionProblem, type Segment } from "./exec.ts";
import { commandResult } from "./result.ts";
import { ShellLine } from "./shell-line.ts";

const DEFAULT_TIMEOUT_MS = 30_000;

export class Shell {
  readonly #runtime: Runtime;
  readonly #children: Children;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#children = runtime.service(Children);
  }

  async run(task: Task, segments: readonly Segment[], values: List, written: Value): Promise<RecordValue> {
    const { line, options } = assemble(segments, values, expectRecord(written, "the options"));
    const problem = keysOf(options).map(optionProblem).find(Boolean);
    if (problem) throw new Fault(problem);
    const option = (key: string): Value | undefined => fieldOf(options, key) ?? undefined;
    const flag = (key: string, usual: boolean): boolean => {
      const value = option(key) ?? usual;
      if (typeof value === "boolean") return value;
      throw mismatch(key, "true or false", value);
    };

    const file = expectText(option("shell") ?? "/bin/sh", "the shell");
    const terminal = flag("tty", false) ? await import("./pseudo-terminal.ts") : undefined;
    // A person at the keyboard takes as long as they like.
    const usualTimeout = terminal?.isAttended(this.#runtime) ? 0 : DEFAULT_TIMEOUT_MS;
    const launch: Launch = {
      file,
      args: line.argumentsFor(file),
      directory: expectText(option("workingDirectory") ?? ".", "the workingDirectory"),
      environment: environmentOf(option("environment")),
      timeoutMs: expectCount(option("timeout") ?? usualTimeout, "the timeout, in milliseconds,"),
    };
    const captureStderr = flag("captureStderr", true);
    const completion = await this.#children.run(task, launch, await terminal?.terminalStarter());
    return commandResult(
      line.shown,
      completion.exitCode,
      messageOf(completion),
      outputOf(completion, captureStderr),
    );
  }
}

function assemble(
  segments: readonly Segment[],
  values: List,
  written: RecordValue,
): { line: ShellLine; options: RecordValue } {
  const line = new ShellLine();
  let options = written;
  const add = (value: Value): void => {
    if (isList(value)) line.addArguments(value);
    else if (line.shown !== "") line.addWords(text(value));
    else line.addCode(expectText(value, "the command"));
  };
  let next = 0;
  for (const segment of segments) {
    if (typeof segment === "string") {
      line.addCode(segment);
      continue;
    }
    const value = values[next++];
    if (segment.as === "given" && isRecord(value)) {
      options = mergeRecords(value, options);
      const command = fieldOf(value, "command");
      if (command !== undefined) add(command);
    } else if (segment.as === "given" || segment.as === "command" || segment.as === "arguments") add(value);
    else line.addValue(value, segment.as);
  }
  return { line, options };
}

function environmentOf(given: Value | undefined): Record<string, string> {
  const entries = given === undefined ? [] : entriesOf(expectRecord(given, "the environment"));
  return Object.fromEntries(
    entries.map(([name, value]) => {
      if (!/^[^=\0]+$/.test(name) || text(value).includes("\0"))
        throw new Fault(`the environment cannot hold ${JSON.stringify(name)} with this value`);
      return [name, text(value)];
    }),
  );
}

function messageOf({ exitCode, trouble }: Completion): string {
  if (trouble !== undefined) return `Command ${trouble}`;
  return exitCode === 0 ? "Command executed successfully" : `Command failed with exit code ${exitCode}`;
}

function outputOf({ exitCode, stdout, stderr }: Completion, captureStderr: boolean): string {
  const complaints = captureStderr ? stderr.trim() : "";
  if (exitCode > 0 && complaints !== "") return complaints;
  return [stdout.trim(), complaints].filter(Boolean).join("\n");
}

/** The actions on what a file holds. */
import {
  type Action,
  isRecord,
  type Operand,
  type Operation,
  type Run,
  type Sentence,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { Pages } from "../templates/pages.ts";
import { type FormatName, formatNamed } from "./formats/index.ts";
import { isLabel, pathIn } from "./paths.ts";
import type { WriteSettings } from "./writing.ts";

type Given = Value | undefined;

/** The compiler puts it after List and Stream wherever the program needs a whole list. */
export const collect: Operation = {
  name: "files.collect",
  run: (_task, value: Value) => whenCollected(value, (whole) => whole),
};

function namedFormat({ result, type }: Sentence): FormatName | null {
  return formatNamed(result.qualifier ?? type ?? "") ?? null;
}

function compileReading(sentence: Sentence): void {
  const from = sentence.clause("from");
  const unbound = sentence.constant(undefined);
  const path = from?.name === "stdin" && !from.isVariable ? unbound : pathIn(sentence, "from");
  sentence.bind(
    sentence.call([path, isLabel(from) ? unbound : sentence.optional("with")], namedFormat(sentence)),
  );
}

export const read: Action<FormatName | null> = {
  name: "files.read",
  verbs: ["Read"],
  role: "request",
  prepositions: ["from", "with"],
  capabilities: ["read"],
  summary: "Binds a file's data, parsed by its extension or by a qualifier such as json; raw gives its text.",
  example: 'Read the <tides> from "./tides.csv".',
  compile: compileReading,
  async link(_runtime, format): Promise<Run> {
    const { readFile } = await import("./reading.ts");
    return (task, path: Given, options: Given) => readFile(task, format, path, options);
  },
};

export const stream: Action<FormatName | null> = {
  name: "files.stream",
  verbs: ["Stream"],
  role: "request",
  prepositions: ["from", "with"],
  capabilities: ["read"],
  collectedBy: collect,
  summary: "Binds a file's lines, or the rows of CSV, TSV or JSONL, as a list that is read as it is used.",
  example: 'Stream the <voyages> from "./voyages.csv".',
  compile: compileReading,
  async link(_runtime, format): Promise<Run> {
    const { streamFile } = await import("./reading.ts");
    return (task, path: Given, options: Given) => streamFile(task, format, path, options);
  },
};

/** Where the result is a variable or a literal, `with` holds options, or else what is written in its place. */
function compileWriting(sentence: Sentence): void {
  const { result } = sentence;
  const extra = isLabel(sentence.clause("to", "into")) ? undefined : sentence.clause("with");
  const format = namedFormat(sentence);
  const isContent = result.name === undefined ? result.source !== "" : result.isVariable;
  const unbound = sentence.constant(undefined);
  let content: Operand = unbound;
  if (isContent || !extra) {
    content = format === null ? result.value() : result.base();
    // In `<ships: List>` the qualifier only documents the type.
    if (
      result.qualifier !== undefined &&
      format === null &&
      result.isVariable &&
      /^[A-Z]/.test(result.qualifier)
    )
      content = sentence.otherwise(result.peek(), result.base());
  }
  const settings: WriteSettings = { format, name: result.name ?? "data" };
  sentence.run(sentence.call([content, pathIn(sentence, "to", "into"), extra?.value() ?? unbound], settings));
}

function linkWriting(way: "writeFile" | "appendToFile"): Action<WriteSettings>["link"] {
  return async (runtime, settings): Promise<Run> => {
    if (way === "writeFile") runtime.service(Pages).isWanted = true;
    const change = (await import("./writing.ts"))[way];
    // A record after `with` holds options if there is a result to write.
    return (task, result: Given, path: Value, extra: Given) =>
      extra === undefined || (result !== undefined && isRecord(extra))
        ? change(task, settings, result ?? null, path, extra)
        : change(task, settings, extra, path, undefined);
  };
}

export const write: Action<WriteSettings> = {
  name: "files.write",
  verbs: ["Write"],
  role: "export",
  prepositions: ["to", "into", "with"],
  capabilities: ["write"],
  streams: "takes",
  summary: "Replaces a file in one step, in the format of its extension; a .log file gains a dated entry.",
  example: 'Write the <tides> to "./out/tides.json".',
  compile: compileWriting,
  link: linkWriting("writeFile"),
};

export const append: Action<WriteSettings> = {
  ...write,
  name: "files.append",
  verbs: ["Append"],
  summary: "Adds a text to the end of a file as it is, or records as rows of the file's format.",
  example: 'Append the <arrival> to the <file: "./arrivals.csv">.',
  link: linkWriting("appendToFile"),
};

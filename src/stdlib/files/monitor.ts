/** The words of the file monitor. */
import {
  type Action,
  fieldOf,
  isRecord,
  type Run,
  type Sentence,
  type Trigger,
  type Value,
} from "../../vm/index.ts";
import { expectPath, isLabel, isPlace, pathOperand } from "./paths.ts";

const CHANGES = ["created", "modified", "deleted"] as const;
export type Change = (typeof CHANGES)[number];

export const fileEvent: Trigger<Change[]> = {
  name: "files.event",
  summary:
    "Runs when a watched file is created, modified or deleted: whichever its name says, or else all three.",
  example: "(Import Created Manifest: File Event Handler)",
  inputs: ["event"],
  guardInput: "event",
  match({ name, activity }) {
    if (!/^File Event Handler$/i.test(activity)) return undefined;
    const named = CHANGES.filter((change) => name.toLowerCase().includes(change));
    return named.length > 0 ? named : [...CHANGES];
  },
};

function isMonitor({ result }: Sentence): boolean {
  return /^file-?(?:monitor|watcher)$/i.test(result.name ?? "");
}

function compileWatched(sentence: Sentence): void {
  const { result, clauses } = sentence;
  const place =
    sentence.clause("with") ??
    [...clauses, result].find((phrase) => isPlace(phrase) || phrase.isVariable || phrase.parts);
  const path = sentence.keep(place ? pathOperand(sentence, place) : sentence.constant("."));
  sentence.run(sentence.call([path]));
  if (/^listen$/i.test(sentence.verb) && result.name !== undefined && result !== place)
    sentence.offer(
      sentence.record([
        ["type", sentence.constant("file")],
        ["target", path],
      ]),
      result.name,
    );
}

function watchedPath(given: Value): string {
  return expectPath(isRecord(given) ? (fieldOf(given, "directory") ?? fieldOf(given, "path") ?? ".") : given);
}

export const watch: Action = {
  name: "files.watch",
  verbs: ["Watch", "Start", "Listen"],
  role: "request",
  prepositions: ["with", "for", "on", "to"],
  capabilities: ["read"],
  summary: "Watches a file, or a folder at every depth, and runs the File Event Handlers for its changes.",
  example: 'Start the <file-monitor> with "./inbox".',
  claims: (sentence) =>
    isMonitor(sentence) ||
    /^watch$/i.test(sentence.verb) ||
    // Without a handler, a Listen is only a note, and its path need not exist.
    (/^listen$/i.test(sentence.verb) &&
      sentence.project.headers.some((header) => fileEvent.match(header, sentence.project)) &&
      sentence.clauses.some((clause) => isPlace(clause) || isLabel(clause))),
  compile: compileWatched,
  async link(runtime): Promise<Run> {
    const { Watchers } = await import("./watchers.ts");
    return (_task, given: Value = ".") => runtime.service(Watchers).start(watchedPath(given));
  },
};

export const unwatch: Action = {
  name: "files.unwatch",
  verbs: ["Stop"],
  role: "own",
  prepositions: ["with", "for"],
  summary: "Stops watching all paths.",
  example: "Stop the <file-monitor>.",
  claims: isMonitor,
  compile: (sentence) => sentence.run(sentence.call([])),
  async link(runtime): Promise<Run> {
    const { Watchers } = await import("./watchers.ts");
    return () => runtime.service(Watchers).stop();
  },
};

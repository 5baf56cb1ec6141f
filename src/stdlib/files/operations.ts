/** The actions on files and folders as wholes. */
import {
  type Action,
  type Awaitable,
  expectText,
  type Operand,
  type Phrase,
  recordOf,
  type Run,
  type Sentence,
  type Value,
} from "../../vm/index.ts";
import { collect } from "./contents.ts";
import type { Kind } from "./entries.ts";
import { expectPath, isLabel, isPlace, pathIn, pathOperand } from "./paths.ts";

function kindOf(phrase: Phrase | undefined): Kind {
  if (!phrase || !(isPlace(phrase) || isLabel(phrase))) return "any";
  if (phrase.name === "file") return "file";
  return phrase.name === "directory" || phrase.name === "folder" ? "directory" : "any";
}

/** `Make the <directory> …` may stand many times in a feature set, so such a noun is only a label. */
function report(sentence: Sentence, outcome: Operand): void {
  const { result } = sentence;
  if (result.name === undefined || result.isVariable || isLabel(result) || isPlace(result))
    sentence.run(outcome);
  else sentence.bind(outcome);
}

export const exists: Action<Kind> = {
  name: "files.exists",
  verbs: ["Exists"],
  role: "request",
  prepositions: ["for", "at"],
  capabilities: ["read"],
  summary: "Binds whether there is a <file: …>, a <directory: …>, or either at a <path: …>.",
  example: 'Exists the <found> for the <file: "./tides.csv">.',
  compile: (sentence) =>
    sentence.bind(sentence.call([pathIn(sentence, "for", "at")], kindOf(sentence.object))),
  async link(_runtime, kind): Promise<Run> {
    const entries = await import("./entries.ts");
    return (_task, path: Value) => path !== "" && entries.exists(expectPath(path), kind);
  },
};

export const stat: Action = {
  name: "files.stat",
  verbs: ["Stat"],
  role: "request",
  prepositions: ["for", "from"],
  capabilities: ["read"],
  summary: "Binds the name, path, size, kind, dates, permissions and owner of a file or a folder.",
  example: 'Stat the <details> for the <file: "./tides.csv">.',
  compile: (sentence) => sentence.bind(sentence.call([pathIn(sentence, "for", "from")])),
  async link(): Promise<Run> {
    const entries = await import("./entries.ts");
    return (task, path: Value) => entries.stat(task, expectPath(path));
  },
};

export const list: Action<{ recursive: boolean; matching: boolean }> = {
  name: "files.list",
  verbs: ["List"],
  role: "request",
  prepositions: ["from", "in", "matching", "with"],
  capabilities: ["read"],
  collectedBy: collect,
  summary: "Binds a folder's entries in order of name: those matching a glob, and recursively if it says so.",
  example: 'List the <charts> from the <directory: "./charts"> matching "*.png" recursively.',
  compile(sentence) {
    const { qualifier = "" } = sentence.result;
    const recursive = sentence.modifiers.includes("recursively") || /^recursive(?:ly)?$/.test(qualifier);
    const written = /[*?]/.test(qualifier) ? qualifier : undefined;
    const clause = sentence.clause("matching", ...(isLabel(sentence.object) ? [] : ["with"]));
    const glob = clause?.value() ?? sentence.constant(written);
    const matching = clause !== undefined || written !== undefined;
    sentence.bind(sentence.call([pathIn(sentence, "from", "in"), glob], { recursive, matching }));
  },
  async link(_runtime, { recursive, matching }): Promise<Run> {
    const entries = await import("./entries.ts");
    if (!matching)
      return (task, path: Value) => entries.list(task, expectPath(path), { depth: recursive ? Infinity : 1 });
    const { selectionOf } = await import("./glob.ts");
    return (task, path: Value, glob: Value) =>
      entries.list(task, expectPath(path), selectionOf(expectText(glob, "the glob"), recursive));
  },
};

export const make: Action<boolean> = {
  name: "files.make",
  verbs: ["Make", "Touch", "CreateDirectory", "Mkdir"],
  role: "export",
  prepositions: ["at", "to", "for"],
  capabilities: ["write"],
  summary:
    "Makes a folder and those above it; Touch, and Make the <file>, make an empty file or renew its date.",
  example: 'Make the <directory> at the <path: "./out/charts">.',
  compile(sentence) {
    const { result, object, verb } = sentence;
    const isFile =
      result.name === "file" ||
      (result.qualifier === "file" && object !== undefined) ||
      kindOf(object) === "file" ||
      (/^touch$/i.test(verb) && result.name !== "directory");
    const path =
      !object && result.source !== "" ? pathOperand(sentence, result) : pathIn(sentence, "at", "to", "for");
    report(sentence, sentence.call([path], isFile));
  },
  async link(_runtime, isFile): Promise<Run> {
    const { makeFolder, touch } = await import("./changes.ts");
    return (_task, target: Value) => {
      const path = expectPath(target);
      (isFile ? touch : makeFolder)(path);
      return recordOf({ path, success: true, isFile });
    };
  },
};

/** In `Move the <moved: draft> …` the qualifier is the source, and the name is the result's. */
function compileTransfer(sentence: Sentence): void {
  const { result } = sentence;
  let source: Operand;
  if (sentence.clause("from")) source = pathIn(sentence, "from");
  else source = result.isVariable || isPlace(result) ? pathOperand(sentence, result) : result.argument();
  report(sentence, sentence.call([source, pathIn(sentence, "to", "into")]));
}

function linkTransfer(way: "copy" | "move"): () => Promise<Run> {
  return async () => {
    const transfer = (await import("./changes.ts"))[way];
    return (task, from: Value, to: Value): Awaitable<Value> => {
      const source = expectPath(from);
      const outcome = (destination: string): Value => recordOf({ source, destination, success: true });
      const done = transfer(task, source, expectPath(to));
      return done instanceof Promise ? done.then(outcome) : outcome(done);
    };
  };
}

export const copy: Action = {
  name: "files.copy",
  verbs: ["Copy"],
  role: "export",
  prepositions: ["to", "into", "from"],
  capabilities: ["read", "write"],
  summary: "Copies a file, or a folder with all that it holds, over whatever has the same name.",
  example: 'Copy the <file: "./tides.csv"> to the <destination: "./archive/tides.csv">.',
  compile: compileTransfer,
  link: linkTransfer("copy"),
};

export const move: Action = {
  ...copy,
  name: "files.move",
  verbs: ["Move", "Rename"],
  summary: "Moves or renames a file or a folder.",
  example: 'Move the <file: "./inbox/manifest.xml"> to the <destination: "./done/">.',
  link: linkTransfer("move"),
};

export const remove: Action<Kind> = {
  name: "files.delete",
  verbs: ["Delete", "Remove", "Destroy"],
  role: "export",
  prepositions: ["at"],
  capabilities: ["write"],
  summary: "Deletes a <file: …>, or a <directory: …> with all that it holds; it need not exist.",
  example: 'Delete the <file: "./out/tides.json">.',
  claims: ({ result, object, hasWhere }) =>
    !hasWhere &&
    (object
      ? object.preposition === "at" && isLabel(result)
      : isPlace(result) || typeof result.constant === "string"),
  compile(sentence) {
    const { result, object } = sentence;
    sentence.run(sentence.call([pathOperand(sentence, object ?? result)], kindOf(result)));
  },
  async link(_runtime, kind): Promise<Run> {
    const changes = await import("./changes.ts");
    return (_task, path: Value) => changes.remove(expectPath(path), kind);
  },
};

/** How a statement names a file, and how the system's errors about one are worded. */
import {
  expectText,
  Fault,
  nearest,
  type Operand,
  type Phrase,
  type Sentence,
  type Value,
} from "../../vm/index.ts";

const PLACES = new Set(["file", "directory", "folder", "path", "destination"]);

/** Whether the phrase is `<file: …>`, `<directory: …>` or the like. */
export function isPlace({ name = "", qualifier }: Phrase): boolean {
  return PLACES.has(name) && qualifier !== undefined;
}

/** A bare word that is no variable is the file's own name, which a mistyped variable would silently become. */
function warnOfSlip(sentence: Sentence, phrase: Phrase): void {
  const word = phrase.qualifier!;
  if (/["'./]/.test(phrase.source) || sentence.variable(word)) return;
  const near = nearest(word, sentence.variableNames());
  if (near)
    sentence.warn(`nothing binds <${word}>, so the path is "${word}"`, phrase, `did you mean <${near}>?`);
}

/** `<file: path>` names the variable <path>, unless the program has a record <file> and no such variable. */
export function pathOperand(sentence: Sentence, phrase: Phrase): Operand {
  if (!isPlace(phrase)) return phrase.value();
  const isField = phrase.isVariable && !phrase.parts && sentence.ownsVariable(phrase.name!);
  if (!isField) {
    warnOfSlip(sentence, phrase);
    return phrase.argument();
  }
  return sentence.variable(phrase.qualifier!.split(".", 1)[0])
    ? phrase.argument()
    : sentence.otherwise(phrase.peek(), phrase.argument());
}

/** The path in the first clause with one of these prepositions. `from the <file> with "x"` has it after `with`. */
export function pathIn(sentence: Sentence, ...prepositions: string[]): Operand {
  const phrase = sentence.clause(...prepositions);
  if (!phrase) return sentence.value(...prepositions);
  return isLabel(phrase) && sentence.clause("with") ? sentence.value("with") : pathOperand(sentence, phrase);
}

export function isLabel(phrase: Phrase | undefined): boolean {
  return PLACES.has(phrase?.name ?? "") && phrase?.qualifier === undefined && phrase?.isVariable === false;
}

export function expectPath(value: Value | undefined): string {
  const path = expectText(value, "the path");
  if (path === "") throw new Fault("the path is empty");
  if (path.includes("\0")) throw new Fault("the path holds a NUL character");
  if (/^(?:http|ws)s?:\/\//i.test(path))
    throw new Fault("the path is a URL; to use the network, write <url: …> in the statement");
  return path;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EACCES: "permission is denied",
  EPERM: "the operation is not permitted",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a file stands where a folder is needed",
  EEXIST: "a file stands where a folder is needed",
  ENOTEMPTY: "a folder that is not empty stands there",
  ENAMETOOLONG: "the name is too long",
  ELOOP: "its symbolic links go round in a circle",
  EMFILE: "too many files are open",
  EBUSY: "it is in use",
  EPIPE: "its reader has gone",
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A fault that says already which file it is about, or that is about none. */
export class FileFault extends Fault {}

/** Words a format's fault, or the system's error, so that it names the file. */
export function faultAbout(path: string, error: unknown): unknown {
  if (error instanceof FileFault) return error;
  if (error instanceof Fault)
    return new FileFault(
      `${path}${error.message.startsWith("line ") ? "," : ":"} ${error.message}`,
      error.status,
    );
  const code = codeOf(error);
  if (code === undefined) return error;
  const cause = CAUSES[code] ?? (error as Error).message;
  return new FileFault(`${path}: ${cause}`, code === "ENOENT" ? "NotFound" : undefined);
}

/** Does some work on a file, which any fault then names. */
export function about<T>(path: string, work: () => T): T {
  try {
    const result = work();
    if (!(result instanceof Promise)) return result;
    return result.catch((error: unknown) => Promise.reject(faultAbout(path, error))) as T;
  } catch (error) {
    throw faultAbout(path, error);
  }
}

/** How a statement spells a URL. */
import {
  Fault,
  type Operand,
  type Operation,
  type Phrase,
  type Sentence,
  text,
  type Value,
} from "../../vm/index.ts";

const SCHEME = /^(?:http|ws)s?:\/\//i;

/** Whether the statement itself says that this is a URL. A variable alone never does, so a path stays a path. */
export function isUrl(phrase: Phrase | undefined): boolean {
  if (phrase?.name === "url") return true;
  const [start] = phrase?.parts ?? [];
  return typeof start === "string" && SCHEME.test(start) && !(phrase?.name === "file" || phrase?.isVariable);
}

export function urlOf(sentence: Sentence, phrase: Phrase | undefined): Operand {
  if (!phrase) return sentence.value("from");
  const { name, qualifier, isVariable, parts } = phrase;
  const isArgument =
    qualifier !== undefined &&
    (name === "url" ? !isVariable || parts || sentence.variable(qualifier) : !isVariable && parts);
  if (name !== undefined && !isArgument) return phrase.value();
  if (!parts || parts.every((part) => typeof part === "string")) return phrase.argument();
  const values = parts.filter((part) => typeof part !== "string").map((part) => part.value());
  return sentence.callTo(
    url,
    [sentence.list(values)],
    parts.map((part) => (typeof part === "string" ? part : null)),
  );
}

/** Joins a URL's pieces; null stands for the next value. */
export const url: Operation<readonly (string | null)[]> = {
  name: "client.url",
  link: (_runtime, pieces) => (_task, values: Value[]) => {
    let next = 0;
    let whole = "";
    let isAddress = true;
    for (const piece of pieces) {
      // Values are parts of the address, as in "${base}${path}", until the statement's own text is past the host.
      if (piece) isAddress &&= !/[/?#]/.test(piece.replace("://", ""));
      whole += piece ?? (isAddress ? text(values[next++]) : escapedAfter(whole, text(values[next++])));
    }
    return whole;
  },
};

/** A value in a path or a query stays text. It keeps its slashes in a path, and straight after "?" is the query. */
function escapedAfter(before: string, value: string): string {
  if (before.endsWith("?")) return value;
  const wellFormed = Buffer.from(value).toString();
  if (/[?#]/.test(before)) return encodeURIComponent(wellFormed);
  const segments = wellFormed.split("/");
  if (segments.includes("..")) throw new Fault('a value in the path of a URL cannot hold ".." as a folder');
  return segments.map(encodeURIComponent).join("/");
}

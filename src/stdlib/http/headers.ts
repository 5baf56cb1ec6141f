/** The headers that a feature set adds to its response. */
import {
  type Action,
  entriesOf,
  expectRecord,
  Fault,
  isList,
  isRecord,
  mismatch,
  type Task,
  text,
  type Value,
} from "../../vm/index.ts";
import type { Exchange } from "./exchange.ts";

type Header = readonly [name: string, value: string | string[]];

/** Reached through `runtime.service(ResponseHeaders)`. */
export class ResponseHeaders {
  #byRequest: WeakMap<Task, Header[]> | undefined;

  add({ root }: Task, headers: readonly Header[]): void {
    this.#byRequest ??= new WeakMap();
    this.#byRequest.set(root, [...(this.#byRequest.get(root) ?? []), ...headers]);
  }

  apply(task: Task, exchange: Exchange): void {
    const headers = this.#byRequest?.get(task);
    if (headers) for (const [name, value] of headers) exchange.setHeader(name, value);
  }
}

/** A list is one header for each element. */
export function headerOf(name: string, value: Value): Header {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
    throw new Fault(`${JSON.stringify(name)} is not the name of a header`);
  if (/^(?:content-length|transfer-encoding|connection|upgrade|trailer)$/i.test(name))
    throw new Fault(`the server sets the header ${name} itself`);
  return [name, isList(value) ? value.map((item) => lineOf(name, item)) : lineOf(name, value)];
}

function lineOf(name: string, value: Value): string {
  if (isRecord(value) || isList(value))
    throw mismatch(`the header ${name}`, "a text or a list of texts", value);
  const line = text(value);
  if (/[^\P{Cc}\t]/u.test(line))
    throw new Fault(`the header ${name} must not hold a line break or a control character`);
  // A header has no character set, so what is not ASCII is percent-encoded, as a URL has it.
  return line.replace(/[^\t -~]+/g, (run) =>
    Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
}

export const setHeaders: Action<string | null> = {
  name: "http.headers",
  verbs: ["Set"],
  role: "response",
  prepositions: ["with", "to"],
  summary: "Adds headers to the HTTP response: a record of them, or the one named after the colon.",
  example: 'Set the <response-headers> with { Location: "/berths/7" }.',
  claims: ({ result }) => result.name === "response-headers" && !result.isVariable,
  compile: (sentence) =>
    sentence.run(sentence.call([sentence.value("with", "to")], sentence.result.qualifier ?? null)),
  link(runtime, name) {
    const headers = runtime.service(ResponseHeaders);
    return (task, value: Value) => {
      const entries =
        name === null ? entriesOf(expectRecord(value, "the headers")) : [[name, value] as const];
      headers.add(
        task,
        entries.filter(([, item]) => item !== null).map(([key, item]) => headerOf(key, item)),
      );
    };
  },
};

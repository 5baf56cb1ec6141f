/** The statements that make a request and bind its whole answer. */
import {
  type Action,
  expectRecord,
  fieldOf,
  isRecord,
  keysOf,
  type Phrase,
  type Runtime,
  type Sentence,
  type Value,
} from "../../vm/index.ts";
import { CALL_PREPOSITIONS, CALL_VERBS, methodAmong, targetOf } from "../services/target.ts";
import { isUrl, urlOf } from "./address.ts";
import type { HttpClient } from "./http-client.ts";
import { OPTIONS, readOptions, warnOfUnknownOptions } from "./options.ts";

const METHODS = ["get", "post", "put", "patch", "delete", "head", "options"];

export async function clientOf(runtime: Runtime): Promise<HttpClient> {
  return runtime.service((await import("./http-client.ts")).HttpClient);
}

export const call: Action<string> = {
  name: "client.call",
  verbs: CALL_VERBS,
  role: "request",
  prepositions: CALL_PREPOSITIONS,
  summary: "Makes an HTTP request and binds its status, headers and body.",
  example: 'Call the <answer> from the <http: post> with { url: "https://example.com/ships", body: <ship> }.',
  capabilities: ["connect"],
  claims: (sentence) => targetOf(sentence)?.service === "http",
  compile(sentence) {
    const method = methodAmong(sentence, targetOf(sentence)!, METHODS) ?? "";
    const given = sentence.clause("with");
    warnOfUnknownOptions(sentence, given);
    const written = given?.entries?.get("url");
    if (given?.entries && !written) sentence.error('the request needs a "url"', given);
    const url =
      written?.parts && written.name === undefined ? urlOf(sentence, written) : sentence.constant(undefined);
    sentence.bind(sentence.call([sentence.value("with"), url], method.toUpperCase()));
  },
  async link(runtime, method) {
    const client = await clientOf(runtime);
    return async (task, given: Value, written: Value | undefined) => {
      const url = written ?? fieldOf(expectRecord(given, "the options"), "url");
      return (await client.exchange(task, { url, method, options: readOptions(given) })).toData();
    };
  },
};

/** What follows `with`; "either" leaves it to the value. */
type Meaning = "options" | "body" | "either";

function meaningOf(sentence: Sentence, given: Phrase | undefined, method: string): Meaning {
  if (!given || method === "GET") return "options";
  if (given.entries) {
    const keys = [...given.entries.keys()];
    return keys.includes("headers") || keys.every((key) => key !== "url" && OPTIONS.includes(key))
      ? "options"
      : "body";
  }
  // What arrived from outside is passed on, and never chooses the method or the headers.
  return sentence.inputsOf(given.peek()).length > 0 ? "body" : "either";
}

function looksLikeOptions(given: Value | undefined): boolean {
  const keys = isRecord(given) ? keysOf(given) : [];
  return keys.every((key) => OPTIONS.includes(key)) && (keys.includes("headers") || keys.includes("method"));
}

/** The method in `from <url> via PUT`. Anything else there would be a route that the request does not take. */
function methodBeside(sentence: Sentence, target: Phrase | undefined): string | undefined {
  const via = sentence.clause("via");
  if (!via || via === target) return undefined;
  const word = via.name ?? via.constant;
  if (typeof word === "string" && !via.isVariable && METHODS.includes(word.toLowerCase())) return word;
  sentence.alert(
    "proxies are not supported, so the request goes straight to its host",
    via,
    '"via" names the method, as in: via PUT the <url>',
  );
  return undefined;
}

export const request: Action<{ readonly method: string; readonly meaning: Meaning }> = {
  name: "client.request",
  verbs: ["Request", "Http"],
  role: "request",
  prepositions: ["from", "to", "via", "with"],
  summary:
    "Makes an HTTP request: GET with `from`, POST with `to`, any method with `via`; any status is an answer.",
  example: 'Request the <forecast> from "https://example.com/tides" with { timeout: 5 }.',
  capabilities: ["connect"],
  compile(sentence) {
    const target = sentence.clause("from", "to") ?? sentence.clause("via");
    // Both `via PUT the <url>` and `via the <url: PUT>` name the method.
    const qualifier = target?.qualifier?.toLowerCase() ?? "";
    const named = target?.preposition === "via" && METHODS.includes(qualifier) ? qualifier : undefined;
    const method = (
      target?.label ??
      named ??
      methodBeside(sentence, target) ??
      (target?.preposition === "to" ? "POST" : "GET")
    ).toUpperCase();
    const given = sentence.clause("with");
    const meaning = meaningOf(sentence, given, method);
    if (meaning === "options") warnOfUnknownOptions(sentence, given);
    const url = named && target ? target.base() : urlOf(sentence, target);
    sentence.bind(sentence.callTo(request, [url, sentence.optional("with")], { method, meaning }));
  },
  async link(runtime, { method, meaning }) {
    const client = await clientOf(runtime);
    return (task, url: Value, given: Value | undefined) =>
      meaning === "options" || (meaning === "either" && looksLikeOptions(given))
        ? client.exchange(task, { url, method, options: readOptions(given) })
        : client.exchange(task, { url, method, options: readOptions(undefined), body: given });
  },
};

export const fetchAction: Action = {
  name: "client.fetch",
  verbs: ["Fetch"],
  role: "request",
  prepositions: ["from", "with"],
  summary: "Is `Request` by another name, where the statement spells out a URL.",
  example: 'Fetch the <forecast> from the <url: "https://example.com/tides">.',
  capabilities: ["connect"],
  claims: (sentence) => isUrl(sentence.clause("from")),
  compile: (sentence) => request.compile(sentence),
};

export const probe: Action = {
  name: "client.probe",
  verbs: ["Probe"],
  role: "request",
  prepositions: ["from", "with"],
  summary:
    "Binds whether a URL is reachable, with its status and latency or else the reason; it does not fail.",
  example: 'Probe the <health> from "https://example.com/health" with { timeout: 5 }.',
  capabilities: ["connect"],
  compile(sentence) {
    warnOfUnknownOptions(sentence, sentence.clause("with"));
    sentence.bind(sentence.call([urlOf(sentence, sentence.clause("from")), sentence.optional("with")]));
  },
  async link(runtime) {
    const client = await clientOf(runtime);
    return (task, url: Value, given: Value | undefined) => client.probe(task, url, readOptions(given));
  },
};

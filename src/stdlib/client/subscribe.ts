import type { Action, Sentence, Value } from "../../vm/index.ts";
import { isUrl, urlOf } from "./address.ts";
import { readOptions, warnOfUnknownOptions } from "./options.ts";

function isHandled({ project, result }: Sentence): boolean {
  return project.headers.some(({ activity }) => activity === `${result.name} Handler`);
}

export const subscribe: Action<string> = {
  name: "client.subscribe",
  verbs: ["Stream", "Subscribe"],
  role: "request",
  prepositions: ["from", "with"],
  summary:
    "Raises an event, named by the result, for each server-sent event or WebSocket message; it reconnects.",
  example: 'Stream the <Sighting> from "https://example.com/sightings" with { retry: 5 }.',
  capabilities: ["connect"],
  claims(sentence) {
    const source = sentence.clause("from");
    // A variable may hold a path or a URL. A handler for its events settles which, and with it the capability.
    const mayBeUrl =
      source !== undefined && source.name !== "file" && typeof source.parts?.find(Boolean) !== "string";
    return isUrl(source) || (mayBeUrl && isHandled(sentence));
  },
  compile(sentence) {
    const { result } = sentence;
    warnOfUnknownOptions(sentence, sentence.clause("with"));
    if (!isHandled(sentence))
      sentence.warn(
        "nothing handles the events of this stream",
        result,
        `write a "${result.name} Handler", or use Read for a whole document`,
      );
    sentence.bind(
      sentence.call([urlOf(sentence, sentence.clause("from")), sentence.optional("with")], result.name ?? ""),
    );
  },
  async link(runtime, event) {
    const feeds = runtime.service((await import("./feeds.ts")).Feeds);
    return (_task, url: Value, given: Value | undefined) => {
      feeds.follow(url, readOptions(given), event);
      return url;
    };
  },
};

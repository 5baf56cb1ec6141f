/** Read and Write, where the other end is a URL. */
import type { Action, Value } from "../../vm/index.ts";
import { isUrl, urlOf } from "./address.ts";
import { readOptions, warnOfUnknownOptions } from "./options.ts";
import { clientOf } from "./requests.ts";

export const read: Action<boolean> = {
  name: "client.read",
  verbs: ["Read"],
  role: "request",
  prepositions: ["from", "with"],
  summary: "Gets a URL and binds its body, parsed by its content type; any status but 2xx is a failure.",
  example: 'Read the <tides> from the <url: "https://example.com/tides.csv">.',
  capabilities: ["connect"],
  claims: (sentence) => isUrl(sentence.clause("from")),
  compile(sentence) {
    warnOfUnknownOptions(sentence, sentence.clause("with"));
    const isRaw = /^(?:string|raw)$/i.test(sentence.result.qualifier ?? sentence.type ?? "");
    sentence.bind(
      sentence.call([urlOf(sentence, sentence.clause("from")), sentence.optional("with")], isRaw),
    );
  },
  async link(runtime, isRaw) {
    const client = await clientOf(runtime);
    return async (task, url: Value, given: Value | undefined) => {
      const options = readOptions(given);
      return (
        await client.exchange(task, {
          url,
          method: "GET",
          options,
          mustSucceed: true,
          isTyped: !isRaw,
          isRaw,
        })
      ).body;
    };
  },
};

export const write: Action = {
  name: "client.write",
  verbs: ["Write"],
  role: "export",
  prepositions: ["to", "into", "with"],
  summary: "Posts a value to a URL and binds <response>; any status but 2xx is a failure.",
  example: 'Write the <ship> to the <url: "https://example.com/ships">.',
  capabilities: ["connect"],
  claims: (sentence) => isUrl(sentence.clause("to", "into")),
  compile(sentence) {
    const { result } = sentence;
    warnOfUnknownOptions(sentence, sentence.clause("with"));
    // `Write the <created: ship>` sends <ship>, and binds the answer's body.
    const bindsBody = !result.isVariable && sentence.variable(result.qualifier ?? "") !== undefined;
    const body = bindsBody ? result.argument() : result.value();
    const url = urlOf(sentence, sentence.clause("to", "into"));
    const response = sentence.keep(sentence.call([body, url, sentence.optional("with")]));
    if (bindsBody) sentence.bind(sentence.operate("Field", response, sentence.constant("body")));
    sentence.offer(response, "response");
  },
  async link(runtime) {
    const client = await clientOf(runtime);
    return (task, body: Value, url: Value, given: Value | undefined) =>
      client.exchange(task, { url, method: "POST", options: readOptions(given), body, mustSucceed: true });
  },
};

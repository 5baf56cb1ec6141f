import { type Action, expectText, recordFrom, type Value } from "../../vm/index.ts";

const LINK = /<([^<>]*)>((?:"(?:[^"\\]|\\.)*"|[^",<])*)/g;
const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g;

export const linkHeader: Action = {
  name: "client.link-header",
  verbs: ["Parse"],
  role: "own",
  prepositions: ["from"],
  summary: "Binds the URLs of a Link header (RFC 8288) by their relations, such as next and last.",
  example: "Parse the <pages: link-header> from the <response: headers.link>.",
  claims: ({ result }) => result.qualifier?.toLowerCase() === "link-header",
  compile: (sentence) => sentence.bind(sentence.call([sentence.value("from")])),
  run: (_task, header: Value) =>
    recordFrom(
      Array.from(expectText(header, "a Link header").matchAll(LINK)).flatMap(([, url, parameters]) => {
        const rel = Array.from(parameters.matchAll(PARAMETER)).find(
          ([, name]) => name.toLowerCase() === "rel",
        );
        return (rel?.[2] ?? rel?.[3])?.match(/\S+/g)?.map((relation) => [relation, url] as const) ?? [];
      }),
    ),
};

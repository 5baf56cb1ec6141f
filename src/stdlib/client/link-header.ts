import { type Action, endOfQuoted, expectText, recordFrom, type Value } from "../../vm/index.ts";

/** A link's URL, the comma after a link, a parameter up to its value, or an opening quote. */
const TOKEN = /<([^<>]*)>|,|;\s*([^\s;=,"<]+)\s*=\s*([^\s;,"<]*)|"/g;

/** Each relation with its URL, in one pass. Only the first `rel` of a link counts. */
function* relationsIn(header: string): Generator<readonly [string, string]> {
  let url: string | undefined;
  for (let end = 0; ;) {
    TOKEN.lastIndex = end;
    const found = TOKEN.exec(header);
    if (!found) return;
    const [token, target, name, bare] = found as (string | undefined)[];
    end = TOKEN.lastIndex;
    let value = bare ?? "";
    if (token === '"' || (bare === "" && header[end] === '"')) {
      const opening = token === '"' ? found.index : end;
      end = endOfQuoted(header, opening);
      if (end < 0) return;
      value = header.slice(opening + 1, end - 1);
    }
    if (target !== undefined || token === ",") url = target;
    if (url === undefined || name?.toLowerCase() !== "rel") continue;
    for (const relation of value.match(/\S+/g) ?? []) yield [relation, url];
    url = undefined;
  }
}

export const linkHeader: Action = {
  name: "client.link-header",
  verbs: ["Parse"],
  role: "own",
  prepositions: ["from"],
  summary: "Binds the URLs of a Link header (RFC 8288) by their relations, such as next and last.",
  example: "Parse the <pages: link-header> from the <response: headers.link>.",
  claims: ({ result }) => result.qualifier?.toLowerCase() === "link-header",
  compile: (sentence) => sentence.bind(sentence.call([sentence.value("from")])),
  run: (_task, header: Value) => recordFrom([...relationsIn(expectText(header, "a Link header"))]),
};

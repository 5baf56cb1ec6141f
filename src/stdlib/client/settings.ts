import type { Action } from "../../vm/index.ts";
import { compileConfigure, warnOfUnknownSettings } from "../core/configure.ts";

export const configureClient: Action = {
  name: "client.configure",
  verbs: ["Configure"],
  role: "own",
  prepositions: ["with", "to"],
  summary: "Sets the usual timeout of requests, in milliseconds, or the number of their retries.",
  example: "Configure the <http-client: retries> with 3.",
  claims: ({ result }) => result.name === "http-client" && !result.isVariable,
  compile(sentence) {
    warnOfUnknownSettings(sentence, "the client", ["timeout", "retries"], sentence.result.qualifier);
    compileConfigure(sentence);
  },
};

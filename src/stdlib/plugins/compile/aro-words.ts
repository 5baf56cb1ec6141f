/** A plugin's user-defined actions, as `Handle.Name` and as the methods of a service. They cost no more than a call. */
import type { Action, Header, Vocabulary } from "../../../vm/index.ts";
import { argumentsOf, bindUnknown, methodAmong } from "../../services/target.ts";
import { callOf } from "./words.ts";

export function aroWords(
  handles: readonly string[],
  services: readonly string[],
  headers: readonly Header[],
): Vocabulary {
  const names = headers.map(({ name }) => name);
  const actions = names.map((name): Action => ({
    name: "plugins.aro",
    verbs: handles.map((handle) => `${handle}.${name}`),
    role: "own",
    prepositions: ["with", "from"],
    summary: `Runs the plugin's action ${name}.`,
    example: `${handles[0]}.${name} the <reply> with { key: 1 }.`,
    compile: (sentence) => sentence.bindReply(name),
  }));
  const call = callOf(
    (service) => services.includes(service),
    (sentence, target) => {
      const method = methodAmong(sentence, target, names);
      if (method === undefined) bindUnknown(sentence);
      else sentence.bindReply(method, argumentsOf(sentence, target));
    },
  );
  return { actions: [...actions, call] };
}

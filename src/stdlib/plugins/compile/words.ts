/** The declarations through which the checker knows a plugin's services, actions and qualifiers. */
import type { Action, Operand, Phrase, Qualifier, Sentence, Vocabulary } from "../../../vm/index.ts";
import { BUILT_IN_SERVICES } from "../../services/built-in.ts";
import {
  argumentsOf,
  bindUnknown,
  CALL_PREPOSITIONS,
  CALL_VERBS,
  methodAmong,
  type Target,
  targetOf,
} from "../../services/target.ts";
import { type ActionNames, type PluginImage, servicesOf } from "../image.ts";
import { type ActSettings, applyQualifier, callService, type Descriptor, runAction } from "../operations.ts";

const PREPOSITIONS = ["from", "with", "to", "for", "into", "against", "via", "on", "at", "by"];

/** A `Call` for the services that `has` picks. */
export function callOf(
  has: (service: string) => boolean,
  compile: (sentence: Sentence, target: Target) => void,
): Action {
  return {
    ...callService,
    verbs: CALL_VERBS,
    role: "request",
    prepositions: CALL_PREPOSITIONS,
    summary: "Calls a method of a plugin's service.",
    example: "Call the <result> from the <service: method> with { key: 1 }.",
    claims(sentence) {
      const target = targetOf(sentence);
      return target !== undefined && has(target.service);
    },
    compile: (sentence) => compile(sentence, targetOf(sentence)!),
  };
}

export function wordsOf(plugin: PluginImage): Vocabulary {
  const { name, handles, names } = plugin;
  const calls = servicesOf(plugin).map(({ name: service, methods }) =>
    callOf(
      (written) => written === service.toLowerCase(),
      (sentence, target) => {
        const method = methods ? methodAmong(sentence, target, methods) : target.method;
        if (method === undefined) return bindUnknown(sentence);
        sentence.bind(sentence.call([argumentsOf(sentence, target)], { plugin: name, service, method }));
      },
    ),
  );
  const qualifiers = names.qualifiers.map(({ name: word, summary }): Qualifier => ({
    ...applyQualifier,
    words: handles.map((handle) => `${handle}.${word}`),
    summary: summary || `A qualifier of the plugin ${name}.`,
    example: `Compute the <result: ${handles[0]}.${word}> from the <value>.`,
  }));
  return { actions: [...calls, ...names.actions.map((action) => actionOf(plugin, action))], qualifiers };
}

/** As in the reference, a native or Python plugin's verbs also stand alone. A built-in verb is found before them. */
function actionOf({ name, kind, handles }: PluginImage, action: ActionNames): Action {
  const bare = (verb: string): string => verb.slice(verb.lastIndexOf(".") + 1).replace(/[-_]/g, "");
  const spellings = [...action.verbs, action.name];
  const prefixes = [
    ...handles.map((handle) => `${handle}.`),
    ...(kind === "native" || kind === "python" ? [""] : []),
  ];
  const verbs = prefixes.flatMap((prefix) =>
    [action.name, ...action.verbs].flatMap((verb) => [prefix + bare(verb), prefix + verb]),
  );
  return {
    ...runAction,
    verbs: [...new Set(verbs)],
    role: "own",
    prepositions: PREPOSITIONS,
    summary: action.summary || `An action of the plugin ${name}.`,
    example: `${verbs[0]} the <result> from the <value> with { key: 1 }.`,
    compile(sentence) {
      const written = bare(sentence.verb).toLowerCase();
      const matching = spellings.filter((verb) => bare(verb).toLowerCase() === written);
      const verb = matching.find((spelling) => !spelling.includes(".")) ?? matching[0];
      compileAction(sentence, { plugin: name, action: action.name, verb });
    },
  };
}

function compileAction(sentence: Sentence, named: Pick<ActSettings, "plugin" | "action" | "verb">): void {
  const { result, clauses } = sentence;
  const options = sentence.clause("with");
  const object = clauses.find((clause) => clause !== options) ?? options;
  const stray = clauses.find((clause) => clause !== object && clause !== options);
  if (stray) sentence.error(`${sentence.verb} takes one object and one "with"`, stray);
  const given = options ? sentence.keep(options.value()) : sentence.constant(undefined);
  const call = sentence.call([object === options ? given : objectOf(sentence, object!), given], {
    ...named,
    result: descriptorOf(result),
    source: descriptorOf(object),
    preposition: object?.preposition ?? "",
  });
  if (result.source === "") sentence.run(call);
  else sentence.bind(call);
}

/** In `<user: name>` the qualifier picks a field. Where there is no such field, it is for the plugin to read. */
function objectOf(sentence: Sentence, object: Phrase): Operand {
  if (object.isVariable && object.qualifier !== undefined)
    return sentence.otherwise(object.peek(), object.base());
  return object.preposition === "from" ? object.value() : object.valueOrName();
}

function descriptorOf(phrase: Phrase | undefined): Descriptor {
  return { base: phrase?.name ?? "", specifiers: phrase?.qualifier?.split(".") ?? [] };
}

/** A plugin that did not build, or that may not be run to ask its names. */
export interface Unknown {
  readonly name: string;
  /** Empty if even these are not known. */
  readonly handles: readonly string[];
  readonly hasBareVerbs: boolean;
}

/** Takes every word that could be one of these plugins', so that none is reported as a mistake. */
export function unknownWords(plugins: readonly Unknown[]): Vocabulary {
  const plugin = plugins[0].name;
  const accepts = (word: string): boolean =>
    word.includes(".") &&
    !word.startsWith("Application.") &&
    plugins.some(
      ({ handles }) =>
        handles.length === 0 ||
        handles.some((handle) => word.toLowerCase().startsWith(`${handle.toLowerCase()}.`)),
    );
  const documented = { summary: "Perhaps a plugin's; `aro check` learns their names.", example: "" };
  const action: Action = {
    ...runAction,
    ...documented,
    verbs: [],
    role: "own",
    prepositions: PREPOSITIONS,
    accepts: (verb) =>
      accepts(verb) || (!verb.includes(".") && plugins.some(({ hasBareVerbs }) => hasBareVerbs)),
    compile: (sentence) => compileAction(sentence, { plugin, action: sentence.verb, verb: sentence.verb }),
  };
  const call = callOf(
    (service) => service !== "http" && !BUILT_IN_SERVICES.has(service),
    (sentence, target) =>
      sentence.bind(
        sentence.call([argumentsOf(sentence, target)], {
          plugin,
          service: target.service,
          method: target.method,
        }),
      ),
  );
  return { actions: [action, call], qualifiers: [{ ...applyQualifier, ...documented, words: [], accepts }] };
}

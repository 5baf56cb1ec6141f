/** What a program reads from the process that runs it. */
import { type Action, Fault, fieldOf, recordFrom, type Runtime, type SystemObject } from "../../vm/index.ts";

function variableOf({ env }: Runtime, name: string): string | undefined {
  return Object.hasOwn(env, name) ? env[name] : undefined;
}

export const env: SystemObject = {
  name: "core.env",
  nouns: ["env", "environment"],
  givesText: true,
  summary: 'An environment variable, or "" if it is not set; without a name, all of them.',
  example: "Extract the <home> from the <env: HOME>.",
  link(runtime, { qualifier, optional }) {
    if (qualifier !== null) return () => variableOf(runtime, qualifier) ?? (optional ? undefined : "");
    return () => recordFrom(Object.entries(runtime.env).map(([name, value]) => [name, value ?? ""]));
  },
};

export const parameter: SystemObject = {
  name: "core.parameter",
  nouns: ["parameter"],
  summary: "A flag from the command line, as a number, a boolean or a text; without a name, all of them.",
  example: "Extract the <port> from the <parameter: port>.",
  link:
    ({ parameters }, { qualifier, optional }) =>
    () => {
      const value = qualifier === null ? parameters : fieldOf(parameters, qualifier);
      if (value === undefined && !optional) throw new Fault(`the command line has no --${qualifier}`);
      return value;
    },
};

export const requireAction: Action<string> = {
  name: "core.require",
  verbs: ["Require"],
  role: "request",
  prepositions: ["from"],
  givesText: true,
  summary:
    "Declares what a feature set depends on; from the <environment> it binds that variable, if it is set.",
  example: "Require the <HOME> from the <environment>.",
  compile(sentence) {
    const { result, object } = sentence;
    if (object?.name === "framework") return;
    if (object?.name !== "environment" || result.name === undefined) return sentence.run(result.value());
    const value = sentence.keep(sentence.call([], result.name));
    sentence.when(sentence.operate("Exists", value), () => sentence.bind(value));
  },
  link: (runtime, name) => () => variableOf(runtime, name),
};

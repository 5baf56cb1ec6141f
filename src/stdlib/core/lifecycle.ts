import { type Action, END_TRIGGER, START_TRIGGER, type Trigger } from "../../vm/index.ts";

export const start: Trigger = {
  name: START_TRIGGER,
  summary: "Runs once, when the application starts.",
  example: "(Application-Start: Harbour)",
  inputs: [],
  replies: true,
  unique: true,
  match: ({ name }) => (name === "Application-Start" ? null : undefined),
};

export const end: Trigger<string> = {
  name: END_TRIGGER,
  summary: "Runs last: Success after a graceful shutdown, Error after Application-Start failed.",
  example: "(Application-End: Success)",
  inputs: ["shutdown"],
  unique: true,
  match: ({ name, activity }) =>
    name === "Application-End" ? (/^error$/i.test(activity) ? "error" : "success") : undefined,
};

export const keepalive: Action = {
  name: "core.keepalive",
  verbs: ["Keepalive", "Wait", "Block"],
  role: "own",
  prepositions: ["for"],
  summary:
    "Handles events until a signal arrives; with piped output it returns once nothing could raise another.",
  example: "Keepalive the <application> for the <events>.",
  compile: (sentence) => sentence.run(sentence.call([])),
  link: (runtime) => (task) =>
    runtime.lifecycle.keepAlive(runtime.flags.keepAlive === true || runtime.output.isTerminal, task),
};

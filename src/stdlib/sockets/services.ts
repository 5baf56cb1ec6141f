/** Start, Stop and Listen for whatever no domain claims. They announce it, and open nothing themselves. */
import { type Action, recordOf, type Sentence, text, type Value } from "../../vm/index.ts";
import { Bus } from "../events/bus.ts";

function announce(sentence: Sentence, event: string): void {
  const { result, project } = sentence;
  if (result.name === undefined)
    return sentence.error(`${sentence.verb} needs the <name> of a service`, result);
  if (!project.headers.some(({ activity }) => activity === `${event} Handler`)) {
    const hint = `the built-in services are <http-server>, <socket-server> and <file-monitor>; for any other, write a ${event} Handler`;
    sentence.warn(`nothing answers to <${result.name}>, so this statement does nothing`, result, hint);
  }
  const options = sentence.clause("with")?.valueOrName() ?? sentence.constant(null);
  sentence.run(sentence.call([sentence.constant(result.name), options], event));
}

const raise: Action<string>["link"] = (runtime, event) => {
  const topic = runtime.service(Bus).topic(event);
  return (task, serviceName: Value, options: Value) => topic.raise(recordOf({ serviceName, options }), task);
};

export const start: Action<string> = {
  name: "sockets.start",
  verbs: ["Start"],
  role: "own",
  prepositions: ["with", "for", "on"],
  summary: "Raises ServiceStarted for a service that the application provides itself.",
  example: "Start the <tide-gauge> with { minutes: 6 }.",
  compile(sentence) {
    announce(sentence, "ServiceStarted");
    const serverType = sentence.result.name;
    if (serverType) sentence.offer(sentence.constant(recordOf({ serverType, success: true })), serverType);
  },
  link: raise,
};

export const stop: Action<string> = {
  name: "sockets.stop",
  verbs: ["Stop"],
  role: "own",
  prepositions: ["with", "for"],
  summary: "Raises ServiceStopped for a service that the application provides itself.",
  example: "Stop the <tide-gauge> with <application>.",
  compile: (sentence) => announce(sentence, "ServiceStopped"),
  link: raise,
};

const KINDS: readonly (readonly [RegExp, type: string, usualTarget: string])[] = [
  [/^port$/i, "port", "8080"],
  [/^events?$/i, "events", "*"],
  [/^(?:files?|directory)$/i, "file", "."],
];

export const listen: Action<string> = {
  name: "sockets.listen",
  verbs: ["Listen", "Await"],
  role: "own",
  prepositions: ["for", "on", "to"],
  summary: "Notes what the application listens for: binds its type and target, and raises ListenStarted.",
  example: "Listen the <lookout> for the <events: ShipSighted>.",
  compile(sentence) {
    const { object, result } = sentence;
    const name = object?.name ?? result.name ?? "";
    const [, type = "generic", usual = name] = KINDS.find(([word]) => word.test(name)) ?? [];
    const isNamed =
      object && (object.name === undefined || (type !== "generic" && object.qualifier !== undefined));
    const note = sentence.call([isNamed ? object.argument() : sentence.constant(usual)], type);
    if (result.name === undefined) sentence.run(note);
    else sentence.bind(note);
  },
  link(runtime, type) {
    const topic = runtime.service(Bus).topic("ListenStarted");
    return (task, target: Value) => {
      const note = recordOf({ type, target: text(target) });
      return topic.raise(note, task)?.then(() => note) ?? note;
    };
  },
};

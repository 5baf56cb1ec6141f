import {
  type Action,
  describe,
  Fault,
  field,
  peek,
  recordOf,
  text,
  update,
  type Value,
} from "../../vm/index.ts";
import { Bus } from "./bus.ts";
import { statesIn, TRANSITION_EVENT } from "./triggers.ts";

type Transition = { objectName: string; fieldName: string; fromState: string; toState: string };

export const accept: Action<Transition> = {
  name: "events.accept",
  verbs: ["Accept"],
  role: "own",
  prepositions: ["on"],
  summary:
    "Moves a record's field from one state to the next and tells the observers; in any other state it fails.",
  example: "Accept the <transition: moored_to_sailing> on <ship: status>.",
  compile(sentence) {
    const { result, object } = sentence;
    const states = statesIn(result.qualifier) ?? statesIn(result.name);
    const hint = `as in: ${accept.example}`;
    if (!states) return sentence.error("Accept needs a transition between two states", result, hint);
    if (object?.name === undefined) return sentence.error("Accept needs a <record: field>", object, hint);
    const [fromState, toState] = states;
    const settings = { objectName: object.name, fieldName: object.qualifier ?? "status", fromState, toState };
    const changed = sentence.keep(sentence.call([object.base()], settings));
    sentence.rebind(changed, object.name);
    if (!result.isVariable || sentence.ownsVariable(result.name!)) sentence.rebind(changed);
  },
  link(runtime, { objectName, fieldName, fromState, toState }) {
    const topic = runtime.service(Bus).topic(TRANSITION_EVENT);
    const advance = (record: Value, [key, ...rest]: string[]): Value => {
      const current = field(record, key);
      if (rest.length > 0) return update(record, key, advance(current, rest));
      if (text(current) === fromState) return update(record, key, toState);
      throw new Fault(`the ${fieldName} is ${describe(current)}, not "${fromState}"`, "Conflict");
    };
    const path = fieldName.split(".");
    return (task, record: Value) => {
      const entity = advance(record, path);
      const entityId = peek(entity, "id") ?? null;
      const told = topic.raise(
        recordOf({ objectName, fieldName, fromState, toState, entityId, entity }),
        task,
      );
      return told ? told.then(() => entity) : entity;
    };
  },
};

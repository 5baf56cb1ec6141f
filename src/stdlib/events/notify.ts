import {
  type Action,
  EMPTY_RECORD,
  isRecord,
  mergeRecords,
  recordFrom,
  recordOf,
  type Value,
} from "../../vm/index.ts";
import { Moment } from "../dates/moment.ts";
import { Bus } from "./bus.ts";
import { inTurn } from "./in-turn.ts";

export const notify: Action<{ type: string; target: string }> = {
  name: "events.notify",
  verbs: ["Notify", "Alert", "Signal"],
  role: "export",
  prepositions: ["with", "for", "to"],
  summary:
    "Raises a NotificationSent event for a recipient, or for each of a list, and waits for its handlers.",
  example: 'Notify the <crew> with "All aboard".',
  compile(sentence) {
    const { result } = sentence;
    if (sentence.object?.preposition === "to" && !sentence.clause("with"))
      sentence.alert(
        `what follows "to" is taken as the message, and ${result.source} as the recipient`,
        sentence.object,
        `as in: ${notify.example}`,
      );
    const message = (sentence.clause("with") ?? sentence.object)?.valueOrName() ?? sentence.value("with");
    const settings = { type: sentence.verb.toLowerCase(), target: result.name ?? "user" };
    sentence.run(sentence.call([result.valueOrName(), message], settings));
  },
  link(runtime, { type, target }) {
    const topic = runtime.service(Bus).topic("NotificationSent");
    // The recipient's own fields are there so that a handler's guard can name them.
    const payload = (recipient: Value, message: Value): Value =>
      [
        recordOf({ recipient, type, timestamp: Moment.now() }),
        isRecord(recipient) ? recipient : EMPTY_RECORD,
        recordFrom([[target, recipient]]),
        recordOf({ user: recipient, target, message }),
      ].reduce(mergeRecords);
    return (task, recipients: Value, message: Value) =>
      inTurn(task, recipients, (recipient) => topic.raise(payload(recipient, message), task));
  },
};

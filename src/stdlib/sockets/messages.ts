/** Send, Broadcast and Close, for connections of any kind. */
import {
  type Action,
  isList,
  isRecord,
  Native,
  nearest,
  type Operand,
  peek,
  type Phrase,
  recordOf,
  type Sentence,
  text,
  toJson,
  type Value,
} from "../../vm/index.ts";
import { Bus } from "../events/bus.ts";
import { type Audience, Connections, isConnectionId, type Message } from "./connections.ts";

/** Nouns that mean the connection whose event is being handled. */
const CURRENT = /^(?:(?:web)?socket-)?connection$/i;

function messageOf(value: Value): Message {
  const data = value instanceof Native ? value.toData() : value;
  if (data instanceof Uint8Array) return data;
  return isRecord(data) || isList(data) ? toJson(data, { sortKeys: true }) : text(data);
}

/** The id that a value is or holds. */
function idOf(target: Value | undefined): string | undefined {
  const id = typeof target === "string" ? target : (peek(target, "connectionId") ?? peek(target, "id"));
  return typeof id === "string" && isConnectionId(id) ? id : undefined;
}

/** In `<websocket-connection: x>`, x is a variable, or else a field of the event. */
function targetOf(sentence: Sentence, phrase: Phrase): Operand {
  const { name = "", qualifier } = phrase;
  // A WebSocket handler finds the noun bound to its own connection, whose `id` is a field like any other.
  const namesAnother =
    name === "websocket-connection" && !sentence.ownsVariable(name) && (qualifier ?? "id") !== "id";
  if ((phrase.isVariable && !namesAnother) || !CURRENT.test(name)) return phrase.valueOrName();
  const event = sentence.variable("event");
  if (qualifier !== undefined && (!event || phrase.parts || sentence.variable(qualifier.split(/[\s.:]/)[0])))
    return phrase.argument();
  if (!event) return phrase.valueOrName();
  return sentence.operate("Field", event, sentence.constant(qualifier ?? "connectionId"));
}

/** In `Send the <reminder> to … with { … }` the result is a label; so it is alone, unless it looks misspelt. */
function contentOf(sentence: Sentence): Operand {
  const { result } = sentence;
  const given = sentence.clause("with");
  if (result.name === undefined || result.isVariable) return result.value();
  if (given) return given.value();
  const isLabel = sentence.hasArticle && nearest(result.name, sentence.variableNames()) === undefined;
  return isLabel ? result.valueOrName() : result.value();
}

const NO_REQUEST = "Send to a URL sends nothing; write: Request the <answer> to <url> with <data>.";

export const send: Action = {
  name: "sockets.send",
  verbs: ["Send", "Dispatch"],
  role: "export",
  prepositions: ["to", "via", "with"],
  summary: "Sends a value to a connection; to anything else, it raises a MessageSent event.",
  example: 'Send "Welcome aboard" to the <connection>.',
  compile(sentence) {
    const target = sentence.clause("to", "via");
    const destination = target ? targetOf(sentence, target) : sentence.value("to");
    const options = sentence.result.isVariable ? sentence.clause("with")?.valueOrName() : undefined;
    sentence.run(sentence.call([contentOf(sentence), destination, options ?? sentence.constant(undefined)]));
  },
  link(runtime) {
    const connections = runtime.service(Connections);
    const sent = runtime.service(Bus).topic("MessageSent");
    let hasWarned = false;
    return (task, data: Value, destination: Value, options: Value | undefined) => {
      const id = idOf(destination);
      if (id === undefined) {
        const isLost = sent.audience.isEmpty && sent.listeners.length === 0;
        if (isLost && !hasWarned && typeof destination === "string" && /^https?:\/\//i.test(destination)) {
          hasWarned = true;
          runtime.output.writeError(`warning: in ${task.featureSet.name}, ${NO_REQUEST}\n`);
        }
        return sent.raise(recordOf({ destination, data, options: options ?? null }), task);
      }
      const message = messageOf(data);
      const connection = connections.get(id);
      // One that is not here is another replica's, or has closed, as a peer may at any time.
      return connection ? connection.send(message) : connections.relay?.({ to: id, message });
    };
  },
};

/** Any other name means the TCP server's clients. */
function audienceOf(sentence: Sentence): Audience {
  const target = sentence.clause("to", "via");
  const name = target?.name ?? "";
  if (name === "event-stream") return name;
  if (/websocket|^ws$/i.test(name)) return "websocket";
  const near = /^socket/i.test(name) ? undefined : nearest(name, ["websocket", "event-stream"]);
  if (near)
    sentence.warn("this reaches only the clients of the <socket-server>", target, `did you mean <${near}>?`);
  return "socket";
}

export const broadcast: Action<Audience> = {
  name: "sockets.broadcast",
  verbs: ["Broadcast"],
  role: "export",
  prepositions: ["to", "via", "with"],
  summary:
    "Sends a value to every client of the <socket-server>, the <websocket> or the <event-stream>; `with { except: … }` leaves one out.",
  example: 'Broadcast "The tide has turned" to the <socket-server>.',
  compile(sentence) {
    const except = sentence.clause("with")?.entries?.get("except");
    const operands = [
      contentOf(sentence),
      except ? targetOf(sentence, except) : sentence.constant(undefined),
    ];
    sentence.run(sentence.call(operands, audienceOf(sentence)));
  },
  link(runtime, to) {
    const connections = runtime.service(Connections);
    return (_task, data: Value, except: Value | undefined) =>
      connections.publish({ to, message: messageOf(data), except: idOf(except) });
  },
};

export const close: Action = {
  name: "sockets.close",
  verbs: ["Close", "Disconnect", "Terminate"],
  role: "own",
  prepositions: ["with", "from", "for"],
  summary: "Closes a connection, once what was sent to it has gone out.",
  example: "Close the <connection>.",
  compile(sentence) {
    const given = sentence.clause("with", "from");
    const candidates = given?.isVariable ? [given, sentence.result] : [sentence.result];
    sentence.run(sentence.call(candidates.map((phrase) => targetOf(sentence, phrase))));
  },
  link(runtime) {
    const connections = runtime.service(Connections);
    return (_task, ...candidates: Value[]) =>
      connections.get(candidates.map(idOf).find(Boolean) ?? "")?.close();
  },
};

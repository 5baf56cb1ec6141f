/** The JSON that native and Python plugins exchange with their host. It is the reference implementation's. */
import {
  type Awaitable,
  display,
  EMPTY_RECORD,
  entriesOf,
  Fault,
  fieldOf,
  isFloat,
  isInt,
  isList,
  isRecord,
  mergeRecords,
  Native,
  parseJson,
  peek,
  recordFrom,
  recordOf,
  type RecordValue,
  type Task,
  toJson,
  toPlain,
  type Value,
  withField,
} from "../../../vm/index.ts";
import type { Names } from "../image.ts";
import type { ActSettings } from "../operations.ts";
import { andThen, type Host, type Surroundings } from "./host.ts";
import { readInfo } from "./info.ts";

/** A reply is JSON text, or null where the plugin gave nothing. */
export type Reply = Awaitable<string | null>;

export interface Channel {
  info(): Reply;
  start(): Awaitable<unknown>;
  execute(action: string, input: string): Reply;
  qualifier(name: string, input: string): Reply;
  /** Calls a service that has a function of its own. */
  serve?(symbol: string, method: string, input: string): Reply;
  event(name: string, payload: string): Awaitable<unknown>;
  close(): Awaitable<void>;
}

/** The HTTP statuses for the `error_code`s that have one. */
const STATUSES = new Map<Value | undefined, string>([
  [1, "BadRequest"],
  [2, "NotFound"],
  [3, "Forbidden"],
  [4, "GatewayTimeout"],
  [5, "BadGateway"],
  [8, "ServiceUnavailable"],
  [10, "TooManyRequests"],
]);
const UNKNOWN_NAME = /"error"\s*:\s*"Unknown (?:action|qualifier)\b/;
const SHOWN_CHARACTERS = 80;

export class JsonHost implements Host {
  readonly #channel: Channel;
  readonly #surroundings: Surroundings;
  readonly #symbols = new Map<string, string>();
  /** What each qualifier takes, until it has been warned of. */
  readonly #inputTypes = new Map<string, readonly string[]>();
  /** For a name that could be spelt in several ways, the way that the plugin took. */
  readonly #spellings = new Map<string, string>();

  constructor(channel: Channel, surroundings: Surroundings) {
    this.#channel = channel;
    this.#surroundings = surroundings;
  }

  async describe(): Promise<Names> {
    return readInfo(toPlain(valueOf(await this.#channel.info())));
  }

  async start({ services, qualifiers }: Names): Promise<void> {
    for (const { name, inputTypes } of qualifiers)
      if (inputTypes?.length) this.#inputTypes.set(name, inputTypes);
    for (const { name, symbol } of services) if (symbol !== null) this.#symbols.set(name, symbol);
    await this.#channel.start();
  }

  call(service: string, method: string, args: RecordValue, task: Task): Awaitable<Value> {
    const symbol = this.#symbols.get(service);
    const reply =
      symbol !== undefined && this.#channel.serve
        ? this.#channel.serve(symbol, method, toJson(args))
        : this.#send("execute", [`service:${method}`, method], toJson(withField(args, "_with", args)));
    return this.#result(reply, task);
  }

  act(statement: ActSettings, object: Value | undefined, options: Value, task: Task): Awaitable<Value> {
    const { action, verb } = statement;
    const input = toJson(actionInput(statement, object, options, task));
    return this.#result(this.#send("execute", [verb, snakeCase(action), action], input), task);
  }

  qualify(name: string, value: Value, options: Value, task: Task): Awaitable<Value> {
    const type = typeOf(value);
    const taken = this.#inputTypes.get(name);
    if (taken && !taken.includes(type)) {
      this.#inputTypes.delete(name);
      this.#surroundings
        .output()
        .writeError(
          `warning: in ${task.featureSet.name}, the qualifier ${name} takes ${taken.join(" or ")}, and is given ${value === null ? "null" : type}\n`,
        );
    }
    const input = toJson(recordOf({ value, type, _with: asOptions(options) }));
    return andThen(this.#send("qualifier", [name, snakeCase(name)], input), (reply) => {
      const fields = valueOf(reply);
      const result = isRecord(fields) ? fieldOf(fields, "result") : undefined;
      if (result === undefined) throw new Fault('its reply has neither "result" nor "error"');
      return result;
    });
  }

  hear(event: string, payload: Value): Awaitable<unknown> {
    return this.#channel.event(event, toJson(payload));
  }

  close(): Awaitable<void> {
    return this.#channel.close();
  }

  /** The reference's SDKs dispatch on different spellings of a name, so each is tried until the plugin knows one. */
  #send(entry: "execute" | "qualifier", names: readonly string[], input: string): Reply {
    const key = `${entry} ${names[0]}`;
    const known = this.#spellings.get(key);
    if (known !== undefined) return this.#channel[entry](known, input);
    const attempt = ([name, ...others]: string[]): Reply =>
      andThen(this.#channel[entry](name, input), (reply) => {
        const refused = reply === null || UNKNOWN_NAME.test(reply);
        if (!refused) this.#spellings.set(key, name);
        return refused && others.length > 0 ? attempt(others) : reply;
      });
    return attempt([...new Set(names)]);
  }

  /** The reply without its `_events`, once those have been handled. */
  #result(reply: Reply, task: Task): Awaitable<Value> {
    return andThen(reply, (text) => {
      const value = valueOf(text);
      const events = isRecord(value) ? fieldOf(value, "_events") : undefined;
      if (!isRecord(value) || !isList(events)) return value;
      let handled: Awaitable<void> = undefined;
      for (const event of events) {
        const type = peek(event, "type");
        if (typeof type !== "string") throw new Fault('each of "_events" needs a "type"');
        handled = andThen(handled, () =>
          this.#surroundings.raise(type, peek(event, "data") ?? EMPTY_RECORD, task),
        );
      }
      return andThen(handled, () => recordFrom(entriesOf(value).filter(([key]) => key !== "_events")));
    });
  }
}

function valueOf(reply: string | null): Value {
  if (reply === null) throw new Fault("it gave no reply");
  let value: Value;
  try {
    value = parseJson(reply);
  } catch {
    const shown = reply.length > SHOWN_CHARACTERS ? `${reply.slice(0, SHOWN_CHARACTERS)}…` : reply;
    throw new Fault(`its reply is not JSON: ${JSON.stringify(shown)}`);
  }
  if (!isRecord(value)) return value;
  const [error, code] = [fieldOf(value, "error"), fieldOf(value, "error_code")];
  if (error || code)
    throw new Fault(error ? display(error) : `error code ${display(code!)}`, STATUSES.get(code));
  return value;
}

function actionInput(
  { result, source, preposition }: ActSettings,
  object: Value | undefined,
  options: Value,
  { featureSet }: Task,
): RecordValue {
  const fields: [string, Value][] = [];
  if (object !== undefined) fields.push(["data", object], ["object", object]);
  if (object !== undefined && source.base !== "") fields.push([source.base, object]);
  if (source.specifiers.length > 0) fields.push(["qualifier", source.specifiers[0]]);
  fields.push(
    ["result", recordOf(result)],
    ["source", recordOf(source)],
    ["preposition", preposition],
    ["_context", recordOf({ featureSet: featureSet.name, businessActivity: featureSet.activity })],
  );
  const given = asOptions(options);
  return withField(mergeRecords(recordFrom(fields), given), "_with", given);
}

function asOptions(options: Value): RecordValue {
  return isRecord(options) ? options : recordOf({ value: options });
}

function typeOf(value: Value): string {
  if (value instanceof Native) return typeOf(value.toData());
  if (typeof value === "string" || value instanceof Uint8Array) return "String";
  if (typeof value === "boolean") return "Bool";
  if (isInt(value)) return "Int";
  if (isFloat(value)) return "Double";
  return isList(value) ? "List" : "Object";
}

/** CSVToJSON becomes csv_to_json. */
function snakeCase(name: string): string {
  return name.replace(/-|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, "_").toLowerCase();
}

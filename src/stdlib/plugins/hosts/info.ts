/** The JSON in which a native or Python plugin describes itself. The `actions` of a plugin.yaml have the same form. */
import { Fault } from "../../../vm/index.ts";
import type { Names } from "../image.ts";

type Entry = { readonly name: string } & Readonly<Record<string, unknown>>;

const INPUT_TYPES = ["String", "Int", "Double", "Bool", "List", "Object"];

function textOr<Fallback>(value: unknown, fallback: Fallback): string | Fallback {
  return typeof value === "string" && value !== "" ? value : fallback;
}

/** A list of names, or of objects that have one. */
function entriesIn(list: unknown, what: string): Entry[] {
  if (list === undefined || list === null) return [];
  const entries = Array.isArray(list)
    ? list.map((item) => (typeof item === "string" ? { name: item } : item))
    : [null];
  if (entries.every((entry: Entry | null) => textOr(entry?.name, false))) return entries as Entry[];
  throw new Fault(`its "${what}" must be a list of names, or of objects with a "name"`);
}

function namesIn(list: unknown, what: string): string[] | null {
  const names = entriesIn(list, what).map(({ name }) => name);
  return names.length > 0 ? names : null;
}

export function readInfo(info: unknown): Names {
  if (typeof info !== "object" || info === null || Array.isArray(info))
    throw new Fault("it must describe itself with a JSON object");
  const { handle, services, actions, qualifiers, events } = info as Entry;
  return {
    handle: textOr(handle, null),
    services: entriesIn(services, "services").map(({ name, methods, symbol }) => ({
      name,
      methods: namesIn(methods, "methods"),
      symbol: textOr(symbol, null),
    })),
    actions: entriesIn(actions, "actions").map(({ name, verbs, description }) => ({
      name,
      verbs: namesIn(verbs, "verbs") ?? [name],
      summary: textOr(description, ""),
    })),
    qualifiers: entriesIn(qualifiers, "qualifiers").map(({ name, description, inputTypes }) => ({
      name,
      summary: textOr(description, ""),
      inputTypes: INPUT_TYPES.filter((type) => Array.isArray(inputTypes) && inputTypes.includes(type)),
    })),
    events: namesIn((events as Entry | undefined)?.subscribes, "events.subscribes") ?? [],
  };
}

/** The server's settings. The command line wins, then the environment, then the program, then the contract. */
import { Fault, isList, magnitude, mismatch, type Runtime, text, type Value } from "../../vm/index.ts";
import type { Contract } from "../contract/model.ts";

export interface Settings {
  readonly port: number;
  /** "" for every interface. */
  readonly host: string;
  /** In bytes; it bounds a WebSocket message too. */
  readonly maxBodySize: number;
  readonly maxJsonDepth: number;
  /** For one feature set, in milliseconds. */
  readonly timeout: number;
  /** The origins whose pages may call, or "*". */
  readonly cors: readonly string[];
  readonly accessLog: boolean;
  /** Paths; "" where there is none. */
  readonly websocket: string;
  readonly health: string;
  readonly readiness: string;
  readonly metrics: string;
}

type Read<T> = (value: Value, role: string) => T;

const between =
  (least: number, most: number): Read<number> =>
  (value, role) => {
    const number = Number(magnitude(value));
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    throw mismatch(role, `a whole number from ${least} to ${most}`, value);
  };

const MAX_BODY_SIZE = 256 * 2 ** 20;

const size: Read<number> = (value, role) => {
  const [, count, unit = ""] = /^(\d+) ?(?:([km])i?)?b?$/i.exec(text(value)) ?? [];
  const bytes = Number(count) * 1024 ** ["", "k", "m"].indexOf(unit.toLowerCase());
  if (bytes <= MAX_BODY_SIZE) return bytes;
  throw mismatch(role, 'a size such as 4096, "64KB" or "20MB", up to 256MB', value);
};

const origins: Read<string[]> = (value, role) => {
  const listed = (isList(value) ? value.map(text) : text(value).split(",")).map((origin) => origin.trim());
  if (listed.every((origin) => /^(?:\*|[a-z][\w+.-]*:\/\/[^\s/*]+\/?)$/i.test(origin)))
    return listed.map((origin) => origin.toLowerCase().replace(/\/$/, ""));
  throw mismatch(role, '"*", or origins such as "https://example.com"', value);
};

const flag: Read<boolean> = (value, role) => {
  if (/^(?:true|1|false|0)$/.test(text(value))) return /true|1/.test(text(value));
  throw mismatch(role, "true or false", value);
};

const path: Read<string> = (value, role) => {
  if (typeof value === "string" && /^\/[^\s?#]*$/.test(value)) return value;
  throw mismatch(role, "a path that starts with /", value);
};

const SETTINGS: { [Name in keyof Settings]: { read: Read<Settings[Name]>; variable?: string } } = {
  port: { read: between(0, 65_535), variable: "ARO_HTTP_PORT" },
  host: { read: text, variable: "ARO_HOST" },
  maxBodySize: { read: size, variable: "ARO_HTTP_MAX_BODY_SIZE" },
  maxJsonDepth: { read: between(1, 1000), variable: "ARO_HTTP_MAX_JSON_DEPTH" },
  timeout: { read: between(1, 2 ** 31 - 1), variable: "ARO_HTTP_TIMEOUT" },
  cors: { read: origins, variable: "ARO_HTTP_CORS" },
  accessLog: { read: flag, variable: "ARO_HTTP_ACCESS_LOG" },
  websocket: { read: path },
  health: { read: path, variable: "ARO_HTTP_HEALTH" },
  readiness: { read: path, variable: "ARO_HTTP_READINESS" },
  metrics: { read: path, variable: "ARO_HTTP_METRICS" },
};

export const SETTING_NAMES = Object.keys(SETTINGS) as (keyof Settings)[];

/** `given` is what the program set. An empty text sets nothing, since that is what an unset `<env>` gives. */
export function resolveSettings(runtime: Runtime, given: ReadonlyMap<string, Value>): Settings {
  const contract = runtime.image.resources.contract as Contract | undefined;
  const defaults: Settings = {
    port: contract?.port ?? 8080,
    host: runtime.sourceDirectory === undefined ? "" : "127.0.0.1",
    maxBodySize: 8 * 2 ** 20,
    maxJsonDepth: 64,
    timeout: 30_000,
    cors: [],
    accessLog: false,
    websocket: "",
    health: "",
    readiness: "",
    metrics: "",
  };
  const chosen = SETTING_NAMES.flatMap((name) => {
    const { read, variable = "" } = SETTINGS[name];
    const sources: [Value | undefined, string][] = [
      [
        name === "port" || name === "host" ? (runtime.flags[name] as Value | undefined) : undefined,
        `--${name}`,
      ],
      [runtime.env[variable], variable],
      [given.get(name), `the server's ${name}`],
    ];
    const [value, role] = sources.find(([found]) => (found ?? "") !== "") ?? [];
    return value === undefined ? [] : [[name, read(value, role!)] as const];
  });
  const settings = { ...defaults, ...Object.fromEntries(chosen) };
  for (const name of ["health", "readiness", "metrics"] as const) {
    if (contract?.operations.some((operation) => operation.path === settings[name]))
      throw new Fault(`the ${name} endpoint cannot be at ${settings[name]}, which is a path of the contract`);
  }
  return settings;
}

/** Whether the contract only routes. */
export function isLoose({ env }: Runtime): boolean {
  const mode = env.ARO_CONTRACT || "strict";
  if (mode !== "strict" && mode !== "loose")
    throw new Fault(`ARO_CONTRACT is "${mode}"; it can be strict or loose`);
  return mode === "loose";
}

/** The built-in services. An import's settings are the method; the driver loads when an image first needs it. */
import type { Operation } from "../../vm/index.ts";

export interface BuiltInService {
  readonly methods: ReadonlyMap<string, Operation<string>>;
  /** The names of a method's arguments. */
  argumentsOf(method: string): readonly string[];
  /** For a database: how its SQL names the first parameter. */
  readonly placeholder?: string;
}

/** Even a database in memory can attach a file, so every statement needs both capabilities. */
const sqlite: Operation<string> = {
  name: "services.sqlite",
  capabilities: ["read", "write"],
  link: async (runtime, method) => (await import("./sql/sqlite.ts")).linkSqlite(runtime, method),
};

const postgres: Operation<string> = {
  name: "services.postgres",
  capabilities: ["connect"],
  link: async (runtime, method) => (await import("./sql/postgres.ts")).linkPostgres(runtime, method),
};

const compress: Operation<string> = {
  name: "services.compress",
  capabilities: ["read", "write"],
  link: async () => (await import("./zip/compress.ts")).compress,
};

const extract: Operation<string> = {
  name: "services.extract",
  capabilities: ["read", "write"],
  link: async () => (await import("./zip/extract.ts")).extract,
};

const list: Operation<string> = {
  name: "services.list",
  capabilities: ["read"],
  link: async () => (await import("./zip/archive.ts")).list,
};

function database(operation: Operation<string>, address: string, placeholder: string): BuiltInService {
  return {
    methods: new Map(["query", "execute", "transaction"].map((method) => [method, operation])),
    argumentsOf: (method) =>
      method === "transaction" ? ["statements", address] : ["sql", "params", address],
    placeholder,
  };
}

const ZIP_METHODS = new Map([
  ["compress", compress],
  ["extract", extract],
  ["list", list],
  ["zip", compress],
  ["decompress", extract],
  ["unzip", extract],
]);

const zip: BuiltInService = {
  methods: ZIP_METHODS,
  argumentsOf(method) {
    const operation = ZIP_METHODS.get(method);
    if (operation === compress) return ["files", "output"];
    return operation === extract ? ["archive", "destination", "maxBytes"] : ["archive"];
  },
};

export const BUILT_IN_SERVICES: ReadonlyMap<string, BuiltInService> = new Map([
  ["sqlite", database(sqlite, "database", "?")],
  ["postgres", database(postgres, "url", "$1")],
  ["zip", zip],
]);

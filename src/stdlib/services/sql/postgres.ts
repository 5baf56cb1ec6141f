/** The postgres service: a pool of connections for each server. */
import pg from "pg";
import {
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  reasonOf,
  recordOf,
  type RecordValue,
  type Run,
  type Runtime,
  type Task,
  type Value,
} from "../../../vm/index.ts";
import { readerFor, toParameter } from "./postgres-values.ts";
import { endedEarly, failedAt, leftOpen, rowsOf, type Statement, statementReader } from "./request.ts";
import { POSTGRES } from "./text.ts";

const CONNECTIONS = 10;
const CONNECT_TIMEOUT_MS = 10_000;
const UNIQUE_VIOLATION = "23505";
/** The driver's own parsers round long integers and read dates in the local zone, so cells arrive as text. */
const UNPARSED = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;

type Result = { readonly changes: number; readonly rows: RecordValue[] };

export function linkPostgres(runtime: Runtime, method: string): Run {
  const servers = runtime.service(Servers);
  const read = statementReader(POSTGRES, method);
  return (task, given: Value) => {
    const fields = expectRecord(given, "the arguments");
    const statements = read(fields);
    return withConnection(servers.poolFor(fieldOf(fields, "url")), task, async (client) => {
      if (method === "transaction") return recordOf({ results: await transaction(client, statements) });
      const result = await execute(client, statements[0]);
      if (client.getTransactionStatus() !== "I") throw leftOpen();
      return recordOf(method === "query" ? { rows: result.rows } : result);
    });
  };
}

class Servers {
  readonly #runtime: Runtime;
  readonly #pools = new Map<string, pg.Pool>();
  readonly #busy = new Set<pg.PoolClient>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    runtime.lifecycle.onClose(() => {
      // A pool waits for its connections, and a query that outlasted the shutdown may never end.
      for (const client of this.#busy) void client.end();
      return Promise.all(Array.from(this.#pools.values(), (pool) => pool.end()));
    });
  }

  poolFor(given: Value | undefined): pg.Pool {
    const url = given === undefined ? this.#runtime.env.DATABASE_URL : expectText(given, '"url"');
    if (!url) throw new Fault('no server is named; give a "url", or set DATABASE_URL');
    let pool = this.#pools.get(url);
    if (pool) return pool;
    this.#check(url);
    pool = new pg.Pool({
      connectionString: url,
      max: CONNECTIONS,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      types: UNPARSED,
    });
    // A lost connection fails the statement that uses it, and an idle one is replaced. Unheard, either ends the process.
    pool.on("error", () => undefined).on("connect", (client) => client.on("error", () => undefined));
    pool
      .on("acquire", (client) => this.#busy.add(client))
      .on("release", (_, client) => this.#busy.delete(client));
    this.#pools.set(url, pool);
    return pool;
  }

  #check(url: string): void {
    if (!/^postgres(?:ql)?:\/\//.test(url))
      throw new Fault("the server's URL must look like postgres://user:password@host/database");
    const { env, capabilities } = this.#runtime;
    const options = new URL(url.replace(/^[^?]*/, "postgres://server")).searchParams;
    const readsFiles = ["sslcert", "sslkey", "sslrootcert"].some((name) => options.has(name));
    if (readsFiles && url !== env.DATABASE_URL && !capabilities.has("read"))
      throw new Fault(
        "this application reads no files, so a URL that names certificates must be DATABASE_URL",
      );
  }
}

async function withConnection(
  pool: pg.Pool,
  task: Task,
  use: (client: pg.PoolClient) => Promise<RecordValue>,
): Promise<RecordValue> {
  const client = await pool.connect().catch((error: unknown) => {
    // With several addresses for a host, Node gives one error for each and no message of its own.
    const cause = reasonOf(error instanceof AggregateError ? error.errors[0] : error);
    throw new Fault(`cannot connect to PostgreSQL: ${cause}`, "ServiceUnavailable");
  });
  // Closing a connection rolls back its transaction, so only one that is known to be idle goes back to the pool.
  let reusable = false;
  const release = task.onEnd(() => client.release(!reusable));
  try {
    task.throwIfCancelled();
    const result = await use(client);
    reusable = true;
    return result;
  } catch (error) {
    task.throwIfCancelled();
    reusable = await client.query("ROLLBACK").then(
      () => true,
      () => false,
    );
    throw reusable ? asFault(error) : new Fault(reasonOf(error), "ServiceUnavailable");
  } finally {
    release();
  }
}

async function transaction(client: pg.PoolClient, statements: readonly Statement[]): Promise<RecordValue[]> {
  const results: RecordValue[] = [];
  await client.query("BEGIN");
  for (const [position, statement] of statements.entries()) {
    if (client.getTransactionStatus() === "I") throw endedEarly(position);
    try {
      results.push(recordOf(await execute(client, statement)));
    } catch (error) {
      throw failedAt(position, asFault(error));
    }
  }
  await client.query("COMMIT");
  return results;
}

async function execute(client: pg.PoolClient, { sql, values }: Statement): Promise<Result> {
  const reply = await client.query<(string | null)[]>({
    text: sql.text,
    values: values.map(toParameter),
    rowMode: "array",
  });
  // Several statements give a result each.
  const { command, fields, rows, rowCount } = [reply].flat().at(-1)!;
  const readers = fields.map(({ dataTypeID }) => readerFor(dataTypeID));
  return {
    changes: command === "SELECT" ? 0 : (rowCount ?? 0),
    rows: rowsOf(fields, rows, (cell, column) => readers[column](cell)),
  };
}

function asFault(error: unknown): Fault {
  if (error instanceof Fault) return error;
  return new Fault(
    reasonOf(error),
    (error as pg.DatabaseError).code === UNIQUE_VIOLATION ? "Conflict" : undefined,
  );
}

/** The sqlite service. A statement runs on the application's own thread, so it never suspends the task. */
import { existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  expectRecord,
  expectText,
  Fault,
  fieldOf,
  type Run,
  type Runtime,
  type Value,
} from "../../../vm/index.ts";
import { statementReader } from "./request.ts";
import { asFault, Connection } from "./sqlite-connection.ts";
import { SQLITE } from "./text.ts";

const MEMORY = ":memory:";
const OPEN_FILES = 64;

export function linkSqlite(runtime: Runtime, method: string): Run {
  const databases = runtime.service(Databases);
  const read = statementReader(SQLITE, method);
  return (_task, given: Value) => {
    const fields = expectRecord(given, "the arguments");
    const statements = read(fields);
    const name = expectText(fieldOf(fields, "database") ?? MEMORY, '"database"');
    try {
      const connection = databases.open(name);
      return method === "transaction"
        ? connection.transaction(statements)
        : connection.alone(statements[0], method);
    } catch (error) {
      throw asFault(error);
    }
  };
}

class Databases {
  readonly #connections = new Map<string, Connection>();

  constructor({ lifecycle }: Runtime) {
    lifecycle.onClose(() => {
      for (const connection of this.#connections.values()) connection.close();
    });
  }

  open(name: string): Connection {
    // The driver would take a URL for a server to connect to; an absolute path is always a file.
    const path = name === MEMORY ? name : resolve(name);
    let connection = this.#connections.get(path);
    if (connection) return connection;
    connection = connectTo(name, path);
    if (this.#connections.size >= OPEN_FILES) this.#closeOldestFile();
    this.#connections.set(path, connection);
    return connection;
  }

  /** An application may have a file for each of its users. */
  #closeOldestFile(): void {
    const [path, connection] = [...this.#connections].find(([name]) => name !== MEMORY)!;
    this.#connections.delete(path);
    connection.close();
  }
}

/** The driver gives no reason when it cannot open a file. */
function connectTo(name: string, path: string): Connection {
  if (name.includes("\0")) throw new Fault("the name of a database cannot hold a NUL character");
  try {
    return new Connection(path);
  } catch {
    if (!isFolder(dirname(path))) throw new Fault(`there is no folder ${dirname(name)} for the database`);
    throw new Fault(
      isFolder(path)
        ? `"${name}" is a folder, not a database`
        : `"${name}" cannot be opened or created; check its permissions and its folder's`,
    );
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

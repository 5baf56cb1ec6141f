import { accessSync, closeSync, constants, openSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { Fault, reasonOf, type Runtime } from "../../../vm/index.ts";
import { faultAbout } from "../../files/paths.ts";
import { HttpServer } from "../../http/server.ts";
import { dataLocation, isPostgres } from "../location.ts";
import type { Database } from "./database.ts";
import { prepareSchema } from "./schema.ts";

/** The location without its password or options. */
function shown(location: string): string {
  return location.replace(/^([\w+]+:\/\/)(?:.*@)?([^?]*).*/s, "$1$2");
}

/** Node says best why a file cannot be used. One that exists stays unopened, since closing it would drop SQLite's locks. */
function prepareFile(path: string): void {
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) accessSync(path, constants.R_OK | constants.W_OK);
  else closeSync(openSync(path, "a", 0o600));
  // SQLite's log goes beside it.
  accessSync(dirname(realpathSync(path)), constants.W_OK);
}

async function connect(location: string): Promise<Database> {
  if (isPostgres(location)) return new (await import("./postgres.ts")).Postgres(location);
  if (/^[\w+]+:\/\//.test(location)) throw new Fault("give a file for SQLite, or a postgres:// URL");
  prepareFile(location);
  return new (await import("./sqlite.ts")).Sqlite(location);
}

async function open(location: string): Promise<Database> {
  let database: Database | undefined;
  try {
    database = await connect(location);
    await database.run("schema", prepareSchema(database.dialect));
    return database;
  } catch (error) {
    await database?.close();
    const cause = (error as NodeJS.ErrnoException).syscall ? error : new Fault(reasonOf(error));
    throw new Fault(`cannot keep data in ${reasonOf(faultAbout(shown(location), cause))}`);
  }
}

function reportReadiness(runtime: Runtime, { session }: Database): void {
  if (!session) return;
  session.watch();
  runtime
    .service(HttpServer)
    .readinessChecks.push(() => (session.isAway ? "the database is away" : undefined));
}

/** One database serves a runtime and those that replace it. */
class SharedDatabase {
  database: Promise<Database> | undefined;
  users = 0;
}

/** A runtime's hold on the database. */
export class Connection {
  readonly database: Promise<Database>;

  constructor(runtime: Runtime) {
    const shared = runtime.lasting(SharedDatabase);
    this.database = shared.database ??= open(dataLocation(runtime)!);
    shared.users++;
    if (runtime.image.resources.http !== undefined)
      this.database.then((database) => reportReadiness(runtime, database)).catch(() => undefined);
    runtime.lifecycle.onClose(async () => {
      if (--shared.users > 0) return;
      shared.database = undefined;
      await (await this.database.catch(() => undefined))?.close();
    });
  }
}

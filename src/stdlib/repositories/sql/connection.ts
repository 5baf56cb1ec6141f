import { Fault, reasonOf, type Runtime } from "../../../vm/index.ts";
import { HttpServer } from "../../http/server.ts";
import { dataLocation, isPostgres } from "../location.ts";
import type { Database } from "./database.ts";
import { prepareSchema } from "./schema.ts";

/** The location without its password or options. */
function shown(location: string): string {
  return location.replace(/^([\w+]+:\/\/)(?:.*@)?([^?]*).*/s, "$1$2");
}

async function open(location: string): Promise<Database> {
  let database: Database | undefined;
  try {
    if (isPostgres(location)) database = new (await import("./postgres.ts")).Postgres(location);
    else if (/^[\w+]+:\/\//.test(location)) throw new Fault("give a file for SQLite, or a postgres:// URL");
    else database = new (await import("./sqlite.ts")).Sqlite(location);
    await database.run("schema", prepareSchema(database.dialect));
    return database;
  } catch (error) {
    await database?.close();
    throw new Fault(`cannot keep data in ${shown(location)}: ${reasonOf(error)}`);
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

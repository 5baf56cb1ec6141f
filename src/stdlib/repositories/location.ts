import type { Runtime } from "../../vm/index.ts";
import type { Database } from "./sql/database.ts";

type Surroundings = Pick<Runtime, "flags" | "env">;

/** A SQLite file or a PostgreSQL URL; undefined where repositories stay in memory. */
export function dataLocation({ flags, env }: Surroundings): string | undefined {
  return (typeof flags.data === "string" ? flags.data : env.ARO_DATA) || undefined;
}

export function isPostgres(location: string | undefined): location is `postgres${string}` {
  return location !== undefined && /^postgres(?:ql)?:\/\//.test(location);
}

/** The database at `dataLocation`, open until this runtime and those that share it have closed. */
export async function openDatabase(runtime: Runtime): Promise<Database> {
  const { Connection } = await import("./sql/connection.ts");
  return runtime.service(Connection).database;
}

/** Lets broadcasts and messages reach the clients of the other replicas, where there can be any. */
export async function joinReplicas(runtime: Runtime): Promise<void> {
  if (!isPostgres(dataLocation(runtime))) return;
  const { relayMessages } = await import("./sql/relay.ts");
  await relayMessages(runtime, await openDatabase(runtime));
}

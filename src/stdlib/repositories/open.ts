import type { Runtime } from "../../vm/index.ts";
import { dataLocation, openDatabase } from "./location.ts";
import { MemoryStorage, MemoryTable } from "./memory.ts";
import { Repository } from "./repository.ts";
import type { Storage } from "./storage.ts";
import { storeFileOf } from "./store-files.ts";

/** Reached through `runtime.service(Repositories)`. */
class Repositories {
  readonly #runtime: Runtime;
  readonly #open = new Map<string, Promise<Repository>>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  open(name: string): Promise<Repository> {
    if (!this.#open.has(name)) this.#open.set(name, this.#load(name));
    return this.#open.get(name)!;
  }

  async #load(name: string): Promise<Repository> {
    const runtime = this.#runtime;
    const file = storeFileOf(runtime.image, name);
    const encoding = file && (await import("./encoding.ts"));
    const table = await (await this.#storage()).open(name, file && (() => file.values.map(encoding!.decode)));
    if (file && table instanceof MemoryTable && runtime.sourceDirectory !== undefined) {
      const { writeBack } = await import("./write-back.ts");
      await writeBack(runtime, table, file.path);
    }
    return new Repository(runtime, name, table);
  }

  async #storage(): Promise<Storage> {
    const runtime = this.#runtime;
    if (dataLocation(runtime) === undefined) return runtime.lasting(MemoryStorage);
    const { sqlStorage } = await import("./sql/table.ts");
    return sqlStorage(await openDatabase(runtime));
  }
}

/** For an operation's `link`. */
export function openRepository(runtime: Runtime, name: string): Promise<Repository> {
  return runtime.service(Repositories).open(name);
}

/** The settings of every operation on a repository start with its name. */
export type Named = { readonly repository: string };

/** Repositories: named collections that outlive a feature set, in memory or in a database. */
import type { Domain } from "../../vm/index.ts";
import { clear, remove, without } from "./delete.ts";
import { limit } from "./limits.ts";
import { evictionHandler, observer } from "./observers.ts";
import { contents, list, only, retrieve, search, select } from "./retrieve.ts";
import { gatherStoreFiles } from "./store-files.ts";
import { nowhere, store } from "./store.ts";
import { stillRecord, updateMatches, updateStored } from "./update.ts";

export const repositories: Domain = {
  name: "repositories",
  actions: [store, retrieve, updateStored, remove, without, clear, limit],
  objects: [contents],
  triggers: [observer, evictionHandler],
  operations: [only, list, select, search, updateMatches, stillRecord, nowhere],
  gather: gatherStoreFiles,
};

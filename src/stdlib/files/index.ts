/** Files and folders: their contents in every format, operations on them, and the monitor. */
import type { Domain } from "../../vm/index.ts";
import { append, collect, read, stream, write } from "./contents.ts";
import { fileEvent, unwatch, watch } from "./monitor.ts";
import { copy, exists, list, make, move, remove, stat } from "./operations.ts";

export const files: Domain = {
  name: "files",
  actions: [read, write, stream, append, list, stat, exists, make, copy, move, remove, watch, unwatch],
  triggers: [fileEvent],
  operations: [collect],
};

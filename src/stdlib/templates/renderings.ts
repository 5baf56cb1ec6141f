/** Which template a text came from, so that a response gets its content type from the file's extension. */
import type { Operation, Value } from "../../vm/index.ts";
import { Origins } from "../http/media.ts";
import { Shelf } from "./catalogue.ts";

export const remember: Operation = {
  name: "templates.remember",
  link(runtime) {
    const { catalogue } = runtime.service(Shelf);
    const origins = runtime.service(Origins);
    return (task, value: Value, position: number) => origins.note(task, value, catalogue[position].name);
  },
};

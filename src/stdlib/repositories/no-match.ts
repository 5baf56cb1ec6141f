import type { List } from "../../vm/index.ts";

/** What a `Retrieve … where` gives when it finds nothing. It is any empty list, but a route can tell it apart. */
export const NO_MATCH: List = [];

/** Lists, and the texts and records that are made from them. */
import type { Domain } from "../../vm/index.ts";
import { expectField, expectPart } from "./absent-fields.ts";
import { reverse, skip, slice, take } from "./arrange.ts";
import { fetch, filter } from "./filter.ts";
import { entries, group } from "./group.ts";
import { column, map, transformEach } from "./map.ts";
import { merge } from "./merge.ts";
import { order } from "./order.ts";
import { project } from "./project.ts";
import { aggregateVerbs, reduce } from "./reduce.ts";
import { find, quantify } from "./search.ts";
import { distinct, SET_OPERATIONS } from "./sets.ts";
import { sort } from "./sort.ts";
import { join, split } from "./text.ts";

export const collections: Domain = {
  name: "collections",
  actions: [
    filter,
    fetch,
    find,
    map,
    project,
    transformEach,
    reduce,
    aggregateVerbs,
    quantify,
    group,
    sort,
    take,
    skip,
    reverse,
    distinct,
    merge,
    split,
    join,
  ],
  qualifiers: [...SET_OPERATIONS, entries],
  operations: [column, expectField, expectPart, order, slice],
};

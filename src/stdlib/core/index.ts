/** The words that every program uses. */
import type { Domain } from "../../vm/index.ts";
import { compare } from "./compare.ts";
import { compute } from "./compute.ts";
import { configure, setting } from "./configure.ts";
import { create } from "./create.ts";
import { extract, element, parseEmbedded } from "./extract.ts";
import { end, keepalive, start } from "./lifecycle.ts";
import { log } from "./log.ts";
import { QUALIFIERS } from "./qualifiers.ts";
import { returnAction, throwAction } from "./return.ts";
import { sleep, waitFor } from "./sleep.ts";
import { env, parameter, requireAction } from "./surroundings.ts";
import { findAll, overlay, transform } from "./transform.ts";
import { update } from "./update.ts";
import { validate } from "./validate.ts";

export const core: Domain = {
  name: "core",
  actions: [
    create,
    compute,
    extract,
    validate,
    compare,
    transform,
    update,
    configure,
    log,
    returnAction,
    throwAction,
    sleep,
    waitFor,
    keepalive,
    requireAction,
  ],
  qualifiers: QUALIFIERS,
  objects: [env, parameter],
  triggers: [start, end],
  operations: [element, findAll, overlay, parseEmbedded, setting],
};

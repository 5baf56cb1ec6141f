/** Calling other servers over HTTP, and reading what they send. */
import type { Domain } from "../../vm/index.ts";
import { url } from "./address.ts";
import { parseHtml } from "./html/parse-html.ts";
import { linkHeader } from "./link-header.ts";
import { call, fetchAction, probe, request } from "./requests.ts";
import { configureClient } from "./settings.ts";
import { subscribe } from "./subscribe.ts";
import { read, write } from "./transfer.ts";

export const client: Domain = {
  name: "client",
  actions: [
    call,
    request,
    fetchAction,
    probe,
    read,
    write,
    subscribe,
    linkHeader,
    parseHtml,
    configureClient,
  ],
  operations: [url],
};

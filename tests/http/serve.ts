/** Serving an application inside the test process, on a free loopback port. */
import { connect } from "node:net";
import { expect, onTestFinished, vi } from "vitest";
import { HttpServer } from "../../src/stdlib/http/server.ts";
import type { RuntimeOptions } from "../../src/vm/index.ts";
import { imageOf, launch } from "../support/application.ts";

export const ANYWHERE = { port: "0", host: "127.0.0.1" };

export const until = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

/** `content` with one JSON schema. */
export const json = (schema: object) => ({ content: { "application/json": { schema } } });

export const object = (properties: object, rest: object = {}) => ({ type: "object", properties, ...rest });

/** An operation, with the statements of its feature set as `does`. */
type Operations = Record<string, { does?: string; [field: string]: unknown }>;

export interface Extras extends RuntimeOptions {
  /** More of the contract. */
  readonly contract?: object;
  /** The statements of Application-Start. */
  readonly start?: string;
  /** More feature sets. */
  readonly source?: string;
  readonly files?: Record<string, string | Uint8Array>;
}

/** The files of an application whose operations are given by "METHOD /path". They are named op0, op1 and so on. */
export function api(operations: Operations, { contract, start = "", source = "", files }: Extras = {}) {
  const paths: Record<string, object> = {};
  let main = `(Application-Start: Test) {\n${start}\n}\n${source}\n`;
  for (const [at, [route, { does, ...operation }]] of Object.entries(operations).entries()) {
    const [method, path] = route.split(" ");
    paths[path] = { ...paths[path], [method.toLowerCase()]: { operationId: `op${at}`, ...operation } };
    if (does !== undefined) main += `(op${at}: API) {\n${does}\n}\n`;
  }
  return {
    "main.aro": main,
    "openapi.json": JSON.stringify({ openapi: "3.1.0", paths, ...contract }),
    ...files,
  };
}

export async function serving(application: Awaited<ReturnType<typeof launch>>) {
  const server = application.runtime.service(HttpServer);
  await until(() => expect(server.isReady, application.printed.stderr).toBe(true));
  const port = server.port!;
  const url = `http://127.0.0.1:${port}`;
  const ask = async (path: string, init?: RequestInit) => {
    const response = await fetch(url + path, { redirect: "manual", ...init });
    const text = await response.text();
    const type = response.headers.get("content-type");
    const body = text && type?.endsWith("json") && !type.includes("ndjson") ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, type, text, body };
  };
  const post = (path: string, body: unknown, type = "application/json") =>
    ask(path, {
      method: "POST",
      headers: { "content-type": type },
      body: typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
    });
  return { ...application, server, port, url, ask, post };
}

export async function serve(operations: Operations, extras: Extras = {}) {
  const image = await imageOf(api(operations, extras));
  return serving(await launch(image, { flags: ANYWHERE, env: {}, ...extras }));
}

/** A bare connection, for what `fetch` will not send. */
export function dial(port: number) {
  const socket = connect(port, "127.0.0.1");
  const heard = { text: "" };
  socket.on("data", (chunk) => (heard.text += chunk)).on("error", () => undefined);
  onTestFinished(() => void socket.destroy());
  const closed = new Promise((resolve) => socket.on("close", resolve));
  return { socket, heard, closed, hears: (text: string) => until(() => expect(heard.text).toContain(text)) };
}

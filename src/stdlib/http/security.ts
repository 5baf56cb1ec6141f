/** Sees that a request carries the credentials that its contract asks for. Whether they are good is the program's to say. */
import { EMPTY_RECORD, recordOf, type Value } from "../../vm/index.ts";
import type { Security, SecurityScheme } from "../contract/model.ts";
import { type Exchange, Refusal } from "./exchange.ts";

export function requireCredentials(exchange: Exchange, security: Security): void {
  for (const schemes of security) {
    const found = schemes.map((scheme) => credentialOf(exchange, scheme));
    if (found.length === 0 || found.includes(undefined)) continue;
    exchange.credentials = recordOf(Object.assign({}, ...found.reverse()) as Record<string, Value>);
    return;
  }
  exchange.credentials = EMPTY_RECORD;
  if (security.length === 0 || security.some((schemes) => schemes.length === 0)) return;
  exchange.setHeader("WWW-Authenticate", [...new Set(security.flat().map(challengeOf))]);
  const wanted = security.map((schemes) => schemes.map(describeScheme).join(" and ")).join(", or ");
  throw new Refusal(401, "Unauthorized", { message: `The request needs ${wanted}.` });
}

function credentialOf(
  exchange: Exchange,
  { name: scheme, in: place, key }: SecurityScheme,
): Record<string, Value> | undefined {
  const { headers } = exchange.request;
  if (place === "tls") return undefined;
  if (place !== "authorization") {
    const found =
      place === "header" ? headers[key] : place === "query" ? exchange.query.get(key) : exchange.cookies[key];
    return typeof found === "string" && found !== "" ? { scheme, key: found } : undefined;
  }
  const [, word, token] = /^(\S+) +(\S.*)$/.exec(headers.authorization ?? "") ?? [];
  if (word?.toLowerCase() !== key) return undefined;
  if (key !== "basic") return { scheme, token };
  const [, username, password] = /^([^:]*):(.*)$/s.exec(Buffer.from(token, "base64").toString()) ?? [];
  return username === undefined ? undefined : { scheme, username, password };
}

function wordOf({ key }: SecurityScheme): string {
  return key[0].toUpperCase() + key.slice(1);
}

function challengeOf(scheme: SecurityScheme): string {
  if (scheme.in !== "authorization") return "ApiKey";
  return scheme.key === "basic" ? 'Basic realm="api", charset="UTF-8"' : wordOf(scheme);
}

function describeScheme(scheme: SecurityScheme): string {
  if (scheme.in === "tls") return "a client certificate";
  if (scheme.in === "authorization") return `${wordOf(scheme)} authorization`;
  return `the ${scheme.in === "query" ? "query parameter" : scheme.in} ${scheme.key}`;
}

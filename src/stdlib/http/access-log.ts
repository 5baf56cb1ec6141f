import type { Exchange } from "./exchange.ts";

/** The query is left out, since it may hold a key. */
export function logAccess(
  exchange: Exchange,
  status: number,
  elapsed: number,
  bytes: number | undefined,
): void {
  const { output } = exchange.site.runtime;
  const { method = "", url = "" } = exchange.request;
  const [path] = url.split("?", 1);
  const { remoteAddress } = exchange;
  const ms = Math.round(elapsed * 10) / 10;
  const message = `${method} ${path} ${status}`;
  if (output.writeEntry)
    output.writeEntry({
      message,
      method,
      path,
      status,
      ms,
      bytes,
      remoteAddress,
      operation: exchange.route?.operation.id,
    });
  else output.write(`${new Date().toISOString()} ${remoteAddress} ${message} ${bytes ?? "-"} ${ms}ms\n`);
}

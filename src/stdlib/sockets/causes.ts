import { reasonOf } from "../../vm/index.ts";

const CAUSES = new Map([
  ["ECONNREFUSED", "the connection was refused"],
  ["ECONNRESET", "the other side closed the connection"],
  ["EPIPE", "the other side closed the connection"],
  ["ETIMEDOUT", "the connection timed out"],
  ["ENOTFOUND", "there is no such host"],
  ["EAI_AGAIN", "the host's name could not be looked up"],
  ["EHOSTUNREACH", "the host cannot be reached"],
  ["ENETUNREACH", "the network cannot be reached"],
  ["EADDRINUSE", "the port is in use"],
  ["EADDRNOTAVAIL", "this machine has no such address"],
  ["EACCES", "permission is denied"],
  ["EPROTO", "the other side does not speak TLS"],
]);

/** Why a network operation failed, in plain words. */
export function networkCause(error: unknown): string {
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const code = (first as NodeJS.ErrnoException | undefined)?.code ?? "";
  if (code.startsWith("HPE_")) return "the answer is not valid HTTP";
  if (code.startsWith("Z_")) return "the compressed body is damaged";
  return CAUSES.get(code) ?? reasonOf(first);
}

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
  ["HPE_HEADER_OVERFLOW", "the answer's headers are too large"],
]);

const UNTRUSTED = /SELF_SIGNED_CERT|^UNABLE_TO_(?:VERIFY_LEAF|GET_ISSUER)/;

/** Why a network operation failed, in plain words. */
export function networkCause(error: unknown): string {
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const code = (first as NodeJS.ErrnoException | undefined)?.code ?? "";
  if (CAUSES.has(code)) return CAUSES.get(code)!;
  if (UNTRUSTED.test(code))
    return `its certificate is not trusted (${reasonOf(first)}); NODE_EXTRA_CA_CERTS names more authorities`;
  if (code.startsWith("HPE_")) return "the answer is not valid HTTP";
  if (code.startsWith("Z_")) return "the compressed body is damaged";
  return reasonOf(first);
}

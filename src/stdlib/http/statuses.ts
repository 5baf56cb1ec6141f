/** The codes of status names, and of failures. */
import { STATUS_CODES } from "node:http";
import { type Failure, Fault } from "../../vm/index.ts";

function plain(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, "");
}

/** Beside Node's names: the newer ones of RFC 9110, and those that programs use. */
const OTHER_NAMES = {
  NonAuthoritative: 203,
  Redirect: 302,
  Invalid: 400,
  Authentication: 401,
  Unauthenticated: 401,
  ContentTooLarge: 413,
  PayloadTooLarge: 413,
  Teapot: 418,
  Unprocessable: 422,
  UnprocessableContent: 422,
  UnprocessableEntity: 422,
  Validation: 422,
  RateLimited: 429,
  Error: 500,
  Failed: 500,
  Failure: 500,
  InternalError: 500,
  ServerError: 500,
  Unavailable: 503,
  Timeout: 504,
};

const CODES = new Map([
  ...Object.entries(STATUS_CODES).map(([code, name]) => [plain(name!), Number(code)] as const),
  ...Object.entries(OTHER_NAMES).map(([name, code]) => [plain(name), code] as const),
]);

/** `NotFound`, `not-found` and `NotFoundError` are all 404. An interim status cannot end a request, so it has none. */
export function codeOf(status: string): number | undefined {
  const name = plain(status);
  const code = CODES.get(name) ?? CODES.get(name.replace(/error$/, ""));
  return code !== undefined && code >= 200 ? code : undefined;
}

const CODES_OF_VERBS: readonly (readonly [RegExp, number])[] = [
  [/^(?:extract|parse|read|receive)$/, 400],
  [/^(?:retrieve|fetch|get|load|find)$/, 404],
  [/^(?:validate|verify|check)$/, 422],
];

export function codeOfFailure({ status, verb, cause }: Failure, isLoose: boolean): number {
  // To the reference, a transition that is refused is no conflict.
  if (isLoose && verb === "accept") return 500;
  const named = status === undefined ? undefined : codeOf(status);
  if (named !== undefined && named >= 300) return named;
  return (
    (cause instanceof Fault ? CODES_OF_VERBS.find(([verbs]) => verbs.test(verb))?.[1] : undefined) ?? 500
  );
}

export function hasBody(code: number): boolean {
  return code !== 204 && code !== 205 && code !== 304;
}

/** The ways in which a request breaks its contract, and the 400 that names them. */
import { recordOf } from "../../vm/index.ts";
import { MAX_PROBLEMS, type Problem } from "../contract/problems.ts";
import { Refusal } from "./exchange.ts";

export interface Violation extends Problem {
  /** path, query, header, cookie or body. */
  readonly in: string;
}

/** `name` is the parameter that the problems are inside; "" for the body. */
export function violationsOf(problems: readonly Problem[], place: string, name: string): Violation[] {
  return problems.map(({ field, message }) => ({
    in: place,
    field: name + (name && /^[^[]/.test(field) ? "." : "") + field,
    message,
  }));
}

export function badRequest(violations: readonly Violation[]): Refusal {
  const shown = violations.slice(0, MAX_PROBLEMS);
  const sentences = shown.map(({ in: place, field, message }) => {
    if (place === "body") return `${field || "the body"} ${message}`;
    return `the ${place}${place === "path" || place === "query" ? " parameter" : ""} ${field} ${message}`;
  });
  return new Refusal(400, `The request is not valid: ${sentences.join("; ")}.`, {
    problems: shown.map((violation) => recordOf({ ...violation })),
  });
}

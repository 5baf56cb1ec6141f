/** What translated code gets from outside. Only numbers and fixed words go into its text, never a program's strings. */
import { toDouble } from "../../values/arithmetic.ts";
import type { Routine } from "../routine.ts";
import type { Term } from "./expressions.ts";
import { FLOAT, SMALL, typeOfValue } from "./types.ts";

/** How many fields V8 keeps inside an object that starts as `{}`. */
const INLINE_FIELDS = 4;

export class Captures {
  /** Named `c0`, `c1` and so on in the text. */
  readonly values: unknown[] = [];
  /** Statements that the text needs before it. */
  readonly declarations = new Set<string>();
  readonly #routine: Routine;
  readonly #names = new Map<unknown, string>();

  constructor(routine: Routine) {
    this.#routine = routine;
  }

  nameOf(value: unknown): string {
    if (!this.#names.has(value)) this.#names.set(value, `c${this.values.push(value) - 1}`);
    return this.#names.get(value)!;
  }

  constant(operand: number, routine = this.#routine): Term {
    const constant = routine.blank[operand];
    const type = typeOfValue(constant);
    const isLiteral =
      type === SMALL || typeof constant === "boolean" || constant === undefined || constant === null;
    const value = isLiteral
      ? `(${String(constant as number | boolean | null | undefined)})`
      : this.nameOf(constant);
    const double = type === FLOAT ? toDouble(constant) : 0;
    return {
      type,
      raw: type === FLOAT ? `(${Object.is(double, -0) ? "-0" : double})` : value,
      value,
      slot: typeof constant === "string" ? this.nameOf(routine.slots[operand]) : "",
      isSize: constant === "length" || constant === "count",
      known: type === SMALL ? (constant as number) : undefined,
    };
  }

  /**
   * A small record is built as the interpreter and the library build theirs, so that V8 sees one layout. A larger
   * one gets a constructor, which keeps every field inline.
   */
  record(keys: number, values: readonly string[]): string {
    const slots = (this.#routine.slots[keys] as string[]).map((slot) => this.nameOf(slot));
    if (values.length <= INLINE_FIELDS)
      return `(t = {}, ${slots.map((slot, at) => `t[${slot}] = ${values[at]}, `).join("")}t)`;
    const stores = slots.map((slot, at) => `this[${slot}] = v${at};`);
    this.declarations.add(
      `const Shape${keys} = function (${slots.map((_, at) => `v${at}`).join(", ")}) { ${stores.join(" ")} };
      Shape${keys}.prototype = Object.prototype;`,
    );
    return `new Shape${keys}(${values.join(", ")})`;
  }
}

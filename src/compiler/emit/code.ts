/** One routine's code as it is being written: instructions, jumps, registers and constants. */
import { OPCODES, type OpcodeName } from "../../vm/bytecode/opcodes.ts";
import { isList, type Local, type RoutineImage, type Site, type Value } from "../../vm/index.ts";
import type { Scoped, Variable } from "../tree.ts";

/** The operands of forward jumps that wait for their target. */
export type Label = number[];

/** Registers are handed out as a stack: a scope's variables when it opens, then each statement's temporaries. */
export class Code {
  /** Until the number of registers is known, constant n is written as -1 - n. */
  readonly #words: number[] = [];
  readonly #constants: (Value | undefined)[] = [];
  readonly #constantIndexes = new Map<unknown, number>();
  readonly #sites: Site[] = [];
  readonly #locals: Local[] = [];
  readonly #registers = new Map<Variable, number>();
  #top = 0;
  #most = 0;
  #lastHeader = -1;

  get position(): number {
    return this.#words.length;
  }

  /** A list operand is the operands after the fixed ones. */
  emit(name: OpcodeName, operands: readonly number[]): void {
    const { code, operands: kinds } = OPCODES[name];
    const fixed = kinds.indexOf("*");
    this.#words.push(code);
    for (let at = 0; at < operands.length; at++) {
      if (at === fixed) this.#words.push(operands.length - fixed);
      this.#words.push(operands[at]);
    }
    if (fixed === operands.length) this.#words.push(0);
  }

  jump(name: OpcodeName, operands: readonly number[], label: Label): void {
    this.emit(name, [...operands, 0]);
    label.push(this.position - 1);
  }

  place(label: Label): void {
    for (const at of label) this.#words[at] = this.position;
  }

  /** Starts a loop. No two loops may share a header. */
  header(): number {
    if (this.#lastHeader === this.position) this.emit("Jump", [this.position + 2]);
    return (this.#lastHeader = this.position);
  }

  site({ line, column, text }: Omit<Site, "at">): void {
    if (this.#sites.at(-1)?.at === this.position) this.#sites.pop();
    this.#sites.push({ at: this.position, line, column, text });
  }

  constant(value: Value | undefined): number {
    const isKeys = isList(value) && value.every((item) => typeof item === "string");
    const key = isKeys ? JSON.stringify(value) : typeof value === "string" ? `"${value}` : value;
    if (!this.#constantIndexes.has(key)) this.#constantIndexes.set(key, -this.#constants.push(value));
    return this.#constantIndexes.get(key)!;
  }

  registerOf(variable: Variable): number {
    return variable.alias ? this.registerOf(variable.alias) : this.#registers.get(variable)!;
  }

  temporary(): number {
    this.#most = Math.max(this.#most, this.#top + 1);
    return this.#top++;
  }

  /** Frees the temporaries that `write` took. */
  briefly<T>(write: () => T): T {
    const top = this.#top;
    const result = write();
    this.#top = top;
    return result;
  }

  /** Gives the variables registers while `write` runs. */
  scope(variables: Scoped["variables"], write: () => void): void {
    this.briefly(() => {
      const from = this.position;
      for (const variable of variables) if (!variable.alias) this.#registers.set(variable, this.temporary());
      write();
      for (const variable of variables) {
        if (variable.name !== "")
          this.#locals.push({
            name: variable.name,
            register: this.registerOf(variable),
            from,
            to: this.position,
          });
      }
    });
  }

  finish(): Pick<RoutineImage, "registers" | "constants" | "code" | "sites" | "locals"> {
    const registers = this.#most;
    const code = this.#words.map((word) => (word < 0 ? registers - 1 - word : word));
    return { registers, constants: this.#constants, code, sites: this.#sites, locals: this.#locals };
  }
}

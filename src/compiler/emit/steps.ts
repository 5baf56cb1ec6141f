/** Bytecode for steps. */
import { START_TRIGGER } from "../../vm/index.ts";
import { constant, leaves, type Routine, type Scoped, type Step, type Term, UNBOUND } from "../tree.ts";
import type { Tables } from "./assemble.ts";
import type { Code, Label } from "./code.ts";
import { TermEmitter } from "./terms.ts";

export class StepEmitter extends TermEmitter {
  readonly #routine: Routine;
  readonly #isStart: boolean;
  /** The enclosing loops: where `break` goes, and the register with the collection that must be closed. */
  readonly #loops: { readonly exit: Label; readonly collection?: number }[] = [];

  constructor(routine: Routine, code: Code, tables: Tables) {
    super(code, tables);
    this.#routine = routine;
    this.#isStart = tables.triggerOf(routine) === START_TRIGGER;
  }

  routine(): void {
    const { parameters, body } = this.#routine;
    this.code.scope([...parameters, ...body.variables], () => {
      for (const step of body.steps) this.#step(step);
      const last = body.steps.at(-1)?.kind;
      if (last !== "finish" && last !== "return") this.#leave(UNBOUND);
    });
  }

  #scoped({ variables, steps }: Scoped): void {
    const { code } = this;
    code.scope(variables, () => {
      // The register may still hold a value from an earlier round, or from another scope.
      for (const variable of variables)
        if (variable.mayBeUnbound) code.emit("Move", [code.registerOf(variable), code.constant(undefined)]);
      for (const step of steps) this.#step(step);
    });
  }

  #step(step: Step): void {
    const { code, tables } = this;
    code.briefly(() => {
      switch (step.kind) {
        case "site":
          return code.site(step.site);
        case "assign": {
          const { global } = step.variable;
          const register = code.registerOf(step.variable);
          this.into(register, step.value);
          return global === undefined ? undefined : code.emit("Share", [tables.global(global), register]);
        }
        case "run":
          return this.operand(step.value);
        case "publish":
          return code.emit(this.#isStart ? "Share" : "Publish", [
            tables.global(step.name),
            this.operand(step.value),
          ]);
        case "return":
          return this.#leave(step.value);
        case "finish":
          return this.#finish(step);
        case "break":
          return code.jump("Jump", [], this.#loops.at(-1)!.exit);
        case "block":
          return this.#scoped(step.body);
        case "if":
          return this.#if(step);
        case "while":
          return this.#while(step);
        case "range":
          return this.#range(step);
        case "each":
          return this.#each(step);
      }
    });
  }

  #finish({ status, reason, source, value }: Step & { kind: "finish" }): void {
    const { returns } = this.#routine;
    if (returns === "payload" || returns === "nothing") return this.#leave(value, returns === "nothing");
    const texts = returns === "outcome" ? [status, reason, source] : [status, reason];
    const operands = [...texts.map(constant), value];
    this.#leave({ kind: "opcode", opcode: returns === "outcome" ? "Outcome" : "Reply", operands });
  }

  #leave(value: Term, discard = false): void {
    const result = this.operand(value);
    for (const { collection } of this.#loops)
      if (collection !== undefined) this.code.emit("Close", [collection]);
    this.code.emit("Return", [discard ? this.code.constant(undefined) : result]);
  }

  #if({ value, body, otherwise }: Step & { kind: "if" }): void {
    const { code } = this;
    if (otherwise.steps.length === 0 && body.steps.length === 1 && body.steps[0].kind === "break") {
      return this.branch(value, true, this.#loops.at(-1)!.exit);
    }
    const other: Label = [];
    const done: Label = [];
    this.branch(value, false, other);
    this.#scoped(body);
    if (otherwise.steps.length > 0 && !leaves(body)) code.jump("Jump", [], done);
    code.place(other);
    this.#scoped(otherwise);
    code.place(done);
  }

  #rounds(body: Scoped, exit: Label, collection?: number): void {
    this.#loops.push({ exit, collection });
    this.#scoped(body);
    this.#loops.pop();
  }

  #while({ value, body }: Step & { kind: "while" }): void {
    const { code } = this;
    const exit: Label = [];
    const header = code.header();
    this.branch(value, false, exit);
    this.#rounds(body, exit);
    code.emit("Loop", [header]);
    code.place(exit);
  }

  #range({ value, counter, body }: Step & { kind: "range" }): void {
    const { code } = this;
    const exit: Label = [];
    const operands = [code.registerOf(counter), this.operand(value)];
    code.jump("JumpUnlessLess", operands, exit);
    const header = code.header();
    this.#rounds(body, exit);
    code.emit("Step", [...operands, header]);
    code.place(exit);
  }

  /** An outer loop over batches, of which a list has one, and an inner loop over each batch. */
  #each({ value, item, position, body }: Step & { kind: "each" }): void {
    const { code } = this;
    const [collection, batch, index] = [code.temporary(), code.temporary(), code.temporary()];
    const counter = position && code.registerOf(position);
    const exit: Label = [];
    const batchEnd: Label = [];
    this.into(collection, value);
    if (counter !== undefined) code.emit("Move", [counter, code.constant(0)]);
    const outer = code.header();
    code.emit("Batch", [batch, collection]);
    code.jump("JumpUnlessBound", [batch], exit);
    code.emit("Move", [index, code.constant(0)]);
    const inner = code.header();
    code.jump("Next", [code.registerOf(item), batch, index], batchEnd);
    this.#rounds(body, exit, collection);
    if (counter !== undefined) code.emit("Add", [counter, counter, code.constant(1)]);
    code.emit("Loop", [inner]);
    code.place(batchEnd);
    code.emit("Loop", [outer]);
    code.place(exit);
    code.emit("Close", [collection]);
  }
}

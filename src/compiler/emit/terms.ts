/** Bytecode for terms. */
import type { OpcodeName } from "../../vm/bytecode/opcodes.ts";
import { truthy } from "../../vm/index.ts";
import type { Term } from "../tree.ts";
import type { Tables } from "./assemble.ts";
import type { Code, Label } from "./code.ts";

const JUMP_UNLESS: Partial<Record<OpcodeName, OpcodeName>> = {
  Equal: "JumpUnlessEqual",
  NotEqual: "JumpUnlessNotEqual",
  Less: "JumpUnlessLess",
  LessOrEqual: "JumpUnlessLessOrEqual",
  Same: "JumpUnlessSame",
};
const JUMP_IF: Partial<Record<OpcodeName, OpcodeName>> = {
  Equal: "JumpUnlessNotEqual",
  NotEqual: "JumpUnlessEqual",
};

export class TermEmitter {
  protected readonly code: Code;
  protected readonly tables: Tables;

  constructor(code: Code, tables: Tables) {
    this.code = code;
    this.tables = tables;
  }

  /** The register or constant that holds the term's value. A temporary stays taken until the caller frees it. */
  operand(term: Term): number {
    if (term.kind === "constant") return this.code.constant(term.value);
    if (term.kind === "variable") return this.code.registerOf(term.variable);
    const register = this.code.temporary();
    this.into(register, term);
    return register;
  }

  #operands(term: Term): number[] {
    return term.operands.map((operand) => this.operand(operand));
  }

  /** Writes `target` last of all, so the term may read it. */
  into(target: number, term: Term): void {
    const { code, tables } = this;
    code.briefly(() => {
      switch (term.kind) {
        case "constant":
        case "variable":
          return code.emit("Move", [target, this.operand(term)]);
        case "global":
          return code.emit("Load", [target, tables.global(term.name)]);
        case "opcode":
          return code.emit(term.opcode, [target, ...this.#operands(term)]);
        case "act":
          return code.emit("Act", [target, tables.import(term), ...this.#operands(term)]);
        case "call":
        case "closure":
          return code.emit(term.kind === "call" ? "Call" : "Closure", [
            target,
            tables.routine(term.routine),
            ...this.#operands(term),
          ]);
        default:
          return this.#choice(target, term);
      }
    });
  }

  #choice(target: number, term: Term): void {
    const { code } = this;
    const [first, second, third] = term.operands;
    const other: Label = [];
    const done: Label = [];
    if (term.kind === "either" || term.kind === "otherwise") {
      const held = this.operand(first);
      code.jump(term.kind === "either" ? "JumpUnless" : "JumpUnlessBound", [held], other);
      code.emit("Move", [target, held]);
    } else {
      this.branch(term.kind === "choose" ? first : term, false, other);
      if (term.kind === "choose") this.into(target, second);
      else code.emit("Move", [target, code.constant(true)]);
    }
    code.jump("Jump", [], done);
    code.place(other);
    if (term.kind === "and" || term.kind === "or") code.emit("Move", [target, code.constant(false)]);
    else this.into(target, third ?? second);
    code.place(done);
  }

  /** Jumps to the label if the term's truth is `when`. */
  branch(term: Term, when: boolean, label: Label): void {
    const { code } = this;
    const [first, second] = term.operands;
    if (term.kind === "constant")
      return truthy(term.value) === when ? code.jump("Jump", [], label) : undefined;
    if (term.kind === "opcode" && term.opcode === "Not") return this.branch(first, !when, label);
    if (term.kind === "and" || term.kind === "or") {
      const decides = term.kind === "or";
      const past: Label = [];
      this.branch(first, decides, decides === when ? label : past);
      this.branch(second, when, label);
      return code.place(past);
    }
    const fused = term.kind === "opcode" ? (when ? JUMP_IF : JUMP_UNLESS)[term.opcode] : undefined;
    code.briefly(() =>
      code.jump(
        fused ?? (when ? "JumpIf" : "JumpUnless"),
        fused ? this.#operands(term) : [this.operand(term)],
        label,
      ),
    );
  }
}

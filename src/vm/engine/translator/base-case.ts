/**
 * A routine that starts by comparing two numbers and returning, as a recursion's base case does, has that much of it
 * inlined where it is called. V8 inlines no recursion, and in a tree of calls half are to the base case.
 */
import { decode } from "../../bytecode/instruction.ts";
import { BY_CODE, type OpcodeName, OPCODES } from "../../bytecode/opcodes.ts";
import type { Routine } from "../routine.ts";
import type { Captures } from "./captures.ts";
import { numericTest, type Term } from "./expressions.ts";

const OPERATORS: Partial<Record<OpcodeName, string>> = {
  JumpUnlessEqual: "===",
  JumpUnlessSame: "===",
  JumpUnlessLess: "<",
  JumpUnlessLessOrEqual: "<=",
};
/** A comparison has four words, and a Return two. */
const WORDS = 6;

/** The start of a conditional expression that gives the callee's result without calling it; or "". */
export function baseCase(callee: Routine, given: readonly Term[], captures: Captures): string {
  const { code, registers } = callee.image;
  if (!OPERATORS[BY_CODE[code[0]].name] || code[4] !== OPCODES.Return.code) return "";
  const [test, exit] = decode(code.slice(0, WORDS));
  const [left, right, result] = [test.operands[0], test.operands[1], exit.operands[0]].map((operand) =>
    operand < registers ? given.at(operand) : captures.constant(operand, callee),
  );
  if (!left || !right || !result || test.target === exit.at) return "";
  return `${numericTest(OPERATORS[test.name]!, left, right)} ? ${result.value} : `;
}

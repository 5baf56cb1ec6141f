/**
 * The instruction set. An instruction is its opcode followed by one word for each operand:
 *
 *   | opcode | operand | operand | … |          fixed operands
 *   | opcode | operand | count | r | r | … |    with a trailing list
 *
 * A frame is a routine's registers followed by its constants, so one number names either. The kinds of operand:
 *
 *   w  a register to write            k  a constant text           j  a later instruction
 *   r  a register or a constant       s  a constant list of keys   b  an earlier instruction
 *   m  a register to read and write   i  an import                 g  a global
 *   *  a count, then that many r      f  a routine
 *
 * Images outlive releases: never renumber an opcode or change its operands.
 */
import * as access from "../values/access.ts";
import * as arithmetic from "../values/arithmetic.ts";
import * as comparison from "../values/comparison.ts";
import { Fault } from "../values/fault.ts";
import { Outcome, type OutcomeSource, reply, replyValue } from "../values/outcome.ts";
import { recordFrom } from "../values/record.ts";
import { text } from "../values/text.ts";
import type { Value } from "../values/value.ts";

interface Opcode {
  readonly code: number;
  readonly operands: string;
  readonly meaning: string;
  /** The result, or for a jump the test, as a function of the operands read. All tiers and the folder share it. */
  readonly evaluate?: (...operands: never[]) => Value | undefined;
}

function op<const Code extends number>(
  code: Code,
  operands: string,
  meaning: string,
  evaluate?: Opcode["evaluate"],
): Opcode & { readonly code: Code } {
  return { code, operands, meaning, evaluate };
}

function bound(value: Value | undefined, complaint: string): Value {
  if (value === undefined) throw new Fault(complaint);
  return value;
}

const notEqual = (left: Value, right: Value): boolean => !comparison.equal(left, right);
const not = (value: Value): boolean => !comparison.truthy(value);
const isBound = (value: Value | undefined): boolean => value !== undefined;
const joined = (parts: Value[]): string => parts.reduce<string>((whole, part) => whole + text(part), "");
const record = (keys: string[], values: Value[]): Value =>
  recordFrom(keys.map((key, at) => [key, values[at]]));
const outcome = (status: string, reason: string, source: OutcomeSource, value: Value): Value =>
  new Outcome(status, reason, source, value);

// prettier-ignore
export const OPCODES = {
  Move:                  op(0,  "wr",    "w = r", (value: Value) => value),
  Add:                   op(1,  "wrr",   "w = r + r", arithmetic.add),
  Subtract:              op(2,  "wrr",   "w = r - r", arithmetic.subtract),
  Multiply:              op(3,  "wrr",   "w = r * r", arithmetic.multiply),
  Divide:                op(4,  "wrr",   "w = r / r", arithmetic.divide),
  Remainder:             op(5,  "wrr",   "w = r % r", arithmetic.remainder),
  Negate:                op(6,  "wr",    "w = -r", arithmetic.negate),
  Not:                   op(7,  "wr",    "w = not r", not),
  Equal:                 op(8,  "wrr",   "w = r == r", comparison.equal),
  NotEqual:              op(9,  "wrr",   "w = r != r", notEqual),
  Less:                  op(10, "wrr",   "w = r < r", comparison.less),
  LessOrEqual:           op(11, "wrr",   "w = r <= r", comparison.lessOrEqual),
  Same:                  op(12, "wrr",   "w = whether r and r are equal and of one type", comparison.same),
  Contains:              op(13, "wrr",   "w = r contains r", comparison.contains),
  Matches:               op(14, "wrr",   "w = r matches r", comparison.matches),
  Is:                    op(15, "wrk",   "w = whether r is empty, or of the type k", comparison.isKind),
  Exists:                op(16, "wr",    "w = whether r is bound and not null", comparison.exists),
  Text:                  op(17, "w*",    "w = the operands joined as text", joined),
  List:                  op(18, "w*",    "w = a list of the operands", (items: Value[]) => items),
  Record:                op(19, "ws*",   "w = a record with the keys s and these values", record),
  Field:                 op(20, "wrk",   "w = the field k of r", access.field),
  Peek:                  op(21, "wrk",   "w = the field k of r, or unbound", access.peek),
  Member:                op(22, "wrk",   "like Peek, but a scalar stands for itself", access.member),
  Index:                 op(23, "wrr",   "w = r[r]", access.index),
  PeekIndex:             op(24, "wrr",   "w = r[r], or unbound", access.peekIndex),
  Update:                op(25, "wrkr",  "w = a copy of r with the field k set to r", access.update),
  Replace:               op(26, "wrr",   "w = the two merged if both are records, else the second", access.replace),
  Merge:                 op(27, "wrr",   "w = two lists, records or texts merged", access.merge),
  Append:                op(28, "wrrr",  "like Merge, but in place if the third operand is the very list or record merged into"),
  Bound:                 op(29, "wrk",   "w = r; fail with the cause k if it is unbound", bound),
  Count:                 op(30, "wr",    "w = r as a bound of a range", arithmetic.count),
  Outcome:               op(31, "wkkkr", "w = what a feature set returns: status, reason, source, value", outcome),
  Reply:                 op(32, "wkkr",  "w = what a user-defined action returns: status, reason, value", reply),
  ReplyValue:            op(33, "wr",    "w = the field `value` of a reply whose value is r", replyValue),
  Jump:                  op(34, "j",     "go to j"),
  JumpIf:                op(35, "rj",    "go to j if r is true", not),
  JumpUnless:            op(36, "rj",    "go to j unless r is true", comparison.truthy),
  JumpUnlessEqual:       op(37, "rrj",   "go to j unless r == r", comparison.equal),
  JumpUnlessNotEqual:    op(38, "rrj",   "go to j unless r != r", notEqual),
  JumpUnlessLess:        op(39, "rrj",   "go to j unless r < r", comparison.less),
  JumpUnlessLessOrEqual: op(40, "rrj",   "go to j unless r <= r", comparison.lessOrEqual),
  JumpUnlessSame:        op(41, "rrj",   "go to j unless r and r are equal and of one type", comparison.same),
  JumpUnlessBound:       op(42, "rj",    "go to j unless r is bound", isBound),
  Loop:                  op(43, "b",     "go back to b"),
  Step:                  op(44, "mrb",   "add 1 to m; go back to b while m < r"),
  Batch:                 op(45, "wm",    "w = the next list of elements of the collection m, or unbound; may wait"),
  Next:                  op(46, "wrmj",  "w = element m of the list r, and add 1 to m; past the end, go to j"),
  Close:                 op(47, "r",     "release the stream that Batch opened in r, if any"),
  Act:                   op(48, "wi*",   "w = the import i applied to the operands; may wait"),
  Call:                  op(49, "wf*",   "w = the routine f applied to the operands; may wait"),
  Closure:               op(50, "wf*",   "w = the routine f with its last parameters set to the operands"),
  Parallel:              op(51, "wrrr",  "run a closure on a collection, at most r at once; w = the first result; may wait"),
  Return:                op(52, "r",     "leave the routine with r"),
  Load:                  op(53, "wg",    "w = the global g"),
  Share:                 op(54, "gr",    "set the global g to r"),
  Publish:               op(55, "gr",    "like Share, and this task goes on seeing r whatever others publish"),
  StartsWith:            op(56, "wrr",   "w = r starts with r", comparison.startsWith),
  EndsWith:              op(57, "wrr",   "w = r ends with r", comparison.endsWith),
} as const;

export type OpcodeName = keyof typeof OPCODES;

/** The number of an opcode, as a type: `case 1 satisfies Code<"Add">` is a jump table entry that cannot drift. */
export type Code<Name extends OpcodeName> = (typeof OPCODES)[Name]["code"];

export const BY_CODE: (Opcode & { readonly name: OpcodeName })[] = [];
for (const [name, opcode] of Object.entries(OPCODES))
  BY_CODE[opcode.code] = { ...opcode, name: name as OpcodeName };

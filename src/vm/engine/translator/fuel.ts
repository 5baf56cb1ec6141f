/** Where translated code burns fuel, so that it makes way for the event loop in time. */
import { type Instruction, operandsOfKind } from "../../bytecode/instruction.ts";
import type { Flow } from "./flow.ts";
import { SCALAR, within } from "./types.ts";
import type { Typing } from "./typing.ts";

/** How many rounds a loop of quick instructions runs between two looks at the clock. It counts them in a local. */
export const QUICK_ROUNDS = 16_384;

/** Burns fuel, and takes on more without leaving the code unless the task's time is up. */
export const OUT_OF_TIME = "--clock.fuel < 0 && isOverdue()";

const QUICK =
  /^(?:Move|Add|Subtract|Multiply|Divide|Remainder|Negate|Jump|JumpUnlessBound|Loop|Step|Next|Batch|Close|Count|Bound|Exists|Field|Peek|Index|Record|List)$/;
/** These are quick if an operand is a scalar. */
const COMPARISON = /Less|Equal|Same|^Not$|^JumpIf$|^JumpUnless$/;

function isQuick(typing: Typing, instruction: Instruction): boolean {
  const types = typing.at(instruction.at);
  if (!types || QUICK.test(instruction.name)) return true;
  const scalars = operandsOfKind(instruction, "r").map((operand) =>
    within(typing.of(types, operand), SCALAR),
  );
  return COMPARISON.test(instruction.name)
    ? scalars.includes(true)
    : instruction.name === "Text" && !scalars.includes(false);
}

/**
 * The test for whether a round of this loop must refuel first. An inner loop seldom leaves the code to do so, since
 * only at the outermost can the same code go on.
 */
export function outOfFuel(flow: Flow, typing: Typing, header: number, isOutermost: boolean): string {
  const body = flow.instructions.slice(flow.indexOf(header), flow.loopEnd(header));
  if (!body.every((instruction) => isQuick(typing, instruction)))
    return isOutermost ? "--clock.fuel < 0" : OUT_OF_TIME;
  return `--rounds < ${isOutermost ? 0 : -QUICK_ROUNDS}`;
}

/** Whether every way to this Call has just made another, which burnt fuel and checked the depth for both. */
export function followsCall(flow: Flow, call: Instruction): boolean {
  for (let index = flow.indexOf(call.at); index > 0; index--) {
    if (flow.isTarget(flow.instructions[index].at)) return false;
    if (flow.instructions[index - 1].name === "Call") return true;
  }
  return false;
}

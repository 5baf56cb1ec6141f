/**
 * The first tier: a loop over a typed array of instructions. It is one function so that its state stays in
 * machine registers. The cases hold fast paths only; what an opcode means is in the value modules.
 */
import { BY_CODE, type Code } from "../bytecode/opcodes.ts";
import type { Task } from "../runtime/task.ts";
import { field, member, peek } from "../values/access.ts";
import { add, divide, multiply, remainder, subtract } from "../values/arithmetic.ts";
import { equal, less, lessOrEqual, same, truthy } from "../values/comparison.ts";
import { replyValue } from "../values/outcome.ts";
import { recordOf, slotsOf } from "../values/record.ts";
import { text } from "../values/text.ts";
import { isRecord, type List, type Value } from "../values/value.ts";
import { append } from "./append.ts";
import { clock, refuel } from "./clock.ts";
import { Closure } from "./closure.ts";
import { locate, MAX_DEPTH, tooDeep } from "./failure.ts";
import { batchOf, close, open, parallel, restOf } from "./iteration.ts";
import type { Frame, Result, Routine } from "./routine.ts";
import { callOnEmptyStack } from "./stack.ts";

const { isInteger, isSafeInteger } = Number;
const RENEWED_FRAME_LENGTH = 512;

/** Runs a routine from `start` until it returns or must wait. */
export function interpret(routine: Routine, task: Task, depth: number, frame: Frame, start: number): Result {
  const { code } = routine;
  // The compiler never lets an unbound register reach an instruction that minds.
  let r = frame as Value[];
  let pc = start | 0;
  try {
    for (;;) {
      switch (code[pc]) {
        case 0 satisfies Code<"Move">:
          r[code[pc + 1]] = r[code[pc + 2]];
          pc += 3;
          continue;
        case 1 satisfies Code<"Add">: {
          const a = r[code[pc + 2]];
          const b = r[code[pc + 3]];
          r[code[pc + 1]] =
            typeof a === "number" && typeof b === "number" && needsNoBox(a + b, a, b) ? a + b : add(a, b);
          pc += 4;
          continue;
        }
        case 2 satisfies Code<"Subtract">: {
          const a = r[code[pc + 2]];
          const b = r[code[pc + 3]];
          r[code[pc + 1]] =
            typeof a === "number" && typeof b === "number" && needsNoBox(a - b, a, b)
              ? a - b
              : subtract(a, b);
          pc += 4;
          continue;
        }
        case 3 satisfies Code<"Multiply">: {
          const a = r[code[pc + 2]];
          const b = r[code[pc + 3]];
          r[code[pc + 1]] =
            typeof a === "number" && typeof b === "number" && needsNoBox(a * b, a, b)
              ? a * b + 0
              : multiply(a, b);
          pc += 4;
          continue;
        }
        case 4 satisfies Code<"Divide">: {
          const a = r[code[pc + 2]];
          const b = r[code[pc + 3]];
          r[code[pc + 1]] = areCounts(a, b) ? ((a as number) / (b as number)) | 0 : divide(a, b);
          pc += 4;
          continue;
        }
        case 5 satisfies Code<"Remainder">: {
          const a = r[code[pc + 2]];
          const b = r[code[pc + 3]];
          r[code[pc + 1]] = areCounts(a, b) ? ((a as number) | 0) % ((b as number) | 0) : remainder(a, b);
          pc += 4;
          continue;
        }
        case 17 satisfies Code<"Text">: {
          const end = pc + 3 + code[pc + 2];
          let whole = "";
          for (let at = pc + 3; at < end; at++) whole += text(r[code[at]]);
          r[code[pc + 1]] = whole;
          pc = end;
          continue;
        }
        case 18 satisfies Code<"List">:
          r[code[pc + 1]] = gather(code, pc + 2, r);
          pc += 3 + code[pc + 2];
          continue;
        case 19 satisfies Code<"Record">: {
          const slots = routine.slots[code[pc + 2]] as string[];
          const record: Record<string, Value> = {};
          for (let at = 0; at < slots.length; at++) record[slots[at]] = r[code[pc + 4 + at]];
          r[code[pc + 1]] = recordOf(record);
          pc += 4 + slots.length;
          continue;
        }
        case 20 satisfies Code<"Field">: {
          const target = r[code[pc + 2]];
          const found = isRecord(target) ? slotsOf(target)[routine.slots[code[pc + 3]] as string] : undefined;
          r[code[pc + 1]] = found === undefined ? field(target, r[code[pc + 3]] as string) : found;
          pc += 4;
          continue;
        }
        case 21 satisfies Code<"Peek">:
        case 22 satisfies Code<"Member">: {
          const target = r[code[pc + 2]];
          (r as Frame)[code[pc + 1]] = isRecord(target)
            ? slotsOf(target)[routine.slots[code[pc + 3]] as string]
            : (code[pc] === (21 satisfies Code<"Peek">) ? peek : member)(target, r[code[pc + 3]] as string);
          pc += 4;
          continue;
        }
        case 33 satisfies Code<"ReplyValue">: {
          const payload = r[code[pc + 2]];
          r[code[pc + 1]] = typeof payload === "number" ? payload : replyValue(payload);
          pc += 3;
          continue;
        }
        case 34 satisfies Code<"Jump">:
          pc = code[pc + 1];
          continue;
        case 35 satisfies Code<"JumpIf">:
          pc = truthy(r[code[pc + 1]]) ? code[pc + 2] : pc + 3;
          continue;
        case 36 satisfies Code<"JumpUnless">:
          pc = truthy(r[code[pc + 1]]) ? pc + 3 : code[pc + 2];
          continue;
        case 37 satisfies Code<"JumpUnlessEqual">: {
          const a = r[code[pc + 1]];
          const b = r[code[pc + 2]];
          pc = (typeof a === "number" && typeof b === "number" ? a === b : equal(a, b))
            ? pc + 4
            : code[pc + 3];
          continue;
        }
        case 38 satisfies Code<"JumpUnlessNotEqual">: {
          const a = r[code[pc + 1]];
          const b = r[code[pc + 2]];
          pc = (typeof a === "number" && typeof b === "number" ? a === b : equal(a, b))
            ? code[pc + 3]
            : pc + 4;
          continue;
        }
        case 39 satisfies Code<"JumpUnlessLess">: {
          const a = r[code[pc + 1]];
          const b = r[code[pc + 2]];
          pc = (typeof a === "number" && typeof b === "number" ? a < b : less(a, b)) ? pc + 4 : code[pc + 3];
          continue;
        }
        case 40 satisfies Code<"JumpUnlessLessOrEqual">: {
          const a = r[code[pc + 1]];
          const b = r[code[pc + 2]];
          pc = (typeof a === "number" && typeof b === "number" ? a <= b : lessOrEqual(a, b))
            ? pc + 4
            : code[pc + 3];
          continue;
        }
        case 41 satisfies Code<"JumpUnlessSame">: {
          const a = r[code[pc + 1]];
          const b = r[code[pc + 2]];
          pc = (typeof a === "string" && typeof b === "string" ? a === b : same(a, b))
            ? pc + 4
            : code[pc + 3];
          continue;
        }
        case 42 satisfies Code<"JumpUnlessBound">:
          pc = r[code[pc + 1]] === undefined ? code[pc + 2] : pc + 3;
          continue;
        case 43 satisfies Code<"Loop">:
          pc = code[pc + 1];
          break;
        case 44 satisfies Code<"Step">: {
          const counter = (r[code[pc + 1]] as number) + 1;
          r[code[pc + 1]] = counter;
          if (counter < (r[code[pc + 2]] as number)) {
            pc = code[pc + 3];
            break;
          }
          pc += 4;
          continue;
        }
        case 45 satisfies Code<"Batch">: {
          const source = open(task, r[code[pc + 2]]);
          const batch = batchOf(source);
          (r as Frame)[code[pc + 2]] = restOf(source);
          if (batch instanceof Promise) return wait(routine, task, depth, r, pc, pc + 3, batch);
          (r as Frame)[code[pc + 1]] = batch;
          pc += 3;
          continue;
        }
        case 46 satisfies Code<"Next">: {
          const list = r[code[pc + 2]] as List;
          const position = r[code[pc + 3]] as number;
          if (position < list.length) {
            r[code[pc + 3]] = position + 1;
            r[code[pc + 1]] = list[position];
            pc += 5;
          } else pc = code[pc + 4];
          continue;
        }
        case 47 satisfies Code<"Close">:
          close(r[code[pc + 1]]);
          pc += 2;
          continue;
        case 48 satisfies Code<"Act">: {
          const run = routine.program.imports[code[pc + 2]];
          const count = code[pc + 3];
          task.depth = depth;
          let result: Result;
          if (count === 1) result = run(task, r[code[pc + 4]]);
          else if (count === 2) result = run(task, r[code[pc + 4]], r[code[pc + 5]]);
          else result = run(task, ...gather(code, pc + 3, r));
          if (result instanceof Promise) return wait(routine, task, depth, r, pc, pc + 4 + count, result);
          (r as Frame)[code[pc + 1]] = result;
          pc += 4 + count;
          continue;
        }
        case 49 satisfies Code<"Call">: {
          if (--clock.fuel < 0) {
            const pause = refuel(task);
            if (pause) return makeWay(routine, task, depth, r, pc, pause);
          }
          const callee = routine.program.routines[code[pc + 2]];
          const count = code[pc + 3];
          let result: Result;
          if (depth >= routine.directDepth) {
            if (depth >= MAX_DEPTH) throw tooDeep();
            result = callOnEmptyStack(callee, task, depth + 1, gather(code, pc + 3, r));
          } else if (callee.interpreted && callee.callsLeft < 0) {
            const inner = callee.blank.slice();
            for (let at = 0; at < count; at++) inner[at] = r[code[pc + 4 + at]];
            result = interpret(callee, task, depth + 1, inner, 0);
          } else result = callee.entry(task, depth + 1, ...gather(code, pc + 3, r));
          if (typeof result === "object" && result instanceof Promise)
            return wait(routine, task, depth, r, pc, pc + 4 + count, result);
          (r as Frame)[code[pc + 1]] = result;
          pc += 4 + count;
          continue;
        }
        case 50 satisfies Code<"Closure">:
          r[code[pc + 1]] = new Closure(routine.program.routines[code[pc + 2]], gather(code, pc + 3, r));
          pc += 4 + code[pc + 3];
          continue;
        case 51 satisfies Code<"Parallel">: {
          task.depth = depth;
          const rounds = parallel(task, r[code[pc + 2]] as Closure, r[code[pc + 3]], r[code[pc + 4]]);
          return wait(routine, task, depth, r, pc, pc + 5, rounds);
        }
        case 52 satisfies Code<"Return">:
          return r[code[pc + 1]];
        case 53 satisfies Code<"Load">:
          (r as Frame)[code[pc + 1]] = task.load(code[pc + 2]);
          pc += 3;
          continue;
        case 54 satisfies Code<"Share">:
          routine.program.globals[code[pc + 1]] = r[code[pc + 2]];
          pc += 3;
          continue;
        case 55 satisfies Code<"Publish">:
          task.publish(code[pc + 1], r[code[pc + 2]]);
          pc += 3;
          continue;
        case 28 satisfies Code<"Append">:
          r[code[pc + 1]] = append(r[code[pc + 2]], r[code[pc + 3]], r[code[pc + 4]]);
          pc += 5;
          continue;
        default:
          pc = evaluate(code, pc, r);
          continue;
      }

      // Only a jump back to the header of a loop gets here.
      if (--clock.fuel < 0) {
        const pause = refuel(task);
        if (pause) return makeWay(routine, task, depth, r, pc, pause);
        // Storing a new value in an array that has survived collections is slow, so the frame is kept young.
        if (r.length < RENEWED_FRAME_LENGTH) r = r.slice();
      }
      if (routine.roundsLeft < 0) continue;
      if (routine.roundsLeft > 0) routine.roundsLeft--;
      else {
        const loop = routine.loopAt(pc, r);
        if (!loop) continue;
        // A translated loop names the failing statement itself.
        pc = -1;
        const exit = loop(task, depth, r);
        if (typeof exit !== "number") return exit;
        pc = exit | 0;
      }
    }
  } catch (error) {
    throw pc < 0 ? error : locate(error, routine, pc);
  }
}

/** Whether a sum, difference or product of two numbers is the language's result as it stands. */
function needsNoBox(result: number, a: number, b: number): boolean {
  return isSafeInteger(result) ? isSafeInteger(a) && isSafeInteger(b) : !isInteger(result);
}

/** Whether both are 32-bit Ints, the first not negative and the second positive. */
function areCounts(a: Value, b: Value): boolean {
  return typeof a === "number" && typeof b === "number" && (a | 0) === a && (b | 0) === b && a >= 0 && b > 0;
}

/** The values of the operand list whose count stands at `at`. */
function gather(code: Int32Array, at: number, frame: Value[]): Value[] {
  const values: Value[] = [];
  for (let next = at + 1, end = next + code[at]; next < end; next++) values.push(frame[code[next]]);
  return values;
}

/** Runs an instruction that has no fast path, by the opcode table, and returns the position of the next. */
function evaluate(code: Int32Array, pc: number, frame: Frame): number {
  const opcode = BY_CODE[code[pc]];
  const run = opcode.evaluate as (...operands: Frame) => Value | undefined;
  const size = opcode.operands.length;
  const first = frame[code[pc + 2]];
  if (size === 2) frame[code[pc + 1]] = run(first);
  else if (size === 3) frame[code[pc + 1]] = run(first, frame[code[pc + 3]]);
  else
    frame[code[pc + 1]] = run(
      first,
      frame[code[pc + 3]],
      frame[code[pc + 4]],
      size === 5 ? frame[code[pc + 5]] : undefined,
    );
  return pc + 1 + size;
}

/** Suspends the instruction at `at`. Its result goes to its first operand, and the routine goes on at `next`. */
export function wait(
  routine: Routine,
  task: Task,
  depth: number,
  frame: Frame,
  at: number,
  next: number,
  result: Promise<Value | undefined>,
): Promise<Value | undefined> {
  const fail = (error: unknown): never => {
    throw locate(error, routine, at);
  };
  return result.then((value) => {
    if (task.cancellation) fail(task.cancellation);
    frame[routine.code[at + 1]] = value;
    return interpret(routine, task, depth, frame, next);
  }, fail);
}

/** Lets the event loop turn, then goes on at `at`. */
export function makeWay(
  routine: Routine,
  task: Task,
  depth: number,
  frame: Frame,
  at: number,
  pause: Promise<void>,
): Promise<Value | undefined> {
  return pause.then(
    () => interpret(routine, task, depth, frame, at),
    (error: unknown) => {
      throw locate(error, routine, at);
    },
  );
}

import type { RoutineImage } from "../bytecode/image.ts";
import type { Task } from "../runtime/task.ts";
import { entriesOf, recordFrom, slotOf } from "../values/record.ts";
import { type Awaitable, isList, isRecord, type Value } from "../values/value.ts";
import { interpret } from "./interpreter.ts";
import { depthWhenInterpreted } from "./stack.ts";
import { type Loop, translateLoop, translateRoutine } from "./translator/translate.ts";

/** A routine's registers, then its constants. Both tiers use it, and a waiting task keeps its state in it. */
export type Frame = (Value | undefined)[];
export type Result = Awaitable<Value | undefined>;
export type Entry = (task: Task, depth: number, ...values: (Value | undefined)[]) => Result;
/** Runs a loop on a frame. A number is the position at which the interpreter goes on. */
export type LoopEntry = (task: Task, depth: number, frame: Frame) => number | Promise<Value | undefined>;

export const TIERS = ["auto", "interpreter", "translated"] as const;
export type Tier = (typeof TIERS)[number];

/** How many calls, and how many rounds of a loop, the interpreter runs before it asks for a translation. */
const WARM_UP: Record<Tier, { calls: number; rounds: number }> = {
  auto: { calls: 50, rounds: 100 },
  translated: { calls: 0, rounds: 0 },
  interpreter: { calls: -1, rounds: -1 },
};

/** What the routines of one application share. */
export interface Program {
  readonly tier: Tier;
  readonly files: readonly string[];
  readonly routines: Routine[];
  readonly imports: ((task: Task, ...operands: (Value | undefined)[]) => Result)[];
  readonly globals: (Value | undefined)[];
}

const INTERNED_LENGTH = 64;

/** V8 compares a text that has been a property name, and finds properties by it, without reading it. */
function intern(text: string): string {
  return text.length > INTERNED_LENGTH ? text : Object.keys({ [text]: 0 })[0];
}

function withInternedTexts(constant: Value): Value {
  if (typeof constant === "string") return intern(constant);
  if (isList(constant)) return constant.map(withInternedTexts);
  if (!isRecord(constant)) return constant;
  return recordFrom(entriesOf(constant).map(([key, value]) => [key, withInternedTexts(value)]));
}

/** A routine that is ready to run. */
export class Routine {
  readonly image: RoutineImage;
  readonly program: Program;
  readonly code: Int32Array;
  /** A frame with every register unbound. */
  readonly blank: Frame = [];
  /** Beside each constant key, or list of keys, in the frame: its slot, or their slots. */
  readonly slots: (string | string[] | undefined)[] = [];
  /** The depth up to which the interpreter and translated loops make its calls on the same stack. */
  readonly directDepth: number;
  /** Runs the routine from its start, on whichever tier is right by now. */
  entry: Entry;
  /** True until `entry` is replaced, so that the interpreter may call itself without it. */
  interpreted = true;
  /** Whether a profiler counts its runs, and those of the routines that it calls. */
  watched = false;
  /** Counts down to a translation; negative when there will be none. */
  callsLeft: number;
  roundsLeft: number;
  readonly #loops = new Map<number, Loop | undefined>();
  #general: Entry | undefined;

  constructor(image: RoutineImage, program: Program) {
    this.image = image;
    this.program = program;
    this.code = new Int32Array(image.code);
    this.directDepth = depthWhenInterpreted(image.registers);
    this.callsLeft = WARM_UP[program.tier].calls;
    this.roundsLeft = WARM_UP[program.tier].rounds;
    for (let register = 0; register < image.registers; register++) {
      this.blank.push(undefined);
      this.slots.push(undefined);
    }
    for (const constant of image.constants) {
      this.blank.push(constant && withInternedTexts(constant));
      this.slots.push(slotsFor(constant));
    }
    this.entry = (task, depth, ...values) => {
      if (this.callsLeft === 0 && this.#translate(values)) return this.entry(task, depth, ...values);
      if (this.callsLeft > 0) this.callsLeft--;
      return this.#interpret(task, depth, ...values);
    };
  }

  readonly #interpret: Entry = (task, depth, ...values) => {
    const frame = this.blank.slice();
    const count = this.image.parameters.length;
    for (let at = 0; at < count; at++) frame[at] = values[at];
    return interpret(this, task, depth, frame, 0);
  };

  #translate(values: Frame = []): boolean {
    this.callsLeft = -1;
    const translated = translateRoutine(this, values);
    if (!translated) return false;
    this.entry = translated;
    this.interpreted = false;
    return true;
  }

  /** What runs the routine once its translation has lost a bet on the types of its parameters. */
  generalise(): Entry {
    if (!this.#general) {
      this.#general = translateRoutine(this, []) ?? this.#interpret;
      if (!this.watched) this.entry = this.#general;
    }
    return this.#general;
  }

  /** Translates it at once if so many calls would make it hot. */
  expectCalls(count: number): void {
    if (this.callsLeft >= 0 && count > this.callsLeft) this.#translate();
  }

  /** Puts a wrapper around every run, as a profiler does. The tier is settled at once. */
  watch(wrap: (run: Entry) => Entry): void {
    this.watched = true;
    if (this.callsLeft >= 0) this.#translate();
    this.entry = wrap(this.entry);
    this.interpreted = false;
  }

  /** A translation of the loop at `header` that can run on this frame, if there can be one. */
  loopAt(header: number, frame: Frame): LoopEntry | undefined {
    const known = this.#loops.get(header);
    if (known ? known.fits(frame) : this.#loops.has(header)) return known?.run;
    const loop = known ? known.widen(frame) : translateLoop(this, header, frame);
    this.#loops.set(header, loop);
    return loop?.run;
  }
}

function slotsFor(constant: Value | undefined): string | string[] | undefined {
  if (typeof constant === "string") return intern(slotOf(constant));
  if (!isList(constant) || !constant.every((key) => typeof key === "string")) return undefined;
  return constant.map((key) => intern(slotOf(key)));
}

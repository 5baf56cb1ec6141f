import {
  EMPTY_RECORD,
  isRecord,
  type Local,
  type RoutineImage,
  type Site,
  type Task,
  type Value,
  withField,
} from "../../src/vm/index.ts";

/** One run of a feature set, or one round of a parallel loop, as the debugger follows it. */
export class Frame {
  readonly routine: RoutineImage;
  readonly task: Task;
  /** The frame whose statement started this one. */
  readonly parent: Frame | undefined;
  /** The run of the feature set: this frame, unless it is a round of a parallel loop. */
  readonly owner: Frame;
  readonly values = new Map<Local, Value | undefined>();
  /** The statement that runs next, or is running. */
  site: Site;
  hasEnded = false;

  constructor(routine: RoutineImage, task: Task, parent: Frame | undefined) {
    this.routine = routine;
    this.task = task;
    this.parent = parent;
    this.owner = routine.name === "" && parent ? parent.owner : this;
    this.site = routine.sites[0];
  }

  get name(): string {
    return this.owner.routine.name;
  }

  /** The frame in the feature set that called this one, or raised its event. */
  get caller(): Frame | undefined {
    return this.owner.parent;
  }

  /** This frame and its callers. */
  chain(): Frame[] {
    const frames: Frame[] = [this];
    for (let frame = this.caller; frame; frame = frame.caller) frames.push(frame);
    return frames;
  }

  /** The variables that are bound here, in the order in which they were. */
  variables(): Map<string, Value> {
    const found = this.owner === this ? new Map<string, Value>() : this.parent!.variables();
    for (const [{ name, from, to }, value] of this.values) {
      if (value === undefined || this.site.at < from || this.site.at >= to) continue;
      // The optimiser keeps only the fields that are used of some records, under names such as `input.n`.
      const dot = name.indexOf(".");
      if (dot < 0) found.set(name, value);
      else {
        const whole = found.get(name.slice(0, dot));
        found.set(
          name.slice(0, dot),
          withField(isRecord(whole) ? whole : EMPTY_RECORD, name.slice(dot + 1), value),
        );
      }
    }
    return found;
  }
}

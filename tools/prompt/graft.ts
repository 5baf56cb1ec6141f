/** Running newly compiled code inside an application that is already running, with its repositories and handlers. */
import { library } from "../../src/stdlib/index.ts";
import { decode } from "../../src/vm/bytecode/instruction.ts";
import { type Program, Routine } from "../../src/vm/engine/routine.ts";
import {
  domainOf,
  FeatureSet,
  type Image,
  linkImports,
  resolveImports,
  type RoutineImage,
  type Runtime,
  START_TRIGGER,
  type Value,
} from "../../src/vm/index.ts";

/** A service of the runtime that the code is grafted onto. */
export class Grafts {
  readonly #runtime: Runtime;
  readonly #slots: Map<string, number>;
  readonly #started: Set<string>;

  constructor(runtime: Runtime) {
    const { globals, imports, featureSets, resources } = runtime.image;
    this.#runtime = runtime;
    this.#slots = new Map(globals.map((name, slot) => [name, slot]));
    const used = [...imports.map(({ name }) => name), ...featureSets.map(({ trigger }) => trigger)];
    this.#started = new Set([...used, ...Object.keys(resources)].map(domainOf));
  }

  get(name: string): Value | undefined {
    const slot = this.#slots.get(name);
    return slot === undefined ? undefined : this.#runtime.program.globals[slot];
  }

  set(name: string, value: Value | undefined): void {
    this.#runtime.program.globals[this.#slotOf(name)] = value;
  }

  /** The globals that are bound. */
  all(): Map<string, Value> {
    const names = [...this.#slots.keys()].filter((name) => this.get(name) !== undefined);
    return new Map(names.map((name) => [name, this.get(name)!]));
  }

  #slotOf(name: string): number {
    if (!this.#slots.has(name)) this.#slots.set(name, this.#runtime.program.globals.push(undefined) - 1);
    return this.#slots.get(name)!;
  }

  /** The image's Application-Start, ready to run. Its globals are the runtime's of those names, after `prefix`. */
  async add(image: Image, prefix = ""): Promise<FeatureSet> {
    const runtime = this.#runtime;
    const { domains, operations } = await resolveImports(image, library);
    const { tier, globals, routines } = runtime.program;
    const imports = await linkImports(runtime, image.imports, operations);
    const program: Program = { tier, files: image.files, routines: [], imports, globals };
    for (const domain of domains) {
      if (this.#started.has(domain.name)) continue;
      this.#started.add(domain.name);
      await domain.start?.(runtime, image.resources[domain.name] as never);
    }
    const slots = image.globals.map((name) => this.#slotOf(prefix + name));
    for (const routine of image.routines)
      program.routines.push(new Routine(withGlobals(routine, slots), program));
    const start = image.featureSets.find(({ trigger }) => trigger === START_TRIGGER)!;
    const featureSet = new FeatureSet(runtime, {
      ...start,
      routine: routines.push(program.routines[start.routine]) - 1,
    });
    routines.pop();
    return featureSet;
  }
}

function withGlobals(routine: RoutineImage, slots: readonly number[]): RoutineImage {
  const code = [...routine.code];
  for (const { at, kinds, operands } of decode(routine.code)) {
    const position = kinds.indexOf("g");
    if (position >= 0) code[at + 1 + position] = slots[operands[position]];
  }
  return { ...routine, code };
}

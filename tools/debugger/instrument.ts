/**
 * Makes an image debuggable by adding calls to its bytecode: before each statement, after each write to a variable,
 * and at the end of each round of a loop. The VM knows nothing of it, so a program without a debugger pays nothing.
 */
import { decode, type Instruction, operandsOfKind } from "../../src/vm/bytecode/instruction.ts";
import { OPCODES, type OpcodeName } from "../../src/vm/bytecode/opcodes.ts";
import type { Image, Local, RoutineImage, Site } from "../../src/vm/index.ts";

/** The import that is called, with the number of a probe and, for a write, the value. */
export const PROBE_IMPORT = "debugger.probe";

export type Probe =
  | { readonly kind: "statement"; readonly site: Site }
  | { readonly kind: "write" | "forget"; readonly locals: readonly Local[] };

/** The probes' sites and locals are those of the image that was given. */
export function instrument(image: Image): { image: Image; probes: Probe[] } {
  const probes: Probe[] = [];
  const routines = image.routines.map((routine) =>
    routine.sites.length === 0 ? routine : rewrite(routine, probes, image.imports.length),
  );
  const imports = [...image.imports, { name: PROBE_IMPORT, settings: null, condition: -1 }];
  return { image: { ...image, routines, imports }, probes };
}

function grouped<Item>(items: readonly Item[], key: (item: Item) => number): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  for (const item of items) (groups.get(key(item)) ?? groups.set(key(item), []).get(key(item))!).push(item);
  return groups;
}

function encode(name: OpcodeName, operands: readonly number[]): number[] {
  const { code, operands: kinds } = OPCODES[name];
  const fixed = kinds.indexOf("*");
  return fixed < 0 ? [code, ...operands] : [code, ...operands.toSpliced(fixed, 0, operands.length - fixed)];
}

/** The variables that have a value where their scope starts: parameters, and the counts of loops. */
function presetLocals({ locals, parameters }: RoutineImage, instructions: readonly Instruction[]): Local[] {
  const written = new Map(
    instructions.map((instruction) => [instruction.at, operandsOfKind(instruction, "wm")]),
  );
  const counts = new Set(
    instructions.filter((each, at) => isCounting(each, instructions[at + 1])).map(({ at }) => at),
  );
  return locals.filter(
    ({ register, to }) =>
      register < parameters.length || (counts.has(to) && written.get(to)!.includes(register)),
  );
}

function isCounting({ name }: Instruction, next: Instruction | undefined): boolean {
  return name === "Step" || (name === "Add" && next?.name === "Loop");
}

function rewrite(routine: RoutineImage, probes: Probe[], probeImport: number): RoutineImage {
  const instructions = decode(routine.code);
  const sites = new Map(routine.sites.map((site) => [site.at, site]));
  const byRegister = grouped(routine.locals, ({ register }) => register);
  const presets = grouped(presetLocals(routine, instructions), ({ from }) => from);
  // One more register takes the probes' results, which moves every constant up by one.
  const scratch = routine.registers;
  const constants = [...routine.constants];
  const code: number[] = [];
  const moved = new Map<number, number>();
  const jumps: number[] = [];
  const call = (probe: Probe, ...registers: number[]): void => {
    const number = scratch + constants.push(probes.push(probe) - 1);
    code.push(...encode("Act", [scratch, probeImport, number, ...registers]));
  };

  for (const instruction of instructions) {
    const { name, at, kinds, operands, target } = instruction;
    moved.set(at, code.length);
    for (const local of presets.get(at) ?? []) call({ kind: "write", locals: [local] }, local.register);
    if (sites.has(at)) call({ kind: "statement", site: sites.get(at)! });
    if (target !== undefined && target <= at)
      call({ kind: "forget", locals: routine.locals.filter(({ from, to }) => from >= target && to <= at) });
    const shifted = operands.map((operand, position) =>
      "igfjb".includes(kinds[position]) || operand < scratch ? operand : operand + 1,
    );
    for (const word of encode(name, shifted)) code.push(word);
    if (target !== undefined) jumps.push(code.length - 1);
    for (const register of operandsOfKind(instruction, "w")) {
      const locals = byRegister.get(register)?.filter(({ from, to }) => from <= at && at < to) ?? [];
      if (locals.length > 0) call({ kind: "write", locals }, register);
    }
  }
  for (const at of jumps) code[at] = moved.get(code[at])!;
  const movedSites = routine.sites.map((site) => ({ ...site, at: moved.get(site.at) ?? code.length }));
  return { ...routine, registers: scratch + 1, constants, code, sites: movedSites, locals: [] };
}

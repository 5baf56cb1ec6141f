/** Puts the image together: its routines, and the tables that their instructions point into. */
import type { Capability, FeatureSetImage, Image, Import, RoutineImage } from "../../vm/index.ts";
import type { CheckedFeatureSet } from "../check/feature-sets.ts";
import type { Application } from "../project/application.ts";
import type { Routine, Term } from "../tree.ts";
import { Code } from "./code.ts";
import { StepEmitter } from "./steps.ts";

function indexIn<Key>(table: Map<Key, number>, key: Key): number {
  if (!table.has(key)) table.set(key, table.size);
  return table.get(key)!;
}

/** Entries are added when code first uses them, so what was optimised away costs nothing. */
export class Tables {
  readonly routines = new Map<Routine, number>();
  readonly globals = new Map<string, number>();
  readonly imports: Import[] = [];
  readonly capabilities = new Set<Capability>();
  readonly #importIndexes = new Map<string, number>();
  readonly #triggers: Map<Routine, string>;

  constructor(featureSets: readonly CheckedFeatureSet[]) {
    this.#triggers = new Map(
      featureSets.map(({ routine, role }) => [routine, typeof role === "object" ? role.name : ""]),
    );
  }

  triggerOf(routine: Routine): string {
    return this.#triggers.get(routine) ?? "";
  }

  routine(routine: Routine): number {
    return indexIn(this.routines, routine);
  }

  global(name: string): number {
    return indexIn(this.globals, name);
  }

  import({ operation, settings, operands }: Term & { kind: "act" }): number {
    const condition = operands.findIndex(
      (operand) => operand.kind === "closure" && operand.routine.condition,
    );
    const key = JSON.stringify({ name: operation.name, settings, condition });
    const index = indexIn(this.#importIndexes, key);
    this.imports[index] ??= { name: operation.name, settings, condition };
    for (const capability of operation.capabilities ?? []) this.capabilities.add(capability);
    return index;
  }
}

export function assemble(application: Application, featureSets: readonly CheckedFeatureSet[]): Image {
  const tables = new Tables(featureSets);
  const entries = featureSets.map(({ node, routine, settings }): FeatureSetImage => {
    return {
      name: node.name,
      activity: node.activity,
      trigger: tables.triggerOf(routine),
      settings,
      routine: tables.routine(routine),
    };
  });
  const files = new Map<string, number>();
  const routines: RoutineImage[] = [];
  // Emitting a routine adds its closures to the table, and so to this loop.
  for (const routine of tables.routines.keys()) {
    const code = new Code();
    new StepEmitter(routine, code, tables).routine();
    const { name, source, parameters, condition } = routine;
    routines.push({
      name,
      file: indexIn(files, source.path),
      parameters: parameters.map((parameter) => parameter.name),
      ...code.finish(),
      condition,
    });
  }
  return {
    name: application.name,
    files: [...files.keys()],
    imports: tables.imports,
    globals: [...tables.globals.keys()],
    routines,
    featureSets: entries,
    resources: application.resources,
    capabilities: [...tables.capabilities],
  };
}

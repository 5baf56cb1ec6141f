/** An application's structure, as `aro compile` and `aro inspect` print it. */
import type { Image } from "../../src/vm/index.ts";
import { columns } from "./wording.ts";

export interface Structure {
  readonly name: string;
  readonly featureSets: readonly {
    readonly name: string;
    readonly activity: string;
    readonly file: string;
  }[];
  readonly capabilities: readonly string[];
}

export function structureOf({ name, featureSets, routines, files, capabilities }: Image): Structure {
  const described = featureSets.map((featureSet) => ({
    name: featureSet.name,
    activity: featureSet.activity,
    file: files[routines[featureSet.routine].file],
  }));
  return { name, featureSets: described, capabilities };
}

export function describeStructure({ featureSets, capabilities }: Structure): string {
  const rows = featureSets.map(({ name, activity, file }) => [name, activity, file]);
  return `Feature sets\n${columns(rows)}Capabilities\n  ${capabilities.join(", ") || "none"}\n`;
}

/** An application's structure, as `aro compile` and `aro inspect` print it. */
import { pluginsIn } from "../../src/stdlib/plugins/image.ts";
import type { Image } from "../../src/vm/index.ts";
import { columns } from "./wording.ts";

interface Structure {
  readonly name: string;
  readonly featureSets: readonly {
    readonly name: string;
    readonly activity: string;
    readonly file: string;
  }[];
  readonly capabilities: readonly string[];
  /** Absent if there are none. Only a native plugin has a platform. */
  readonly plugins?: readonly {
    readonly name: string;
    readonly kind: string;
    readonly platform: string | null;
  }[];
}

export function structureOf(image: Image): Structure {
  const { name, featureSets, routines, files, capabilities } = image;
  const described = featureSets.map((featureSet) => ({
    name: featureSet.name,
    activity: featureSet.activity,
    file: files[routines[featureSet.routine].file],
  }));
  const plugins = pluginsIn(image).map((plugin) => ({
    name: plugin.name,
    kind: plugin.kind,
    platform: plugin.platform,
  }));
  return { name, featureSets: described, capabilities, ...(plugins.length > 0 && { plugins }) };
}

export function describeStructure({ featureSets, capabilities, plugins = [] }: Structure): string {
  const rows = featureSets.map(({ name, activity, file }) => [name, activity, file]);
  const loaded = plugins.map(({ name, kind, platform }) => [`plugin ${name}`, kind, platform ?? ""]);
  return `Feature sets\n${columns(rows)}Capabilities\n  ${capabilities.join(", ") || "none"}\n${columns(loaded)}`;
}

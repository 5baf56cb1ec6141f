/** The three imports through which bytecode reaches a plugin. */
import type { Operation, Runtime } from "../../vm/index.ts";
import type { Registry } from "./registry.ts";

export type CallSettings = { readonly plugin: string; readonly service: string; readonly method: string };

/** A `<base: specifiers>` as it was written. */
export type Descriptor = { readonly base: string; readonly specifiers: readonly string[] };

export type ActSettings = {
  readonly plugin: string;
  readonly action: string;
  /** The one of the action's verbs that the statement uses. */
  readonly verb: string;
  readonly result: Descriptor;
  readonly source: Descriptor;
  readonly preposition: string;
};

export async function registryOf(runtime: Runtime): Promise<Registry> {
  return runtime.service((await import("./registry.ts")).Registry);
}

/** Its operand is the record of arguments. */
export const callService: Operation<CallSettings> = {
  name: "plugins.call",
  capabilities: ["plugins"],
  link: async (runtime, settings) => (await registryOf(runtime)).linkCall(settings),
};

/** Its operands are the object and the `with`; either may be unbound. */
export const runAction: Operation<ActSettings> = {
  name: "plugins.act",
  capabilities: ["plugins"],
  link: async (runtime, settings) => (await registryOf(runtime)).linkAction(settings),
};

/** Its settings are `Handle.name`, and its operands the value and the `with`. */
export const applyQualifier: Operation<string> = {
  name: "plugins.qualify",
  capabilities: ["plugins"],
  link: async (runtime, word) => (await registryOf(runtime)).linkQualifier(word),
};

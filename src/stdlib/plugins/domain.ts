import type { Data, Domain } from "../../vm/index.ts";
import type { Plugin } from "./definition.ts";
import { applyQualifier, callService, registryOf, runAction } from "./operations.ts";

/** The domain, with the plugins that an embedding Node program brings. They win over files of the same name. */
export function pluginsWith(embedded: readonly Plugin[]): Domain<Data> {
  return {
    name: "plugins",
    operations: [callService, runAction, applyQualifier],
    gather(project) {
      if (embedded.length === 0 && !project.files.some((file) => /^plugins\//i.test(file))) return undefined;
      return import("./compile/gather.ts").then(({ gatherPlugins }) => gatherPlugins(project, embedded));
    },
    // A plugin's code runs when it is loaded, whether or not a statement calls it.
    capabilities: ({ resources }) => (resources.plugins === undefined ? [] : ["plugins"]),
    start: async (runtime) => (await registryOf(runtime)).start(embedded),
  };
}

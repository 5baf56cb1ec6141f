/** An application's own services, actions and qualifiers. */
import { pluginsWith } from "./domain.ts";

export const plugins = pluginsWith([]);

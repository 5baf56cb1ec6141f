import { Origins } from "../http/media.ts";

/**
 * The markup that templates have rendered. Its values are escaped already, so `Write` must not escape it again.
 * Reached through `runtime.service(Pages)`.
 */
export class Pages extends Origins {}

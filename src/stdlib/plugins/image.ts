/** Plugins as an image holds them: the resource of this domain is a list of PluginImage. */
import type { Image } from "../../vm/index.ts";

/** What a plugin says that it has. */
export type Names = {
  readonly handle: string | null;
  readonly services: readonly ServiceNames[];
  readonly actions: readonly ActionNames[];
  readonly qualifiers: readonly QualifierNames[];
  /** The events that it listens to. A `*` at the end stands for any rest. */
  readonly events: readonly string[];
};

type ServiceNames = {
  readonly name: string;
  /** Null if the plugin does not list them. */
  readonly methods: readonly string[] | null;
  /** The C function that serves it, in a library that has `aro_plugin_init` in place of `aro_plugin_info`. */
  readonly symbol: string | null;
};

export type ActionNames = {
  readonly name: string;
  readonly verbs: readonly string[];
  readonly summary: string;
};

type QualifierNames = {
  readonly name: string;
  readonly summary: string;
  /** The kinds of value that it takes, by their names in a plugin's JSON. Without these it takes any. */
  readonly inputTypes?: readonly string[];
};

export type PluginFile = { readonly path: string; readonly bytes: Uint8Array };

/** What it takes to load a plugin. */
export type PluginCode = {
  readonly name: string;
  /** An "embedded" plugin has no files: the Node program that runs the image brings it. */
  readonly kind: "javascript" | "native" | "python" | "embedded";
  /** For a native plugin, such as "linux-x64". */
  readonly platform: string | null;
  /** The first is the one to load. */
  readonly files: readonly PluginFile[];
  /** For a Python plugin, the seconds that a call may take. */
  readonly timeout: number;
};

export type PluginImage = PluginCode & {
  /** The words that may stand before the dot. The first is the usual one. */
  readonly handles: readonly string[];
  readonly names: Names;
};

export const NO_NAMES: Names = { handle: null, services: [], actions: [], qualifiers: [], events: [] };

export function thisPlatform(): string {
  return `${process.platform}-${process.arch}`;
}

export function libraryExtension(): string {
  return { darwin: ".dylib", win32: ".dll" }[process.platform as string] ?? ".so";
}

export function pluginsIn({ resources }: Image): readonly PluginImage[] {
  return Array.isArray(resources.plugins) ? (resources.plugins as readonly PluginImage[]) : [];
}

/** As in the reference, a plugin that speaks JSON is also a service under its own name. */
export function servicesOf({ name, kind, names }: PluginImage): readonly ServiceNames[] {
  const isOwn = (service: ServiceNames): boolean => service.name.toLowerCase() === name.toLowerCase();
  return (kind === "native" || kind === "python") &&
    !names.services.some((service) => isOwn(service) || service.symbol)
    ? [...names.services, { name, methods: null, symbol: null }]
    : names.services;
}

export function serviceNames(plugin: PluginImage): string[] {
  return servicesOf(plugin).map(({ name }) => name.toLowerCase());
}

/** Whether one of a plugin's `events` covers an event. */
export function listensTo(pattern: string, event: string): boolean {
  return pattern.endsWith("*") ? event.startsWith(pattern.slice(0, -1)) : pattern === event;
}

/** The handle of a plugin that names none: tide-table becomes TideTable. */
export function pascalCase(name: string): string {
  return name.replace(/(?:^|[^\p{L}\d]+)([\p{L}\d])/gu, (_, first: string) => first.toUpperCase());
}

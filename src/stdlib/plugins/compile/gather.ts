/** Brings an application's plugins into its vocabulary and its image. */
import type { Project } from "../../../vm/index.ts";
import type { Plugin } from "../definition.ts";
import { NO_NAMES, pascalCase, type PluginCode, type PluginImage, serviceNames } from "../image.ts";
import { aroWords } from "./aro-words.ts";
import { discover, report } from "./discover.ts";
import { namesOf, outline, prepare, type Prepared } from "./prepare.ts";
import type { PluginSource } from "./source.ts";
import { type Unknown, unknownWords, wordsOf } from "./words.ts";

const RESERVED_HANDLE = "application";

export async function gatherPlugins(
  project: Project,
  embedded: readonly Plugin[],
): Promise<readonly PluginImage[] | undefined> {
  const found = await discover(project);
  const sources = found.filter((source) => typeof source !== "string");
  const gathering = new Gathering(project);
  for (const plugin of embedded) await gathering.addEmbedded(plugin);
  for (const name of found)
    if (typeof name === "string") gathering.unknown.push({ name, handles: [], hasBareVerbs: true });
  for (const source of inOrderOfNeed(project, sources))
    if (!embedded.some(({ name }) => name === source.name)) await gathering.add(source);
  if (gathering.unknown.length > 0) project.extend(unknownWords(gathering.unknown));
  // ARO sources are compiled with the application, and leave nothing to load.
  return gathering.plugins.length > 0 ? gathering.plugins : undefined;
}

/** A plugin comes after those that it depends on. */
function inOrderOfNeed(project: Project, sources: readonly PluginSource[]): PluginSource[] {
  const ordered: PluginSource[] = [];
  const visited = new Set<PluginSource>();
  const visit = (source: PluginSource): void => {
    if (visited.has(source)) return;
    visited.add(source);
    for (const { name, source: origin } of source.dependencies) {
      const needed = sources.find((other) => other.name === name);
      if (needed) visit(needed);
      else
        project.error(
          `the plugin ${source.name} needs the plugin ${name}`,
          { file: source.file },
          `aro add ${origin}`,
        );
    }
    ordered.push(source);
  };
  sources.forEach(visit);
  return ordered;
}

function handlesOf(name: string, declared: readonly string[], own: string | null): string[] {
  if (declared.length > 0) return [...declared];
  return [own ?? pascalCase(name), ...(own === null ? [name] : [])];
}

class Gathering {
  readonly plugins: PluginImage[] = [];
  readonly unknown: Unknown[] = [];
  readonly #project: Project;
  /** Which plugin has each name, handle and service. */
  readonly #owners = new Map<string, string>();

  constructor(project: Project) {
    this.#project = project;
  }

  async addEmbedded(plugin: Plugin): Promise<void> {
    const code: PluginCode = { name: plugin.name, kind: "embedded", platform: null, files: [], timeout: 0 };
    const names = await namesOf(code, plugin);
    const place = `(the plugin ${plugin.name})`;
    if (this.#claim("name", [plugin.name], place))
      this.#register({ ...code, names, handles: handlesOf(plugin.name, [], names.handle) }, place);
  }

  async add(source: PluginSource): Promise<void> {
    const project = this.#project;
    const { name, file, code } = source;
    if (!this.#claim("name", [name], file)) return;
    let handles = handlesOf(name, source.handles, null);
    if (code) {
      const prepared = await prepare(project, source, code).catch((error: unknown): Prepared => {
        report(project, name, file, error);
        return { code: outline(source, code), names: undefined };
      });
      const names = prepared.names ?? { ...NO_NAMES, actions: code.actions };
      if (!prepared.names)
        this.unknown.push({ name, handles: source.handles, hasBareVerbs: code.language !== "javascript" });
      handles = handlesOf(name, source.handles, names.handle);
      // A plugin that does not list its actions leaves that to its manifest.
      const actions = names.actions.length > 0 ? names.actions : code.actions;
      this.#register({ ...prepared.code, handles, names: { ...names, actions } }, file);
    }
    const known = project.headers.length;
    for (const aroFile of source.aroFiles) project.addSource(aroFile);
    const actions = project.headers
      .slice(known)
      .filter(({ activity }) => /^Action(?: takes)?$/.test(activity));
    if (actions.length === 0) return;
    const services = code ? [] : [name, ...handles].map((word) => word.toLowerCase());
    this.#claim("handle", handles, file);
    this.#claim("service", services, file);
    project.extend(aroWords(handles, services, actions));
  }

  #register(plugin: PluginImage, file: string): void {
    const { actions, qualifiers } = plugin.names;
    if (actions.length + qualifiers.length > 0) this.#claim("handle", plugin.handles, file);
    this.#claim("service", serviceNames(plugin), file);
    this.plugins.push(plugin);
    this.#project.extend(wordsOf(plugin));
  }

  /** Reports a word that another plugin has. Letter case is ignored, as it is in programs. */
  #claim(kind: "name" | "handle" | "service", words: readonly string[], file: string): boolean {
    for (const word of words) {
      const key = `${kind} ${word.toLowerCase()}`;
      const owner = key === `handle ${RESERVED_HANDLE}` ? "the language" : (this.#owners.get(key) ?? file);
      this.#owners.set(key, owner);
      if (owner === file) continue;
      this.#project.error(`the ${kind} "${word}" is taken by ${owner}`, { file });
      return false;
    }
    return true;
  }
}

/** plugin.yaml. Fields that are not read here, such as `author`, are allowed. */
import { posix } from "node:path";
import { LineCounter, type Node, parseDocument } from "yaml";
import { readInfo } from "../hosts/info.ts";
import type { ActionNames } from "../image.ts";
import { PluginProblem } from "./problem.ts";
import { type Language, PYTHON_TIMEOUT } from "./source.ts";

export const MANIFEST = "plugin.yaml";

/** A plugin's name becomes the name of a folder. */
export const PLUGIN_NAME = /^\w[\w.-]*$/;

interface Provision {
  readonly language: Language | "aro" | "templates";
  /** A file or a folder, relative to the plugin; "" for the plugin's own folder. */
  readonly path: string;
  /** More arguments for a C or C++ compiler. */
  readonly flags: readonly string[];
  readonly actions: readonly ActionNames[];
}

export interface Manifest {
  readonly name: string;
  readonly version: string;
  /** `handle`, and the older `handler` of each provision. */
  readonly handles: readonly string[];
  readonly timeout: number;
  readonly provides: readonly Provision[];
  /** The plugins that it needs, and the arguments of the `aro add` that installs each. */
  readonly dependencies: readonly { readonly name: string; readonly source: string }[];
}

const TYPES = new Map<unknown, Provision["language"]>([
  ["aro-files", "aro"],
  ["aro-templates", "templates"],
  ["typescript-plugin", "javascript"],
  ["javascript-plugin", "javascript"],
  ["c-plugin", "c"],
  ["cpp-plugin", "c"],
  ["rust-plugin", "rust"],
  ["swift-plugin", "swift"],
  ["python-plugin", "python"],
]);
const MAX_TIMEOUT = 86_400;

type Fields = Readonly<Record<string, unknown>>;
type Refuse = (path: readonly (string | number)[], message: string, hint?: string) => never;

function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null ? (value as Fields) : {};
}

export function readManifest(text: string): Manifest {
  const lineCounter = new LineCounter();
  // With the failsafe schema every scalar is text, so version 1.10 stays 1.10.
  const document = parseDocument(text, { lineCounter, prettyErrors: false, schema: "failsafe" });
  const [error] = document.errors;
  if (error)
    throw new PluginProblem(
      `has a malformed ${MANIFEST}: ${error.message}`,
      undefined,
      lineCounter.linePos(error.pos[0]).line,
    );
  const refuse: Refuse = (path, message, hint) => {
    const start = (document.getIn(path, true) as Node | undefined)?.range?.[0];
    throw new PluginProblem(message, hint, start === undefined ? undefined : lineCounter.linePos(start).line);
  };
  const {
    name,
    version,
    handle,
    timeout = PYTHON_TIMEOUT,
    provides,
    dependencies,
  } = fieldsOf(document.toJS());
  if (typeof name !== "string" || !PLUGIN_NAME.test(name))
    refuse(["name"], 'needs a "name" of letters, digits, dots and hyphens');
  if (!Array.isArray(provides) || provides.length === 0)
    refuse(["provides"], 'needs a "provides" list', "as in: provides: [{ type: c-plugin, path: src/ }]");
  if (!(Number(timeout) > 0 && Number(timeout) <= MAX_TIMEOUT))
    refuse(["timeout"], `needs a "timeout" in seconds, above 0 and up to ${MAX_TIMEOUT}`);
  const entries = provides.map(fieldsOf);
  return {
    name,
    version: typeof version === "string" ? version : "",
    handles: [handle, ...entries.map(({ handler }) => handler)].filter(
      (word): word is string => typeof word === "string" && word !== "",
    ),
    timeout: Number(timeout),
    provides: entries.map((entry, at) => readProvision(entry, at, refuse)),
    dependencies: Object.entries(fieldsOf(dependencies)).map(([needed, source]) => {
      const { git = "<git-url>", ref } = fieldsOf(source) as { git?: string; ref?: string };
      return { name: needed, source: ref ? `${git} --ref ${ref}` : git };
    }),
  };
}

function readProvision({ type, path = "", build, actions }: Fields, at: number, refuse: Refuse): Provision {
  const language = TYPES.get(type);
  if (!language)
    refuse(
      ["provides", at],
      `provides an unknown type, ${JSON.stringify(type ?? "")}`,
      `the types are ${[...TYPES.keys()].join(", ")}`,
    );
  const normal = typeof path === "string" ? posix.normalize(path).replace(/^\.\/?$|(?<=.)\/$/, "") : "..";
  if (/^(?:\/|\.\.(?:\/|$))/.test(normal))
    refuse(["provides", at, "path"], "has a path that leaves its folder");
  return {
    language,
    path: normal,
    flags: compilerFlags(fieldsOf(build)),
    actions: readInfo({ actions }).actions,
  };
}

function compilerFlags({ standard, include, flags, link, libs }: Fields): string[] {
  const listed = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : []);
  return [
    ...(typeof standard === "string" && standard.includes("++") ? [`-std=${standard}`] : []),
    ...listed(include).map((folder) => `-I${folder}`),
    ...listed(flags),
    // "-framework Security" is two arguments.
    ...[...listed(link), ...listed(libs)].flatMap((flag) => flag.split(/(?<=^-framework)\s+/)),
  ];
}

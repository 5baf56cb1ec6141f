/** Changes made while bundling, to dependencies and to the chunks. */
import { transformSync } from "esbuild";
import type { Plugin } from "rolldown";

/** Commander loads node:child_process, which takes milliseconds, for subcommands of a kind that `aro` has none of. */
export const lazyChildProcess: Plugin = {
  name: "lazy-child-process",
  transform(code, id) {
    if (!/commander[\\/]lib[\\/]command\.js$/.test(id)) return undefined;
    return code
      .replace("const childProcess = require('node:child_process');", "")
      .replaceAll("childProcess.", "require('node:child_process').");
  },
};

/**
 * V8 defines a base class's fields slowly when it has many subclasses, as ANTLR's contexts and states do. This turns
 * the fields into assignments. It also keeps the XPath lexer, which nothing uses, from building its tables on load.
 */
export const quickerAntlr: Plugin = {
  name: "quicker-antlr",
  transform(code, id) {
    if (!/antlr4ng[\\/]dist[\\/]index\.mjs$/.test(id)) return undefined;
    const unnamed = code
      .replaceAll(/static \{\s*__name\(this, "\w+"\);\s*\}/g, "")
      .replace("_XPathLexer._ATN.decisionToState", "[]");
    return transformSync(unnamed, {
      loader: "ts",
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    }).code;
  },
};

/** blessed has octal numbers and escapes of the old kind, which the bundler refuses and esbuild writes anew. */
export const withoutOctals: Plugin = {
  name: "without-octals",
  transform: (code, id) => (/blessed[\\/]lib[\\/]/.test(id) ? transformSync(code).code : undefined),
};

const GETTER =
  /^Object\.defineProperty\(exports, ["']([\w$]+)["'], \{\s*enumerable: true,\s*get: function ?\(\) \{\s*return ([\w$]+);\s*\}\s*\}\);/gm;
const CHUNK_IMPORT = /^const ([\w$]+) = require\(["']\.\/[^"']+["']\);/gm;

/**
 * Rolldown reaches what another chunk exports through a getter on a dictionary, at each use. This reads each import
 * once instead, which is right as long as no export is reassigned and no chunks import each other.
 */
export const directImports: Plugin = {
  name: "direct-imports",
  renderChunk(code) {
    let direct = code.replaceAll(GETTER, "exports.$1 = $2;");
    for (const [statement, chunk] of code.matchAll(CHUNK_IMPORT)) {
      const names = new Set<string>();
      const use = new RegExp(String.raw`(?<![\w$]|[^.]\.)${chunk.replaceAll("$", "\\$")}\.([\w$]+)`, "g");
      direct = direct.replaceAll(use, (_use, name: string) => (names.add(name), `${chunk}$${name}`));
      const bindings = Array.from(names, (name) => `${name}: ${chunk}$${name}`);
      direct = direct.replace(statement, () => `${statement} const { ${bindings.join(", ")} } = ${chunk};`);
    }
    return direct;
  },
  generateBundle(_options, bundle) {
    const visit = (file: string, path: readonly string[]): void => {
      if (path.includes(file)) this.error(`these chunks import each other: ${path.join(", ")}`);
      const chunk = bundle[file] as (typeof bundle)[string] | undefined;
      if (chunk?.type === "chunk") for (const imported of chunk.imports) visit(imported, [...path, file]);
    };
    for (const file of Object.keys(bundle)) visit(file, []);
  },
};

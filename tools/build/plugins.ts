/** Changes to dependencies, made while bundling, that alter nothing of what they do. */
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

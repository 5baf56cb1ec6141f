import type { Command } from "commander";

/** The subcommands, in the order of `aro --help`. The process exits when a command's action has finished. */
export const COMMANDS: Readonly<Record<string, () => Promise<{ define: (command: Command) => void }>>> = {
  run: () => import("./run.ts"),
  check: () => import("./check.ts"),
  test: () => import("./test.ts"),
  compile: () => import("./compile.ts"),
  vm: () => import("./vm.ts"),
  build: () => import("./build.ts"),
  keygen: () => import("./keygen.ts"),
  ship: () => import("./ship.ts"),
  inspect: () => import("./inspect.ts"),
  actions: () => import("./actions.ts"),
  bench: () => import("./bench.ts"),
  add: () => import("./add.ts"),
  remove: () => import("./remove.ts"),
  plugins: () => import("./plugins.ts"),
  new: () => import("./new.ts"),
  repl: () => import("./repl.ts"),
  debug: () => import("./debug.ts"),
  lsp: () => import("./lsp.ts"),
};

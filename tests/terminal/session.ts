import { expect } from "vitest";
import { type Files, folderWith } from "../support/application.ts";
import { ARO } from "../support/command.ts";
import { inTerminal, type TerminalOptions } from "../support/terminal.ts";

export const REDRAWING = ["xterm-256color", "tmux-256color"];

/**
 * Runs `aro` from a shell that prints a line before it, and afterwards its exit code and whether the terminal's
 * settings are as they were.
 */
export function shellRunning(args: string[], options?: TerminalOptions) {
  const script = `trap : INT TERM QUIT HUP; ulimit -c 0; was=$(stty -g); echo before; "$@"; code=$?
    [ "$(stty -g)" = "$was" ] && echo "exit $code" || echo "exit $code, with other settings"`;
  const terminal = inTerminal("sh", ["-c", script, "sh", process.execPath, ARO, ...args], options);
  return {
    ...terminal,
    /** All that the shell shows in the end, once it is certain that the terminal was given back. */
    async ending() {
      await terminal.exited;
      expect(terminal.emulator.buffer.active.type).toBe("normal");
      expect(terminal.cursorIsVisible()).toBe(true);
      expect(terminal.history()).toMatch(/^before\n(?:.*\n)*.*exit \d+$/);
      return terminal.history().slice("before\n".length);
    },
    shows: (text: string) => terminal.until(() => expect(terminal.screen()).toBe(text)),
  };
}

export function session(files: Files, options?: TerminalOptions) {
  return shellRunning(["run", folderWith(files)], options);
}

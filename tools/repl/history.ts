/** The lines of earlier sessions. A history that cannot be read or written is done without. */
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { HISTORY_LINES } from "../prompt/line-editor.ts";

export function defaultHistoryFile(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "aro", "history");
}

/** The newest first. */
export function readHistory(path: string): string[] {
  let lines: string[] = [];
  try {
    lines = readFileSync(path, "utf8").split("\n").filter(Boolean);
    if (lines.length > 2 * HISTORY_LINES) writeFileSync(path, `${lines.slice(-HISTORY_LINES).join("\n")}\n`);
  } catch {
    // There is none yet.
  }
  return lines.slice(-HISTORY_LINES).reverse();
}

export function addToHistory(path: string, line: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // What is typed may hold a password.
    appendFileSync(path, `${line}\n`, { mode: 0o600 });
  } catch {
    // The session still has its own history.
  }
}

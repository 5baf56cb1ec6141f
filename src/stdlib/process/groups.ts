/** The process groups that an application started, none of which may outlive it. */
import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { setTimeout as delay } from "node:timers/promises";

/**
 * Remembers the last line that it read, and kills those groups when its input ends. The system ends that input
 * however the application dies, even by SIGKILL.
 */
const WATCHDOG =
  'while read -r line; do groups=$line; done; for group in $groups; do kill -s KILL -- "-$group"; done';
/** An empty group's id may be used again, so it is soon forgotten. */
const PRUNE_INTERVAL_MS = 1000;

/** Whether the group had a process. */
export function signalGroup(group: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-group, signal);
  } catch {
    return false;
  }
}

export class ProcessGroups {
  readonly #groups = new Set<number>();
  #watchdog: Socket | undefined;
  #timer: NodeJS.Timeout | undefined;

  add(group: number): void {
    this.#groups.add(group);
    this.#watchdog ??= startWatchdog();
    this.#timer ??= setInterval(() => this.prune(), PRUNE_INTERVAL_MS).unref();
    this.#tell();
  }

  prune(): void {
    const { size } = this.#groups;
    for (const group of this.#groups) if (!signalGroup(group, 0)) this.#groups.delete(group);
    if (this.#groups.size < size) this.#tell();
  }

  /** Asks what is left to end, and kills what has not within `graceMs`. */
  async close(graceMs: number): Promise<void> {
    for (const group of this.#groups) signalGroup(group, "SIGTERM");
    for (const deadline = Date.now() + graceMs; this.#groups.size > 0 && Date.now() < deadline; this.prune())
      await delay(10);
    for (const group of this.#groups) signalGroup(group, "SIGKILL");
    this.#groups.clear();
    this.#tell();
    clearInterval(this.#timer);
    this.#watchdog?.end();
  }

  #tell(): void {
    this.#watchdog?.write(`${[...this.#groups].join(" ")}\n`);
  }
}

function startWatchdog(): Socket | undefined {
  const watchdog = spawn("/bin/sh", ["-c", WATCHDOG], {
    cwd: "/",
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  // Without it, an orderly shutdown still ends every group.
  const ignore = (): void => undefined;
  watchdog.on("error", ignore).unref();
  return (watchdog.stdin as Socket | undefined)?.on("error", ignore).unref();
}

/** Sees to it that the terminal is given back on every way out, and for as long as the process is suspended. */
import type { Runtime } from "../../vm/index.ts";

export interface Borrower {
  leave(): void;
  resume(): void;
  /** Leaves for good. */
  close(): void;
}

/** SIGINT and SIGTERM shut the application down in order. These would end the process where it stands. */
const FATAL_SIGNALS = ["SIGHUP", "SIGQUIT"] as const;

export class Custody {
  #borrowers: Borrower[] = [];

  constructor({ lifecycle }: Runtime) {
    lifecycle.onClose(this.#close);
    process.on("exit", this.#close).on("SIGTSTP", this.#suspend);
    for (const signal of FATAL_SIGNALS) process.on(signal, this.#die);
  }

  add(borrower: Borrower): void {
    this.#borrowers.push(borrower);
  }

  readonly #close = (): void => {
    process.off("exit", this.#close).off("SIGTSTP", this.#suspend);
    for (const signal of FATAL_SIGNALS) process.off(signal, this.#die);
    for (const borrower of this.#borrowers.splice(0)) borrower.close();
  };

  readonly #die = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) > 1) return;
    this.#close();
    process.kill(process.pid, signal);
  };

  /** With no listener the signal stops the process, and `kill` returns when it is continued. */
  readonly #suspend = (): void => {
    for (const borrower of this.#borrowers) borrower.leave();
    process.off("SIGTSTP", this.#suspend).kill(process.pid, "SIGTSTP");
    process.on("SIGTSTP", this.#suspend);
    for (const borrower of this.#borrowers) borrower.resume();
  };
}

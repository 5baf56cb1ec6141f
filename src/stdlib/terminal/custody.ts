/** Sees to it that the terminal is given back on every way out, while the process is suspended, and to a command. */
import type { Runtime } from "../../vm/index.ts";

interface Borrower {
  /** `toCommand` where another program will draw on the terminal, and the application goes on meanwhile. */
  leave(toCommand: boolean): void;
  resume(): void;
  /** Leaves for good. */
  close(): void;
}

/** SIGINT and SIGTERM shut the application down in order. These would end the process where it stands. */
const FATAL_SIGNALS = ["SIGHUP", "SIGQUIT"] as const;

export class Custody {
  readonly #borrowers: Borrower[] = [];
  /** Takes the terminal from the command that has it. */
  #detach: (() => void) | undefined;

  constructor({ lifecycle }: Runtime) {
    lifecycle.onClose(this.#close);
    process.on("exit", this.#close).on("SIGTSTP", this.#suspend);
    for (const signal of FATAL_SIGNALS) process.on(signal, this.#die);
  }

  add(borrower: Borrower): void {
    this.#borrowers.push(borrower);
  }

  /** While a command has the terminal, no borrower draws on it or reads from it. */
  get isLent(): boolean {
    return this.#detach !== undefined;
  }

  /** Lends the terminal to a command until the returned function is called. `attach` gives what undoes it. */
  lend(attach: () => () => void): () => void {
    for (const borrower of this.#borrowers) borrower.leave(true);
    this.#detach = attach();
    return () => {
      this.#endLoan();
      for (const borrower of this.#borrowers) borrower.resume();
    };
  }

  #endLoan(): void {
    this.#detach?.();
    this.#detach = undefined;
  }

  readonly #close = (): void => {
    this.#endLoan();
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
    const holders = this.isLent ? [] : this.#borrowers;
    for (const borrower of holders) borrower.leave(false);
    process.off("SIGTSTP", this.#suspend).kill(process.pid, "SIGTSTP");
    process.on("SIGTSTP", this.#suspend);
    for (const borrower of holders) borrower.resume();
  };
}

/** The `git` command, run in one directory without a shell. */
import { Fault, type Task } from "../../../vm/index.ts";
import { Children, type Completion } from "../children.ts";

const TIMEOUT_MS = 10 * 60_000;
/** Nobody is there to answer a prompt, and messages are read in English. */
const ENVIRONMENT = { GIT_TERMINAL_PROMPT: "0", GIT_EDITOR: "true", LC_ALL: "C" };
const SHOWN_CHARACTERS = 600;

export type Environment = Readonly<Record<string, string>>;

/** A text without the passwords of the URLs in it. */
export function withoutCredentials(text: string): string {
  return text.replaceAll(/(https?:\/\/)[^\s/]*@/gi, "$1");
}

export class GitCommand {
  readonly #task: Task;
  readonly #directory: string;

  constructor(task: Task, directory: string) {
    this.#task = task;
    this.#directory = directory;
  }

  /** Gives what it printed. */
  async run(args: readonly string[], environment: Environment = {}): Promise<string> {
    const completion = await this.#start(args, environment);
    if (completion.exitCode !== 0) throw this.#fault(completion);
    return completion.stdout;
  }

  /** For a question, which exit code 1 answers with "none". */
  async ask(args: readonly string[]): Promise<string | undefined> {
    const completion = await this.#start(args, {});
    if (completion.exitCode === 1) return undefined;
    if (completion.exitCode !== 0) throw this.#fault(completion);
    return completion.stdout.trim();
  }

  #start(args: readonly string[], environment: Environment): Promise<Completion> {
    this.#task.throwIfCancelled();
    if (args.some((argument) => argument.includes("\0")))
      throw new Fault("git cannot be given a NUL character");
    return this.#task.runtime.service(Children).run(this.#task, {
      file: "git",
      args,
      directory: this.#directory,
      environment: { ...ENVIRONMENT, ...environment },
      timeoutMs: TIMEOUT_MS,
    });
  }

  #fault({ trouble, stdout, stderr }: Completion): Fault {
    if (trouble !== undefined) return new Fault(`git ${trouble}`);
    if (stderr.includes("not a git repository"))
      return new Fault(`${JSON.stringify(this.#directory)} is not in a git repository`);
    const lines = [stderr, stdout.match(/^(?:CONFLICT|no(?:thing| changes) ).*/gm)?.join("\n") ?? ""]
      .flatMap((printed) => printed.split("\n"))
      .map((line) => line.replace(/^(?:fatal|error):/, "").trim())
      .filter((line) => line !== "" && !line.startsWith("hint:"));
    return new Fault(
      `git says: ${withoutCredentials(lines.join("; ") || "it failed").slice(0, SHOWN_CHARACTERS)}`,
    );
  }
}

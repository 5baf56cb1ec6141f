/** A Python plugin, in one child process that serves a call at a time. One that dies or hangs is started afresh. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { Fault } from "../../../vm/index.ts";
import type { PluginCode } from "../image.ts";
import type { Surroundings } from "./host.ts";
import type { Channel } from "./json.ts";
import { PYTHON_PROGRAM } from "./python-program.ts";
import { unpack, type Unpacked } from "./unpack.ts";

const PYTHON = process.platform === "win32" ? "python" : "python3";
/** Importing a large package takes longer than a call should. */
const LOAD_SECONDS = 120;

type Request = readonly [entry: string, name: string | null, text: string | null];

class Interpreter {
  isAlive = true;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #exited: Promise<unknown>;
  #waiting: { resolve(reply: string | null): void; reject(error: Fault): void } | undefined;

  constructor(entry: string, surroundings: Surroundings) {
    const child = (this.#child = spawn(PYTHON, ["-u", "-B", "-c", PYTHON_PROGRAM, entry], {
      env: surroundings.env,
    }));
    this.#exited = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
    child.on("error", ({ code, message }: NodeJS.ErrnoException) =>
      this.#end(code === "ENOENT" ? `it needs ${PYTHON}, which is not installed` : message),
    );
    child.on("exit", (code, signal) => this.#end(`its process ended with ${signal ?? `exit code ${code}`}`));
    // Writing to a process that has ended is reported by its exit.
    child.stdin.on("error", () => undefined);
    child.stderr.setEncoding("utf8").on("data", (text: string) => surroundings.output().writeError(text));
    createInterface({ input: child.stdout }).on("line", (line) => this.#receive(line));
  }

  send(request: Request, seconds: number): Promise<string | null> {
    const timer = setTimeout(
      () => this.#end(`it gave no reply within ${seconds} s, and was stopped`),
      seconds * 1000,
    );
    return new Promise<string | null>((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#child.stdin.write(`${JSON.stringify(request)}\n`);
    }).finally(() => clearTimeout(timer));
  }

  get isBusy(): boolean {
    return this.#waiting !== undefined;
  }

  async stop(): Promise<void> {
    if (this.isBusy) this.#end("the application ended");
    this.#child.stdin.end();
    await this.#exited;
  }

  #receive(line: string): void {
    // Python's own start-up may print before the program has taken over the output.
    if (!/^\[(?:null|")/.test(line)) return;
    const [reply, problem] = JSON.parse(line) as [string | null, string?];
    if (problem === undefined) this.#waiting?.resolve(reply);
    else this.#waiting?.reject(new Fault(problem));
    this.#waiting = undefined;
  }

  #end(reason: string): void {
    this.isAlive = false;
    this.#child.kill("SIGKILL");
    this.#waiting?.reject(new Fault(reason));
    this.#waiting = undefined;
  }
}

export class PythonChannel implements Channel {
  readonly #timeout: number;
  readonly #surroundings: Surroundings;
  readonly #files: Unpacked;
  #interpreter: Interpreter | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #state: "loaded" | "started" | "closed" = "loaded";

  constructor({ files, timeout }: PluginCode, surroundings: Surroundings) {
    this.#timeout = timeout;
    this.#surroundings = surroundings;
    this.#files = unpack(files);
  }

  info(): Promise<string | null> {
    return this.#enqueue((python) => python.send(["info", null, null], LOAD_SECONDS));
  }

  start(): Promise<unknown> {
    this.#state = "started";
    return this.#enqueue(() => Promise.resolve(null));
  }

  execute(action: string, input: string): Promise<string | null> {
    return this.#request(["execute", action, input]);
  }

  qualifier(name: string, input: string): Promise<string | null> {
    return this.#request(["qualifier", name, input]);
  }

  event(name: string, payload: string): Promise<unknown> {
    return this.#request(["on_event", name, payload]);
  }

  async close(): Promise<void> {
    const python = this.#interpreter;
    const wasStarted = this.#state === "started";
    this.#state = "closed";
    try {
      if (wasStarted && python?.isAlive && !python.isBusy)
        await python.send(["shutdown", null, null], this.#timeout);
    } finally {
      await python?.stop();
      this.#files.remove();
    }
  }

  #request(request: Request): Promise<string | null> {
    return this.#enqueue((python) => python.send(request, this.#timeout));
  }

  /** A call's time starts when its turn comes, so one that hangs takes no other call with it. */
  #enqueue(send: (python: Interpreter) => Promise<string | null>): Promise<string | null> {
    const reply = this.#queue.then(async () => send(await this.#running()));
    this.#queue = reply.catch(() => undefined);
    return reply;
  }

  async #running(): Promise<Interpreter> {
    if (this.#state === "closed") throw new Fault("the application has ended");
    if (this.#interpreter?.isAlive) return this.#interpreter;
    const python = (this.#interpreter = new Interpreter(this.#files.entry, this.#surroundings));
    try {
      if (this.#state === "started") await python.send(["init", null, null], LOAD_SECONDS);
    } catch (error) {
      await python.stop();
      throw error;
    }
    return python;
  }
}

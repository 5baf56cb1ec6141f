/** Expressions and statements typed at a stop, compiled by the compiler and run inside the stopped application. */
import { compile } from "../../src/compiler/index.ts";
import { allDomains } from "../../src/stdlib/index.ts";
import type { Awaitable, Runtime, Task, Value } from "../../src/vm/index.ts";
import { Grafts } from "../prompt/graft.ts";
import { answerOf, parseInput, Rejection } from "../prompt/input.ts";

/** Keeps what an evaluation binds apart from the program's own globals. */
const PRIVATE = "\0";

/** Gives undefined for a statement without a result. */
export type Evaluation = (variables: ReadonlyMap<string, Value>) => Awaitable<Value | undefined>;

export class Evaluator {
  readonly #runtime: Runtime;
  readonly #tasks = new WeakSet<Task>();

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** Whether an evaluation caused this task, which must then run while all else stands still. */
  owns(task: Task): boolean {
    return this.#tasks.has(task.root);
  }

  /** Throws a Rejection if the text does not compile with these variables. */
  async prepare(text: string, names: readonly string[]): Promise<Evaluation> {
    const file = parseInput("input", text);
    if (file.featureSets.length > 0 || file.imports.length > 0)
      throw new Error("only expressions and statements can be evaluated");
    const { image, diagnostics } = await compile(".", await allDomains(), {
      script: { file, variables: new Set(names) },
    });
    if (!image) throw new Rejection(diagnostics);
    const grafts = this.#runtime.service(Grafts);
    const featureSet = await grafts.add(image, PRIVATE);
    const name = answerOf(file);
    const answer = (): Value | undefined =>
      name !== undefined && image.globals.includes(name) ? grafts.get(PRIVATE + name) : undefined;
    return (variables) => {
      for (const global of image.globals) grafts.set(PRIVATE + global, variables.get(global));
      const task = featureSet.newTask();
      this.#tasks.add(task);
      const result = featureSet.run(task, []);
      return result instanceof Promise ? result.then(answer) : answer();
    };
  }
}

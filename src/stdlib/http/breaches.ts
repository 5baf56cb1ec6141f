/** The warnings of `aro run` for responses that break their contract. The responses are sent all the same. */
import type { Runtime, Value } from "../../vm/index.ts";
import type { ContractOperation, ContractResponse } from "../contract/model.ts";
import { describeProblems } from "../contract/problems.ts";
import type { Rule } from "../contract/schemas.ts";
import type { Exchange } from "./exchange.ts";

const MAX_WARNINGS = 100;

export class Breaches {
  readonly #runtime: Runtime;
  readonly #operation: ContractOperation;
  readonly #reported = new Set<string>();

  constructor(runtime: Runtime, operation: ContractOperation) {
    this.#runtime = runtime;
    this.#operation = operation;
  }

  checkHead(code: number, declared: ContractResponse | undefined, exchange: Exchange): void {
    if (!declared && this.#operation.responses.length > 0) this.report(code, "it declares no such status");
    for (const { name, required } of declared?.headers ?? [])
      if (required && exchange.header(name.toLowerCase()) === undefined)
        this.report(code, `the header ${name} is required`);
  }

  checkBody(code: number, rule: Rule, body: Value): void {
    const problems = rule.problems(body);
    if (problems) this.report(code, describeProblems(problems.slice(0, 5), "the body"));
  }

  /** Each once. */
  report(code: number, breach: string): void {
    const line = `warning: the ${code} response of ${this.#operation.id} breaks the contract: ${breach}\n`;
    if (this.#reported.has(line) || this.#reported.size >= MAX_WARNINGS) return;
    this.#reported.add(line);
    this.#runtime.output.writeError(line);
  }
}

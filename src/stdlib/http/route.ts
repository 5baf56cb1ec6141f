/** One operation of the contract: from a request, through its feature set, to the answer. */
import { Fault, type FeatureSet, type Outcome, type Task, type Value } from "../../vm/index.ts";
import type { ContractOperation } from "../contract/model.ts";
import { BodyReader } from "./body.ts";
import type { Exchange } from "./exchange.ts";
import { ResponseHeaders } from "./headers.ts";
import { INPUTS } from "./inputs.ts";
import { Parameters } from "./parameters.ts";
import { Responder } from "./responder.ts";
import { requireCredentials } from "./security.ts";
import type { Site } from "./site.ts";
import { routeTrigger } from "./triggers.ts";
import { badRequest, type Violation } from "./violations.ts";

export class Route {
  readonly operation: ContractOperation;
  readonly #site: Site;
  readonly #featureSet: FeatureSet<null> | undefined;
  readonly #inputs: readonly ((exchange: Exchange) => Value)[];
  readonly #parameters: Parameters;
  readonly #body: BodyReader;
  readonly #readsBody: boolean;
  readonly #responder: Responder;
  readonly #headers: ResponseHeaders;

  constructor(site: Site, operation: ContractOperation) {
    this.operation = operation;
    this.#site = site;
    this.#featureSet = site.runtime.triggeredBy(routeTrigger).find(({ name }) => name === operation.id);
    const names = (this.#featureSet?.inputs ?? []) as (keyof typeof INPUTS)[];
    this.#inputs = names.map((name) => INPUTS[name]);
    this.#parameters = new Parameters(operation, site.schemas);
    this.#body = new BodyReader(operation, site.schemas);
    this.#readsBody = this.#body.isDeclared || names.includes("request") || names.includes("body");
    this.#responder = new Responder(site, operation);
    this.#headers = site.runtime.service(ResponseHeaders);
  }

  /** Loads the libraries that it needs, so that no request waits for one. */
  async load(): Promise<void> {
    if (this.#parameters.validates || this.#body.validates) await this.#site.schemas?.load();
    await this.#responder.load();
  }

  /** Throws a Refusal if the request has no credentials; gives what is wrong with its parameters. */
  admit(exchange: Exchange): Violation[] {
    const violations: Violation[] = [];
    exchange.route = this;
    if (this.operation.security.length > 0) requireCredentials(exchange, this.operation.security);
    this.#parameters.read(exchange, violations);
    return violations;
  }

  serve(exchange: Exchange): void {
    const violations = this.admit(exchange);
    if (!this.#featureSet) exchange.refuse(501, "Not Implemented", { operationId: this.operation.id });
    else if (this.#readsBody) this.#body.read(exchange, violations, () => this.#run(exchange, violations));
    else this.#run(exchange, violations);
  }

  #run(exchange: Exchange, violations: readonly Violation[]): void {
    if (violations.length > 0) return exchange.fail(badRequest(violations));
    const featureSet = this.#featureSet!;
    const task = featureSet.newTask();
    const values = this.#inputs.map((input) => input(exchange));
    let result;
    try {
      result = featureSet.run(task, values);
    } catch (error) {
      return this.#fail(exchange, task, error);
    }
    if (result instanceof Promise) this.#await(exchange, task, result);
    else this.#answer(exchange, task, result);
  }

  /** The feature set runs to its end even if the client goes away, so that it never stops between two writes. */
  #await(exchange: Exchange, task: Task, result: Promise<Outcome | undefined>): void {
    const { timeout } = exchange.settings;
    const timer = setTimeout(() => {
      task.cancel(new Fault(`the request took longer than ${timeout} ms`, "GatewayTimeout"));
      exchange.refuse(504, `The request took longer than ${timeout} ms.`);
    }, timeout).unref();
    exchange.hold();
    void result
      .then((outcome) => this.#answer(exchange, task, outcome))
      .catch((error: unknown) => this.#fail(exchange, task, error))
      .finally(() => clearTimeout(timer));
  }

  #answer(exchange: Exchange, task: Task, outcome: Outcome | undefined): void {
    this.#headers.apply(task, exchange);
    this.#responder.answer(exchange, task, outcome);
  }

  /** Headers go with a Throw, as a Retry-After should, but a cookie is not set by a request that broke. */
  #fail(exchange: Exchange, task: Task, error: unknown): void {
    if (/^(?:throw|raise|fail)$/.test((error as { verb?: string }).verb ?? ""))
      this.#headers.apply(task, exchange);
    exchange.fail(error);
  }
}

/** Checks an application's feature sets: what triggers each, that their names fit together, and their bodies. */
import { type Data, START_TRIGGER, type Trigger } from "../../vm/index.ts";
import type { Application } from "../project/application.ts";
import type { Names } from "../project/script.ts";
import { type FeatureSetNode, resultNames, statementsIn } from "../syntax/tree.ts";
import { assign, operate, Routine, scoped, type Step, type Variable, UNBOUND } from "../tree.ts";
import { Context, type Surroundings, type UserAction } from "./context.ts";
import { GuardExpressions } from "./elements.ts";
import { Expressions } from "./expressions.ts";
import type { Scope } from "./scope.ts";
import { checkBlock } from "./statements.ts";

export interface CheckedFeatureSet {
  readonly node: FeatureSetNode;
  readonly role: Trigger | "action" | "plain";
  readonly settings: Data;
  readonly routine: Routine;
}

const ACTION_ACTIVITY = /^Action(?: takes)?$/;

export function isTest({ role }: CheckedFeatureSet): boolean {
  return typeof role === "object" && role.test === true;
}

function isStart({ role }: CheckedFeatureSet): boolean {
  return typeof role === "object" && role.name === START_TRIGGER;
}

function classify(node: FeatureSetNode, application: Application): CheckedFeatureSet {
  const isAction = ACTION_ACTIVITY.test(node.activity);
  const found = isAction ? undefined : application.lexicon.trigger(node, application);
  const returns = isAction ? "reply" : found && !found.trigger.replies ? "nothing" : "outcome";
  const routine = new Routine(node.name, node.source, returns);
  if (isAction) routine.addParameter("input");
  return {
    node,
    routine,
    role: isAction ? "action" : (found?.trigger ?? "plain"),
    settings: found?.settings ?? null,
  };
}

class Checker implements Surroundings {
  readonly application: Application;
  readonly featureSets: CheckedFeatureSet[];
  readonly actions = new Map<string, UserAction>();
  readonly published = new Set<string>();
  readonly given = new Set<string>();
  start: Scope | undefined;
  /** The scope of Application-Start, from when its check begins. */
  #starting: Scope | undefined;
  readonly #progress = new Map<CheckedFeatureSet, "started" | "done">();

  constructor(application: Application) {
    this.application = application;
    this.featureSets = application.headers.map((node) => classify(node, application));
    for (const featureSet of this.featureSets) {
      const { node, routine, role } = featureSet;
      if (role === "action" && !this.actions.has(node.name))
        this.actions.set(node.name, { node, routine, takes: node.guard?.split(":")[0].trim() });
      if (isTest(featureSet)) for (const name of resultNames(node.body)) this.given.add(name);
      for (const statement of statementsIn(node.body))
        if (statement.kind === "publication") this.published.add(statement.external.name);
    }
  }

  routineNamed(name: string): Routine | undefined {
    const featureSet = this.featureSets.find(
      (candidate) => candidate.node.name === name && candidate.role !== "action",
    );
    // What Application-Start runs sees the variables that it has so far.
    const { start } = this;
    this.start ??= this.#starting;
    if (featureSet) this.check(featureSet);
    this.start = start;
    return featureSet && this.#progress.get(featureSet) === "done" ? featureSet.routine : undefined;
  }

  check(featureSet: CheckedFeatureSet): void {
    if (this.#progress.has(featureSet)) return;
    this.#progress.set(featureSet, "started");
    const { node, routine, role } = featureSet;
    const context = new Context(this, routine, role);
    if (node.condition) {
      context.markSite({ start: node.start, end: node.condition.end });
      const input = typeof role === "object" ? role.guardInput : undefined;
      const condition = (input ? new GuardExpressions(context, input) : new Expressions(context)).condition(
        node.condition,
      );
      const skip = scoped([role === "action" ? plainFinish() : { kind: "return", value: UNBOUND }]);
      context.add({ kind: "if", value: operate("Not", condition), body: skip, otherwise: scoped([]) });
    }
    const shared = isStart(featureSet) ? this.application.script?.variables : undefined;
    if (shared) restore(context, shared);
    if (isStart(featureSet)) this.#starting ??= context.root;
    checkBlock(context, node.body);
    if (shared) for (const variable of context.root.variables) variable.global = variable.name || undefined;
    if (role === "action" && !context.ended) context.add(plainFinish());
    if (isStart(featureSet)) this.start ??= context.root;
    this.#progress.set(featureSet, "done");
  }
}

/** Gives a script the variables that it uses of those before it. They are known but not bound, so may be bound again. */
function restore(context: Context, names: Names): void {
  const body = scoped([]);
  context.add({ kind: "block", body });
  const declare = (name: string): Variable => {
    const variable = context.root.declare(name);
    variable.offered = true;
    body.steps.push(assign(variable, { kind: "global", name, operands: [] }));
    return variable;
  };
  context.root.earlier = { names, declare };
}

function plainFinish(): Step {
  return { kind: "finish", status: "OK", reason: "", source: "implied", value: UNBOUND };
}

/** A name may be used again in another file, unless something finds the feature set by it. */
function checkNames(featureSets: readonly CheckedFeatureSet[], { diagnostics }: Application): void {
  const seen = new Map<string, FeatureSetNode>();
  for (const featureSet of featureSets) {
    const { node, role, settings } = featureSet;
    const isUnique = role === "action" || (typeof role === "object" && role.unique);
    const key = isUnique
      ? JSON.stringify([typeof role === "object" && role.name, node.name, settings])
      : `${node.source.path}\n${node.name}\n${node.activity}\n${node.guard}`;
    const first = seen.get(key);
    if (!first) seen.set(key, node);
    else {
      const hint = `the first is at ${first.source.path}:${first.source.position(first.start).line}`;
      diagnostics.error(
        isStart(featureSet)
          ? "an application has only one Application-Start"
          : `${node.name} is defined twice`,
        node.source,
        node,
        hint,
      );
    }
  }
}

export function checkApplication(application: Application, needsStart: boolean): CheckedFeatureSet[] {
  const checker = new Checker(application);
  const { featureSets } = checker;
  const start = featureSets.find(isStart);
  // After a syntax error the missing feature set may just be the broken one.
  if (!start && needsStart && application.diagnostics.errorCount === 0) {
    const near = featureSets.find(({ node }) => /^app(?:lication)?[-_ ]?start$/i.test(node.name))?.node;
    application.diagnostics.error(
      "the application has no Application-Start",
      near?.source,
      near,
      near ? "did you mean Application-Start?" : "add one: (Application-Start: My App) { … }",
    );
  }
  checkNames(featureSets, application);
  if (start) checker.check(start);
  for (const featureSet of featureSets) checker.check(featureSet);
  application.templates?.checkUnused(checker);
  return featureSets;
}

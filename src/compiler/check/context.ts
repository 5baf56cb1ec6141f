/** The state of checking one feature set. The other files of this folder are functions over it. */
import type { Trigger } from "../../vm/index.ts";
import type { Application } from "../project/application.ts";
import type { Source, Span } from "../project/source.ts";
import type { Block, FeatureSetNode } from "../syntax/tree.ts";
import type { TemplateWriter } from "../templates/writer.ts";
import { assign, read, Routine, type Scoped, type Step, type Term, Variable } from "../tree.ts";
import { Bindings, Scope } from "./scope.ts";

const STATEMENT_TEXT_LENGTH = 300;

export interface UserAction {
  readonly node: FeatureSetNode;
  readonly routine: Routine;
  /** The field that `from <value>` fills. */
  readonly takes: string | undefined;
}

/** What every feature set may refer to. */
export interface Surroundings {
  readonly application: Application;
  readonly actions: ReadonlyMap<string, UserAction>;
  readonly published: ReadonlySet<string>;
  /** Application-Start's variables, once it has been checked. */
  start: Scope | undefined;
  /** The names that tests bind, which the feature sets that they run may read. */
  readonly given: ReadonlySet<string>;
  /** A feature set that is no action, checked; undefined if there is none, or it is being checked. */
  routineNamed(name: string): Routine | undefined;
}

export interface Loop {
  readonly kind: "for" | "parallel" | "while";
  readonly scope: Scope;
  readonly body: Block;
}

export class Context {
  readonly surroundings: Surroundings;
  readonly source: Source;
  /** The feature set's own routine and outermost scope. */
  readonly root: Scope;
  readonly role: Trigger | "action" | "plain";
  readonly bindings = new Bindings();
  readonly loops: Loop[] = [];
  /** Variables that a `for` loop changed for one round only, and where. */
  readonly reverted = new Map<Variable, Span>();
  /** The scopes of the loops that have ended. */
  readonly closedScopes: Scope[] = [];
  scope: Scope;
  /** Where steps are being added. */
  body: Scoped;
  /** Whether control cannot get to this point. */
  ended = false;
  /** Set where the routine is a template. */
  template: TemplateWriter | undefined;

  constructor(surroundings: Surroundings, routine: Routine, role: Context["role"]) {
    this.surroundings = surroundings;
    this.source = routine.source;
    this.role = role;
    this.root = this.scope = new Scope(routine, this.bindings);
    this.body = routine.body = { variables: this.root.variables, steps: [] };
  }

  get application(): Application {
    return this.surroundings.application;
  }

  error(message: string, span: Span, hint?: string): void {
    this.application.diagnostics.error(message, this.source, span, hint);
  }

  warn(message: string, span: Span, hint?: string): void {
    this.application.diagnostics.warn(message, this.source, span, hint);
  }

  alert(message: string, span: Span, hint?: string): void {
    this.application.diagnostics.alert(message, this.source, span, hint);
  }

  add(step: Step): void {
    this.body.steps.push(step);
  }

  /** Makes the steps that follow belong to this statement. `opening` makes a statement of a template's tag. */
  markSite(span: Span, opening = ""): void {
    const end = Math.min(span.end, span.start + 4 * STATEMENT_TEXT_LENGTH);
    const whole = opening + this.source.excerpt({ start: span.start, end });
    const text =
      whole.length > STATEMENT_TEXT_LENGTH
        ? `${whole.slice(0, STATEMENT_TEXT_LENGTH).replace(/\p{Cs}$/u, "")}…`
        : whole;
    const { line, column } = this.source.position(span.start);
    this.add({ kind: "site", site: { line, column, text } });
  }

  /** The steps that `check` adds, kept apart. */
  collect(check: () => void, variables: Variable[] = []): Scoped {
    const outer = this.body;
    const inner = (this.body = { variables, steps: [] });
    check();
    this.body = outer;
    return inner;
  }

  /** Checks in another scope, and returns the steps added there. */
  within(scope: Scope, check: () => void): Scoped {
    const outer = this.scope;
    this.scope = scope;
    const body = this.collect(check, scope.variables);
    this.scope = outer;
    this.closedScopes.push(scope);
    return body;
  }

  /** Checks paths of which exactly one is taken. */
  branches(...paths: (() => void)[]): Scoped[] {
    const wasEnded = this.ended;
    const bodies: Scoped[] = [];
    const onward = paths.flatMap((path) => {
      this.ended = false;
      const changes = this.bindings.branch(() => bodies.push(this.collect(path)));
      return this.ended ? [] : [changes];
    });
    this.bindings.join(onward);
    this.ended = wasEnded || onward.length === 0;
    return bodies;
  }

  /** Adds steps that run only if the condition holds. */
  when(condition: Term, check: () => void, otherwise = (): void => {}): void {
    const [body, other] = this.branches(check, otherwise);
    this.add({ kind: "if", value: condition, body, otherwise: other });
  }

  /** Computes a term now, into a variable that lives as long as the current steps. */
  keep(term: Term): Term {
    if (term.kind === "constant") return term;
    const variable = this.temporary();
    this.add(assign(variable, term));
    return read(variable);
  }

  temporary(): Variable {
    const variable = new Variable("", this.scope.routine);
    this.body.variables.push(variable);
    return variable;
  }

  /** A closure over an element and its position. `check` adds its steps. */
  closure(
    check: (element: Variable, position: Variable, scope: Scope) => void,
  ): Term & { readonly routine: Routine } {
    const { returns } = this.root.routine;
    const routine = new Routine(
      "",
      this.source,
      returns === "nothing" ? "outcome" : returns,
      this.scope.routine,
    );
    const scope = new Scope(routine, this.bindings, this.scope);
    const [element, position] = [routine.addParameter(""), routine.addParameter("")];
    const wasEnded = this.ended;
    this.bindings.branch(() => (routine.body = this.within(scope, () => check(element, position, scope))));
    this.ended = wasEnded;
    return { kind: "closure", routine, operands: scope.captures };
  }
}

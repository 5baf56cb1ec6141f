/** The variables that a statement can see, and whether each is bound by the time it runs. */
import type { Names } from "../project/script.ts";
import type { Span } from "../project/source.ts";
import { read, type Routine, type Term, Variable } from "../tree.ts";

type Certainty = "possibly" | "certainly";
type Changes = Map<Variable, Certainty | undefined>;

/** Which variables are bound on the path being checked. Branches are undone from a trail, to stay linear. */
export class Bindings {
  readonly #state: Changes = new Map();
  #trail: Changes = new Map();

  of(variable: Variable): Certainty | undefined {
    return this.#state.get(variable);
  }

  set(variable: Variable, certainty: Certainty): void {
    if (!this.#trail.has(variable)) this.#trail.set(variable, this.#state.get(variable));
    this.#state.set(variable, certainty);
  }

  /** Checks a path that may not be taken. What it bound is undone, and returned for `join`. */
  branch(check: () => void): Changes {
    const outer = this.#trail;
    this.#trail = new Map();
    check();
    const changes: Changes = new Map();
    for (const [variable, before] of this.#trail) {
      changes.set(variable, this.#state.get(variable));
      this.#state.set(variable, before);
    }
    this.#trail = outer;
    return changes;
  }

  /** Goes on after one of these paths was taken. */
  join(paths: readonly Changes[]): void {
    for (const path of paths) {
      for (const variable of path.keys()) {
        const always = paths.every((other) => (other.get(variable) ?? this.of(variable)) === "certainly");
        this.set(variable, always ? "certainly" : "possibly");
      }
    }
  }
}

/** A feature set's body, a round of a `for` loop, or a closure. `match` and `while` have no scope of their own. */
export class Scope {
  readonly routine: Routine;
  readonly parent: Scope | undefined;
  readonly variables: Variable[] = [];
  /** Outer variables that a statement in here changes, and where, if the statement names them as its result. */
  readonly changed = new Map<Variable, Span | undefined>();
  /** For a closure: the values of its parameters after the element and its position. */
  readonly captures: Term[] = [];
  /** For a script: the names that those before it bound, and how to declare one when it is first asked for. */
  earlier: { readonly names: Names; declare(name: string): Variable } | undefined;
  readonly #names = new Map<string, Variable>();
  readonly #captured = new Map<Variable, Variable>();
  readonly #bindings: Bindings;

  constructor(routine: Routine, bindings: Bindings, parent?: Scope) {
    this.routine = routine;
    this.#bindings = bindings;
    this.parent = parent;
  }

  /** Names a variable; one without a name is only given a place. */
  declare(name: string, declaration?: Span): Variable {
    const variable = new Variable(name, this.routine);
    variable.declaration = declaration;
    this.variables.push(variable);
    return this.expose(name, variable);
  }

  /** Names a variable that has its place already, such as a parameter. */
  expose(name: string, variable: Variable): Variable {
    if (name !== "") this.#names.set(name, variable);
    return variable;
  }

  own(name: string): Variable | undefined {
    return this.#names.get(name) ?? (this.earlier?.names.has(name) ? this.earlier.declare(name) : undefined);
  }

  /** The variable where it was declared, which may be outside this closure. */
  lookUp(name: string): Variable | undefined {
    return this.own(name) ?? this.parent?.lookUp(name);
  }

  /** The variable itself, or this closure's copy of it. */
  reach(variable: Variable): Variable {
    if (variable.routine === this.routine || !this.parent) return variable;
    if (this.parent.routine === this.routine) return this.parent.reach(variable);
    let copy = this.#captured.get(variable);
    if (!copy) {
      const outer = this.parent.reach(variable);
      outer.mayBeUnbound ||= this.#bindings.of(outer) !== "certainly";
      copy = this.capture(read(outer), variable.name);
      copy.declaration = variable.declaration;
      this.#captured.set(variable, copy);
    }
    // Noted on every path that reaches it, since a branch that made the copy has been undone since.
    const certainty = this.#bindings.of(variable);
    if (certainty && !this.#bindings.of(copy)) this.#bindings.set(copy, certainty);
    return copy;
  }

  /** A parameter of this closure, whose value is computed once, outside it. */
  capture(value: Term, name = ""): Variable {
    this.captures.push(value);
    const parameter = this.routine.addParameter(name);
    parameter.origins.push(value);
    return parameter;
  }

  names(): string[] {
    return [
      ...new Set([...(this.parent?.names() ?? this.earlier?.names.keys() ?? []), ...this.#names.keys()]),
    ];
  }
}

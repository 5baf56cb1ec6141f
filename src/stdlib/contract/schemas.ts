/** The contract's schemas in a running application. */
import type { Runtime, Value } from "../../vm/index.ts";
import { conformer, type Direction, isWithheld } from "./conform.ts";
import { type Contract, mapSubschemas, type Schema, type SchemaId } from "./model.ts";
import { type Outline, Outlines } from "./outline.ts";
import { asJson, type Check, type Engine, type Problem } from "./problems.ts";

/** One schema, for values that travel one way. */
export interface Rule {
  readonly outline: Outline;
  /** Nothing for a valid value. */
  problems(value: Value): Problem[] | undefined;
  conform(value: Value): Value;
}

function canGenerateCode(): boolean {
  try {
    // oxlint-disable-next-line typescript/no-implied-eval
    return typeof new Function("") === "function";
  } catch {
    return false;
  }
}

/** Reached through `runtime.service(Schemas)`. */
export class Schemas {
  readonly outlines: Outlines;
  readonly #compilers = new Map<Direction, (id: SchemaId) => Check>();
  #engine: Engine | undefined;

  constructor({ image }: Runtime) {
    this.outlines = new Outlines(JSON.parse((image.resources.contract as Contract).schemas) as Schema[]);
  }

  /** Must have finished before a rule is asked for problems. */
  async load(): Promise<void> {
    this.#engine ??= (
      canGenerateCode() ? await import("./compiled-engine.ts") : await import("./interpreted-engine.ts")
    ).engine;
  }

  /** Its validator is compiled when it is first needed, so a large contract starts as fast as a small one. */
  rule(id: SchemaId, direction: Direction): Rule {
    const outline = this.outlines.at(id);
    let check: Check | undefined;
    return {
      outline,
      problems: (value) => (check ??= this.#compiler(direction)(id))(asJson(value)),
      conform: conformer(outline, direction) ?? ((value) => value),
    };
  }

  #compiler(direction: Direction): (id: SchemaId) => Check {
    let compiler = this.#compilers.get(direction);
    if (!compiler) {
      compiler = this.#engine!(this.outlines.schemas.map((schema) => this.#directed(schema, direction)));
      this.#compilers.set(direction, compiler);
    }
    return compiler;
  }

  /** A property that does not travel this way is not required. `owner` is the schema that this one is a part of. */
  #directed(schema: Schema, direction: Direction, owner = schema): Schema {
    if (typeof schema === "boolean") return schema;
    const copy = mapSubschemas(schema, (part, keyword) =>
      this.#directed(part, direction, keyword === "allOf" ? owner : part),
    );
    if (!schema.required) return copy;
    const { properties } = this.outlines.of([owner]);
    copy.required = schema.required.filter(
      (name) => !properties.has(name) || !isWithheld(properties.get(name)!, direction),
    );
    return copy;
  }
}

/** Values as the Debug Adapter Protocol shows them: a line each, and a number by which to ask for their parts. */
import { Handles } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import {
  entriesOf,
  isList,
  isRecord,
  type List,
  recordFrom,
  sizeOf,
  typeName,
  type Value,
} from "../../src/vm/index.ts";
import { isWritable } from "../prompt/input.ts";
import { literal, spreadLiteral } from "../prompt/literal.ts";

/** For a client that does not ask for a list in pages. */
const MOST_ELEMENTS = 10_000;

type Described = Omit<DebugProtocol.Variable, "name">;

export class Inspection {
  readonly #handles = new Handles<Value>();

  /** The numbers last until the program runs again. */
  reset(): void {
    this.#handles.reset();
  }

  scope(name: string, variables: ReadonlyMap<string, Value>): DebugProtocol.Scope {
    const record = recordFrom([...variables].filter(([key]) => isWritable(key)));
    return { name, variablesReference: this.#handles.create(record), expensive: false };
  }

  /** `whole` is for a value that was asked for by itself. */
  describe(value: Value, whole = false): Described {
    const size = isList(value) ? value.length : isRecord(value) ? sizeOf(value) : 0;
    return {
      value: whole && size === 0 ? spreadLiteral(value) : literal(value),
      type: typeName(value),
      variablesReference: size > 0 ? this.#handles.create(value) : 0,
      indexedVariables: isList(value) ? size : undefined,
    };
  }

  parts({
    variablesReference,
    filter,
    start = 0,
    count,
  }: DebugProtocol.VariablesArguments): DebugProtocol.Variable[] {
    const value = this.#handles.get(variablesReference);
    if (isList(value)) return filter === "named" ? [] : this.#elements(value, start, count || MOST_ELEMENTS);
    if (!isRecord(value) || filter === "indexed") return [];
    return entriesOf(value).map(([name, item]) => ({ name, ...this.describe(item) }));
  }

  /** They are in the list's order, and named as a program reaches them: `[0]` is the last. */
  #elements(list: List, start: number, count: number): DebugProtocol.Variable[] {
    return list
      .slice(start, start + count)
      .map((item, at) => ({ name: `[${list.length - 1 - start - at}]`, ...this.describe(item) }));
  }
}

/** Turns a template's parts into steps that add to one text, which its routine returns. */
import { type Operation, Pattern, type Phrase, type TemplateOutput } from "../../vm/index.ts";
import type { Context } from "../check/context.ts";
import { checkEach, checkRange } from "../check/loops.ts";
import { readName } from "../check/names.ts";
import type { PhraseView } from "../check/phrase.ts";
import { Scope } from "../check/scope.ts";
import { checkBlock } from "../check/statements.ts";
import type { Span } from "../project/source.ts";
import type { SentenceNode } from "../syntax/tree.ts";
import { assign, constant, eachStep, operate, read, type Term, type Variable } from "../tree.ts";
import type { Branch, Part } from "./tree.ts";
import { printed, TagExpressions } from "./values.ts";

export class TemplateWriter implements TemplateOutput {
  readonly escapes: boolean;
  /** For explaining a name that nothing binds: the variables and the name of what renders the template. */
  readonly callerNames: readonly string[];
  readonly caller: string;
  readonly #context: Context;
  readonly #output: Variable;
  #site: Span = { start: 0, end: 0 };

  constructor(context: Context, escapes: boolean, callerNames: readonly string[], caller: string) {
    this.#context = context;
    this.escapes = escapes;
    this.callerNames = callerNames;
    this.caller = caller;
    this.#output = context.temporary();
  }

  write(parts: readonly Part[]): void {
    const context = this.#context;
    context.add(assign(this.#output, constant("")));
    this.#parts(parts);
    context.add({ kind: "return", value: read(this.#output) });
  }

  append(...pieces: Term[]): void {
    const context = this.#context;
    if (context.scope.routine === this.#output.routine)
      context.add(assign(this.#output, operate("Text", read(this.#output), ...pieces)));
    else
      context.error("a parallel loop cannot print to the template", this.#site, "its rounds have no order");
  }

  /** The author's own string is markup, as the text around the tags is; the values in it are not. */
  print(phrase: Phrase, form: Operation): void {
    const { node } = phrase as PhraseView;
    if (!node) return void phrase.value();
    const pieces = phrase.name === undefined && phrase.parts ? phrase.parts : [phrase];
    this.append(
      ...pieces.map((piece) =>
        typeof piece === "string"
          ? constant(piece)
          : printed(
              this.#context,
              (piece as PhraseView).node!,
              [],
              this.escapes,
              piece === phrase ? form : undefined,
            ),
      ),
    );
  }

  /** The text before a tag's value is added by the same instruction. */
  #parts(parts: readonly Part[]): void {
    const context = this.#context;
    let text = "";
    for (const part of parts) {
      if (part.kind === "text") {
        text += part.text;
        continue;
      }
      if (part.kind === "output") {
        context.markSite(part, "Print ");
        this.append(constant(text), printed(context, part.value, part.filters, this.escapes));
      } else {
        if (text !== "") this.append(constant(text));
        this.#block(part);
      }
      text = "";
    }
    if (text !== "") this.append(constant(text));
  }

  #block(part: Exclude<Part, { kind: "text" | "output" }>): void {
    const context = this.#context;
    switch (part.kind) {
      case "statements":
        return this.#statements(part);
      case "rendering":
        return this.#rendering(part.sentence);
      case "choice":
        return this.#choice(part.branches);
      case "loop": {
        const { head } = part;
        const body = (): void => this.#parts(part.parts);
        context.markSite(head);
        if (head.kind === "range") return checkRange(context, head, body);
        const { filter } = head;
        const expressions = new TagExpressions(context);
        const items: Term = { kind: "either", operands: [expressions.value(head.items), constant(null)] };
        const round = filter ? () => context.when(expressions.condition(filter), body) : body;
        return checkEach(context, { ...head, filter: undefined }, round, items);
      }
    }
  }

  #statements({ block }: Part & { kind: "statements" }): void {
    const context = this.#context;
    for (const statement of block) {
      this.#site = statement;
      const body = context.collect(() => checkBlock(context, [statement]));
      eachStep(body, ({ kind }) => {
        if (kind === "finish")
          context.error("a template cannot return", statement, "it gives the text that it prints");
      });
      context.add({ kind: "block", body });
    }
  }

  #rendering(sentence: SentenceNode): void {
    const context = this.#context;
    const body = context.within(new Scope(context.scope.routine, context.bindings, context.scope), () => {
      if (sentence.result?.kind !== "noun") return checkBlock(context, [sentence]);
      // A name of its own keeps it from clashing with another such line.
      const result = { ...sentence.result, name: "_rendered" };
      checkBlock(context, [{ ...sentence, result }]);
      const text = context.keep({
        kind: "otherwise",
        operands: [readName(context, result, "optional"), constant("")],
      });
      const isEnded = operate("Matches", text, constant(new Pattern("(?:^|\\n)$", "")));
      this.append(text, { kind: "choose", operands: [isEnded, constant(""), constant("\n")] });
    });
    context.add({ kind: "block", body });
  }

  #choice([branch, ...rest]: readonly Branch[]): void {
    const context = this.#context;
    if (!branch?.condition) return this.#parts(branch?.parts ?? []);
    context.markSite(branch.condition, "when ");
    const condition = new TagExpressions(context).condition(branch.condition);
    context.when(
      condition,
      () => this.#parts(branch.parts),
      () => this.#choice(rest),
    );
  }
}

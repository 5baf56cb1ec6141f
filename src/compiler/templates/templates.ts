/**
 * An application's templates. Each becomes a routine whose parameters are the variables that it reads. What a name
 * means depends on what its caller binds, so a template is checked once for each set of its names that callers bind.
 */
import type { TemplateCall, TemplateFile } from "../../vm/index.ts";
import { Context, type Surroundings } from "../check/context.ts";
import { isVariable, readVariable, visibleNames } from "../check/names.ts";
import type { Application } from "../project/application.ts";
import { constant, operate, Routine, type Term, UNBOUND } from "../tree.ts";
import { type Mentions, mentionsIn } from "./mentions.ts";
import { parseTemplate } from "./parse.ts";
import type { Part } from "./tree.ts";
import { TemplateWriter } from "./writer.ts";

interface Template {
  readonly file: TemplateFile;
  readonly parts: readonly Part[];
  readonly mentions: Mentions;
  readonly variants: Map<string, { readonly routine: Routine; checked: boolean }>;
  /** Its names, and those of the templates that it may render. */
  names?: readonly string[];
}

export class Templates {
  readonly #application: Application;
  readonly #byName = new Map<string, Template>();

  constructor(application: Application) {
    this.#application = application;
    for (const file of application.templateFiles) {
      const parts = parseTemplate(file, application.source(file.path), application.diagnostics);
      this.#byName.set(file.name, { file, parts, mentions: mentionsIn(parts), variants: new Map() });
    }
  }

  call(caller: Context, name: string, { given, fields, lenient, inline }: TemplateCall): Term {
    const template = this.#byName.get(name)!;
    const inputs = this.#namesOf(template).filter(
      (word) =>
        given?.has(word) ||
        isVariable(caller, word) ||
        ((lenient || fields || template.mentions.tested.has(word)) && !this.#isBuiltIn(word)),
    );
    const escapes = template.file.markup || (inline === true && caller.template?.escapes === true);
    const routine = this.#routine(template, caller.surroundings, inputs, escapes, caller);
    const operands = routine.parameters.map(({ name: word }): Term => {
      const own =
        isVariable(caller, word) && !given?.has(word) ? readVariable(caller, word)?.term : undefined;
      const value = (given?.get(word) as Term | undefined) ?? own ?? UNBOUND;
      return fields
        ? { kind: "otherwise", operands: [operate("Peek", fields as Term, constant(word)), value] }
        : value;
    });
    return { kind: "call", routine, operands };
  }

  /** Finds the mistakes in the templates that no statement renders. */
  checkUnused(surroundings: Surroundings): void {
    for (const template of this.#byName.values()) {
      if (template.variants.size > 0) continue;
      const inputs = this.#namesOf(template).filter((word) => !this.#isBuiltIn(word));
      this.#routine(template, surroundings, inputs, template.file.markup);
    }
  }

  #isBuiltIn(word: string): boolean {
    return this.#application.lexicon.object(word) !== undefined;
  }

  #namesOf(template: Template): readonly string[] {
    if (template.names) return template.names;
    const reached = new Set([template]);
    for (const { mentions } of reached) {
      for (const path of mentions.paths) {
        const named = this.#byName.get(path.replace(/^(?:\.\/)?(?:templates\/)?/, ""));
        for (const other of named ? [named] : this.#byName.values()) reached.add(other);
      }
    }
    return (template.names = [...new Set([...reached].flatMap(({ mentions }) => [...mentions.names]))]);
  }

  #routine(
    template: Template,
    surroundings: Surroundings,
    inputs: string[],
    escapes: boolean,
    caller?: Context,
  ): Routine {
    const { file, parts, variants } = template;
    const key = `${escapes} ${inputs.join(" ")}`;
    const known = variants.get(key);
    if (known) {
      // It renders itself, and what it reads is not yet known, so it gets all that it could.
      const { routine } = known;
      for (const input of known.checked ? [] : inputs)
        if (!routine.parameters.some(({ name }) => name === input)) routine.addParameter(input);
      return routine;
    }
    const variant = {
      routine: new Routine(file.name, this.#application.source(file.path), "payload"),
      checked: false,
    };
    variants.set(key, variant);
    const role = {
      name: "template",
      summary: "",
      example: "",
      inputs,
      isolated: true,
      match: () => undefined,
    };
    const context = new Context(surroundings, variant.routine, role);
    const callerNames = caller ? [...visibleNames(caller), ...(caller.template?.callerNames ?? [])] : [];
    const writer = new TemplateWriter(context, escapes, callerNames, caller?.root.routine.name ?? "");
    context.template = writer;
    writer.write(parts);
    variant.checked = true;
    return variant.routine;
  }
}

/** The statements that render a template. */
import {
  type Action,
  display,
  expectRecord,
  expectText,
  nearest,
  type Operand,
  type Operation,
  type Phrase,
  type Sentence,
  type TemplateCall,
  type Value,
} from "../../vm/index.ts";
import { Origins } from "../http/media.ts";
import { type Catalogue, MARKUP, nameOf, Shelf } from "./catalogue.ts";
import { Pages } from "./pages.ts";

/** The finding of a rendered text that renders it again, with a record of variables that have changed. */
export const RERENDER = "rendered again";
/** A qualifier that is surely a file, and no field of a variable. */
const FILE_NAME = /\/|\.(?:screen|tpl|html?|xml|svg|txt|md|css|js|json)$/i;

export const find: Operation = {
  name: "templates.find",
  link(runtime) {
    const shelf = runtime.service(Shelf);
    return (_task, path: Value) => shelf.find(expectText(path, "a template's path"));
  },
};

export const asset: Operation = {
  name: "templates.asset",
  link(runtime) {
    const shelf = runtime.service(Shelf);
    return (_task, position: number) => shelf.asset(position);
  },
};

/** Lets a response take its content type from the file that its body was rendered from, and Write know markup. */
export const remember: Operation = {
  name: "templates.remember",
  link(runtime) {
    const { catalogue } = runtime.service(Shelf);
    const origins = runtime.service(Origins);
    const pages = runtime.service(Pages);
    return (task, value: Value, position: number) => {
      const { name } = catalogue[position];
      if (pages.isWanted && MARKUP.test(name)) pages.note(task, value, name);
      return origins.note(task, value, name);
    };
  },
};

export const variables: Operation = {
  name: "templates.variables",
  run: (_task, value: Value) => expectRecord(value, 'what follows "with"'),
};

function isTemplate(phrase: Phrase | undefined): phrase is Phrase {
  return phrase?.name === "template" && phrase.qualifier !== undefined && !phrase.isVariable;
}

/** The file that a statement renders: its position in the catalogue, and the templates that it may be. */
interface Target {
  readonly position: Operand;
  render(call: TemplateCall): Operand;
}

function targetOf(sentence: Sentence, phrase: Phrase): Target {
  const catalogue = (sentence.project.resource("templates") ?? []) as Catalogue;
  const written = phrase.qualifier!;
  const isComputed = phrase.parts?.some((part) => typeof part !== "string") ?? false;
  const known = isComputed ? -1 : catalogue.findIndex(({ name }) => name === nameOf(written));
  if (known >= 0) {
    const { name, bytes } = catalogue[known];
    const position = sentence.constant(known);
    return {
      position,
      render: (call) => (bytes ? sentence.callTo(asset, [position]) : sentence.callTemplate(name, call)),
    };
  }
  if (
    isComputed ||
    (!phrase.parts && !FILE_NAME.test(written) && sentence.variable(written.split(/[\s.:]/)[0]))
  )
    return computedTarget(sentence, phrase, catalogue);
  const near = nearest(
    nameOf(written),
    catalogue.map(({ name }) => name),
  );
  sentence.error(
    `there is no template ${written}`,
    phrase,
    near ? `did you mean ${near}?` : "templates are the files under templates/",
  );
  return { position: sentence.constant(0), render: () => sentence.constant("") };
}

/** A path that is computed chooses among the templates that it could name, by a binary search on its position. */
function computedTarget(sentence: Sentence, phrase: Phrase, catalogue: Catalogue): Target {
  const position = sentence.keep(sentence.callTo(find, [phrase.argument()]));
  const [prefix, suffix] = [0, -1]
    .map((at) => phrase.parts?.at(at))
    .map((part) => (typeof part === "string" ? part : ""));
  const fits = (name: string): boolean =>
    ["", "./", "templates/", "./templates/"].some(
      (base) => (base + name).startsWith(prefix) && (base + name).endsWith(suffix),
    );
  const candidates = [...catalogue.keys()].filter((at) => !catalogue[at].bytes && fits(catalogue[at].name));
  const among = (positions: number[], call: TemplateCall): Operand => {
    if (positions.length === 0) return sentence.callTo(asset, [position]);
    const half = positions.length >> 1;
    const middle = sentence.constant(positions[half]);
    if (half === 0) {
      const text = sentence.callTemplate(catalogue[positions[0]].name, { ...call, lenient: true });
      return sentence.choose(sentence.operate("Same", position, middle), text, among([], call));
    }
    return sentence.choose(
      sentence.operate("Less", position, middle),
      among(positions.slice(0, half), call),
      among(positions.slice(half), call),
    );
  };
  return { position, render: (call) => among(candidates, call) };
}

/** What `with` adds to the variables that the template sees. */
function additions(sentence: Sentence): TemplateCall {
  const clause = sentence.clause("with");
  if (!clause) return {};
  if (!clause.entries) return { fields: sentence.keep(sentence.callTo(variables, [clause.value()])) };
  return { given: new Map([...clause.entries].map(([name, value]) => [name, sentence.keep(value.value())])) };
}

export const transform: Action = {
  name: "templates.transform",
  verbs: ["Transform", "Convert"],
  role: "own",
  prepositions: ["from", "with"],
  summary: "Renders a file under templates/, which sees the statement's variables and those after `with`.",
  example: 'Transform the <page> from the <template: berth.html> with { title: "Berth 7" }.',
  claims: (sentence) => isTemplate(sentence.clause("from")),
  compile(sentence) {
    const target = targetOf(sentence, sentence.clause("from")!);
    const call = additions(sentence);
    if (sentence.template) return sentence.bind(target.render(call));
    if (sentence.project.uses("Repaint", "Patch")) {
      const again = sentence.closure((changes) => {
        const fields = call.fields
          ? sentence.operate("Merge", sentence.capture(call.fields), changes)
          : changes;
        const given = new Map(
          [...(call.given ?? [])].map(([name, value]) => [name, sentence.capture(value)]),
        );
        return targetOf(sentence, sentence.clause("from")!).render({ given, fields: sentence.keep(fields) });
      });
      sentence.annotate(RERENDER, again);
    }
    sentence.bind(sentence.callTo(remember, [target.render(call), target.position]));
  },
};

export const include: Action = {
  name: "templates.include",
  verbs: ["Include", "Embed", "Insert"],
  role: "own",
  prepositions: ["from", "with"],
  summary: "In a template, prints another template, which sees the same variables and those after `with`.",
  example: "Include the <template: partials/header.html> with { compact: true }.",
  claims: (sentence) => isTemplate(sentence.result) || isTemplate(sentence.clause("from")),
  compile(sentence) {
    const phrase = isTemplate(sentence.result) ? sentence.result : sentence.clause("from")!;
    if (sentence.template)
      sentence.template.append(targetOf(sentence, phrase).render({ ...additions(sentence), inline: true }));
    else if (phrase !== sentence.result) transform.compile(sentence);
    else
      sentence.error(
        `${sentence.verb} belongs in a template`,
        undefined,
        `here, write: ${transform.example}`,
      );
  },
};

export const logged: Operation = {
  name: "templates.logged",
  run: (_task, value: Value) => (value === null ? value : display(value)),
};

export const print: Action = {
  name: "templates.print",
  verbs: ["Print", "Log", "Output"],
  role: "export",
  prepositions: ["to"],
  summary: "In a template, adds a value to its text, as Log would print it.",
  example: 'Print "Overdue" to the <template> when <days> > 30.',
  claims: (sentence) => sentence.clause("to")?.name === "template",
  compile(sentence) {
    if (sentence.template) sentence.template.print(sentence.result, logged);
    else
      sentence.error("only a template's own statements can print to the <template>", sentence.clause("to"));
  },
};

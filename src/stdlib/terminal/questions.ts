/** Prompt and Select. */
import {
  type Action,
  expectList,
  Fault,
  fieldOf,
  isRecord,
  type Operand,
  type Run,
  type Sentence,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { plain } from "../templates/printing.ts";

/** The fields that stand for a record in a menu. */
const LABEL_FIELDS = ["label", "title", "name"];

/** What follows `with`, or else the result's own name. */
function questionOf(sentence: Sentence): Operand {
  return (
    sentence.clause("with")?.value() ?? sentence.constant(`${sentence.result.name?.replaceAll("-", " ")}:`)
  );
}

function labelOf(question: Value): string {
  return plain(question).replace(/(?<=\S)$/, " ");
}

export const prompt: Action<boolean> = {
  name: "terminal.prompt",
  verbs: ["Prompt", "Ask"],
  role: "request",
  prepositions: ["from", "with"],
  givesText: true,
  summary: "Asks for a line of text; with the qualifier hidden, what is typed is not shown.",
  example: 'Prompt the <name> with "Your name:" from the <terminal>.',
  compile(sentence) {
    const { qualifier } = sentence.result;
    const hidden = qualifier?.toLowerCase() === "hidden";
    // A slip of the pen must not show a password.
    if (qualifier !== undefined && !hidden && !/^\p{Lu}/u.test(qualifier))
      sentence.error(`a prompt cannot be "${qualifier}"`, sentence.result, 'its only qualifier is "hidden"');
    sentence.bind(sentence.call([questionOf(sentence)], hidden));
  },
  async link(runtime, hidden): Promise<Run> {
    const interview = runtime.service((await import("./interview.ts")).Interview);
    return (task, question: Value) => interview.prompt(task, labelOf(question), hidden);
  },
};

function optionText(option: Value): string {
  const label = isRecord(option)
    ? LABEL_FIELDS.map((key) => fieldOf(option, key)).find((value) => value !== undefined)
    : undefined;
  return plain(label ?? option).replace(/[\t\n]/g, " ");
}

export const select: Action<boolean> = {
  name: "terminal.select",
  verbs: ["Select", "Choose"],
  role: "request",
  prepositions: ["from", "with"],
  summary: "Lets the user choose an element of a list; with the qualifier multi-select, a list of several.",
  example: 'Select the <port> from ["Kiel", "Oslo"] with "Where to?" from the <terminal>.',
  compile(sentence) {
    const options = sentence.clauses.find(
      ({ preposition, name }) => preposition === "from" && name !== "terminal",
    );
    if (!options)
      sentence.error(`${sentence.verb} needs a list to choose from`, undefined, `as in: ${select.example}`);
    const several = /multi/i.test(sentence.result.qualifier ?? "");
    sentence.bind(sentence.call([options?.value() ?? sentence.list([]), questionOf(sentence)], several));
  },
  async link(runtime, several): Promise<Run> {
    const interview = runtime.service((await import("./interview.ts")).Interview);
    return (task, source: Value, question: Value) =>
      whenCollected(source, async (whole) => {
        const options = expectList(whole, "the options");
        if (options.length === 0) throw new Fault("there are no options to choose from");
        const chosen = await interview.select(task, labelOf(question), options.map(optionText), several);
        return several ? chosen.map((at) => options[at]) : options[chosen[0]];
      });
  },
};

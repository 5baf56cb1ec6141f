import type { Command } from "commander";
import { allDomains } from "../../../src/stdlib/index.ts";
import { type Documented, type Domain, nearest, standardOutput } from "../../../src/vm/index.ts";
import { addUnlisted } from "../options.ts";
import { compileAndReport } from "../sources.ts";
import { columns } from "../wording.ts";

type Words = Pick<Domain<unknown>, "name" | "actions" | "qualifiers" | "filters" | "objects">;

interface Entry {
  readonly words: readonly string[];
  /** One of the words, as a program writes it. */
  readonly spell: (word: string) => string;
  readonly about: Documented;
  readonly facts?: readonly string[][];
}

export function define(command: Command): void {
  addUnlisted(command, "--qualifiers")
    .summary("list the verbs, qualifiers and system objects")
    .description("List the language's vocabulary, or explain one word of it.")
    .argument("[word]", "a verb, a qualifier, a template filter or a system object")
    .option(
      "-d, --directory <path>",
      "add the words of this application's plugins, which builds and loads them",
    )
    .addHelpText("after", "\nExample:\n  aro actions compute")
    .action(async (word: string | undefined, { directory }: { directory?: string }) => {
      const groups = [
        ...(await allDomains()),
        ...(directory === undefined ? [] : [await pluginWords(directory)]),
      ];
      // The reference's `aro actions list` is the overview, so the verb is asked for as `List`.
      standardOutput.write(
        word === undefined || word === "list" ? groups.map(overview).join("") : explain(groups, word),
      );
    });
}

async function pluginWords(path: string): Promise<Words> {
  const { lexicon } = (await compileAndReport(path, { until: "check", tests: true, quiet: true }))
    .application;
  return {
    name: "plugins",
    // Those that claim statements are the `Call`s of services.
    actions: lexicon.actions.filter((action) => action.name.startsWith("plugins.") && !("claims" in action)),
    qualifiers: lexicon.qualifiers.filter(({ name }) => name.startsWith("plugins.")),
  };
}

function entriesOf({ actions = [], qualifiers = [], filters = [], objects = [] }: Words): Entry[] {
  return [
    ...actions.map((about): Entry => {
      const { verbs, role, prepositions, capabilities = [] } = about;
      const facts = [
        ["role", role],
        ["clauses", prepositions.join(", ")],
        ["needs", capabilities.join(", ")],
      ];
      return { words: verbs, spell: (word) => word, about, facts };
    }),
    ...qualifiers.map((about): Entry => ({ words: about.words, spell: (word) => `<…: ${word}>`, about })),
    ...filters.map((about): Entry => ({ words: about.words, spell: (word) => `{{ … | ${word} }}`, about })),
    ...objects.map((about): Entry => ({ words: about.nouns, spell: (word) => `<${word}>`, about })),
  ];
}

function overview(group: Words): string {
  const rows = entriesOf(group).map(({ words, spell, about }) => [spell(words[0]), about.summary]);
  return rows.length === 0 ? "" : `${group.name}\n${columns(rows)}\n`;
}

function explain(groups: readonly Words[], word: string): string {
  const all = groups.flatMap(entriesOf);
  const found = all.filter(({ words }) => words.some((known) => known.toLowerCase() === word.toLowerCase()));
  if (found.length > 0) return found.map(describe).join("\n");
  const near = nearest(
    word,
    all.flatMap(({ words }) => words),
  );
  throw new Error(
    `the library has no word ${word}; ${near ? `did you mean ${near}?` : "`aro actions` lists them"}`,
  );
}

function describe({ words, spell, about, facts = [] }: Entry): string {
  const rows = [...facts, ["example", about.example]].filter(([, fact]) => fact !== "");
  return `${words.map(spell).join(", ")}\n  ${about.summary}\n${columns(rows)}`;
}

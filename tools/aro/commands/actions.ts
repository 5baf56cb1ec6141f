import { type Command, Option } from "commander";
import { allDomains } from "../../../src/stdlib/index.ts";
import { type Action, type Domain, nearest, standardOutput } from "../../../src/vm/index.ts";
import { columns } from "../wording.ts";

export function define(command: Command): void {
  command
    .summary("list the verbs, qualifiers and system objects")
    .description("List the language's vocabulary, or explain one verb.")
    .argument("[verb]", "a verb to explain")
    .addOption(new Option("--qualifiers").hideHelp())
    .addHelpText("after", "\nExample:\n  aro actions compute")
    .action(async (verb: string | undefined) => {
      const domains = await allDomains();
      standardOutput.write(
        verb === undefined || verb === "list" ? domains.map(overview).join("") : explain(domains, verb),
      );
    });
}

function overview({
  name,
  actions = [],
  qualifiers = [],
  filters = [],
  objects = [],
}: Domain<unknown>): string {
  const rows = [
    ...actions.map(({ verbs, summary }) => [verbs[0], summary]),
    ...qualifiers.map(({ words, summary }) => [`<…: ${words[0]}>`, summary]),
    ...filters.map(({ words, summary }) => [`{{ … | ${words[0]} }}`, summary]),
    ...objects.map(({ nouns, summary }) => [`<${nouns[0]}>`, summary]),
  ];
  return rows.length === 0 ? "" : `${name}\n${columns(rows)}\n`;
}

function explain(domains: readonly Domain<unknown>[], verb: string): string {
  const all = domains.flatMap(({ actions = [] }) => actions);
  const found = all.filter(({ verbs }) => verbs.some((known) => known.toLowerCase() === verb.toLowerCase()));
  if (found.length > 0) return found.map(describe).join("\n");
  const near = nearest(
    verb,
    all.flatMap(({ verbs }) => verbs),
  );
  throw new Error(`there is no action ${verb}${near ? `; did you mean ${near}?` : ""}`);
}

function describe({ verbs, summary, role, prepositions, capabilities = [], example }: Action): string {
  const facts = [
    ["role", role],
    ["clauses", prepositions.join(", ")],
    ["needs", capabilities.join(", ")],
    ["example", example],
  ];
  return `${verbs.join(", ")}\n  ${summary}\n${columns(facts.filter(([, fact]) => fact !== ""))}`;
}

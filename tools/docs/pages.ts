/** The parts of the manual that are made from the library's declarations, the commands and the opcode table. */
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { allDomains } from "../../src/stdlib/index.ts";
import { OPCODES } from "../../src/vm/bytecode/opcodes.ts";
import type { Documented, Domain } from "../../src/vm/index.ts";
import { COMMANDS } from "../aro/commands/index.ts";
import { addLaunchOptions } from "../aro/launch-options.ts";
import { prose } from "../aro/wording.ts";

const MARK = "<!-- Made by `npm run docs`; edit the declarations instead. -->";

/** Each page's path, and its text: what stands above the mark, then the generated part. */
export async function generatedPages(): Promise<[string, string][]> {
  const parts = {
    "docs/actions.md": (await allDomains()).flatMap(section).join("\n"),
    "docs/command-line.md": await commands(),
    "docs/image-format.md": table(
      ["Opcode", "Name", "Operands", "Meaning"],
      Object.entries(OPCODES).map(([name, opcode]) => [
        String(opcode.code),
        name,
        code(opcode.operands),
        prose(opcode.meaning),
      ]),
    ),
  };
  return Object.entries(parts).map(([path, part]) => [
    path,
    `${readFileSync(path, "utf8").split(MARK)[0]}${MARK}\n\n${part}`,
  ]);
}

async function commands(): Promise<string> {
  const program = new Command("aro");
  for (const [name, load] of Object.entries(COMMANDS)) (await load()).define(program.command(name));
  return program.commands.flatMap((command) => commandSection(command, "aro")).join("\n");
}

function commandSection(command: Command, parent: string): string[] {
  const name = `${parent} ${command.name()}`;
  const usage = command.usage().split("\n")[0].replace("[options]", "").trim();
  const visible = command.options.filter(({ hidden }) => !hidden);
  const launching = addLaunchOptions(new Command()).options.map(({ flags }) => flags);
  // The options of the commands that run an application are listed once.
  const sharesRun =
    command.name() !== "run" &&
    launching.every((flags) => command.options.some((option) => option.flags === flags));
  const options = visible.filter(({ flags }) => !sharesRun || !launching.includes(flags));
  const lacking = command.options.filter(({ hidden, flags }) => hidden && launching.includes(flags));
  const shared = `It takes the options of \`aro run\` from \`--entry-point\` to \`--debug\`${lacking.map(({ long }) => ` but not ${code(long!)}`).join("")}, and these:\n`;
  const rows = options.map(({ flags, description, argChoices, defaultValue, negate }) => [
    code(flags),
    prose(description) +
      (argChoices ? `: ${argChoices.join(", ")}` : "") +
      (defaultValue === undefined || negate ? "" : ` (default: ${code(String(defaultValue))})`),
  ]);
  return [
    `### ${code(`${name} ${usage}`.trim())}\n`,
    `${prose(command.description())}\n`,
    sharesRun ? shared : "",
    table(["Option", "Meaning"], rows),
    ...command.commands.flatMap((inner) => commandSection(inner, name)),
  ].filter(Boolean);
}

function section({
  name,
  actions = [],
  qualifiers = [],
  filters = [],
  objects = [],
  triggers = [],
}: Domain<unknown>): string[] {
  const told = ({ summary, example }: Documented): string[] => [prose(summary), code(example)];
  const needs = (capabilities: readonly string[] = []): string =>
    capabilities.length > 0 ? ` (needs ${capabilities.join(", ")})` : "";
  const tables = [
    table(
      ["Verbs", "Clauses", "Does", "Example"],
      actions.map((action) => [
        action.verbs.join(", ") + needs(action.capabilities),
        action.prepositions.join(", "),
        ...told(action),
      ]),
    ),
    table(
      ["Qualifier", "Gives", "Example"],
      qualifiers.map((qualifier) => [qualifier.words.map(code).join(", "), ...told(qualifier)]),
    ),
    table(
      ["Filter", "Does", "Example"],
      filters.map((filter) => [filter.words.map(code).join(", "), ...told(filter)]),
    ),
    table(
      ["Object", "Holds", "Example"],
      objects.map((object) => [object.nouns.map((noun) => code(`<${noun}>`)).join(", "), ...told(object)]),
    ),
    table(
      ["Header", "Runs", "Is given"],
      triggers.map((trigger) => [
        code(trigger.example),
        prose(trigger.summary),
        trigger.inputs
          .filter((input) => /^\w+$/.test(input))
          .map((input) => code(`<${input}>`))
          .join(", "),
      ]),
    ),
  ].filter(Boolean);
  return tables.length === 0 ? [] : [`## ${name}\n`, ...tables];
}

function code(text: string): string {
  return `\`${text}\``;
}

function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  return rows.length === 0 ? "" : `${line(head)}|${"---|".repeat(head.length)}\n${rows.map(line).join("")}`;
}

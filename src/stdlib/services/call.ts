import type { Action, Operand, Phrase, Sentence } from "../../vm/index.ts";
import { nearest } from "../../vm/index.ts";
import { type PluginImage, serviceNames } from "../plugins/image.ts";
import { BUILT_IN_SERVICES, type BuiltInService } from "./built-in.ts";
import {
  argumentsClause,
  argumentsOf,
  bindUnknown,
  CALL_PREPOSITIONS,
  CALL_VERBS,
  methodAmong,
  suggestion,
  type Target,
  targetOf,
} from "./target.ts";

/** Where the text of a statement stands in a database's arguments. */
const SQL_PATHS = [["sql"], ["statements", "*"], ["statements", "*", "sql"]];

export const call: Action = {
  name: "services.call",
  verbs: CALL_VERBS,
  role: "request",
  prepositions: CALL_PREPOSITIONS,
  summary: "Calls a method of a service: sqlite, postgres, zip, or one that a plugin adds.",
  example: 'Call the <found> from the <sqlite: query> with { sql: "SELECT ? AS berth", params: [7] }.',
  compile(sentence) {
    const target = targetOf(sentence);
    const service = target && BUILT_IN_SERVICES.get(target.service);
    if (!service) {
      reportUnknown(sentence, target);
      return bindUnknown(sentence);
    }
    const method = methodAmong(sentence, target, [...service.methods.keys()]);
    if (method === undefined) return bindUnknown(sentence);
    const operand = argumentsOf(sentence, target);
    const clause = argumentsClause(sentence, target);
    checkNames(sentence, clause, service.argumentsOf(method));
    checkSql(sentence, clause, operand, service);
    sentence.bind(sentence.callTo(service.methods.get(method)!, [operand], method));
  },
};

function reportUnknown(sentence: Sentence, target: Target | undefined): void {
  if (!target)
    return sentence.error(
      `${sentence.verb} needs a <service: method>`,
      sentence.object,
      `as in: ${call.example}`,
    );
  const plugins = (sentence.project.resource("plugins") ?? []) as readonly PluginImage[];
  const known = ["http", ...BUILT_IN_SERVICES.keys(), ...plugins.flatMap(serviceNames)];
  const more = nearest(target.service, known) ? "" : "; a plugin in plugins/ can add another";
  sentence.error(
    `there is no service "${target.service}"`,
    target.phrase,
    suggestion(target.service, known) + more,
  );
}

/** A misspelt `database` would quietly write somewhere else. */
function checkNames(sentence: Sentence, clause: Phrase | undefined, known: readonly string[]): void {
  for (const [name, value] of clause?.entries ?? [])
    if (!known.includes(name))
      sentence.error(`this method takes no "${name}"`, value, suggestion(name, known));
}

function checkSql(
  sentence: Sentence,
  clause: Phrase | undefined,
  operand: Operand,
  { placeholder }: BuiltInService,
): void {
  if (placeholder === undefined || !SQL_PATHS.some((path) => sentence.isSpliced(operand, path))) return;
  const sql = clause?.entries?.get("sql");
  sentence.error(
    "a value is written into the text of this SQL, where it could change what the statement does",
    sql ?? clause?.entries?.get("statements") ?? clause,
    `pass it as a parameter: ${parameterForm(sql?.parts ?? ["… WHERE id = ", { source: "id" }], placeholder)}`,
  );
}

/** The statement as it should have been written. */
function parameterForm(parts: readonly (string | Pick<Phrase, "source">)[], placeholder: string): string {
  const values: string[] = [];
  const marked = parts.map((part) => {
    if (typeof part === "string") return part;
    values.push(/^[\p{L}_][\p{L}\d_.-]*$/u.test(part.source) ? `<${part.source}>` : part.source);
    return placeholder.replace("1", String(values.length));
  });
  const sql = marked.join("").replace(/'(\?|\$\d+)'/g, "$1");
  return `{ sql: ${JSON.stringify(sql)}, params: [${values.join(", ")}] }`;
}

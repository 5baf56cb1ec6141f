import {
  type Action,
  Fault,
  isEmpty,
  magnitude,
  matches,
  nearest,
  type Operand,
  type Phrase,
  type Sentence,
  text,
  type Value,
} from "../../vm/index.ts";

const isPresent = (value: Value): boolean => value !== false && !isEmpty(value);

const RULES = new Map<string, (value: Value) => boolean>([
  ["required", isPresent],
  ["exists", isPresent],
  ["nonempty", (value) => !isEmpty(value)],
  [
    "email",
    (value) => typeof value === "string" && /^[^\s@]+@(?!.*\.\.)[^\s@.]+\.[^\s@]*[^\s@.]$/.test(value),
  ],
  ["numeric", (value) => magnitude(value) !== undefined],
]);

/** The settings of a statement that is a claim, such as `Validate the <order: items> is not empty.` */
const CLAIM = "claim";

export const validate: Action<string> = {
  name: "core.validate",
  verbs: ["Validate", "Verify", "Check"],
  role: "own",
  prepositions: ["for", "against", "with"],
  summary:
    "Tests a value by a rule (required, nonempty, email, numeric) or a regular expression; `is <valid>` reads the verdict.",
  example: 'Validate the <code> for the <input> against "^[A-Z]{3}$".',
  compile(sentence) {
    const { result } = sentence;
    if (result.name === undefined)
      return sentence.run(sentence.call([sentence.operate("Not", result.value())], CLAIM));
    const pattern = patternOf(sentence);
    const given = sentence.clauses.find(
      (clause) =>
        clause !== pattern && (clause.name === undefined || clause.isVariable || !result.isVariable),
    );
    const subject = sentence.keep(given?.value() ?? result.base());
    const verdict = sentence.keep(
      pattern ? sentence.call([subject, pattern.value()], "") : applyRule(sentence, subject),
    );
    if (!result.isVariable) sentence.bind(subject);
    sentence.annotate("valid", verdict);
    sentence.annotate("isValid", verdict);
  },
  link(_runtime, rule) {
    if (rule === CLAIM) {
      return (_task, isFalse: boolean) => {
        if (isFalse) throw new Fault("it does not hold");
      };
    }
    const passes = RULES.get(rule);
    return (_task, value: Value, pattern: Value) =>
      passes ? passes(value) : value !== null && matches(text(value), pattern);
  },
};

/** The clause with the regular expression: after `against`, in `with pattern "…"`, or in `for the <code-pattern>`. */
function patternOf(sentence: Sentence): Phrase | undefined {
  const isValue = (clause: Phrase): boolean => clause.name === undefined || clause.isVariable;
  const hasSubject = sentence.result.isVariable || sentence.clauses.length > 1;
  return sentence.clauses.find(
    (clause) =>
      clause.label !== undefined ||
      (sentence.result.isVariable && clause.isVariable && clause.source.endsWith("-pattern>")) ||
      (clause.preposition === "against" && hasSubject && isValue(clause) && !clause.entries),
  );
}

/** After `for` there may also be a mere label, as in `for the <signup>`. */
function namesRule({ name, isVariable, preposition }: Phrase): boolean {
  if (name === undefined || isVariable) return false;
  return preposition === "against" || /(?:^|-)(?:schema|rules?|pattern|format|type)$/.test(name);
}

function applyRule(sentence: Sentence, subject: Operand): Operand {
  const { result } = sentence;
  const labels = sentence.clauses
    .filter((clause) => !clause.isVariable)
    .map(({ name }) => name?.replace(/-(?:format|pattern|rule)$/, ""));
  const rule = [result.qualifier, ...labels, result.name]
    .map((word) => word?.toLowerCase())
    .find((word) => RULES.has(word ?? ""));
  const label = result.isVariable ? sentence.clauses.find(namesRule) : undefined;
  const unknown = result.qualifier ?? label?.name;
  if (rule === undefined && unknown !== undefined) {
    const hint = `the rules are ${[...RULES.keys()].join(", ")}`;
    const near = nearest(unknown, RULES.keys());
    sentence.alert(
      `"${unknown}" is not a rule, so the value only has to be present`,
      result.qualifier === undefined ? label : result,
      near ? `did you mean "${near}"?` : hint,
    );
  }
  return sentence.call([subject], rule ?? "required");
}

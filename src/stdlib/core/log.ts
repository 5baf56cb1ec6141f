import {
  type Action,
  display,
  displayTyped,
  isRecord,
  nearest,
  type Operand,
  type Phrase,
  type Sentence,
  Stream,
  type Task,
  type Value,
} from "../../vm/index.ts";

const TARGETS = ["console", "stdout", "stderr", "template"];

export const log: Action<string> = {
  name: "core.log",
  verbs: ["Log", "Print", "Output", "Debug"],
  role: "export",
  prepositions: ["to", "for", "with"],
  summary: "Prints a value on a line; to <stderr> or <console: error> it goes to standard error.",
  example: 'Log "Cast off at ${hour}" to the <console>.',
  keepsNothing: true,
  streams: "takes",
  compile(sentence) {
    const target = sentence.clause("to", "for");
    if (target) checkTarget(sentence, target);
    const toStderr = target?.name === "stderr" || target?.qualifier?.toLowerCase() === "error";
    sentence.run(sentence.call([loggedValue(sentence)], toStderr ? "stderr" : (target?.name ?? "console")));
  },
  link(runtime, target) {
    const print = (task: Task, value: Value): void => {
      const line = runtime.flags.debug
        ? `LOG[${target}] ${task.featureSet.name}: ${displayTyped(value)}\n`
        : `${display(value)}\n`;
      if (target === "stderr") runtime.output.writeError(line);
      else runtime.output.write(line);
    };
    const printEach = async (task: Task, stream: Stream): Promise<void> => {
      let count = 0;
      for await (const batch of stream.batches()) {
        for (const item of batch) {
          // A blank line parts records, as in a list.
          if (count++ > 0 && isRecord(item) && !runtime.flags.debug) print(task, "");
          print(task, item);
        }
      }
    };
    return (task, value: Value) => (value instanceof Stream ? printEach(task, value) : print(task, value));
  },
};

function checkTarget(sentence: Sentence, target: Phrase): void {
  const { name } = target;
  if (name === undefined || TARGETS.includes(name) || target.isVariable) return;
  const near = nearest(name, TARGETS);
  if (near)
    sentence.warn(
      `<${name}> is only a label, so this goes to the console`,
      target,
      `did you mean <${near}>?`,
    );
}

/**
 * In `Log the <farewell> … with "Bye"` the result is a label. With nothing else to print, its name is printed.
 * `Log "Depth: " with <depth>` prints both.
 */
function loggedValue(sentence: Sentence): Operand {
  const { result } = sentence;
  const message = sentence.clause("with");
  if (message && (result.name !== undefined || result.source === "")) return message.value();
  if (message) return sentence.operate("Text", result.value(), message.value());
  const isLabel =
    sentence.hasArticle &&
    result.name !== undefined &&
    nearest(result.name, sentence.variableNames()) === undefined;
  return isLabel ? result.valueOrName() : result.value();
}

import {
  type Action,
  entriesOf,
  expectCount,
  expectNumber,
  expectRecord,
  Fault,
  type Value,
} from "../../vm/index.ts";
import { millisecondsPer } from "../core/sleep.ts";
import { repositoryIn } from "./names.ts";
import { type Named, openRepository } from "./open.ts";

const LIMITS = ["maxSize", "ttl"];

function unknown(setting: string): string {
  return `a repository has no setting "${setting}"; it has ${LIMITS.join(" and ")}`;
}

export const limit: Action<Named & { unit: number }> = {
  name: "repositories.limit",
  verbs: ["Configure", "Set", "Update", "Modify", "Change"],
  role: "own",
  prepositions: ["with", "to"],
  summary: "Sets a repository's maxSize, or its ttl in seconds; null lifts the limit.",
  example: "Configure the <signal-repository: maxSize> with 500.",
  claims: (sentence) => repositoryIn(sentence, sentence.result) !== undefined,
  compile(sentence) {
    const { name, qualifier } = sentence.result;
    if (qualifier !== undefined && !LIMITS.includes(qualifier))
      sentence.error(unknown(qualifier), sentence.result);
    const value = sentence.value("with", "to");
    const settings = { repository: name!, unit: millisecondsPer(sentence, sentence.object) };
    sentence.run(
      sentence.call([qualifier === undefined ? value : sentence.record([[qualifier, value]])], settings),
    );
  },
  async link(runtime, { repository: name, unit }) {
    const repository = await openRepository(runtime, name);
    return (task, limits: Value) => {
      for (const [setting, value] of entriesOf(expectRecord(limits, "the settings"))) {
        if (!LIMITS.includes(setting)) throw new Fault(unknown(setting));
        const read = setting === "ttl" ? expectNumber : expectCount;
        const amount = value === null ? Infinity : read(value, setting);
        if (amount <= 0) throw new Fault(`${setting} must be more than zero; null lifts the limit`);
        if (setting === "ttl") repository.ttlMs = amount * unit;
        else repository.maxSize = amount;
      }
      return repository.enforceLimits(task);
    };
  },
};

/** Figures about the application and about the machine that it runs on. */
import { type Action, type Domain, field, type SystemObject } from "../../vm/index.ts";

function pathIn(qualifier: string | null): string[] {
  return qualifier?.split(/[\s.:]+/) ?? [];
}

const report: SystemObject = {
  name: "metrics.report",
  nouns: ["metrics"],
  summary: "How often and how long each feature set has run, as plain, short, table or prometheus text.",
  example: "Log the <metrics: table> to the <console>.",
  async link(runtime, { qualifier, optional }) {
    const { readMetrics } = await import("./report.ts");
    return () => readMetrics(runtime, pathIn(qualifier), optional);
  },
};

const machine: Action<string | null> = {
  name: "metrics.machine",
  verbs: ["Retrieve", "Fetch", "Load"],
  role: "request",
  prepositions: ["from"],
  summary: "From the <system>, binds the machine's cpu, memory and disk use.",
  example: "Retrieve the <load> from the <system>.",
  claims: ({ object }) => object?.name === "system" && !object.isVariable,
  compile: (sentence) => sentence.bind(sentence.call([], sentence.object?.qualifier ?? null)),
  async link(runtime, qualifier) {
    const { Machine } = await import("./machine.ts");
    return () => pathIn(qualifier).reduce(field, runtime.service(Machine).read());
  },
};

export const metrics: Domain = { name: "metrics", actions: [machine], objects: [report] };

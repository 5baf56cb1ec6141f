/** `npm run bench -- [suite | workload]… [--runs N]`. Needs a build, and a machine with nothing else to do. */
import { existsSync, readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import type { Suite } from "./measure.ts";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "3" } },
  allowPositionals: true,
});
const suites = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
const workloads = positionals.filter((name) => !suites.includes(name));
const unknown = workloads.find((name) => !existsSync(new URL(`workloads/${name}`, import.meta.url)));
if (unknown) {
  console.error(`There is no suite or workload "${unknown}". The suites are ${suites.join(", ")}.`);
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);
for (const name of suites) {
  if (positionals.length > 0 && !positionals.includes(name) && !(name === "compute" && workloads.length > 0))
    continue;
  const { suite } = (await import(`./suites/${name}.ts`)) as { suite: Suite };
  console.log(`\n## ${name}\n`);
  await suite({ runs: Number(values.runs), workloads });
}

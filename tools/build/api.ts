/** Builds dist/api: one CommonJS module that `require` and `import` share, and its type declarations. */
import { readFileSync, writeFileSync } from "node:fs";
import { build, type InputOptions, type OutputOptions } from "rolldown";
import { isolatedDeclarationSync } from "rolldown/experimental";

const ENTRY = "tools/api/index.ts";
const DEFINITION = "src/stdlib/plugins/definition.ts";

export async function buildApi(input: InputOptions, output: OutputOptions): Promise<void> {
  await build({
    ...input,
    input: ENTRY,
    output: { ...output, dir: "dist/api", entryFileNames: "index.cjs" },
  });
  writeFileSync(
    "dist/api/index.d.cts",
    declarationsOf(ENTRY).replaceAll(`../../${DEFINITION}`, "./definition.cjs"),
  );
  writeFileSync("dist/api/definition.d.cts", declarationsOf(DEFINITION));
}

function declarationsOf(file: string): string {
  const { code, errors } = isolatedDeclarationSync(file, readFileSync(file, "utf8"));
  if (errors.length > 0) throw new Error(`${file}: ${errors[0].message}`);
  return code;
}

import { compile, renderDiagnostic } from "../../src/compiler/index.ts";
import { allDomains } from "../../src/stdlib/index.ts";
import { pluginsWith } from "../../src/stdlib/plugins/domain.ts";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import type { CompileOptions } from "./index.ts";

export async function compileImage(path: string, { plugins = [] }: CompileOptions): Promise<Uint8Array> {
  const domains = (await allDomains()).map((domain) =>
    domain.name === "plugins" ? pluginsWith(plugins) : domain,
  );
  const { image, diagnostics } = await compile(path, domains);
  if (image) return writeImage(image);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  throw new Error(
    `${path} does not compile\n\n${errors.map((error) => renderDiagnostic(error)).join("\n\n")}`,
  );
}

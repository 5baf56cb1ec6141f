/** The compiler: find and parse the sources, check them, optimise, emit, and assemble the image. */
import type { Domain, Image } from "../vm/index.ts";
import { checkApplication, isTest } from "./check/feature-sets.ts";
import { type Diagnostic, Diagnostics } from "./diagnostics.ts";
import { assemble } from "./emit/assemble.ts";
import { optimise } from "./optimise/optimise.ts";
import { Application, type LoadOptions } from "./project/application.ts";

export { type Diagnostic, renderDiagnostic } from "./diagnostics.ts";

export interface CompileOptions extends LoadOptions {
  /** Keeps the test feature sets, and asks for no Application-Start. */
  readonly tests?: boolean;
  /** Stops after this phase, and gives no image. */
  readonly until?: "syntax" | "check";
  /** False to emit the code as it was checked. */
  readonly optimise?: boolean;
}

export interface Compilation {
  readonly application: Application;
  readonly diagnostics: readonly Diagnostic[];
  /** Absent if there were errors. */
  readonly image?: Image;
}

/** Compiles a directory or a single file, with the words that these domains declare. */
export async function compile(
  path: string,
  domains: readonly Domain<unknown>[],
  options: CompileOptions = {},
): Promise<Compilation> {
  const diagnostics = new Diagnostics();
  const application = new Application(path, diagnostics, options);
  let image: Image | undefined;
  try {
    image = await runPhases(application, domains, options);
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes("call stack"))) throw error;
    diagnostics.error(
      "an expression or a match is too long to compile",
      undefined,
      undefined,
      "split it into several statements",
    );
  }
  return { application, diagnostics: diagnostics.sorted(), image };
}

async function runPhases(
  application: Application,
  domains: readonly Domain<unknown>[],
  options: CompileOptions,
): Promise<Image | undefined> {
  application.load();
  if (application.parsed.length === 0) return undefined;
  // Templates are parsed as they are gathered.
  const onlyParses = options.until === "syntax";
  await application.gather(onlyParses ? domains.filter(({ name }) => name === "templates") : domains);
  if (onlyParses) return undefined;
  const checked = checkApplication(application, !options.tests);
  if (options.until === "check" || application.diagnostics.errorCount > 0) return undefined;
  const featureSets = checked.filter((featureSet) => options.tests || !isTest(featureSet));
  optimise(
    featureSets.map(({ routine }) => routine),
    options.optimise !== false,
  );
  const image = assemble(application, featureSets);
  const capabilities = new Set([
    ...image.capabilities,
    ...domains.flatMap((domain) => domain.capabilities?.(image) ?? []),
  ]);
  return { ...image, capabilities: [...capabilities].sort() };
}

/** Joins an image to the standard library. Only the domains that the image names are loaded. */
import { domainOf, type Image, ImageError, type Import } from "../bytecode/image.ts";
import type { Capability, Domain, Library, Operation, Run } from "../declarations/domain.ts";
import { Closure } from "../engine/closure.ts";
import { noteCondition } from "../engine/failure.ts";
import type { Program, Result } from "../engine/routine.ts";
import type { Value } from "../values/value.ts";
import { Runtime, type RuntimeOptions } from "./runtime.ts";

/** What an image needs of the library. Finding it runs nothing of the application. */
interface Linkage {
  readonly domains: readonly Domain[];
  /** One for each import. */
  readonly operations: readonly Operation[];
  readonly capabilities: ReadonlySet<Capability>;
}

export function operationsOf(domain: Domain): Operation[] {
  return [
    ...(domain.actions ?? []),
    ...(domain.qualifiers ?? []),
    ...(domain.filters ?? []),
    ...(domain.objects ?? []),
    ...(domain.operations ?? []),
  ];
}

function unknown(what: string): ImageError {
  return new ImageError(
    `the image needs ${what}, which this aro does not have; it is damaged, or from a newer release`,
  );
}

export async function resolveImports(image: Image, library: Library): Promise<Linkage> {
  const triggers = image.featureSets.map(({ trigger }) => trigger).filter(Boolean);
  const names = [...image.imports.map(({ name }) => name), ...triggers, ...Object.keys(image.resources)];
  const domains: Domain[] = [];
  for (const name of new Set(names.map(domainOf))) {
    if (!Object.hasOwn(library, name)) throw unknown(`the domain ${JSON.stringify(name)}`);
    domains.push(await library[name]());
  }
  const known = new Map(domains.flatMap(operationsOf).map((operation) => [operation.name, operation]));
  const operations = image.imports.map(({ name }) => {
    const operation = known.get(name);
    if (!operation?.run && !operation?.link) throw unknown(`the action ${JSON.stringify(name)}`);
    return operation;
  });
  const missing = triggers.find(
    (name) => !domains.some((domain) => domain.triggers?.some((trigger) => trigger.name === name)),
  );
  if (missing) throw unknown(`the trigger ${JSON.stringify(missing)}`);
  const capabilities = new Set([
    ...operations.flatMap((operation) => operation.capabilities ?? []),
    ...domains.flatMap((domain) => domain.capabilities?.(image) ?? []),
  ]);
  return { domains, operations, capabilities };
}

/** A runtime that is ready to start. */
export async function link(image: Image, library: Library, options: RuntimeOptions = {}): Promise<Runtime> {
  const { domains, operations, capabilities } = await resolveImports(image, library);
  const runtime = new Runtime(image, options);
  for (const capability of capabilities) runtime.capabilities.add(capability);
  try {
    for (const run of await linkImports(runtime, image.imports, operations))
      runtime.program.imports.push(run);
    for (const domain of domains) await domain.start?.(runtime, image.resources[domain.name] as never);
  } catch (error) {
    await runtime.lifecycle.runHooks("close", () => undefined);
    // Settings and resources are the library's own data, which the verifier cannot check.
    if (!(error instanceof TypeError) || "code" in error || process.env.ARO_DEBUG === "1") throw error;
    throw new ImageError("the image is damaged: the standard library cannot use its data");
  }
  return runtime;
}

/** What the VM calls for each import, given the operation that it names. */
export async function linkImports(
  runtime: Runtime,
  imports: readonly Import[],
  operations: readonly Operation[],
): Promise<Program["imports"]> {
  const linked: Program["imports"] = [];
  for (const [index, entry] of imports.entries()) {
    const operation = operations[index];
    const run = operation.link ? await operation.link(runtime, entry.settings as never) : operation.run!;
    linked.push(notingCondition(run, entry));
  }
  return linked;
}

/** Lets a failure show the values that the statement's `where` compared against. */
function notingCondition(implementation: Run, { condition }: Import): Program["imports"][number] {
  const run = implementation as Program["imports"][number];
  if (condition < 0) return run;
  const fail = (error: unknown, where: unknown): never => {
    if (where instanceof Closure) noteCondition(error, where.wording);
    throw error;
  };
  const follow = (result: Promise<Value | undefined>, where: unknown): Result =>
    result.catch((error: unknown) => fail(error, where));
  // No function in here captures the operands, so V8 need not make a list of them.
  return (task, ...operands) => {
    const where = operands[condition];
    try {
      const result = run(task, ...operands);
      return result instanceof Promise ? follow(result, where) : result;
    } catch (error) {
      return fail(error, where);
    }
  };
}

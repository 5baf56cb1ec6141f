import type { Data, Image } from "../bytecode/image.ts";
import type { Capability, Trigger } from "../declarations/domain.ts";
import { Failure, Interruption } from "../engine/failure.ts";
import { type Program, Routine, type Tier } from "../engine/routine.ts";
import { reasonOf } from "../values/fault.ts";
import { EMPTY_RECORD } from "../values/record.ts";
import type { RecordValue } from "../values/value.ts";
import { FeatureSet } from "./feature-set.ts";
import { Lifecycle } from "./lifecycle.ts";
import { type Output, standardOutput } from "./output.ts";

export interface RuntimeOptions {
  readonly tier?: Tier;
  readonly output?: Output;
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** What `<parameter>` holds. */
  readonly parameters?: RecordValue;
  /** The application's directory, when it runs from its sources under `aro run`. */
  readonly sourceDirectory?: string;
  /** The command line's options for the VM, by their names in camel case: `debug`, `keepAlive`, `port`. */
  readonly flags?: Readonly<Record<string, unknown>>;
  /** The runtime of the image that this one replaces. They share repositories, and both may run for a while. */
  readonly predecessor?: Runtime;
}

/** One running application. Nothing in the VM or the standard library keeps an application's state elsewhere. */
export class Runtime {
  readonly image: Image;
  readonly program: Program;
  readonly featureSets: readonly FeatureSet[];
  readonly lifecycle = new Lifecycle();
  /** What the linked imports and resources are able to do. */
  readonly capabilities = new Set<Capability>();
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly parameters: RecordValue;
  readonly sourceDirectory: string | undefined;
  readonly flags: Readonly<Record<string, unknown>>;
  /** A domain may wrap it, as the terminal does to redraw without flicker. */
  output: Output;
  readonly #services = new Map<unknown, unknown>();
  readonly #lasting: Map<unknown, unknown>;

  constructor(image: Image, options: RuntimeOptions) {
    this.image = image;
    this.#lasting = options.predecessor ? options.predecessor.#lasting : new Map();
    this.output = options.output ?? standardOutput;
    this.env = options.env ?? process.env;
    this.parameters = options.parameters ?? EMPTY_RECORD;
    this.sourceDirectory = options.sourceDirectory;
    this.flags = options.flags ?? {};
    const globals = image.globals.map(() => undefined);
    this.program = { tier: options.tier ?? "auto", files: image.files, routines: [], imports: [], globals };
    for (const routine of image.routines) this.program.routines.push(new Routine(routine, this.program));
    this.featureSets = image.featureSets.map((featureSet) => new FeatureSet(this, featureSet));
  }

  /** This application's one instance of a class: the place for a domain's state. */
  service<T>(Service: new (runtime: Runtime) => T): T {
    if (!this.#services.has(Service)) this.#services.set(Service, new Service(this));
    return this.#services.get(Service) as T;
  }

  /** Like `service`, for state that passes from a runtime to the one that replaces it. */
  lasting<T>(Service: new () => T): T {
    if (!this.#lasting.has(Service)) this.#lasting.set(Service, new Service());
    return this.#lasting.get(Service) as T;
  }

  /** The feature sets that a trigger runs, in source order. */
  triggeredBy<Settings extends Data>(trigger: Trigger<Settings>): FeatureSet<Settings>[] {
    return this.featureSets.filter(
      (featureSet) => featureSet.trigger === trigger.name,
    ) as FeatureSet<Settings>[];
  }

  /** Prints a failure that does not end the application, such as an event handler's. */
  report(error: unknown): void {
    if (!(error instanceof Interruption)) this.output.writeError(`${errorReport(error)}\n`);
  }
}

/** What a user is told about anything thrown. It has a JavaScript stack trace only under ARO_DEBUG=1. */
export function errorReport(error: unknown): string {
  if (error instanceof Failure) return error.report();
  return `error: ${process.env.ARO_DEBUG === "1" && error instanceof Error ? error.stack : reasonOf(error)}`;
}

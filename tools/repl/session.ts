/**
 * What lasts between inputs. Each input is compiled with the feature sets defined so far, and grafted onto one running
 * application, whose globals are the session's variables.
 */
import type { Lexicon } from "../../src/compiler/check/lexicon.ts";
import type { Mention } from "../../src/compiler/check/names.ts";
import { compile, type Diagnostic } from "../../src/compiler/index.ts";
import type { FeatureSetNode, FileNode } from "../../src/compiler/syntax/tree.ts";
import { setting, Settings } from "../../src/stdlib/core/configure.ts";
import { allDomains, library } from "../../src/stdlib/index.ts";
import {
  type FeatureSetImage,
  type Image,
  Interruption,
  link,
  type Outcome,
  type Runtime,
  type RuntimeOptions,
  START_TRIGGER,
  type Value,
} from "../../src/vm/index.ts";
import { Grafts } from "../prompt/graft.ts";
import { isUserAction, parseInput, Rejection } from "../prompt/input.ts";

export interface Reply {
  /** What a `Return` gave. */
  readonly outcome: Outcome | undefined;
  /** The variables that its last statement binds. */
  readonly bound: ReadonlySet<string>;
}

const START = "Application-Start";

function identity({ name, activity, guard }: FeatureSetNode): string {
  return isUserAction({ activity }) ? name : JSON.stringify([name, activity, guard]);
}

export class Session {
  lexicon!: Lexicon;
  /** Those of the application and those defined here. */
  featureSets: readonly FeatureSetImage[] = [];
  onWarnings: (warnings: readonly Diagnostic[]) => void = () => {};
  readonly #path: string | undefined;
  readonly #options: RuntimeOptions;
  #definitions = new Map<string, FeatureSetNode>();
  #imports: FileNode["imports"] = [];
  #runtime: Runtime | undefined;
  #interrupt: (() => void) | undefined;

  /** `path` is an application whose feature sets and files are at hand. Its Application-Start does not run. */
  constructor(path: string | undefined, options: RuntimeOptions) {
    this.#path = path;
    this.#options = options;
  }

  get variables(): Map<string, Value> {
    return this.#runtime?.service(Grafts).all() ?? new Map();
  }

  variable(name: string): Value | undefined {
    return this.#runtime?.service(Grafts).get(name);
  }

  get #settings(): Settings["categories"] {
    return this.#runtime?.service(Settings).categories ?? new Map();
  }

  /** Starts afresh, with no variables and no definitions. */
  async reset(): Promise<void> {
    await this.close();
    this.#definitions.clear();
    this.#imports = [];
    await this.run(parseInput("input", ""));
  }

  /** Throws a Rejection, a Failure, or an Interruption. What was bound before a failure stays bound. */
  async run(file: FileNode): Promise<Reply> {
    const definitions = new Map(this.#definitions);
    const added = file.featureSets.filter(({ name }) => name !== START);
    for (const node of added) definitions.set(identity(node), node);
    const statements = [
      ...file.statements,
      ...file.featureSets.flatMap(({ name, body }) => (name === START ? body : [])),
    ];
    const imports = [...this.#imports, ...file.imports];
    const script = {
      file: { source: file.source, imports, statements, featureSets: [...definitions.values()] },
      variables: {
        // A feature set may read the <input> that :invoke binds later.
        has: (name: string) =>
          this.variable(name) !== undefined || (name === "input" && definitions.size > 0),
        keys: () => this.variables.keys(),
      },
      withApplication: this.#path !== undefined,
    };
    const mentions: Mention[] = [];
    // The compiler learns of settings from Configure statements, and those of earlier inputs are not in this one.
    const configured = { name: "core", objects: [{ ...setting, nouns: [...this.#settings.keys()] }] };
    const domains = [...(await allDomains()), configured];
    const { image, diagnostics, application } = await compile(this.#path ?? ".", domains, {
      script,
      mentions,
    });
    if (!image) throw new Rejection(diagnostics);
    this.onWarnings(diagnostics.filter(({ source }) => source === file.source));

    // The library finds its handlers when it is linked, so a change that concerns them needs a new application.
    const replaces = definitions.size < this.#definitions.size + added.length;
    if (
      !this.#runtime ||
      (replaces && triggered(image) > 0) ||
      triggered(image) !== triggered(this.#runtime.image)
    )
      await this.#restart(image, this.#path === undefined ? undefined : application.directory);
    this.#definitions = definitions;
    this.#imports = imports;
    this.lexicon = application.lexicon;
    this.featureSets = image.featureSets.filter(({ trigger }) => trigger !== START_TRIGGER);

    const outcome = await this.#execute(this.#runtime!, image);
    const bound = mentions.filter(({ binds, source }) => binds && source === file.source);
    return {
      outcome,
      bound: new Set(
        bound.filter(({ span }) => span.start >= (statements.at(-1)?.start ?? 0)).map(({ name }) => name),
      ),
    };
  }

  async #execute(runtime: Runtime, image: Image): Promise<Outcome | undefined> {
    const start = await runtime.service(Grafts).add(image);
    const task = start.newTask();
    const interrupted = new Promise<never>((_, reject) => {
      this.#interrupt = () => {
        task.cancel(new Interruption());
        runtime.lifecycle.forget(task);
        reject(new Interruption());
      };
    });
    try {
      const outcome = await Promise.race([start.run(task, []), interrupted]);
      // A port that is taken is no reason to do without the session.
      await runtime.lifecycle.runHooks("ready", (error) => runtime.report(error));
      return outcome;
    } finally {
      this.#interrupt = undefined;
    }
  }

  /** Abandons the input that is running. */
  interrupt(): void {
    this.#interrupt?.();
  }

  async #restart(image: Image, sourceDirectory: string | undefined): Promise<void> {
    const { variables } = this;
    const runtime = await link(image, library, {
      ...this.#options,
      sourceDirectory,
      predecessor: this.#runtime,
    });
    for (const [name, values] of this.#settings) runtime.service(Settings).categories.set(name, values);
    await this.close();
    this.#runtime = runtime;
    for (const [name, value] of variables) runtime.service(Grafts).set(name, value);
  }

  /** Shuts down whatever the statements started. */
  async close(): Promise<void> {
    const runtime = this.#runtime;
    if (!runtime) return;
    this.#runtime = undefined;
    const { lifecycle } = runtime;
    lifecycle.stop("the session ended");
    await lifecycle.runHooks("stop", (error) => runtime.report(error));
    await lifecycle.drain();
    await lifecycle.runHooks("close", (error) => runtime.report(error));
  }
}

function triggered({ featureSets }: Image): number {
  return featureSets.filter(({ trigger }) => trigger !== "" && trigger !== START_TRIGGER).length;
}

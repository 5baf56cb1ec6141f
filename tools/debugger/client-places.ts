/** Files and breakpoints, between an editor's terms and the image's. */
import { basename, join, relative } from "node:path";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { causeOf } from "../prompt/input.ts";
import { atLine, atName, findFile, type Location } from "./breakpoints.ts";
import type { Breakpoint, Debugger } from "./debugger.ts";
import type { Target } from "./target.ts";

/** A client may count lines from 0. */
interface Numbering {
  lineFromClient(line: number): number;
  lineToClient(line: number): number;
}

type Placed = Promise<{ breakpoints: Dap.Breakpoint[] }>;

const BY_NAME = Symbol("the breakpoints that name feature sets");

export class ClientPlaces {
  readonly #debugger: Debugger;
  readonly #target: Target;
  readonly #isWatched: boolean;
  readonly #numbering: Numbering;
  /** A request replaces all the breakpoints of one file. */
  readonly #groups = new Map<string | symbol | undefined, Breakpoint[]>();
  /** For an image: where the client has its files, as its breakpoints show. */
  readonly #paths = new Map<string, string>();

  constructor(debug: Debugger, target: Target, isWatched: boolean, numbering: Numbering) {
    this.#debugger = debug;
    this.#target = target;
    this.#isWatched = isWatched;
    this.#numbering = numbering;
  }

  sourceOf(file: string): Dap.Source {
    const { image, directory } = this.#target;
    const path = directory === undefined ? this.#paths.get(file) : join(directory, file);
    return path === undefined
      ? { name: file, sourceReference: image.files.indexOf(file) + 1, origin: "the statements in the image" }
      : { name: basename(file), path };
  }

  textOf({ source, sourceReference }: Dap.SourceArguments): string {
    const file = this.#fileOf(source ?? { sourceReference });
    if (file === undefined) throw new Error("there is no such source");
    return this.#target.textOf(file);
  }

  #fileOf({ path, sourceReference }: Dap.Source): string | undefined {
    const { image, directory } = this.#target;
    if (sourceReference || !path) return image.files[(sourceReference ?? 0) - 1];
    if (directory === undefined) return findFile(image, path);
    return image.files.find((file) => relative(join(directory, file), path) === "");
  }

  setInFile({ source, breakpoints = [] }: Dap.SetBreakpointsArguments): Placed {
    const file = this.#fileOf(source);
    if (file !== undefined && source.path && !source.sourceReference) this.#paths.set(file, source.path);
    return this.#replace(file, breakpoints, ({ line }) => {
      if (file === undefined) throw new Error("this file is no part of the application");
      return atLine(this.#target.image, file, this.#numbering.lineFromClient(line));
    });
  }

  setByName({ breakpoints }: Dap.SetFunctionBreakpointsArguments): Placed {
    return this.#replace(BY_NAME, breakpoints, ({ name }) => atName(this.#target.image, name));
  }

  isByName(breakpoint: Breakpoint): boolean {
    return this.#groups.get(BY_NAME)?.includes(breakpoint) === true;
  }

  async #replace<Wanted extends { condition?: string }>(
    key: string | symbol | undefined,
    wanted: readonly Wanted[],
    locate: (one: Wanted) => Location[],
  ): Placed {
    const group: Breakpoint[] = [];
    const breakpoints: Dap.Breakpoint[] = [];
    for (const one of wanted) {
      try {
        if (!this.#isWatched) throw new Error("the application runs without debugging");
        const breakpoint = await this.#debugger.addBreakpoint(locate(one), one.condition?.trim());
        const [{ file, site }] = breakpoint.locations;
        const line = this.#numbering.lineToClient(site.line);
        group.push(breakpoint);
        breakpoints.push({ id: breakpoint.id, verified: true, source: this.sourceOf(file), line });
      } catch (error) {
        breakpoints.push({ verified: false, message: causeOf(error) });
      }
    }
    for (const old of this.#groups.get(key) ?? []) this.#debugger.breakpoints.delete(old);
    this.#groups.set(key, group);
    return { breakpoints };
  }
}

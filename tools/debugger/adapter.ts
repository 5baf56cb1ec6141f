/** The debugger behind the Debug Adapter Protocol. The application runs in this process, as its one thread. */
import { basename, join, relative, resolve } from "node:path";
import {
  DebugSession,
  ExitedEvent,
  InitializedEvent,
  OutputEvent,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import { Command } from "commander";
import type { Output } from "../../src/vm/index.ts";
import { addLaunchOptions, launchOptions, runToEnd } from "../aro/launch.ts";
import { causeOf, Rejection } from "../prompt/input.ts";
import { atFeatureSet, atLine, findFile, type Location } from "./breakpoints.ts";
import { type Breakpoint, Debugger, type Motion, type Stop } from "./debugger.ts";
import type { Frame } from "./frame.ts";
import { Inspection } from "./inspection.ts";
import { loadTarget, type Target } from "./target.ts";

interface LaunchArguments extends Dap.LaunchRequestArguments {
  program?: string;
  args?: string[];
  cwd?: string;
  env?: Record<string, string>;
  stopOnEntry?: boolean;
}

const THREAD = 1;
const FAILURES = "failures";
/** The key of the breakpoints that name feature sets; the others' keys are their files. */
const BY_NAME = "";

export class Adapter extends DebugSession {
  /** Settles when the client has gone and the application has shut down. */
  readonly closed: Promise<void>;
  readonly #commandLine: readonly string[];
  readonly #inspection = new Inspection();
  readonly #groups = new Map<string, Breakpoint[]>();
  /** For an image: where the client has its files, as its breakpoints show. */
  readonly #paths = new Map<string, string>();
  #launched: { debug: Debugger; target: Target; isWatched: boolean } | undefined;
  #frames: Frame[] = [];
  #running: Promise<void> | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #close!: () => void;

  /** The path and parameters on the command line stand in for a launch request without a program. */
  constructor(commandLine: readonly string[]) {
    super(true);
    this.#commandLine = commandLine;
    this.closed = new Promise((done) => (this.#close = done));
  }

  /** The application's output, as events. */
  readonly output: Output = {
    write: (text) => this.sendEvent(new OutputEvent(text, "stdout")),
    writeError: (text) => this.sendEvent(new OutputEvent(text, "stderr")),
    flush() {},
    isTerminal: false,
  };

  override shutdown(): void {
    void this.#quit().then(this.#close);
  }

  async #quit(): Promise<void> {
    this.#launched?.debug.quit();
    await this.#running;
  }

  /** Answers in the order of the requests, since setting a breakpoint may have to wait for the compiler. */
  #answer<Response extends Dap.Response>(
    response: Response,
    work: () => Response["body"] | Promise<Response["body"]>,
  ): void {
    this.#queue = this.#queue.then(() => this.#answerNow(response, work));
  }

  async #answerNow<Response extends Dap.Response>(
    response: Response,
    work: () => Response["body"] | Promise<Response["body"]>,
  ): Promise<void> {
    try {
      response.body = await work();
    } catch (error) {
      response.success = false;
      response.message = causeOf(error);
    }
    this.sendResponse(response);
  }

  get #session(): { debug: Debugger; target: Target; isWatched: boolean } {
    if (!this.#launched) throw new Error("no application has been launched");
    return this.#launched;
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    this.#answer(response, () => ({
      supportsConfigurationDoneRequest: true,
      supportsConditionalBreakpoints: true,
      supportsFunctionBreakpoints: true,
      supportsEvaluateForHovers: true,
      supportsExceptionInfoRequest: true,
      supportsTerminateRequest: true,
      exceptionBreakpointFilters: [{ filter: FAILURES, label: "Failing statements", default: true }],
    }));
  }

  protected override launchRequest(response: Dap.LaunchResponse, given: LaunchArguments = {}): void {
    this.#answer(response, async () => {
      if (this.#launched) throw new Error("an application has been launched already");
      const [path, ...args] = given.program ? [given.program] : this.#commandLine;
      if (path === undefined)
        throw new Error('the launch configuration needs a "program": a directory, an .aro file or an image');
      if (given.cwd) process.chdir(given.cwd);
      Object.assign(process.env, given.env);
      const command = addLaunchOptions(new Command().argument("<path>")).helpOption(false).exitOverride();
      command
        .configureOutput({ writeErr() {} })
        .parse([resolve(path), ...(given.args ?? args)], { from: "user" });
      const target = await loadTarget(path).catch((error: unknown) => {
        if (error instanceof Rejection) this.output.writeError(`${error.render(false)}\n`);
        throw error;
      });
      const debug = await Debugger.attach(target.image, {
        ...launchOptions(command, target.directory),
        output: this.output,
      });
      this.#launched = { debug, target, isWatched: !given.noDebug };
      debug.onStop = (stop) => this.#stopped(stop);
      debug.stopsOnFailure = !given.noDebug;
      if (given.stopOnEntry && !given.noDebug) debug.stopOnEntry();
      // Breakpoints can be placed only now that there is an image.
      this.sendEvent(new InitializedEvent());
    });
  }

  protected override attachRequest(response: Dap.AttachResponse): void {
    this.#answer(response, () =>
      Promise.reject(new Error("a running application cannot be attached to; launch it")),
    );
  }

  protected override configurationDoneRequest(response: Dap.ConfigurationDoneResponse): void {
    this.#answer(response, () => {
      const { debug } = this.#session;
      this.#running ??= new Promise(setImmediate).then(async () => {
        const code = await runToEnd(debug.runtime, this.output).catch(
          (error: unknown) => (debug.runtime.report(error), 1),
        );
        this.sendEvent(new ExitedEvent(code));
        this.sendEvent(new TerminatedEvent());
      });
    });
  }

  #stopped({ reason, frame, breakpoint, failure, problem }: Stop): void {
    this.#frames = frame?.chain() ?? [];
    this.#inspection.reset();
    if (problem)
      this.sendEvent(new OutputEvent(`The breakpoint's condition failed: ${problem}\n`, "console"));
    const isByName = breakpoint && this.#groups.get(BY_NAME)?.includes(breakpoint);
    const event: Dap.StoppedEvent = new StoppedEvent(
      isByName ? "function breakpoint" : failure ? "exception" : reason,
      THREAD,
      failure?.message,
    );
    Object.assign(event.body, { allThreadsStopped: true, hitBreakpointIds: breakpoint && [breakpoint.id] });
    this.sendEvent(event);
  }

  protected override setBreakPointsRequest(
    response: Dap.SetBreakpointsResponse,
    { source, breakpoints = [] }: Dap.SetBreakpointsArguments,
  ): void {
    this.#answer(response, () => {
      const { image, directory } = this.#session.target;
      const path =
        source.sourceReference || !source.path ? undefined : this.convertClientPathToDebugger(source.path);
      const file = path === undefined ? image.files[(source.sourceReference ?? 0) - 1] : this.#fileAt(path);
      if (file !== undefined && path !== undefined && directory === undefined) this.#paths.set(file, path);
      return this.#replaceGroup(file ?? path ?? "?", breakpoints, ({ line }) => {
        if (file === undefined) throw new Error("this file is no part of the application");
        return atLine(image, file, this.convertClientLineToDebugger(line));
      });
    });
  }

  #fileAt(path: string): string | undefined {
    const { image, directory } = this.#session.target;
    if (directory === undefined) return findFile(image, path);
    return image.files.find((file) => relative(join(directory, file), path) === "");
  }

  protected override setFunctionBreakPointsRequest(
    response: Dap.SetFunctionBreakpointsResponse,
    { breakpoints }: Dap.SetFunctionBreakpointsArguments,
  ): void {
    this.#answer(response, () =>
      this.#replaceGroup(BY_NAME, breakpoints, ({ name }) => atFeatureSet(this.#session.target.image, name)),
    );
  }

  async #replaceGroup<Wanted extends { condition?: string }>(
    key: string,
    wanted: readonly Wanted[],
    locate: (one: Wanted) => Location[],
  ): Promise<{ breakpoints: Dap.Breakpoint[] }> {
    const { debug, isWatched } = this.#session;
    const group: Breakpoint[] = [];
    const breakpoints: Dap.Breakpoint[] = [];
    for (const one of wanted) {
      try {
        if (!isWatched) throw new Error("the application runs without debugging");
        const breakpoint = await debug.addBreakpoint(locate(one), one.condition?.trim());
        const [{ file, site }] = breakpoint.locations;
        group.push(breakpoint);
        breakpoints.push({
          id: breakpoint.id,
          verified: true,
          source: this.#sourceOf(file),
          line: this.convertDebuggerLineToClient(site.line),
        });
      } catch (error) {
        breakpoints.push({ verified: false, message: causeOf(error) });
      }
    }
    for (const old of this.#groups.get(key) ?? []) debug.breakpoints.delete(old);
    this.#groups.set(key, group);
    return { breakpoints };
  }

  protected override setExceptionBreakPointsRequest(
    response: Dap.SetExceptionBreakpointsResponse,
    { filters }: Dap.SetExceptionBreakpointsArguments,
  ): void {
    this.#answer(
      response,
      () => void (this.#session.debug.stopsOnFailure = this.#session.isWatched && filters.includes(FAILURES)),
    );
  }

  #sourceOf(file: string): Dap.Source {
    const { image, directory } = this.#session.target;
    const path = directory === undefined ? this.#paths.get(file) : join(directory, file);
    return path === undefined
      ? { name: file, sourceReference: image.files.indexOf(file) + 1, origin: "the statements in the image" }
      : { name: basename(file), path: this.convertDebuggerPathToClient(path) };
  }

  protected override sourceRequest(
    response: Dap.SourceResponse,
    { source, sourceReference }: Dap.SourceArguments,
  ): void {
    this.#answer(response, () => {
      const { target } = this.#session;
      const file = target.image.files[(source?.sourceReference ?? sourceReference) - 1];
      if (file === undefined) throw new Error("there is no such source");
      return { content: target.textOf(file) };
    });
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    this.#answer(response, () => ({
      threads: [{ id: THREAD, name: this.#launched?.target.image.name ?? "aro" }],
    }));
  }

  protected override stackTraceRequest(
    response: Dap.StackTraceResponse,
    { startFrame = 0, levels }: Dap.StackTraceArguments,
  ): void {
    this.#answer(response, () => ({
      totalFrames: this.#frames.length,
      stackFrames: this.#frames
        .slice(startFrame, levels ? startFrame + levels : undefined)
        .map(({ name, routine, site }, at) => ({
          id: startFrame + at + 1,
          name,
          source: this.#sourceOf(this.#session.target.image.files[routine.file]),
          line: this.convertDebuggerLineToClient(site.line),
          column: this.convertDebuggerColumnToClient(site.column),
        })),
    }));
  }

  protected override scopesRequest(response: Dap.ScopesResponse, { frameId }: Dap.ScopesArguments): void {
    this.#answer(response, () => {
      const frame: Frame | undefined = this.#frames[frameId - 1];
      const shared = this.#session.debug.globals(frame);
      const own = {
        ...this.#inspection.scope("Variables", frame?.variables() ?? new Map()),
        presentationHint: "locals",
      };
      return { scopes: shared.size > 0 ? [own, this.#inspection.scope("Shared", shared)] : [own] };
    });
  }

  protected override variablesRequest(response: Dap.VariablesResponse, wanted: Dap.VariablesArguments): void {
    this.#answer(response, () => ({ variables: this.#inspection.parts(wanted) }));
  }

  protected override evaluateRequest(
    response: Dap.EvaluateResponse,
    { expression, frameId = 1, context }: Dap.EvaluateArguments,
  ): void {
    // Not in the queue: a statement that waits must not hold up the requests after it.
    void this.#queue.then(() =>
      this.#answerNow(response, async () => {
        if (context === "hover" && !/^<?[\p{L}\p{N}_:. -]+>?$/u.test(expression))
          throw new Error("this is no variable");
        const found = await this.#session.debug.evaluate(expression, this.#frames[frameId - 1]);
        if (found === undefined) return { result: "", variablesReference: 0 };
        const { value, ...rest } = this.#inspection.describe(found, true);
        return {
          result: value,
          type: rest.type,
          variablesReference: rest.variablesReference,
          indexedVariables: rest.indexedVariables,
        };
      }),
    );
  }

  protected override exceptionInfoRequest(response: Dap.ExceptionInfoResponse): void {
    this.#answer(response, () => {
      const failure = this.#session.debug.stop?.failure;
      if (!failure) throw new Error("no statement has failed");
      return { exceptionId: failure.message, description: failure.reason, breakMode: "always" as const };
    });
  }

  #move(response: Dap.Response, motion: Motion): void {
    this.#answer(response, () => {
      const { debug } = this.#session;
      this.#frames = [];
      if (debug.stop) debug.resume(motion);
      return { allThreadsContinued: true };
    });
  }

  protected override continueRequest(response: Dap.ContinueResponse): void {
    this.#move(response, "continue");
  }

  protected override nextRequest(response: Dap.NextResponse): void {
    this.#move(response, "next");
  }

  protected override stepInRequest(response: Dap.StepInResponse): void {
    this.#move(response, "step");
  }

  protected override stepOutRequest(response: Dap.StepOutResponse): void {
    this.#move(response, "out");
  }

  protected override pauseRequest(response: Dap.PauseResponse): void {
    this.#answer(response, () => this.#session.debug.pause());
  }

  protected override terminateRequest(response: Dap.TerminateResponse): void {
    this.#answer(response, () => this.#launched?.debug.quit());
  }

  protected override disconnectRequest(response: Dap.DisconnectResponse): void {
    this.#answer(response, () => this.#quit());
    void this.#queue.then(this.#close);
  }
}

/** The debugger behind the Debug Adapter Protocol. The application runs in this process, as its one thread. */
import { resolve } from "node:path";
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
import { addLaunchOptions } from "../aro/launch-options.ts";
import { launchOptions, runToEnd } from "../aro/launch.ts";
import { causeOf, Rejection } from "../prompt/input.ts";
import { ClientPlaces } from "./client-places.ts";
import { Debugger, type Motion, type Stop } from "./debugger.ts";
import type { Frame } from "./frame.ts";
import { Inspection } from "./inspection.ts";
import { loadTarget } from "./target.ts";

interface LaunchArguments extends Dap.LaunchRequestArguments {
  program?: string;
  args?: string[];
  cwd?: string;
  env?: Record<string, string>;
  stopOnEntry?: boolean;
}

const THREAD = 1;
const FAILURES = "failures";

interface Launched {
  readonly debug: Debugger;
  readonly places: ClientPlaces;
  /** False for "run without debugging". */
  readonly isWatched: boolean;
}

export class Adapter extends DebugSession {
  /** Settles when the client has gone and the application has shut down. */
  readonly closed: Promise<void>;
  readonly #commandLine: readonly string[];
  readonly #inspection = new Inspection();
  #launched: Launched | undefined;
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

  get #session(): Launched {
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
        ...launchOptions(target.image, command, target.directory),
        output: this.output,
      });
      const places = new ClientPlaces(debug, target, !given.noDebug, {
        lineFromClient: (line) => this.convertClientLineToDebugger(line),
        lineToClient: (line) => this.convertDebuggerLineToClient(line),
      });
      this.#launched = { debug, places, isWatched: !given.noDebug };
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
    const isByName = breakpoint && this.#session.places.isByName(breakpoint);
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
    wanted: Dap.SetBreakpointsArguments,
  ): void {
    this.#answer(response, () => this.#session.places.setInFile(wanted));
  }

  protected override setFunctionBreakPointsRequest(
    response: Dap.SetFunctionBreakpointsResponse,
    wanted: Dap.SetFunctionBreakpointsArguments,
  ): void {
    this.#answer(response, () => this.#session.places.setByName(wanted));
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

  protected override sourceRequest(response: Dap.SourceResponse, wanted: Dap.SourceArguments): void {
    this.#answer(response, () => ({ content: this.#session.places.textOf(wanted) }));
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    this.#answer(response, () => ({
      threads: [{ id: THREAD, name: this.#launched?.debug.image.name ?? "aro" }],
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
          source: this.#session.places.sourceOf(this.#session.debug.image.files[routine.file]),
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

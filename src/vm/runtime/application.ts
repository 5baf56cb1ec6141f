/** Runs a linked application from Application-Start to its close. */
import { Failure, Interruption } from "../engine/failure.ts";
import { Fault, reasonOf } from "../values/fault.ts";
import type { Outcome } from "../values/outcome.ts";
import { recordOf } from "../values/record.ts";
import type { FeatureSet } from "./feature-set.ts";
import type { Runtime } from "./runtime.ts";

/** The triggers that the VM itself pulls. */
export const START_TRIGGER = "core.start";
export const END_TRIGGER = "core.end";

export interface Ending {
  /** What Application-Start returned. */
  readonly outcome?: Outcome;
  /** Whether a failure was reported. */
  readonly failed: boolean;
  /** The first that was. */
  readonly failure?: unknown;
  /** Whether a stop cut Application-Start short, rather than ending its Keepalive. */
  readonly interrupted: boolean;
}

/** Never rejects: failures are reported on the runtime's output. `start` stands in for Application-Start. */
export async function runApplication(runtime: Runtime, start?: FeatureSet): Promise<Ending> {
  const { lifecycle } = runtime;
  let outcome: Outcome | undefined;
  let failure: unknown;
  let interrupted = false;
  const fail = (error: unknown): void => {
    failure ??= error;
    runtime.report(error);
  };

  try {
    outcome = await runStart(
      runtime,
      start ?? runtime.featureSets.find(({ trigger }) => trigger === START_TRIGGER),
    );
    if (lifecycle.stopReason === undefined) await lifecycle.runHooks("ready");
    if (lifecycle.lingers) await lifecycle.keepAlive(false);
  } catch (error) {
    if (error instanceof Interruption) interrupted = true;
    else fail(error);
  }
  await lifecycle.runHooks("stop", fail);
  await lifecycle.drain();
  await runEnd(runtime, failure).catch(fail);
  await lifecycle.drain();
  await lifecycle.runHooks("close", fail);
  runtime.output.flush();
  return { outcome, failed: failure !== undefined, failure, interrupted };
}

async function runStart(runtime: Runtime, start: FeatureSet | undefined): Promise<Outcome | undefined> {
  if (!start) throw new Fault("the application has no Application-Start");
  const { lifecycle } = runtime;
  const task = start.newTask();
  const result = start.run(task, []);
  if (!(result instanceof Promise)) return result;
  let settled = false;
  const settle = (): boolean => (settled = true);
  // Tracking it wakes the lifecycle once `settled` is set.
  void lifecycle.track(result.then(settle, settle), task);
  let released = false;
  await lifecycle.until(() => {
    released ||= lifecycle.stopReason !== undefined && lifecycle.waiting;
    return settled || (lifecycle.stopReason !== undefined && !released);
  });
  if (settled) return result;
  task.cancel(new Interruption());
  lifecycle.forget(task);
  throw new Interruption();
}

async function runEnd(runtime: Runtime, failure: unknown): Promise<void> {
  const kind = failure === undefined ? "success" : "error";
  const end = runtime.featureSets.find(
    ({ trigger, settings }) => trigger === END_TRIGGER && settings === kind,
  );
  if (!end) return;
  const reason = runtime.lifecycle.stopReason ?? "the application ended";
  const error = failure instanceof Failure ? failure.message : reasonOf(failure);
  const shutdown = recordOf(
    failure === undefined
      ? { reason, code: 0, signal: reason.startsWith("SIG") ? reason : null }
      : { reason: error, code: 1, error },
  );
  await end.run(end.newTask(), [shutdown]);
}

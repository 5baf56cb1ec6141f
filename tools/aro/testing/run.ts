import { library } from "../../../src/stdlib/index.ts";
import { Fault, type FeatureSetImage, type Image, link } from "../../../src/vm/index.ts";
import { tierFromEnvironment } from "../launch.ts";

export interface TestResult {
  readonly name: string;
  readonly ms: number;
  /** Undefined if it passed. */
  readonly error: unknown;
}

/** Runs one test in a runtime of its own. Application-Start does not run, and nothing listens unless the test starts it. */
export async function runTest(
  image: Image,
  test: FeatureSetImage,
  timeoutSeconds: number,
): Promise<TestResult> {
  // A test changes no lasting data: without the sources' directory, `.store` files are not written back either.
  const env = { ...process.env, ARO_DATA: undefined };
  const runtime = await link(image, library, {
    tier: tierFromEnvironment(),
    env,
    flags: { host: "127.0.0.1" },
  });
  const { lifecycle } = runtime;
  const featureSet = runtime.featureSets[image.featureSets.indexOf(test)];
  const task = featureSet.newTask();
  let error: unknown;
  const fail = (thrown: unknown): void => void (error ??= thrown);
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      const fault = new Fault(`the test did not end within ${timeoutSeconds} s; --timeout allows it longer`);
      reject(fault);
      task.cancel(fault);
      lifecycle.forget(task);
    }, timeoutSeconds * 1000);
  });

  const started = performance.now();
  try {
    await Promise.race([featureSet.run(task, []), overdue]);
  } catch (thrown) {
    fail(thrown);
  }
  const ms = performance.now() - started;
  clearTimeout(timer);
  lifecycle.stop("the test ended");
  await lifecycle.runHooks("stop", fail);
  await lifecycle.drain();
  await lifecycle.runHooks("close", fail);
  return { name: test.name, ms, error };
}

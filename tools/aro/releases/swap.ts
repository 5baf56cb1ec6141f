/** Replaces the running image. Both run side by side until the new one is ready, and only then is the old one stopped. */
import { setImmediate } from "node:timers/promises";
import { HttpServer } from "../../../src/stdlib/http/server.ts";
import { errorReport, reasonOf } from "../../../src/vm/index.ts";
import type { ImageFile } from "../image-files.ts";
import type { Release, ReleaseSource, Succession } from "./succession.ts";

export const START_SECONDS = 60;

export async function swap(succession: Succession, source: ReleaseSource): Promise<ImageFile> {
  const old = succession.current!;
  const { output } = old.runtime;
  try {
    if (!(await isServing(old))) throw new Error("the application is ending");
    const file = await source.read();
    const runtime = await succession.launcher.link(file.image, old.runtime);
    runtime.service(HttpServer).succeed(old.runtime);
    const next = succession.start(runtime);
    await awaitStart(next);
    succession.current = next;
    old.runtime.lifecycle.stop("SIGHUP");
    output.write(`Reloaded ${source.path}\n`);
    return file;
  } catch (error) {
    output.writeError(
      `error: ${source.path} was not reloaded, and the old image stays: ${reasonOf(error).split("\n")[0]}\n`,
    );
    throw error;
  }
}

/** An application with nothing to wait for leaves Keepalive within the turn in which it became ready. */
async function isServing({ runtime: { lifecycle } }: Release): Promise<boolean> {
  await setImmediate();
  return lifecycle.waiting && lifecycle.stopReason === undefined;
}

async function awaitStart(release: Release): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<true>((resolve) => (timer = setTimeout(resolve, START_SECONDS * 1000, true)));
  const isOverdue = await Promise.race([release.started.then(() => false), overdue]);
  clearTimeout(timer);
  if (!isOverdue && (await isServing(release))) return;
  release.runtime.lifecycle.stop("the release was refused");
  if (isOverdue)
    throw new Error(`its Application-Start did not reach Keepalive or its end in ${START_SECONDS} s`);
  const { failure } = await release.ended;
  throw new Error(
    failure === undefined
      ? "it ended instead of waiting for events"
      : errorReport(failure).replace(/^error: /, ""),
  );
}

import { library } from "../../src/stdlib/index.ts";
import { pluginsIn } from "../../src/stdlib/plugins/image.ts";
import { pluginsWith } from "../../src/stdlib/plugins/domain.ts";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { expectRecord, fromPlain, link, runApplication, toPlain } from "../../src/vm/index.ts";
import { loadImage } from "../aro/image-files.ts";
import type { RunOptions, RunResult } from "./index.ts";

export async function runImage(source: Uint8Array | string, options: RunOptions): Promise<RunResult> {
  const {
    plugins = [],
    parameters = {},
    env,
    stdout = process.stdout,
    stderr = process.stderr,
    signal,
  } = options;
  signal?.throwIfAborted();
  const image = typeof source === "string" ? loadImage(source).image : readImage(Buffer.from(source));
  const stranger = plugins.find((plugin) => !pluginsIn(image).some(({ name }) => name === plugin.name));
  if (stranger) throw new Error(`the image knows no plugin ${stranger.name}; pass it to compile() as well`);
  const runtime = await link(
    image,
    { ...library, plugins: () => Promise.resolve(pluginsWith(plugins)) },
    {
      env,
      parameters: expectRecord(fromPlain(parameters), "parameters"),
      output: {
        write: (text) => void stdout.write(text),
        writeError: (text) => void stderr.write(text),
        flush() {},
        isTerminal: stdout === process.stdout && process.stdout.isTTY === true,
      },
    },
  );
  const stop = (): void => runtime.lifecycle.stop("the embedding program stopped it");
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  const { failed, outcome } = await runApplication(runtime);
  signal?.removeEventListener("abort", stop);
  return {
    ok: !failed,
    status: outcome?.status,
    value: outcome?.value === undefined ? undefined : toPlain(outcome.value),
  };
}

/** `aro` with no arguments: what is piped in is compiled as one program and run. */
import { decodeText } from "../../src/vm/index.ts";
import { launch } from "../aro/launch.ts";
import { compileScript, explainFailure, isPressing, report } from "../aro/sources.ts";
import { readStandardInput } from "../aro/standard-input.ts";

/** False if nothing was piped in. */
export async function runPiped(): Promise<boolean> {
  const bytes = await readStandardInput();
  if (bytes.length === 0) return false;
  const { image, diagnostics } = await compileScript("stdin", decodeText(bytes));
  report(diagnostics.filter(isPressing));
  if (!image) return true;
  await launch(image, { opts: () => ({}), args: [] }, process.cwd());
  await explainFailure(diagnostics);
  return true;
}

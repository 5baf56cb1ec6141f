/** `aro` with no arguments: what is piped in is compiled as one program and run. */
import { Command } from "commander";
import { Diagnostics } from "../../src/compiler/diagnostics.ts";
import { Source } from "../../src/compiler/project/source.ts";
import { parseFile } from "../../src/compiler/syntax/parse.ts";
import { decodeText } from "../../src/vm/index.ts";
import { launch } from "../aro/launch.ts";
import { compileAndReport, report } from "../aro/sources.ts";

/** False if nothing was piped in. */
export async function runPiped(): Promise<boolean> {
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
  if (chunks.length === 0) return false;
  const source = new Source("stdin", decodeText(Buffer.concat(chunks)).replace(/\r\n?/g, "\n"));
  const diagnostics = new Diagnostics();
  const file = parseFile(source, diagnostics, true);
  if (diagnostics.errorCount > 0) report(diagnostics.sorted());
  else {
    const { image } = await compileAndReport(".", { script: { file }, quiet: true });
    if (image) await launch(image, new Command(), process.cwd());
  }
  return true;
}

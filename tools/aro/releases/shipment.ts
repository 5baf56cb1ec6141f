/** What `aro ship` does on the machine that has the release directory. Each function gives its report. */
import { library } from "../../../src/stdlib/index.ts";
import { readImage } from "../../../src/vm/bytecode/image-file.ts";
import { resolveImports } from "../../../src/vm/index.ts";
import { loadImage } from "../image-files.ts";
import { digestOf, requestReload, serverSockets } from "./control.ts";
import { ReleaseDirectory } from "./directory.ts";
import { CURRENT } from "./layout.ts";

export async function install(path: string, bytes: Buffer): Promise<string> {
  // This machine's aro may be older than the one that compiled the image.
  await resolveImports(readImage(bytes), library);
  const directory = new ReleaseDirectory(path);
  await directory.lock();
  const { current } = directory;
  if (current !== undefined && directory.holds(current, bytes)) return activate(directory, current, bytes);
  const release = directory.add(bytes);
  try {
    return await activate(directory, release, bytes);
  } catch (error) {
    if (directory.current !== release) directory.remove(release);
    throw error;
  } finally {
    directory.prune();
  }
}

/** The release that is given up is removed, so that no later rollback returns to it. */
export async function rollBack(path: string): Promise<string> {
  const directory = new ReleaseDirectory(path);
  if (!directory.exists) throw new Error(`nothing has been shipped to ${path}`);
  await directory.lock();
  const { current = "0", releases } = directory;
  const earlier = releases.findLast((release) => parseInt(release) < parseInt(current));
  if (earlier === undefined) throw new Error(`${path} has no earlier release to go back to`);
  const report = await activate(directory, earlier, loadImage(directory.fileOf(earlier)).bytes);
  directory.remove(current);
  return report;
}

/** Reloads the servers one by one. If any refuses, the link and those before it go back. */
async function activate(directory: ReleaseDirectory, release: string, bytes: Buffer): Promise<string> {
  const before = directory.current;
  directory.switchTo(release);
  const reloaded: string[] = [];
  for (const socket of serverSockets(directory.path)) {
    const verdict = await requestReload(socket);
    if (!verdict) continue;
    if ("serving" in verdict && verdict.serving === digestOf(bytes)) reloaded.push(socket);
    else {
      const reason = "refusal" in verdict ? verdict.refusal : "the server runs another image";
      throw new Error(
        `release ${release} is not serving: ${reason}\n${await undo(directory, before, reloaded)}`,
      );
    }
  }
  if (reloaded.length === 0)
    return `Release ${release} is installed, but not serving: nothing runs it yet. Start it with\n  aro vm ${directory.path}/${CURRENT}`;
  return `Release ${release} is serving${reloaded.length > 1 ? ` in ${reloaded.length} processes` : ""}.`;
}

async function undo(
  directory: ReleaseDirectory,
  release: string | undefined,
  sockets: string[],
): Promise<string> {
  directory.switchTo(release);
  let stuck = 0;
  for (const socket of sockets) if ("refusal" in ((await requestReload(socket)) ?? {})) stuck++;
  const state = release === undefined ? "No release is current" : `Release ${release} is still current`;
  return stuck === 0
    ? `${state}.`
    : `${state}, but ${stuck} of the processes could not go back to it; restart them.`;
}

/** Runs `aro ship` on another machine, through the user's own ssh, with the image on its standard input. */
import { spawnSync } from "node:child_process";

interface Remote {
  readonly host: string;
  readonly directory: string;
}

const SSH_FAILED = 255;
const COMMAND_NOT_FOUND = 127;

/** As for scp, a colon before any slash ends a host's name. Undefined for a local directory. */
export function parseRemote(target: string): Remote | undefined {
  const [, user = "", bracketed, plain, directory] =
    /^([^/:@]+@)?(?:\[([^\]]+)\]|([^/:]+)):(.*)$/s.exec(target) ?? [];
  if (directory === undefined) return undefined;
  if (directory === "") throw new Error(`${target} names no directory; write it after the colon`);
  return { host: user + (bracketed ?? plain), directory };
}

/** One word for the far side's shell, which may expand only a leading `~/`. */
function quoted(path: string): string {
  const home = /^~(?:\/|$)/.exec(path)?.[0] ?? "";
  return home + (path === home ? "" : `'${path.slice(home.length).replaceAll("'", "'\\''")}'`);
}

/** Without an image it rolls back. The far side prints the report, and this gives its exit code. */
export function shipRemotely(
  { host, directory }: Remote,
  image: Buffer | undefined,
  { ssh, remoteAro }: { readonly ssh: string; readonly remoteAro: string },
): number {
  const command = `${remoteAro} ship ${image ? "-- -" : "--rollback --"} ${quoted(directory.replace(/^(?![/~])/, "./"))}`;
  // Like git's GIT_SSH_COMMAND, --ssh is a line for the shell.
  const { status } = spawnSync("sh", ["-c", `${ssh} "$@"`, "sh", "-T", "--", host, command], {
    input: image ?? "",
    stdio: ["pipe", "inherit", "inherit"],
  });
  if (status === COMMAND_NOT_FOUND)
    throw new Error(
      `a command is missing: ${ssh} here, or ${remoteAro} on ${host}; --remote-aro says where that is`,
    );
  if (status === null || status === SSH_FAILED)
    throw new Error(`ssh to ${host} failed; if it had connected, ship again to learn what is serving`);
  return status === 0 ? 0 : 1;
}

/** Fetches a plugin's files with the user's own git, so that their keys and credential helpers work. */
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";

/** A link could bring a file from outside into an image, and changed line ends would differ between machines. */
const SETTINGS = ["core.symlinks=false", "core.autocrlf=false", "protocol.ext.allow=never"];

function git(folder: string, ...args: string[]): { ok: boolean; output: string } {
  // Inside a git hook these point to the application's own repository.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  const { status, stdout, stderr, error } = spawnSync(
    "git",
    [...SETTINGS.flatMap((setting) => ["-c", setting]), ...args],
    {
      cwd: folder,
      env,
      encoding: "utf8",
      stdio: ["inherit", "pipe", "pipe"],
    },
  );
  if (error)
    throw new Error(
      `cannot run git: ${"code" in error && error.code === "ENOENT" ? "it is not installed" : error.message}`,
    );
  return { ok: status === 0, output: (status === 0 ? stdout : stderr.replace(/^fatal: /, "")).trim() };
}

export function withoutCredentials(url: string): string {
  return url.replace(/^(https?:\/\/)[^/]*@/i, "$1");
}

/** Fills `target` with the files of a branch, a tag or a commit, and gives the commit. A path starts from `base`. */
export function fetchFiles(base: string, url: string, ref: string | undefined, target: string): string {
  const shown = withoutCredentials(url);
  const cloned = git(base, "clone", "--quiet", "--no-checkout", "--origin=origin", "--", url, target);
  if (!cloned.ok)
    throw new Error(`cannot fetch ${shown}: ${cloned.output.split("\n")[0].replaceAll(url, shown)}`);
  const found = (ref === undefined ? ["HEAD"] : [ref, `origin/${ref}`])
    .map((name) => git(target, "rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`))
    .find(({ ok }) => ok);
  if (!found)
    throw new Error(
      ref === undefined ? `${shown} has no commit` : `${shown} has no branch, tag or commit "${ref}"`,
    );
  const checkedOut = git(target, "checkout", "--quiet", "--detach", found.output);
  if (!checkedOut.ok) throw new Error(`cannot check out ${shown}: ${checkedOut.output.split("\n")[0]}`);
  rmSync(join(target, ".git"), { recursive: true, force: true });
  return found.output;
}

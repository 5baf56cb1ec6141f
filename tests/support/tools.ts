import { spawnSync } from "node:child_process";

/** Whether a program that only some tests need is on the PATH. .ci/run sees to it that they all are. */
export function isInstalled(program: string) {
  return spawnSync(program, ["--version"], { stdio: "ignore" }).error === undefined;
}

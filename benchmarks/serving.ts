/** What the HTTP suites share: starting a server on loopback, and what they ask of it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { ARO, compiled, ENVIRONMENT, NODE } from "./measure.ts";

export const SERVERS = resolve(import.meta.dirname, "servers");
export const RECRUIT = { name: "Ada", email: "ada@example.com", age: 36, skills: ["sextant", "rigging"] };

export interface Running {
  readonly url: string;
  readonly pid: number;
  stop(): Promise<void>;
}

/** Runs Node with these arguments, and waits for it to say where it listens. */
export async function startServer(args: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<Running> {
  const child = spawn(NODE, args, { env: { ...ENVIRONMENT, ...env }, stdio: ["ignore", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const [said] = (await Promise.race([once(child.stdout, "data"), exited])) as unknown[];
  const url = /http:\/\/[\d.:]+/.exec(String(said))?.[0];
  const stop = async (): Promise<void> => {
    child.kill();
    await exited;
  };
  if (url) return { url, pid: child.pid!, stop };
  await stop();
  throw new Error(`node ${args.join(" ")} did not start`);
}

export function aroServer(): string[] {
  return [ARO, "vm", compiled(resolve(SERVERS, "aro")), "--port", "0", "--host", "127.0.0.1"];
}

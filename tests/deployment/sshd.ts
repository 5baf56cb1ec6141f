/** A real sshd on loopback, with keys and settings of its own. */
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { folderWith } from "../support/application.ts";
import { closedPort, eventually } from "../support/loopback.ts";

const SSHD = "/usr/sbin/sshd";
export const hasSshd = existsSync(SSHD);

/** Gives the ssh command, for which the server is the host `harbour`. */
export async function startSshd() {
  const folder = folderWith();
  const path = (name: string) => join(folder, name);
  const port = await closedPort();
  for (const key of ["host", "user"])
    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", path(key)]);
  const serverSettings = {
    ListenAddress: `127.0.0.1:${port}`,
    HostKey: path("host"),
    AuthorizedKeysFile: path("user.pub"),
    PidFile: "none",
    StrictModes: "no",
    PasswordAuthentication: "no",
    KbdInteractiveAuthentication: "no",
  };
  const clientSettings = {
    Host: "harbour",
    HostName: "127.0.0.1",
    Port: port,
    IdentityFile: path("user"),
    IdentitiesOnly: "yes",
    IdentityAgent: "none",
    UserKnownHostsFile: path("known_hosts"),
    StrictHostKeyChecking: "accept-new",
    BatchMode: "yes",
    LogLevel: "ERROR",
  };
  for (const [file, settings] of Object.entries({ sshd_config: serverSettings, ssh_config: clientSettings }))
    writeFileSync(
      path(file),
      Object.entries(settings)
        .map((setting) => `${setting.join(" ")}\n`)
        .join(""),
    );
  // Run by root, sshd needs this empty folder, which otherwise its service makes.
  if (process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true, mode: 0o755 });

  const sshd = spawn(SSHD, ["-D", "-e", "-f", path("sshd_config")]);
  onTestFinished(() => void sshd.kill());
  let log = "";
  sshd.stderr.on("data", (chunk) => (log += chunk));
  await eventually(() => expect(log).toContain("Server listening"));
  return {
    ssh: `ssh -F ${path("ssh_config")}`,
    stop: () => new Promise((done) => sshd.on("exit", done).kill()),
  };
}

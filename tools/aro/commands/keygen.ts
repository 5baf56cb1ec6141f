import { generateKeyPairSync } from "node:crypto";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import type { Command } from "commander";
import { standardOutput } from "../../../src/vm/index.ts";
import { cannot } from "../system-errors.ts";
import { fingerprint, rawPublicKey } from "../trust/signature.ts";
import { columns } from "../wording.ts";

export function define(command: Command): void {
  command
    .summary("make a key pair for signing images")
    .description("Make an Ed25519 key pair: <name>.key signs images, and <name>.pub checks them.")
    .argument("[name]", "the files' path, without an extension", "release")
    .addHelpText("after", "\nExample:\n  aro keygen ~/.ssh/aro-release")
    .action(keygen);
}

function keygen(name: string): void {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  const files = [
    { path: `${name}.key`, pem: privateKey.export({ type: "pkcs8", format: "pem" }), mode: 0o600 },
    { path: `${name}.pub`, pem: publicKey.export({ type: "spki", format: "pem" }), mode: 0o644 },
  ];
  const taken = files.find(({ path }) => existsSync(path));
  if (taken) throw new Error(`${taken.path} exists, and a key is never overwritten; give another name`);
  const made: string[] = [];
  for (const { path, pem, mode } of files) {
    try {
      writeFileSync(path, "", { mode, flag: "wx" });
      made.push(path);
      writeFileSync(path, pem);
    } catch (error) {
      // Half a pair would stand in the way of the next attempt.
      for (const file of made) rmSync(file);
      throw cannot(`write ${path}`, error);
    }
  }
  const uses = [
    [files[0].path, "for `aro compile --sign`; keep it secret"],
    [files[1].path, "for `aro vm --trust`"],
  ];
  standardOutput.write(`Made the key ${fingerprint(rawPublicKey(publicKey))}\n${columns(uses)}`);
}

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { Fault } from "../../../vm/index.ts";
import type { PluginFile } from "../image.ts";

export interface Unpacked {
  /** The path of the first file. */
  readonly entry: string;
  remove(): void;
}

/** Writes a plugin's files into a new folder that only this user can enter. */
export function unpack(files: readonly PluginFile[]): Unpacked {
  const folder = mkdtempSync(join(tmpdir(), "aro-plugin-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    for (const { path, bytes } of files) {
      const target = join(folder, path);
      if (!target.startsWith(folder + sep)) throw new Fault(`its file ${path} lies outside its folder`);
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, bytes);
    }
    return { entry: join(folder, files[0].path), remove };
  } catch (error) {
    remove();
    throw error;
  }
}

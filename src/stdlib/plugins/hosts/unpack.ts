import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { Fault, reasonOf } from "../../../vm/index.ts";
import { faultAbout } from "../../files/paths.ts";
import type { PluginFile } from "../image.ts";

export interface Unpacked {
  /** The path of the first file. */
  readonly entry: string;
  remove(): void;
}

/** Writes a plugin's files into a new folder that only this user can enter. */
export function unpack(files: readonly PluginFile[]): Unpacked {
  let folder: string | undefined;
  const remove = (): void => void (folder && rmSync(folder, { recursive: true, force: true }));
  try {
    folder = mkdtempSync(join(tmpdir(), "aro-plugin-"));
    for (const { path, bytes } of files) {
      const target = join(folder, path);
      if (!target.startsWith(folder + sep)) throw new Fault(`its file ${path} lies outside its folder`);
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, bytes);
    }
    return { entry: join(folder, files[0].path), remove };
  } catch (error) {
    remove();
    if (error instanceof Fault) throw error;
    throw new Fault(
      `it cannot be unpacked in ${reasonOf(faultAbout(tmpdir(), error))}; TMPDIR names another folder`,
    );
  }
}

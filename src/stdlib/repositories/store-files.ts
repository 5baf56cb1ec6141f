/** `ships.store` is a YAML list that fills `ships-repository`, or else `ship-repository`, before the start. */
import { statSync } from "node:fs";
import { type Image, isList, type Project, reasonOf, typeName } from "../../vm/index.ts";
import { SUFFIX } from "./names.ts";
import { repositoriesIn } from "./usage.ts";

type StoreFile = {
  readonly path: string;
  /** Each in the stored form of values. */
  readonly values: readonly string[];
};

function stemOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1, -".store".length);
}

/** `chmod o+w` asks for changes to be written back. */
export function isWritable(path: string): boolean {
  return ((statSync(path, { throwIfNoEntry: false })?.mode ?? 0) & 0o002) !== 0;
}

export function storeFileOf(image: Image, repository: string): StoreFile | undefined {
  const files = (image.resources.repositories ?? []) as readonly StoreFile[];
  const named = (name: string): StoreFile | undefined =>
    files.find(({ path }) => stemOf(path) + SUFFIX === name);
  const plural = `${repository.slice(0, -SUFFIX.length)}s${SUFFIX}`;
  return named(repository) ?? (repositoriesIn(image).has(plural) ? undefined : named(plural));
}

export async function gatherStoreFiles(project: Project): Promise<StoreFile[] | undefined> {
  const paths = project.files.filter((path) => path.endsWith(".store") && !/^plugins\//i.test(path));
  if (paths.length === 0) return undefined;
  const { parse } = await import("../files/formats/index.ts");
  const { encode } = await import("./encoding.ts");
  const files: StoreFile[] = [];
  for (const path of paths) {
    const rival = files.find((file) => stemOf(file.path) === stemOf(path));
    if (rival) project.error(`${rival.path} fills ${stemOf(path)}${SUFFIX} already`, { file: path });
    try {
      const values = (await parse("yaml", project.readText(path))) ?? [];
      if (isList(values)) files.push({ path, values: values.map(encode) });
      else
        project.error(
          `a store file holds a list, not this ${typeName(values)}`,
          { file: path, line: 1 },
          'start each entry with "- "',
        );
    } catch (error) {
      const [, line, cause] = /^(?:line (\d+): )?(.*)/s.exec(reasonOf(error))!;
      project.error(cause, { file: path, line: line ? Number(line) : undefined });
    }
    if (isWritable(`${project.directory}/${path}`))
      project.warn(
        "only `aro run` writes changes back to this file",
        { file: path },
        "to keep an image's data, run it with --data",
      );
  }
  return files;
}

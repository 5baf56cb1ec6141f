import { domainOf, type Image, type Import } from "../../vm/index.ts";
import type { Named } from "./open.ts";

/** The repository that an import acts on, if any. */
export function repositoryOf({ name, settings }: Import): string | undefined {
  if (domainOf(name) !== "repositories") return undefined;
  const { repository, noun } = (settings ?? {}) as Partial<Named & { noun: string }>;
  return repository ?? noun;
}

export function repositoriesIn(image: Image): Set<string> {
  return new Set(image.imports.flatMap((entry) => repositoryOf(entry) ?? []));
}

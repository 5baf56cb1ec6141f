import type { Header, Project, Trigger } from "../../vm/index.ts";
import type { Guarded } from "../events/audience.ts";
import { parseGuards } from "../events/guards.ts";
import { warnIfMisspelt } from "../events/misspelling.ts";

export type Watch = Guarded & { readonly repository: string };

function watching(pattern: RegExp): (header: Header, project: Project) => Watch | undefined {
  return (header, project) => {
    const repository = pattern.exec(header.activity)?.[1];
    if (repository === undefined) return undefined;
    warnIfMisspelt(header, project, repository);
    return { repository, guards: parseGuards(header, project) };
  };
}

export const observer: Trigger<Watch> = {
  name: "repositories.observer",
  summary: "Runs for each value that is created, updated or deleted in that repository.",
  example: "(Audit: ship-repository Observer)",
  inputs: ["event"],
  guardInput: "event",
  match: watching(/^(\S+) Observer$/),
};

export const evictionHandler: Trigger<Watch> = {
  name: "repositories.evicted",
  summary: "Runs for each value that the repository's maxSize or ttl removes.",
  example: "(Archive: signal-repository Evicted Handler)",
  inputs: ["event"],
  guardInput: "event",
  match: watching(/^(\S+) Evicted Handler$/),
};

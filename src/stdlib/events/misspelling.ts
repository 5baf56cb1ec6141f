import { type Header, nearest, type Project } from "../../vm/index.ts";

/**
 * Warns of a header that listens to a name which no statement has, while one with `verb`, or any verb, has nearly that
 * name and no listener. An unknown name alone proves nothing: the library, a plugin or a host may raise it.
 */
export function warnIfMisspelt(header: Header, project: Project, name: string, verb?: string): void {
  if (project.nounsOf().has(name)) return;
  const near = nearest(name, project.nounsOf(verb));
  if (near === undefined || project.headers.some(({ activity }) => activity.startsWith(`${near} `))) return;
  project.warn(
    `no statement names <${name}>, so this may never run`,
    project.placeOf(header),
    `did you mean ${near}?`,
  );
}

import type { FeatureSetNode, FileNode } from "../syntax/tree.ts";

/** Text that is in no file: piped in, or typed at a prompt. Its loose statements are its Application-Start. */
export interface Script {
  readonly file: FileNode;
  /** Whether the application's files are compiled with it, apart from their Application-Start and -End. */
  readonly withApplication?: boolean;
  /**
   * For one of several scripts that share their variables, the names bound so far. They arrive as globals and may be
   * bound again, and every variable that the statements bind becomes a global.
   */
  readonly variables?: Names;
}

/** A session may have thousands of names, so they are asked for one by one, and listed only to make a suggestion. */
export interface Names {
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** The script's feature sets, and one that holds its statements unless it has only an Application-Start of its own. */
export function featureSetsOf({ file: { source, featureSets, statements } }: Script): FeatureSetNode[] {
  const name = "Application-Start";
  if (statements.length === 0 && featureSets.some((node) => node.name === name)) return [...featureSets];
  const { start, end } = statements.at(0) ?? { start: 0, end: 0 };
  const header = { name, activity: "Script", guard: undefined, condition: undefined };
  return [...featureSets, { ...header, source, body: statements, start, end }];
}

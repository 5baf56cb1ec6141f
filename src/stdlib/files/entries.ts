/** What Stat, Exists and List do. */
import { lstatSync, readdirSync, readFileSync, type Stats, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { type Awaitable, compareText, recordOf, Stream, type Task, type Value } from "../../vm/index.ts";
import { about, codeOf, faultAbout } from "./paths.ts";

/** A listing that is longer than this is made as it is used. */
const EAGER_ENTRIES = 10_000;
/** How many entries are looked at before other work gets a turn. */
const BATCH = 500;

export type Kind = "file" | "directory" | "any";

/** Which entries a listing has, by their paths from its folder, and how many levels down they may be. */
export interface Selection {
  readonly depth: number;
  readonly matches?: (path: string) => boolean;
}

/** The names of users and groups, where the system lists them in files. */
class Accounts {
  readonly #files = new Map<string, Map<number, string>>();

  name(file: "/etc/passwd" | "/etc/group", id: number): string {
    if (!this.#files.has(file)) {
      const lines = exists(file, "file") ? readFileSync(file, "utf8").split("\n") : [];
      const accounts = lines.map((line) => line.split(":")).reverse();
      this.#files.set(file, new Map(accounts.map(([name, , number]) => [Number(number), name])));
    }
    return this.#files.get(file)!.get(id) ?? String(id);
  }
}

const timestamp = (ms: number): string => `${new Date(ms).toISOString().slice(0, -5)}Z`;

function entryOf(path: string, stats: Stats, accounts: Accounts): Value {
  return recordOf({
    name: basename(path),
    path,
    size: stats.size,
    isFile: stats.isFile(),
    isDirectory: stats.isDirectory(),
    created: timestamp(stats.birthtimeMs || stats.ctimeMs),
    modified: timestamp(stats.mtimeMs),
    accessed: timestamp(stats.atimeMs),
    permissions: "rwxrwxrwx".replace(/./g, (letter, at: number) =>
      stats.mode & (0o400 >> at) ? letter : "-",
    ),
    owner: accounts.name("/etc/passwd", stats.uid),
    group: accounts.name("/etc/group", stats.gid),
  });
}

export function stat(task: Task, path: string): Value {
  return about(path, () => entryOf(resolve(path), statSync(path), task.runtime.service(Accounts)));
}

/** What a path leads to; undefined if that is nothing. */
export function find(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (["ENOTDIR", "ELOOP", "ENAMETOOLONG"].includes(codeOf(error) ?? "")) return undefined;
    throw faultAbout(path, error);
  }
}

export function exists(path: string, kind: Kind): boolean {
  const stats = find(path);
  return stats !== undefined && (kind === "any" || stats.isDirectory() === (kind === "directory"));
}

/** Gives undefined for an entry that is passed over. Links to folders are listed, but not entered. */
function* walk(
  root: string,
  prefix: string,
  selection: Selection,
  depth: number,
  accounts: Accounts,
): Generator<Value | undefined> {
  const folder = join(root, prefix);
  let children;
  try {
    children = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    // The program may have moved or deleted the folder since it was listed.
    if (depth > 1 && codeOf(error) === "ENOENT") return;
    throw faultAbout(folder, error);
  }
  for (const child of children.sort((left, right) => compareText(left.name, right.name))) {
    const relative = prefix + child.name;
    const path = join(folder, child.name);
    const isWanted = selection.matches?.(relative) ?? true;
    const stats = isWanted ? (find(path) ?? lstatSync(path, { throwIfNoEntry: false })) : undefined;
    yield stats && entryOf(path, stats, accounts);
    if (child.isDirectory() && depth < selection.depth)
      yield* walk(root, `${relative}/`, selection, depth + 1, accounts);
  }
}

/** Moves the next entries into `batch`, and says whether that was all of them. */
function advance(entries: Iterator<Value | undefined>, batch: Value[]): boolean {
  for (let count = 0; count < BATCH; count++) {
    const step = entries.next();
    if (step.done) return true;
    if (step.value !== undefined) batch.push(step.value);
  }
  return false;
}

async function makeWay(task: Task): Promise<void> {
  await new Promise(setImmediate);
  task.throwIfCancelled();
}

export function list(task: Task, path: string, selection: Selection): Awaitable<Value> {
  const root = resolve(path);
  const start = (): Iterator<Value | undefined> =>
    walk(root, "", selection, 1, task.runtime.service(Accounts));
  const head: Value[] = [];
  let unfinished: Iterator<Value | undefined> | undefined = start();

  // The first pass goes on from where the statement stopped; any later one walks the tree again.
  const lazy = new Stream(async function* () {
    const entries = unfinished ?? start();
    let batch = head.splice(0);
    unfinished = undefined;
    for (; !advance(entries, batch); batch = []) {
      yield batch;
      await makeWay(task);
    }
    yield batch;
  });
  const proceed = (): Awaitable<Value> => {
    if (advance(unfinished!, head)) return head;
    return head.length > EAGER_ENTRIES ? lazy : makeWay(task).then(proceed);
  };
  return proceed();
}

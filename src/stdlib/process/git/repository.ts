/** What each git statement does. */
import { resolve } from "node:path";
import {
  expectCount,
  expectText,
  Fault,
  fieldOf,
  isList,
  isRecord,
  keysOf,
  mismatch,
  recordOf,
  type Runtime,
  type Task,
  text,
  type Value,
} from "../../../vm/index.ts";
import { Bus } from "../../events/bus.ts";
import { Children } from "../children.ts";
import { type Environment, GitCommand, withoutCredentials } from "./command.ts";

const DETACHED = "detached HEAD";
const USUAL_LOG_LENGTH = 10;
/** Hands git a token through the environment, where no list of processes shows it and nothing stores it. */
const CREDENTIAL_HELPER = `!f() { printf 'username=%s\\npassword=%s\\n' "$ARO_GIT_USER" "$ARO_GIT_TOKEN"; }; f`;
const CHANGES: readonly (readonly [RegExp, string])[] = [
  [/\?/, "untracked"],
  [/U|AA|DD/, "conflicted"],
  [/A/, "added"],
  [/R/, "renamed"],
  [/D/, "deleted"],
  [/M/, "modified"],
];

interface Done {
  readonly result: Value;
  /** The payload of its event, if it raises one. */
  readonly event?: Record<string, Value>;
}

/** The options after `with`. A value that is no record stands for the first of them. */
function optionsOf<Key extends string>(
  given: Value | undefined,
  ...keys: Key[]
): Partial<Record<Key, string>> {
  if (given === undefined) return {};
  if (isList(given)) throw mismatch('what follows "with"', "a text or a record", given);
  const record = isRecord(given) ? given : recordOf({ [keys[0]]: given });
  const stray = keysOf(record).find((key) => !keys.includes(key as Key));
  if (stray !== undefined)
    throw new Fault(`there is no option "${stray}"; the options are ${keys.join(", ")}`);
  const present = keys.filter((key) => (fieldOf(record, key) ?? null) !== null);
  return Object.fromEntries(present.map((key) => [key, text(fieldOf(record, key))])) as Partial<
    Record<Key, string>
  >;
}

/** A name that git will not take for an option, or a branch for a forced or deleting refspec. */
function expectName(name: string | undefined, role: string): string {
  if (!name) throw new Fault(`${role} is missing`);
  if (name.startsWith("-") || (role === "the branch" && /^\+|:/.test(name)))
    throw new Fault(`${role} cannot be ${JSON.stringify(name)}`);
  return name;
}

function headOf(git: GitCommand): Promise<string | undefined> {
  return git.ask(["rev-parse", "--quiet", "--verify", "HEAD"]);
}

async function branchOf(git: GitCommand): Promise<string> {
  return (await git.ask(["symbolic-ref", "--quiet", "--short", "HEAD"])) ?? DETACHED;
}

/** Settings that name an author, where git has none. */
async function identityOf(git: GitCommand): Promise<string[]> {
  const name = (await git.ask(["config", "user.name"])) ?? "ARO";
  const email = (await git.ask(["config", "user.email"])) ?? "aro@localhost";
  return ["-c", `user.name=${name}`, "-c", `user.email=${email}`];
}

function credentials(username = "git", token?: string): { settings: string[]; environment: Environment } {
  if (token === undefined) return { settings: [], environment: {} };
  if (/[\n\0]/.test(username + token)) throw new Fault("a username or a token cannot hold a line break");
  return {
    settings: ["-c", "credential.helper=", "-c", `credential.helper=${CREDENTIAL_HELPER}`],
    environment: { ARO_GIT_USER: username, ARO_GIT_TOKEN: token },
  };
}

async function commitsOf(git: GitCommand, limit: number): Promise<Record<string, string>[]> {
  if ((await headOf(git)) === undefined) return [];
  const printed = await git.run([
    "log",
    "-z",
    "--no-show-signature",
    `--max-count=${limit}`,
    "--format=%H%n%an%n%ae%n%ct%n%B",
  ]);
  return printed
    .split("\0")
    .filter(Boolean)
    .map((entry) => {
      const [hash, author, email, seconds, ...lines] = entry.split("\n");
      const timestamp = new Date(Number(seconds) * 1000).toISOString().replace(".000", "");
      return { hash, short: hash.slice(0, 7), message: lines.join("\n").trim(), author, email, timestamp };
    });
}

const OPERATIONS = {
  async status(git) {
    const printed = await git.run([
      "--no-optional-locks",
      "status",
      "--porcelain",
      "-z",
      "--untracked-files=normal",
    ]);
    // A rename is followed by the old path.
    const files = Array.from(
      printed.matchAll(/([RC].|.[RC]) ([^\0]*)\0[^\0]*\0|(..) ([^\0]*)\0/g),
      (match) => {
        const [code, path] = match.slice(1).filter(Boolean);
        return recordOf({ path, status: CHANGES.find(([mark]) => mark.test(code))?.[1] ?? "changed" });
      },
    );
    const [branch, commit = ""] = await Promise.all([branchOf(git), headOf(git)]);
    return { result: recordOf({ branch, commit, clean: files.length === 0, files }) };
  },

  async log(git, given) {
    const { limit } = optionsOf(given, "limit");
    return {
      result: (await commitsOf(git, expectCount(limit ?? USUAL_LOG_LENGTH, "the limit"))).map(recordOf),
    };
  },

  branch: async (git) => ({ result: await branchOf(git) }),

  async stage(git, given = ".") {
    const staged = (isList(given) ? given : [given]).map((path) => expectText(path, "a path to stage"));
    if (staged.length > 0) await git.run(["--literal-pathspecs", "add", "--all", "--", ...staged]);
    return { result: recordOf({ staged, count: staged.length }) };
  },

  async commit(git, given) {
    const { message = "Commit from ARO", author: wanted } = optionsOf(given, "message", "author");
    const named = wanted === undefined ? [] : [`--author=${wanted.includes("<") ? wanted : `${wanted} <>`}`];
    await git.run([...(await identityOf(git)), "commit", "--allow-empty", `--message=${message}`, ...named]);
    const [{ hash, short, author }] = await commitsOf(git, 1);
    return { result: recordOf({ hash, short, message, author }), event: { hash, message, author } };
  },

  async checkout(git, given) {
    const ref = expectName(optionsOf(given, "ref").ref, "the ref");
    // The dashes keep it from meaning a file, whose changes would be discarded.
    await git.run(["checkout", "--quiet", ref, "--"]);
    return { result: recordOf({ ref }), event: { ref } };
  },

  async tag(git, given) {
    const options = optionsOf(given, "name", "message");
    const name = expectName(options.name, "the tag's name");
    const annotation = options.message === undefined ? [] : [`--message=${options.message}`];
    await git.run([...(await identityOf(git)), "tag", ...annotation, "--", name]);
    return { result: recordOf({ name }), event: { name } };
  },

  async clone(git, given, directory) {
    const options = optionsOf(given, "url", "path", "branch", "username", "token");
    const source = expectName(options.url, "the url");
    const path = resolve(directory, expectName(options.path, "the path"));
    const branch = options.branch === undefined ? [] : [`--branch=${options.branch}`];
    const { settings, environment } = credentials(options.username, options.token);
    await git.run([...settings, "clone", "--quiet", ...branch, "--", source, path], environment);
    const hash = (await git.ask(["-C", path, "rev-parse", "--quiet", "--verify", "HEAD"])) ?? "";
    const url = withoutCredentials(source);
    return {
      result: recordOf({ hash, short: hash.slice(0, 7), message: `Cloned from ${url}`, author: "", path }),
      event: { url, path },
    };
  },

  async pull(git, given) {
    const {
      remote,
      branch: from,
      username,
      token,
    } = optionsOf(given, "remote", "branch", "username", "token");
    const source =
      remote === undefined && from === undefined ? [] : [expectName(remote ?? "origin", "the remote")];
    if (from !== undefined) source.push(expectName(from, "the branch"));
    const { settings, environment } = credentials(username, token);
    const merging =
      (await git.ask(["config", "--get-regexp", "^pull\\.(rebase|ff)$"])) === undefined
        ? ["--no-rebase"]
        : [];
    const output = await git.run(
      [...settings, ...(await identityOf(git)), "pull", ...merging, ...source],
      environment,
    );
    const branch = await branchOf(git);
    return { result: recordOf({ branch, output: output.trim() }), event: { branch } };
  },

  async push(git, given) {
    const options = optionsOf(given, "remote", "branch", "username", "token");
    const remote = expectName(options.remote ?? "origin", "the remote");
    const branch = expectName(options.branch ?? (await branchOf(git)), "the branch");
    if (branch === DETACHED) throw new Fault("no branch is checked out; name the one to push");
    const { settings, environment } = credentials(options.username, options.token);
    await git.run([...settings, "push", "--quiet", remote, branch], environment);
    return { result: recordOf({ remote: withoutCredentials(remote), branch }), event: { branch } };
  },
} satisfies Record<string, (git: GitCommand, given: Value | undefined, directory: string) => Promise<Done>>;

export type Operation = keyof typeof OPERATIONS;

export class Git {
  readonly #bus: Bus;
  /** The last statement in line for each directory: git refuses to work beside itself. */
  readonly #queues = new Map<string, Promise<unknown>>();

  constructor(runtime: Runtime) {
    this.#bus = runtime.service(Bus);
    runtime.service(Children);
  }

  async perform(task: Task, operation: Operation, where: Value, given: Value | undefined): Promise<Value> {
    const directory = resolve(expectText(where, "the repository's path"));
    const work = (): Promise<Done> =>
      OPERATIONS[operation](new GitCommand(task, directory), given, directory);
    const { result, event } = await (operation === "clone" ? work() : this.#inTurn(directory, work));
    if (event) await this.#bus.raise(`git.${operation}`, recordOf(event), task);
    return result;
  }

  async #inTurn(directory: string, work: () => Promise<Done>): Promise<Done> {
    const turn = this.#queues.get(directory)?.then(work, work) ?? work();
    this.#queues.set(directory, turn);
    try {
      return await turn;
    } finally {
      if (this.#queues.get(directory) === turn) this.#queues.delete(directory);
    }
  }
}

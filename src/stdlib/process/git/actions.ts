/** The statements on `<git>`. Each names a method of `Repository`. */
import type { Action, Capability, Operand, Sentence, Value } from "../../../vm/index.ts";
import type { Operation } from "./repository.ts";

/** `<git>` is the repository around the current directory, and `<git: path>` another. */
function directoryOf(sentence: Sentence): Operand {
  const git = sentence.clauses.find(({ name }) => name === "git");
  return git?.qualifier === undefined ? sentence.constant(".") : git.argument();
}

function isOnGit({ clauses }: Sentence): boolean {
  return clauses.some(({ name, isVariable }) => name === "git" && !isVariable);
}

/** The reference's book calls the events GitTag and so on, and nothing raises those. */
function checkHandlers(sentence: Sentence, verb: string, event: string): void {
  if (sentence.project.headers.some(({ activity }) => activity === `Git${verb} Handler`))
    sentence.alert(
      `this raises ${event}, so it runs no Git${verb} Handler`,
      undefined,
      `write "${event} Handler"`,
    );
}

const link: Action<Operation>["link"] = async (runtime, operation) => {
  const git = runtime.service((await import("./repository.ts")).Git);
  return (task, directory: Value, given: Value | undefined) => git.perform(task, operation, directory, given);
};

function gitAction(
  operation: Operation,
  verb: string,
  reach: readonly Capability[],
  summary: string,
  example: string,
): Action<Operation> {
  return {
    name: `process.git-${operation}`,
    verbs: [verb],
    role: /^(?:pull|clone)$/.test(operation) ? "request" : "export",
    prepositions: ["to", "from", "for", "with"],
    summary,
    example,
    // A repository's hooks and settings can name any program.
    capabilities: ["run", "read", "write", ...reach],
    compile(sentence) {
      const { result } = sentence;
      // In `Commit the <message> to the <git>`, the result is what is given.
      const given =
        sentence.clause("with") ??
        (result.isVariable && /^(?:commit|stage)$/.test(operation) ? result : undefined);
      const stray = sentence.clauses.find(
        ({ preposition, name }) => preposition !== "with" && name !== "git",
      );
      if (stray) sentence.error(`${verb} acts on the <git>`, stray, `as in: ${example}`);
      if (operation !== "stage") checkHandlers(sentence, verb, `git.${operation}`);
      const call = sentence.call(
        [directoryOf(sentence), given?.value() ?? sentence.constant(undefined)],
        operation,
      );
      if (given === result || result.source === "") sentence.run(call);
      else sentence.bind(call);
    },
    link,
  };
}

const retrieve: Action<Operation> = {
  name: "process.git-retrieve",
  verbs: ["Retrieve", "Fetch", "Load", "Find"],
  role: "request",
  prepositions: ["from", "with"],
  summary: "Reads a git repository's log, its branch or, under any other name, its status.",
  example: "Retrieve the <recent: log> from the <git> with { limit: 5 }.",
  capabilities: ["run", "read"],
  claims: isOnGit,
  compile(sentence) {
    const word = (sentence.result.qualifier ?? sentence.result.name)?.toLowerCase();
    const operation = word === "log" || word === "history" ? "log" : word === "branch" ? "branch" : "status";
    sentence.bind(sentence.call([directoryOf(sentence), sentence.optional("with")], operation));
  },
  link,
};

export const GIT_ACTIONS: readonly Action<Operation>[] = [
  retrieve,
  gitAction(
    "stage",
    "Stage",
    [],
    "Stages a path, a list of paths, or everything for the next git commit.",
    'Stage the <staged> to the <git> with ["charts", "log.md"].',
  ),
  gitAction(
    "commit",
    "Commit",
    [],
    "Commits what is staged and raises git.commit.",
    'Commit the <saved> to the <git> with "Update the charts".',
  ),
  gitAction(
    "checkout",
    "Checkout",
    [],
    "Switches to a git branch, tag or commit and raises git.checkout.",
    'Checkout the <switched> from the <git> with "main".',
  ),
  gitAction(
    "tag",
    "Tag",
    [],
    "Tags the current git commit and raises git.tag.",
    'Tag the <marked> for the <git> with { name: "v2.1", message: "Spring charts" }.',
  ),
  gitAction(
    "clone",
    "Clone",
    ["connect"],
    "Clones a git repository and raises git.clone.",
    'Clone the <copy> from the <git> with { url: "../charts.git", path: "charts" }.',
  ),
  gitAction(
    "pull",
    "Pull",
    ["connect"],
    "Fetches and merges the commits of a git remote and raises git.pull.",
    "Pull the <news> from the <git>.",
  ),
  gitAction(
    "push",
    "Push",
    ["connect"],
    "Sends commits to a git remote and raises git.push.",
    'Push the <sent> to the <git> with { remote: "origin", branch: "main" }.',
  ),
];

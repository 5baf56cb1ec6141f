import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, problemsIn, run, start } from "../support/application.ts";
import { stubServer } from "../support/loopback.ts";

const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

function git(cwd: string, ...args: string[]) {
  return execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], {
    cwd,
    env,
    encoding: "utf8",
    stdio: "pipe",
  }).trim();
}

function repository(files: Record<string, string> = { "chart.txt": "one\n" }) {
  const folder = folderWith(files);
  git(folder, "init", "--initial-branch=main");
  git(folder, "add", ".");
  git(folder, "commit", "--message=First");
  return folder;
}

function runIn(folder: string, statements: string, others = "") {
  return run(start(`Create the <here> with "${folder}".\n${statements}`, others), { env });
}

test("the status names each change", async () => {
  const folder = repository({ "old name": "a long enough text\n", edited: "1", gone: "2" });
  git(folder, "mv", "old name", "new näme");
  rmSync(join(folder, "gone"));
  for (const name of ["edited", "added", "stray"]) writeFileSync(join(folder, name), name);
  git(folder, "add", "added");
  const { stdout } = await runIn(
    folder,
    `Retrieve the <status> from the <git: here>.
    Log "\${status.branch} \${status.clean} \${status.commit}" to the <console>.
    for each <file> in <status: files> { Log "\${file.path}: \${file.status}" to the <console>. }`,
  );
  expect(stdout).toBe(
    `main false ${git(folder, "rev-parse", "HEAD")}\nadded: added\nedited: modified\ngone: deleted\nnew näme: renamed\nstray: untracked\n`,
  );
});

test("a repository without commits has an empty log, and takes a first commit without any settings", async () => {
  const folder = folderWith({ "-f": "x", "*": "y", other: "z" });
  git(folder, "init", "--initial-branch=trunk");
  const { stdout, stderr } = await runIn(
    folder,
    `Retrieve the <history> from the <git: here>.
    Retrieve the <branch> from the <git: here>.
    Stage the <files> to the <git: here> with ["-f", "*"].
    Commit the <saved> to the <git: here> with "--amend; it's $HOME".
    Log "\${history} \${branch} \${files.count} \${saved.author}" to the <console>.`,
  );
  expect(stdout + stderr).toBe("[] trunk 2 ARO\n");
  expect(git(folder, "show", "--name-only", "--format=%s")).toBe("--amend; it's $HOME\n\n*\n-f");
});

test("commits, tags and checkouts raise their events", async () => {
  const folder = repository();
  git(folder, "branch", "survey");
  writeFileSync(join(folder, "chart.txt"), "two\n");
  const { stdout, stderr } = await runIn(
    folder,
    `Stage the <files> to the <git: here> with ".".
    Commit the <saved> to the <git: here> with { message: "Second\\n\\nWith a body", author: "Ada <ada@example.com>" }.
    Tag the <light> for the <git: here> with "v1".
    Tag the <noted> for the <git: here> with { name: "v2", message: "Noted" }.
    Retrieve the <recent: log> from the <git: here> with { limit: 1 }.
    for each <entry> in <recent> { Log [<entry.email>, <entry.short> == <saved.short>, <entry.message> == <saved.message>] to the <console>. }
    Checkout the <moved> from the <git: here> with "survey".`,
    `(A: git.commit Handler) { Log "commit by \${event.author}" to the <console>. }
    (B: git.tag Handler) { Log "tag \${event.name}" to the <console>. }
    (C: git.checkout Handler) { Log "checkout \${event.ref}" to the <console>. }`,
  );
  expect(stdout + stderr).toBe(
    "commit by Ada\ntag v1\ntag v2\n[ada@example.com, true, true]\ncheckout survey\n",
  );
  expect([git(folder, "cat-file", "-t", "v1"), git(folder, "cat-file", "-t", "v2")]).toEqual([
    "commit",
    "tag",
  ]);
  expect(readFileSync(join(folder, "chart.txt"), "utf8")).toBe("one\n");
});

test("a job clones each of a list into a dated folder, and keeps a note of it", async () => {
  const { stdout, stderr } = await runIn(
    folderWith(),
    `Compute the <moment> from <now>.
    For each <chart> in [{ sea: "north", source: "${repository()}" }] {
      Extract the <url> from the <chart: source>.
      Create the <place> with <here> ++ "/" ++ <moment> ++ "/" ++ <chart: sea>.
      Clone the <copy> from the <git> with { url: <url>, path: <place> }.
      Store the <note> into the <note-repository> with { place: <place> }.
    }
    Retrieve the <notes> from the <note-repository>.
    Log <notes: first.place> to the <console>.`,
  );
  expect([stdout, stderr]).toEqual([expect.stringMatching(/\/\d{4}-\d\d-\d\dT.*\/north\n$/), ""]);
  expect(readFileSync(join(stdout.trim(), "chart.txt"), "utf8")).toBe("one\n");
});

test("a change goes from one clone to another by Push and Pull", async () => {
  const work = folderWith();
  git(work, "clone", "--bare", repository(), "hub.git");
  const { stdout, stderr } = await runIn(
    work,
    `for each <name> in ["north", "south"] {
      Clone the <copy> from the <git> with { url: "\${here}/hub.git", path: "\${here}/backups/\${name}", branch: "main" }.
    }
    Commit the <saved> to the <git: "\${here}/backups/north"> with "From the north".
    Push the <sent> to the <git: "\${here}/backups/north">.
    Pull the <news> from the <git: "\${here}/backups/south">.`,
    ["clone", "push", "pull"]
      .map(
        (name) =>
          `(On ${name}: git.${name} Handler) { Log "${name} \${event.${name === "clone" ? "path" : "branch"}}" to the <console>. }`,
      )
      .join("\n"),
  );
  expect(stdout + stderr).toBe(
    `clone ${work}/backups/north\nclone ${work}/backups/south\npush main\npull main\n`,
  );
  expect(git(join(work, "backups/south"), "log", "-1", "--format=%s")).toBe("From the north");
});

test("a clone over HTTP uses the token, and stores it nowhere", async () => {
  const source = repository();
  git(source, "update-server-info");
  const { url } = await stubServer((request, response) => {
    if (request.headers.authorization !== `Basic ${btoa("ada:s3 'cret")}`)
      return response.writeHead(401, { "WWW-Authenticate": 'Basic realm="git"' }).end();
    try {
      return response.end(readFileSync(join(source, ".git", request.url!.split("?")[0])));
    } catch {
      return response.writeHead(404).end();
    }
  });
  const work = folderWith();
  const clone = (token: string) =>
    runIn(
      work,
      `Clone the <copy> from the <git: here> with { url: "${url}", path: "copy", username: "ada", token: "${token}" }. Log <copy.hash> to the <console>.`,
    );
  const { stderr } = await clone("mistaken");
  expect(stderr).toContain("Authentication failed");
  expect(stderr).not.toContain("mistaken");
  expect((await clone("s3 'cret")).stdout).toBe(`${git(source, "rev-parse", "HEAD")}\n`);
  expect(readFileSync(join(work, "copy/.git/config"), "utf8")).not.toContain("cret");
});

test("statements on one repository take turns", async () => {
  const folder = repository();
  const { stderr } = await runIn(
    folder,
    'parallel for each <n> in [1, 2, 3, 4] { Commit the <saved> to the <git: here> with "Number ${n}". }',
  );
  expect([stderr, git(folder, "rev-list", "--count", "HEAD")]).toEqual(["", "5"]);
});

test.each([
  ['Checkout the <x> from the <git: here> with "chart.txt".', "git says: invalid reference: chart.txt"],
  ['Checkout the <x> from the <git: here> with "--force".', 'the ref cannot be "--force"'],
  ['Push the <x> to the <git: here> with { branch: ":main" }.', 'the branch cannot be ":main"'],
  ["Push the <x> to the <git: here>.", "'origin' does not appear to be a git repository"],
  ['Stage the <x> to the <git: here> with "missing".', "pathspec 'missing' did not match any files"],
  ['Clone the <x> from the <git: here> with { url: "." }.', "the path is missing"],
  ['Tag the <x> for the <git: here> with { nam: "v1" }.', 'there is no option "nam"'],
  ['Retrieve the <x> from the <git: "${here}/missing">.', "there is no directory"],
])("%s fails, and loses nothing", async (statement, cause) => {
  const folder = repository();
  writeFileSync(join(folder, "chart.txt"), "unsaved");
  expect((await runIn(folder, statement)).stderr).toContain(cause);
  expect(readFileSync(join(folder, "chart.txt"), "utf8")).toBe("unsaved");
});

test("a folder outside any repository is named", async () => {
  const folder = folderWith();
  expect((await runIn(folder, "Retrieve the <status> from the <git: here>.")).stderr).toContain(
    `"${folder}" is not in a git repository`,
  );
});

test.each([600, 601])("of %i characters that git says, 600 are shown", async (count) => {
  const folder = repository();
  writeFileSync(join(folder, ".git/hooks/pre-commit"), `#!/bin/sh\necho ${"x".repeat(count)}; exit 1\n`, {
    mode: 0o755,
  });
  expect((await runIn(folder, "Commit the <x> to the <git: here>.")).stderr).toMatch(/git says: x{600}\n/);
});

test("a handler for GitTag is pointed to the event that Tag raises", async () => {
  const tag = 'Tag the <mark> for the <git> with "v1". Log <mark> to the <console>.';
  const handling = (event: string) =>
    problemsIn(start(tag, `(Cheer: ${event} Handler) { Log 1 to the <console>. }`));
  expect(await handling("GitTag")).toMatch(/runs no GitTag Handler[^]*write "git\.tag Handler"/);
  expect(await handling("git.tag")).toBe("");
});

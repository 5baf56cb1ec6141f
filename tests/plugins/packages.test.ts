import { execFileSync } from "node:child_process";
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, start } from "../support/application.ts";
import { aro } from "../support/command.ts";

const MANIFEST = "name: tides\nversion: 1.10\nprovides: [{ type: aro-files, path: tides.aro }]\n";

function setUp(manifest = MANIFEST) {
  const repository = folderWith({ "plugin.yaml": manifest });
  const git = (...args: string[]) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
      cwd: repository,
      encoding: "utf8",
    }).trim();
  const release = (height: number) => {
    writeFileSync(
      join(repository, "tides.aro"),
      `(Height: Action) { Return an <OK: status> with ${height}. }`,
    );
    git("add", ".");
    git("commit", "-qm", "Release");
    return git("rev-parse", "HEAD");
  };
  git("init", "-qb", "main");
  const app = folderWith(start("Tides.Height the <h>. Log <h: value> to the <console>."));
  const here = (...args: string[]) => aro(args, { cwd: app });
  const pinned = () => JSON.parse(readFileSync(join(app, "aro.lock"), "utf8")).plugins.tides;
  return { repository, git, release, app, here, pinned, first: release(1) };
}

test("add pins a commit, restore keeps to it, update moves it, and remove takes it all away", () => {
  const { repository, release, app, here, pinned, first } = setUp();
  const url = `file://${repository}`;
  expect(here("add", url).stdout).toBe(`Added tides 1.10 at ${first.slice(0, 7)} to Plugins/tides\n`);
  expect(pinned()).toMatchObject({ git: url, commit: first });
  expect(readdirSync(join(app, "Plugins/tides")).sort()).toEqual(["plugin.yaml", "tides.aro"]);
  expect(here("plugins").stdout).toContain(`tides  1.10     ARO       ${url} (${first.slice(0, 7)})`);

  const second = release(2);
  rmSync(join(app, "Plugins"), { recursive: true });
  expect(here("plugins", "list").stdout).toContain("missing");
  expect(here("plugins", "restore").status).toBe(0);
  expect(here("run", ".").stdout).toBe("1\n");
  expect(here("plugins", "update").stdout).toContain("Updated tides");
  expect([here("run", ".").stdout, pinned().commit]).toEqual(["2\n", second]);

  expect(aro(["remove", "tides", "-d", app]).stdout).toBe("Removed Plugins/tides\n");
  expect(readdirSync(app, { recursive: true, encoding: "utf8" }).sort()).toEqual(["Plugins", "main.aro"]);
  expect(aro(["plugins", "-d", app]).stdout).toBe("No plugins\n");
});

test("--ref takes a tag, a branch or a commit", () => {
  const { repository, git, release, here, pinned, first } = setUp();
  const tagged = release(2);
  git("tag", "-am", "Two", "v2");
  git("checkout", "-qb", "next");
  const next = release(3);
  git("checkout", "-q", "main");
  for (const [ref, commit] of [
    ["v2", tagged],
    ["next", next],
    [first.slice(0, 9), first],
  ]) {
    here("add", repository, "--ref", ref);
    expect(pinned()).toMatchObject({ ref, commit });
  }
  expect(here("add", repository, "--ref=--all").stderr).toContain('has no branch, tag or commit "--all"');
  expect(pinned().commit).toBe(first);
  here("plugins", "update", "tides", "--ref", "v2");
  expect(pinned()).toMatchObject({ ref: "v2", commit: tagged });
  expect(here("plugins", "update", "--ref", "next").status).toBe(2);
});

test("changed files and a user's own plugins are lost only with --force", () => {
  const { repository, app, here } = setUp();
  here("add", repository);
  writeFileSync(join(app, "Plugins/tides/notes.txt"), "mine");
  writeFileSync(join(app, "Plugins/own.aro"), "");
  for (const args of [
    ["add", repository],
    ["plugins", "update"],
    ["remove", "tides"],
  ])
    expect(here(...args)).toMatchObject({ status: 1, stderr: expect.stringContaining("has been changed") });
  expect(here("remove", "own").stderr).toContain("Plugins/own.aro was not installed by `aro add`");
  expect(here("remove", "own", "--force").status).toBe(0);
  expect(readFileSync(join(app, "Plugins/tides/notes.txt"), "utf8")).toBe("mine");
  expect(here("remove", "tids").stderr).toBe("error: there is no plugin tids; did you mean tides?\n");
});

test("what is no plugin is refused, and leaves nothing", () => {
  const { repository, git, app, here } = setUp(MANIFEST.replace("tides\n", "../escape\n"));
  expect(here("add", repository).stderr).toContain('needs a "name"');
  git("rm", "-q", "plugin.yaml");
  git("commit", "-qm", "Drop the manifest");
  expect(here("add", repository).stderr).toContain("is not a plugin: it has no plugin.yaml");
  expect(here("add", join(repository, "none")).stderr).toMatch(/^error: cannot fetch .*does not exist\n$/);
  expect(readdirSync(app)).toEqual(["main.aro"]);
});

test("a link in a repository does not arrive as a link, and missing dependencies are named", () => {
  const { repository, release, app, here } = setUp(`${MANIFEST}dependencies: { moon: { git: ../moon } }`);
  symlinkSync("../../main.aro", join(repository, "link"));
  release(2);
  expect(here("add", repository).stderr).toBe("warning: tides needs the plugin moon: aro add ../moon\n");
  expect(lstatSync(join(app, "Plugins/tides/link")).isFile()).toBe(true);
});

test("a lock file cannot name a folder outside the plugins", () => {
  const { repository, app, here, first } = setUp();
  const plugins = { "..": { git: repository, commit: first } };
  writeFileSync(join(app, "aro.lock"), JSON.stringify({ version: 1, plugins }));
  expect(here("remove", "..", "--force").stderr).toContain('the entry ".." needs a plain name');
  expect(existsSync(join(app, "main.aro"))).toBe(true);
});

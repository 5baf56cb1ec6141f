import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/application.ts";
import { aro, spawnAro } from "../support/command.ts";
import { aroInTerminal, KEYS } from "../support/terminal.ts";

function generated(starter: string) {
  const parent = folderWith();
  expect(aro(["new", "my-app", "--starter", starter], { cwd: parent })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("cd my-app"),
  });
  return join(parent, "my-app");
}

test.each(readdirSync("starters"))("the %s starter passes its checks and its tests", (starter) => {
  const cwd = generated(starter);
  expect(aro(["check", "."], { cwd })).toEqual({
    status: 0,
    stdout: expect.stringMatching(/no errors\n$/),
    stderr: "",
  });
  expect(aro(["test"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(readFileSync(join(cwd, "README.md"), "utf8")).toMatch(/^# my-app\n/);
});

test("the API keeps notes", async () => {
  const { printed, waitFor } = spawnAro(["run", generated("api"), "--port", "0"]);
  await waitFor("http://");
  const notes = `${/http:\/\/[\w.]+:\d+/.exec(printed.stdout + printed.stderr)![0]}/notes`;
  const post = (body: string) =>
    fetch(notes, { method: "POST", headers: { "content-type": "application/json" }, body });
  const note = (await (await post('{"text": "Buy rope"}')).json()) as { id: string };
  expect(await (await fetch(notes)).json()).toEqual([{ id: note.id, text: "Buy rope" }]);
  expect(await (await fetch(`${notes}/${note.id}`)).json()).toEqual(note);
  expect((await fetch(`${notes}/other`)).status).toBe(404);
  expect((await post("{}")).ok).toBe(false);
});

test("the terminal application counts", async () => {
  const { type, waitFor, exited } = aroInTerminal(["run", generated("terminal")]);
  await waitFor(/^ {2}0$/m);
  type(`${KEYS.up}kkj`);
  await waitFor(/^ {2}2$/m);
  type("q");
  expect(await exited).toBe(0);
});

test("the job writes its summary", () => {
  const cwd = generated("job");
  expect(aro(["run", "."], { cwd }).stdout).toBe("3 paid orders, 200.75 in all; wrote summary.json\n");
  expect(JSON.parse(readFileSync(join(cwd, "summary.json"), "utf8"))).toEqual({ orders: 3, total: 200.75 });
});

test("the plugin is called", () => {
  expect(aro(["run", generated("plugin")]).stdout).toBe("5 words: a-plugin-in-five-minutes\n");
});

test("an empty folder will do; one with files, or a name that is none, is refused", () => {
  const cwd = folderWith({ "taken/notes.txt": "mine" });
  expect(aro(["new", "taken"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("nothing was changed"),
  });
  expect(aro(["new", 'a"b'], { cwd }).stderr).toContain("cannot name an application");
  expect(aro(["new", "x", "--starter", "game"], { cwd }).status).toBe(2);
  expect(readdirSync(cwd, { recursive: true })).toEqual(["taken", "taken/notes.txt"]);
  const empty = folderWith();
  expect(aro(["new", "."], { cwd: empty }).status).toBe(0);
  expect(readdirSync(empty)).toEqual(expect.arrayContaining([".gitignore", "openapi.yaml"]));
});

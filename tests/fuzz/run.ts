/**
 * `npm run fuzz -- [seconds] [seed]`. Mutates the project's own sources, templates and images (with their checksums
 * mended), and reports each input that ends in anything but a result or a clear error. Inputs are tried in a second
 * process with a small heap, so that a hang or a crash is a find like any other.
 */
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { Packr } from "msgpackr";
import { compile } from "../../src/compiler/index.ts";
import { allDomains } from "../../src/stdlib/index.ts";
import { body } from "../../src/vm/bytecode/codec.ts";
import type { Image } from "../../src/vm/index.ts";
import { imageFileOf } from "../support/image-file.ts";
import { Dice, mutateData, mutateText } from "./mutations.ts";
import type { Trial } from "./trial.ts";

const seconds = Number(process.argv[2] ?? 60);
const seed = Number(process.argv[3] ?? 1);
const HANG_MS = 10_000;
const HEAP_MIB = 1024;

const dice = new Dice(seed);
const domains = await allDomains();
const packr = new Packr({ useRecords: false });
const files = ["tests/language", "examples"].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => resolve(folder, name)),
);
const sources = files.filter((path) => path.endsWith(".aro"));
const templates = files.filter((path) => /\/templates\/.*\.(?:html|screen|tpl)$/.test(path));
const read = (path: string) => readFileSync(path, "utf8").replace(/\/\/ (?:=>|!!).*/g, "");

let worker: ChildProcess | undefined;

async function startWorker() {
  const started = fork(new URL("trial.ts", import.meta.url), {
    execArgv: [...process.execArgv, `--max-old-space-size=${HEAP_MIB}`],
    serialization: "advanced",
  });
  await once(started, "message");
  return started;
}

/** What went wrong, or an empty text. */
async function attempt(trial: Trial) {
  const child = (worker ??= await startWorker());
  const timer = setTimeout(() => child.kill("SIGKILL"), HANG_MS);
  const complaint = await new Promise<string>((done) => {
    child.once("message", done).once("exit", (code, signal) => {
      worker = undefined;
      done(code === 0 ? "" : child.killed ? "it hung" : `it ended the process with ${signal ?? code}`);
    });
    child.send(trial);
  });
  clearTimeout(timer);
  child.removeAllListeners("exit");
  return complaint;
}

const images = new Map<string, Image | undefined>();

async function mutatedImage(path: string) {
  if (!images.has(path)) images.set(path, (await compile(path, domains, { trusted: false })).image);
  const image = images.get(path);
  if (!image) return undefined;
  const data = packr.unpack(Buffer.from(packr.pack(body.write(image))));
  for (let changes = 1 + dice.below(2); changes > 0; changes--) mutateData(dice, data);
  const packed = Buffer.from(packr.pack(data));
  if (dice.below(4) === 0) packed[dice.below(packed.length)] = dice.below(256);
  return imageFileOf(packed);
}

const tried = { source: 0, template: 0, image: 0 };
const finds = new Set<string>();
let folder: string | undefined;

for (const end = Date.now() + seconds * 1000; Date.now() < end;) {
  const kind = dice.pick([
    "source",
    "source",
    "image",
    "image",
    ...(templates.length > 0 ? (["template"] as const) : []),
  ] as const);
  const seeds = kind === "template" ? templates : sources;
  const file = dice.pick(seeds);
  const input =
    kind === "image" ? await mutatedImage(file) : mutateText(dice, read(file), read(dice.pick(seeds)));
  if (input === undefined) continue;
  tried[kind]++;
  const tier = dice.pick(["interpreter", "translated"] as const);
  const application = kind === "template" ? dirname(file.replace(/(?<=.*\/templates)\/.*/, "")) : file;
  const complaint = await attempt(
    typeof input === "string" ? { tier, application, file, text: input } : { tier, image: input },
  );
  const key = complaint.replace(/^Error: Cannot .*\n|\d+/gm, "").split("\n")[0];
  if (complaint === "" || finds.has(key)) continue;
  folder ??= mkdtempSync(join(tmpdir(), "aro-fuzz-"));
  const saved = join(folder, `${finds.add(key).size}.${kind === "image" ? "aroc" : file.split(".").at(-1)}`);
  writeFileSync(saved, input);
  console.log(`${saved} (from ${file}, ${tier})\n${complaint.split("\n").slice(0, 5).join("\n")}\n`);
}
console.log(
  `seed ${seed}: ${tried.source} sources, ${tried.template} templates, ${tried.image} images; ${finds.size} found`,
);
process.exit(finds.size > 0 ? 1 : 0);

/**
 * `npm run fuzz -- [seconds] [seed]`. Mutates the project's own sources, templates and images (with their checksums
 * mended), and reports each input that ends in anything but a result or a clear error. Only programs that need no
 * capability are run, each for a moment.
 */
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { Packr } from "msgpackr";
import { compile, renderDiagnostic } from "../../src/compiler/index.ts";
import { allDomains, library } from "../../src/stdlib/index.ts";
import { body } from "../../src/vm/bytecode/codec.ts";
import { disassemble } from "../../src/vm/bytecode/disassembler.ts";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import {
  errorReport,
  type Image,
  ImageError,
  link,
  resolveImports,
  runApplication,
} from "../../src/vm/index.ts";
import { imageFileOf } from "../support/image-file.ts";
import { Dice, mutateData, mutateText } from "./mutations.ts";

const seconds = Number(process.argv[2] ?? 60);
const seed = Number(process.argv[3] ?? 1);
const RUN_MS = 100;
const SLOW_MS = 5000;
const JAVASCRIPT_ERROR =
  /Cannot (?:read|set|destructure|convert)|is not (?:a function|iterable|defined|a constructor)|\[object Object\]|\bundefined\b|Maximum call stack/;
const INTERNAL_ERROR = "an internal error";

const dice = new Dice(seed);
const domains = await allDomains();
const packr = new Packr({ useRecords: false });
const files = ["tests/language", "examples"].flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => resolve(folder, name)),
);
const sources = files.filter((path) => path.endsWith(".aro"));
const templates = files.filter((path) => /\/templates\/.*\.(?:html|screen|tpl)$/.test(path));
const read = (path: string) => readFileSync(path, "utf8").replace(/\/\/ (?:=>|!!).*/g, "");

/** What the image printed on stderr. */
async function run(image: Image) {
  if (
    (await resolveImports(image, library)).capabilities.size > 0 ||
    image.imports.some(({ name }) => name.startsWith("terminal."))
  )
    return "";
  let stderr = "";
  const output = {
    write() {},
    flush() {},
    writeError: (text: string) => void (stderr = (stderr + text).slice(-4000)),
    isTerminal: false,
  };
  const runtime = await link(image, library, {
    output,
    tier: dice.pick(["interpreter", "translated"] as const),
    env: {},
  });
  const timer = setTimeout(() => runtime.lifecycle.stop("the fuzzer moved on"), RUN_MS);
  await runApplication(runtime);
  clearTimeout(timer);
  return stderr;
}

async function tryText(application: string, file: string, text: string) {
  const { image, diagnostics } = await compile(application, domains, {
    overlay: new Map([[file, text]]),
    trusted: false,
  });
  const complaints =
    diagnostics.map((found) => renderDiagnostic(found).split("\n")[0]).join("\n") +
    (image ? await run(readImage(writeImage(image))) : "");
  if (
    complaints.includes(INTERNAL_ERROR) ||
    (JAVASCRIPT_ERROR.test(complaints) && !text.includes("undefined"))
  )
    throw new Error(complaints);
}

async function tryImage(bytes: Buffer) {
  let complaints;
  try {
    const image = readImage(bytes);
    disassemble(image);
    complaints = await run(image);
  } catch (error) {
    complaints = errorReport(error);
    if (!(error instanceof ImageError) && error instanceof TypeError) throw error;
  }
  if (/Cannot (?:read|set|destructure)|is not (?:a function|iterable)/.test(complaints))
    throw new Error(complaints);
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
  const started = Date.now();
  try {
    if (typeof input !== "string") await tryImage(input);
    else
      await tryText(
        kind === "template" ? dirname(file.replace(/(?<=.*\/templates)\/.*/, "")) : file,
        file,
        input,
      );
    if (Date.now() - started > SLOW_MS) throw new Error("it was slow");
  } catch (error) {
    const { message, stack } = error as Error;
    const key = message.replace(/^Cannot .*\n|\d+/gm, "").split("\n")[0];
    if (finds.has(key)) continue;
    const saved = join(
      (folder ??= mkdtempSync(join(tmpdir(), "aro-fuzz-"))),
      `${finds.add(key).size}.${kind === "image" ? "aroc" : file.split(".").at(-1)}`,
    );
    writeFileSync(saved, input);
    console.log(`${saved} (from ${file})\n${stack!.split("\n").slice(0, 5).join("\n")}\n`);
  }
}
console.log(
  `seed ${seed}: ${tried.source} sources, ${tried.template} templates, ${tried.image} images; ${finds.size} found`,
);
process.exit(finds.size > 0 ? 1 : 0);

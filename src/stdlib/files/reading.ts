/** What Read and Stream do. */
import {
  type Awaitable,
  checkMemory,
  isList,
  type List,
  Stream,
  type Task,
  type Value,
} from "../../vm/index.ts";
import { Origins } from "../http/media.ts";
import { Decoder } from "./formats/decoder.ts";
import type { Reader } from "./formats/format.ts";
import {
  checkSize,
  type Format,
  type FormatName,
  formatOfPath,
  type FormatOptions,
  parseWhole,
} from "./formats/index.ts";
import { LoadedFormats } from "./loaded-formats.ts";
import { optionsFrom } from "./options.ts";
import { about, expectPath, faultAbout } from "./paths.ts";
import { openSource, type Source, standardInput } from "./source.ts";

/** The formats whose elements are rows or lines, and not the whole document's. */
const ROW_FORMATS: readonly FormatName[] = ["csv", "tsv", "jsonl"];

/** An unbound path stands for standard input. */
function open(
  task: Task,
  target: Value | undefined,
  given: Value | undefined,
): { path: string; source: Source; options: FormatOptions } {
  const path = target === undefined ? "standard input" : expectPath(target);
  const warn = (line: number, message: string): void =>
    task.runtime.output.writeError(`warning: ${path}, line ${line}: ${message}\n`);
  const options = { ...optionsFrom(given), warn };
  return {
    path,
    options,
    source: target === undefined ? standardInput() : about(path, () => openSource(task, path)),
  };
}

async function* batchesOf(
  task: Task,
  source: Source,
  reader: Reader,
  { encoding }: FormatOptions,
): AsyncGenerator<List> {
  const decoder = new Decoder(encoding);
  for await (const piece of source.pieces()) {
    task.throwIfCancelled();
    yield reader.read(decoder.decode(piece, false), false);
  }
  yield reader.read(decoder.decode(new Uint8Array(), true), true);
  for (let batch; (batch = reader.rest?.());) {
    await new Promise(setImmediate);
    task.throwIfCancelled();
    yield batch;
  }
}

/** Piece by piece, so that other work goes on meanwhile. */
async function readRows(task: Task, source: Source, reader: Reader, options: FormatOptions): Promise<Value> {
  const rows: Value[] = [];
  for await (const batch of batchesOf(task, source, reader, options)) {
    for (const row of batch) rows.push(row);
    checkMemory("go through the file with Stream");
  }
  return reader.whole?.(rows) ?? rows;
}

async function bytesOf(source: Source, format: Format): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of source.pieces()) {
    checkSize(format, (size += piece.length));
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

function parseSource(task: Task, source: Source, name: FormatName, options: FormatOptions): Awaitable<Value> {
  return task.runtime.service(LoadedFormats).with(name, (format) => {
    checkSize(format, source.size ?? 0);
    if (source.content) return parseWhole(format, source.content, options);
    const value = ROW_FORMATS.includes(name)
      ? readRows(task, source, format.reader!(options, false), options)
      : bytesOf(source, format).then((bytes) => parseWhole(format, bytes, options));
    return value.finally(() => source.close());
  });
}

export function readFile(
  task: Task,
  named: FormatName | null,
  target: Value | undefined,
  given: Value | undefined,
): Awaitable<Value> {
  const { path, source, options } = open(task, target, given);
  const value = about(path, () => parseSource(task, source, named ?? formatOfPath(path), options));
  const noted = (content: Value): Value => task.runtime.service(Origins).note(task, content, path);
  return value instanceof Promise ? value.then(noted) : noted(value);
}

export function streamFile(
  task: Task,
  named: FormatName | null,
  target: Value | undefined,
  given: Value | undefined,
): Awaitable<Value> {
  const { path, source, options } = open(task, target, given);
  const own = formatOfPath(path);
  const name = named ?? (ROW_FORMATS.includes(own) ? own : "raw");
  return task.runtime.service(LoadedFormats).with<Value>(name, (format) => {
    return new Stream(async function* () {
      try {
        if (format.reader) return yield* batchesOf(task, source, format.reader(options, true), options);
        const whole = parseWhole(format, await bytesOf(source, format), options);
        yield isList(whole) ? whole : [whole];
      } catch (error) {
        throw faultAbout(path, error);
      }
    });
  });
}

/** What Write and Append do. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import {
  type Awaitable,
  Fault,
  isList,
  isRecord,
  type List,
  type Output,
  Stream,
  type Task,
  utf16Order,
  type Value,
  whenCollected,
} from "../../vm/index.ts";
import { Pages } from "../templates/pages.ts";
import { type Format, type FormatName, formatOfPath, type FormatOptions } from "./formats/index.ts";
import { cellText } from "./formats/scalars.ts";
import { LoadedFormats } from "./loaded-formats.ts";
import { optionsFrom } from "./options.ts";
import { about, expectPath, FileFault } from "./paths.ts";
import { append, Replacement } from "./replacement.ts";
import { Turns } from "./turns.ts";

export type WriteSettings = {
  /** The format that a qualifier names. */
  readonly format: FormatName | null;
  /** The name of what is written. */
  readonly name: string;
};

const HEAD_BYTES = 64 * 1024;
const STANDARD_STREAM = /^\/dev\/(?:stdout|stderr)$/;

/** A stream's own faults, such as those of a Filter on its way, are not about the file that is written. */
async function* batchesOf(stream: Stream): AsyncGenerator<List> {
  try {
    yield* stream.batches();
  } catch (error) {
    throw error instanceof Fault ? new FileFault(error.message, error.status) : error;
  }
}

async function pour(
  file: Replacement,
  stream: Stream,
  format: Format,
  options: FormatOptions,
): Promise<void> {
  const writer = format.writer?.(options);
  if (!writer) return file.write(format.serialise(await stream.collect(), options));
  for (;;) {
    for await (const batch of batchesOf(stream)) file.write(writer.write(batch));
    const closing = writer.end();
    if (closing !== undefined) return file.write(closing);
    file.empty();
  }
}

/** What was printed cannot be taken back, so a format that may start over gets the whole list at once. */
function print(
  output: Output,
  path: string,
  value: Value,
  format: Format,
  options: FormatOptions,
): Awaitable<void> {
  const put = (content: string | Uint8Array): void => {
    output.flush();
    if (typeof content !== "string" || !STANDARD_STREAM.test(path)) append(path, () => content);
    else if (path === "/dev/stdout") output.write(content);
    else output.writeError(content);
  };
  const writer = STANDARD_STREAM.test(path) ? format.writer?.(options) : undefined;
  if (!(value instanceof Stream) || !writer || writer.mayStartOver)
    return whenCollected(value, (whole) => put(format.serialise(whole, options)));
  return (async () => {
    for await (const batch of batchesOf(value)) put(writer.write(batch));
    put(writer.end()!);
  })();
}

function replace(
  task: Task,
  path: string,
  value: Value,
  format: Format,
  options: FormatOptions,
): Awaitable<void> {
  const old = statSync(path, { throwIfNoEntry: false });
  if (STANDARD_STREAM.test(path) || (old && !old.isFile()))
    return print(task.runtime.output, path, value, format, options);
  const content = value instanceof Stream ? value : format.serialise(value, options);
  const file = new Replacement(task, path, old);
  let rest: Awaitable<void> = undefined;
  try {
    if (content instanceof Stream) rest = pour(file, content, format, options).then(() => file.commit());
    else {
      file.write(content);
      rest = file.commit();
    }
    return rest?.finally(file.discard);
  } finally {
    if (!rest) file.discard();
  }
}

function beginsAsUtf8(head: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(head, { stream: true });
    return true;
  } catch {
    return false;
  }
}

/** Texts and bytes are added as they are, and anything else as the format's rows, starting on a line of their own. */
function add(
  path: string,
  value: Value,
  format: Format,
  options: FormatOptions,
  isEntry: boolean,
): Awaitable<void> {
  if (value instanceof Stream) return addEach(path, value, format, options);
  append(path, (size, read) => {
    if (!isEntry && !isList(value) && !isRecord(value))
      return value instanceof Uint8Array ? value : cellText(value);
    if (!format.addition)
      throw new Fault("a list or a record cannot be added to this format; use Write, or a .jsonl file");
    const head = size > 0 ? read(0, isEntry ? 4 : HEAD_BYTES) : Buffer.alloc(0);
    if (utf16Order(head)) throw new Fault("it is UTF-16, and only UTF-8 is added; save the file as UTF-8");
    const rows = format.addition(value, options, new TextDecoder().decode(head));
    // A file in two encodings cannot be read in either.
    if (!isEntry && Buffer.byteLength(rows) > rows.length && !beginsAsUtf8(head))
      throw new Fault("it is not UTF-8, and only UTF-8 is added; save the file as UTF-8");
    return rows !== "" && size > 0 && !/[\r\n]/.test(read(size - 1, 1).toString()) ? `\n${rows}` : rows;
  });
  return undefined;
}

async function addEach(path: string, stream: Stream, format: Format, options: FormatOptions): Promise<void> {
  for await (const batch of batchesOf(stream)) await add(path, batch, format, options, false);
}

function change(
  task: Task,
  { format, name }: WriteSettings,
  target: Value,
  given: Value | undefined,
  work: (path: string, format: Format, options: FormatOptions, formatName: FormatName) => Awaitable<void>,
): Awaitable<void> {
  const path = expectPath(target);
  if (path.endsWith("/")) throw new Fault(`${path}: it names a folder; add the name of the file`);
  const options = { ...optionsFrom(given), name };
  if (!/^utf-?8$/i.test(options.encoding ?? "utf-8"))
    throw new Fault("files are written as UTF-8, and in no other encoding");
  const formatName = format ?? formatOfPath(path);
  const { runtime } = task;
  return runtime
    .service(Turns)
    .take(resolve(path), () =>
      about(path, () =>
        runtime.service(LoadedFormats).with(formatName, (loaded) => work(path, loaded, options, formatName)),
      ),
    );
}

export function writeFile(
  task: Task,
  settings: WriteSettings,
  value: Value,
  target: Value,
  given: Value | undefined,
): Awaitable<void> {
  const isPage =
    /^(?:html|xml)$/.test(settings.format ?? formatOfPath(expectPath(target))) &&
    task.runtime.service(Pages).pathOf(task, value) !== undefined;
  const chosen: WriteSettings = isPage ? { ...settings, format: "raw" } : settings;
  return change(task, chosen, target, given, (path, format, options, formatName) => {
    const isLog = formatOfPath(path) === "log";
    if (isLog && formatName === "log") return add(path, value, format, options, true);
    if (!isLog) return replace(task, path, value, format, options);
    return whenCollected(value, (whole) => append(path, () => format.serialise(whole, options)));
  });
}

export function appendToFile(
  task: Task,
  settings: WriteSettings,
  value: Value,
  target: Value,
  given: Value | undefined,
): Awaitable<void> {
  return change(task, settings, target, given, (path, format, options) =>
    add(path, value, format, options, false),
  );
}

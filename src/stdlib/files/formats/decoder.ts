/** Bytes to text, in whichever encoding the file was saved. */
import { checkMemory, Fault, utf16Order } from "../../../vm/index.ts";
import { type FormatOptions, malformed, MAX_ROW_LENGTH, tooLong } from "./format.ts";

export const LINE_END = /\r\n?|\n/g;

/**
 * In bytes that are not UTF-8, the signs that they are not Windows-1252 either: a byte that it leaves undefined, a
 * whole word of letters beyond ASCII, or a character that is UTF-8 after all.
 */
const NOT_WESTERN =
  /[\x81\x8d\x8f\x90\x9d]|[\x80-\x9f\xa1-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]/;
const BEYOND_ASCII = /[\x80-\uffff]/;
const ADVICE = 'save the file as UTF-8, or name its encoding, as in with { encoding: "windows-1251" }';
/** Files that are known by their first bytes to be no text that can be read. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^(?:fffe0000|0000feff)/, "it is UTF-32; save the file as UTF-8"],
  [/^504b0304/, "it is a zip archive or a workbook, and no text; unpack it, or save it as CSV"],
  [/^d0cf11e0/, "it is an Office document, and no text; save it as CSV"],
  [/^1f8b08/, "it is packed with gzip; unpack it first"],
];
const PIECE_LENGTH = 64 * 1024;
const NOTHING = Buffer.alloc(0);

type Decoding = InstanceType<typeof TextDecoder>;

/** The number of the line that holds this position. */
export function lineAt(text: string, position: number): number {
  return 1 + countLineEnds(text.slice(0, position));
}

/** A parser's complaint, with what is likely behind it where the line was copied from a page. */
export function syntaxFault(source: string, line: number, cause: string, above = 0): Fault {
  const written = source.split(LINE_END, line).at(-1)!;
  if (written.startsWith("```"))
    return malformed(above + line, "a Markdown fence is no part of the data; remove it");
  return malformed(
    above + line,
    written.includes("\u00a0") ? `${cause}; the line holds a no-break space` : cause,
  );
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1))
    if (text[at + 1] !== "\n") count++;
  return count;
}

/** Piece by piece, since replacing takes many times a line's memory until it is done. */
export function withLineFeeds(text: string): string {
  if (!text.includes("\r")) return text;
  if (text.length > MAX_ROW_LENGTH) checkMemory("go through its lines with Stream", 2 * text.length);
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    if (text[end - 1] === "\r" && text[end] === "\n") end++;
    pieces.push(text.slice(start, end).split(LINE_END).join("\n"));
  }
  return pieces.join("");
}

/** The lines of a piece of text, without their ends. */
export function linesOf(text: string): string[] {
  const lines = withLineFeeds(text).split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** A copy. V8 keeps the whole of a text alive for the sake of a part, so one kept line would hold its whole piece. */
export function detached(line: string): string {
  return ` ${line}`.slice(1);
}

function decodingOf(label: string): Decoding {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true });
  } catch {
    throw new Fault(`"${label}" is not a known encoding`);
  }
}

/** Decodes a file piece by piece, and gives only whole lines until the last piece. */
export class Decoder {
  /** Undefined while everything so far was ASCII. */
  #decoding: Decoding | undefined;
  #guessed = false;
  #started = false;
  #undecided: Buffer = NOTHING;
  #partial = "";
  #line = 1;
  readonly #label: string | undefined;

  constructor(label?: string) {
    this.#label = label;
  }

  decode(piece: Uint8Array, isLast: boolean): string {
    let bytes = Buffer.from(piece.buffer, piece.byteOffset, piece.length);
    if (this.#undecided.length > 0) bytes = Buffer.concat([this.#undecided, bytes]);
    this.#undecided = NOTHING;
    if (!this.#started) {
      if (bytes.length < 4 && !isLast) return this.#holdBack(bytes, 0);
      bytes = this.#start(bytes);
    }
    const fresh = this.#decoding ? this.#known(bytes, isLast) : this.#detect(bytes, isLast);
    if (isLast) return this.#partial + fresh;
    if (
      this.#partial.length + fresh.length > MAX_ROW_LENGTH &&
      (this.#partial + fresh).search(/[\r\n]|$/) > MAX_ROW_LENGTH
    )
      throw tooLong(this.#line);
    // A closing CR may be the first half of CR LF.
    const end = fresh.lastIndexOf("\n") + 1 || fresh.slice(0, -1).lastIndexOf("\r") + 1;
    const lines = end > 0 ? this.#partial + fresh.slice(0, end) : "";
    this.#partial = end > 0 ? fresh.slice(end) : this.#partial + fresh;
    this.#line += countLineEnds(lines);
    return lines;
  }

  #holdBack(bytes: Buffer, from: number): string {
    this.#undecided = Buffer.from(bytes.subarray(from));
    return "";
  }

  /** A byte-order mark wins over the label. */
  #start(bytes: Buffer): Buffer {
    this.#started = true;
    const mark = /^(?:efbbbf|fffe|feff)/.exec(bytes.toString("hex", 0, 3))?.[0] ?? "";
    const label = mark === "efbbbf" ? "utf-8" : ((mark ? undefined : this.#label) ?? utf16Order(bytes));
    const start = bytes.toString("hex", 0, 4);
    for (const [signature, cause] of FOREIGN) if (signature.test(start)) throw new Fault(cause);
    if (label !== undefined) this.#decoding = decodingOf(label);
    return bytes.subarray(mark.length / 2);
  }

  #detect(bytes: Buffer, isLast: boolean): string {
    // The decision waits for the rest of a character that the piece cuts in two.
    let end = bytes.length;
    if (!isLast) while (end > 0 && bytes.length - end < 256 && bytes[end - 1] >= 0x80) end--;
    this.#holdBack(bytes, end);
    const whole = bytes.subarray(0, end);
    const latin = whole.toString("latin1");
    if (!BEYOND_ASCII.test(latin)) return latin;
    try {
      this.#decoding = decodingOf("utf-8");
      return this.#decoding.decode(whole, { stream: !isLast });
    } catch {
      this.#decoding = decodingOf("windows-1252");
      this.#guessed = true;
      return this.#known(whole, isLast);
    }
  }

  #known(bytes: Buffer, isLast: boolean): string {
    const decoding = this.#decoding!;
    if (this.#guessed && NOT_WESTERN.test(bytes.toString("latin1")))
      throw malformed(this.#badLine(bytes, "utf-8"), `the text is neither UTF-8 nor Windows-1252; ${ADVICE}`);
    try {
      // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
      return decoding.decode(bytes, { stream: !isLast || decoding.encoding === "windows-1252" });
    } catch {
      const { encoding } = decoding;
      throw malformed(
        this.#badLine(bytes, encoding),
        `the text is not valid ${encoding.toUpperCase()}; ${ADVICE}`,
      );
    }
  }

  #badLine(bytes: Buffer, encoding: string): number {
    const text = new TextDecoder(encoding).decode(bytes);
    // The piece may begin with the rest of a character.
    const rest = /^\ufffd{0,3}/.exec(text)![0].length;
    return this.#line - 1 + lineAt(text, Math.max(0, text.indexOf("\ufffd", this.#line > 1 ? rest : 0)));
  }
}

/** A whole file's text, with its line ends as they are. */
export function decode(bytes: Uint8Array, { encoding }: FormatOptions): string {
  return new Decoder(encoding).decode(bytes, true);
}

/** A whole file's text, with a line feed for every kind of line end. */
export function decodeLines(bytes: Uint8Array, options: FormatOptions): string {
  return withLineFeeds(decode(bytes, options));
}

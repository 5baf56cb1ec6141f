/** A text's characters as a reader counts them. */

const SHORT_TEXT = 16;

/**
 * Outside these ranges (Latin, Greek, Cyrillic, Armenian, punctuation, symbols, and Chinese, Japanese and Korean in
 * their usual forms) a character may join its neighbour, which only Intl.Segmenter can tell, a hundred times slower.
 */
const JOINING =
  /[^\0-\u02ff\u0370-\u0482\u048a-\u058f\u1e00-\u1fff\u2010-\u20cf\u2100-\u2bff\u3000-\u3029\u3030-\u3098\u309b-\u9fff\uac00-\ud7a3\uff00-\uff9d]/;

/** CR LF is one grapheme too. Asked apart, V8 rules out a Latin-1 text without reading it, and finds CR with memchr. */
function mayCombine(value: string): boolean {
  if (value.length > SHORT_TEXT)
    return (/[\u0300-\uffff]/.test(value) && JOINING.test(value)) || value.includes("\r");
  for (let at = 0; at < value.length; at++) {
    const code = value.charCodeAt(at);
    if (code === 13 || (code >= 0x300 && JOINING.test(value[at]))) return true;
  }
  return false;
}

/** Intl.Segmenter is quadratic in the length of its input, so it is fed in pieces. */
const SEGMENTER_PIECE = 256;
let segmenter: Intl.Segmenter | undefined;

export function graphemes(value: string): string[] {
  if (!mayCombine(value)) return value.split("");
  segmenter ??= new Intl.Segmenter();
  const found: string[] = [];
  for (let at = 0, size = SEGMENTER_PIECE; at < value.length;) {
    const end = at + size + (value.codePointAt(at + size - 1)! > 0xffff ? 1 : 0);
    const piece = Array.from(segmenter.segment(value.slice(at, end)), (part) => part.segment);
    // The last grapheme of a piece may go on in the next.
    if (end < value.length) piece.pop();
    size = piece.length === 0 ? size * 2 : SEGMENTER_PIECE;
    for (const grapheme of piece) {
      found.push(grapheme);
      at += grapheme.length;
    }
  }
  return found;
}

/**
 * A loop often asks in every round for the length of one long text, or of one that grows. What is added to a text can
 * change only its last grapheme, which starts at `last`.
 */
let counted = { text: "", count: 0, last: 0 };
const LONG_TEXT = 256;

export function graphemeCount(value: string): number {
  if (value.length < LONG_TEXT) return mayCombine(value) ? graphemes(value).length : value.length;
  if (value === counted.text) return counted.count;
  if (!mayCombine(value)) {
    counted = { text: value, count: value.length, last: value.length - 1 };
    return value.length;
  }
  const known = counted.text;
  const grew =
    known !== "" && value.slice(0, known.length) === known && !/[\ud800-\udbff]/.test(known.at(-1)!);
  const rest = graphemes(grew ? value.slice(counted.last) : value);
  const count = (grew ? counted.count - 1 : 0) + rest.length;
  counted = { text: value, count, last: value.length - rest.at(-1)!.length };
  return count;
}

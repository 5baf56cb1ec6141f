/**
 * msgpackr makes room for a list as soon as it reads its length, and one byte of a body can become an object. So the
 * values in a body are counted before any is made.
 */

export const MAX_PARTS = 10_000_000;

/** By first byte from 0xc0: the bytes that follow it. `l`, `m` and `t` are lengths of a list, a map, and a text or bytes. */
const FORMS = "0 - 0 0 t1 t2 t4 - - - 4 8 1 2 4 8 1 2 4 8 2 - - - - t1 t2 t4 l2 l4 m2 m4".split(" ");
/** The one extension that the writer uses: type 0, which is `undefined`. */
const FIXED_EXTENSION = 0xd4;

/** How many values a msgpack body has, or a number above MAX_PARTS. Undefined if it is cut off or has an extension. */
export function countParts(body: Buffer): number | undefined {
  let parts = 1;
  let at = 0;
  for (let read = 0; read < parts && parts <= MAX_PARTS; read++) {
    if (at >= body.length) return undefined;
    const first = body[at++];
    if (first < 0x80 || first >= 0xe0) continue;
    if (first < 0x90) parts += 2 * (first - 0x80);
    else if (first < 0xa0) parts += first - 0x90;
    else if (first < 0xc0) at += first - 0xa0;
    else {
      const form = FORMS[first - 0xc0];
      const size = Number(form.at(-1));
      if (!(at + size <= body.length) || (first === FIXED_EXTENSION && body[at] !== 0)) return undefined;
      const length = form.length === 1 ? 0 : body.readUIntBE(at, size);
      at += size;
      if (form[0] === "t") at += length;
      else parts += form[0] === "m" ? 2 * length : length;
    }
  }
  return parts;
}

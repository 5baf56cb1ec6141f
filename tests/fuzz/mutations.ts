/** Seeded changes to texts and to decoded images. */
export class Dice {
  #state: number;

  constructor(seed: number) {
    this.#state = seed >>> 0;
  }

  /** A whole number below `limit` (mulberry32). */
  below(limit: number) {
    let mixed = (this.#state = (this.#state + 0x6d2b79f5) >>> 0);
    mixed = Math.imul(mixed ^ (mixed >>> 15), mixed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }
}

const PIECE = /<[^<>\n]*>|"[^"\n]*"|[\w-]+|\s+|[^]/gu;
const ODD_PIECES = [
  '"',
  "'",
  "<",
  ">",
  "{",
  "}",
  "{{",
  "}}",
  "(",
  ")",
  "[",
  "]",
  "${",
  "(*",
  "/",
  "\\",
  ".",
  ":",
  ",",
  "|",
  "\0",
  "\ud83c",
  "🌊",
  "\n",
  "-1",
  "0",
  "0.0",
  "9e99",
  "null",
  "{}",
  "[]",
  '""',
  "<__proto__>",
  "<a: >",
  "<x: 0-99999999999>",
];

function kindOf(piece: string) {
  if (/^[<"\d\s]/.test(piece)) return /^\s/.test(piece) ? "space" : "value";
  return /^[A-Z]/.test(piece) ? "verb" : /^[a-z]/.test(piece) ? "word" : "mark";
}

/** Most changes put like for like, so that many results still parse and reach the checker and the VM. */
export function mutateText(dice: Dice, text: string, donor: string) {
  const pieces: string[] = text.match(PIECE) ?? [];
  const spares = [...pieces, ...(donor.match(PIECE) ?? [])];
  for (let changes = 1 + dice.below(3); changes > 0; changes--) {
    const at = dice.below(pieces.length);
    const alike = spares.filter((piece) => kindOf(piece) === kindOf(pieces[at] ?? ""));
    const roll = dice.below(10);
    if (roll < 6) pieces[at] = dice.pick(alike) ?? "";
    else if (roll < 8) pieces.splice(at, dice.below(2), dice.pick(ODD_PIECES));
    else if (roll < 9) pieces.splice(at, 1 + dice.below(8));
    else pieces.splice(at, 0, `\n${dice.pick(donor.split("\n"))}\n`);
  }
  return pieces.join("");
}

const ODD_DATA = [
  null,
  true,
  -1,
  0,
  1,
  2,
  255,
  2 ** 31,
  0.5,
  "",
  "__proto__",
  "core.log",
  [],
  [[]],
  {},
  [0],
  [4, "k"],
  [5, "(", ""],
];

/** Changes one leaf or branch of decoded msgpack data, in place. */
export function mutateData(dice: Dice, data: unknown) {
  const places: [Record<string, unknown>, string][] = [];
  const visit = (node: unknown) => {
    if (typeof node !== "object" || node === null || node instanceof Uint8Array) return;
    for (const [key, child] of Object.entries(node)) {
      places.push([node as Record<string, unknown>, key]);
      visit(child);
    }
  };
  visit(data);
  const [holder, key] = dice.pick(places);
  const old = holder[key];
  if (typeof old === "number" && dice.below(4) > 0)
    holder[key] = dice.below(2) === 0 ? dice.below(60) : old + dice.pick([-1, 1]);
  else if (typeof old === "string" && dice.below(2) === 0) holder[key] = mutateText(dice, old, old);
  else holder[key] = structuredClone(dice.pick(ODD_DATA));
}

/** The list of positions is made afresh once it has this many more removed ones than members. */
const SPARE = 64;
/** Sorting the list costs about as much as moving all of it this many times. */
const MOVES_PER_SORT = 100;

/** A set of positions whose lowest can be had without going through the rest. */
export class Positions {
  readonly #members: Set<number>;
  /** Rising, and with removed ones among them. It is made when it is asked for. */
  #order: number[] | undefined;
  #first = 0;
  /** How many were moved along to make room since it was last asked for. */
  #moved = 0;

  constructor(members: Iterable<number>) {
    this.#members = new Set(members);
  }

  get size(): number {
    return this.#members.size;
  }

  add(position: number): void {
    this.#members.add(position);
    const order = this.#order;
    if (!order) return;
    let at = 0;
    for (let end = order.length; at < end;) {
      const middle = (at + end) >>> 1;
      if (order[middle] < position) at = middle + 1;
      else end = middle;
    }
    this.#first = Math.min(this.#first, at);
    if (order[at] === position) return;
    // Moving the rest is far quicker than sorting again, unless nobody asks any more.
    this.#moved += order.length - at;
    if (this.#moved > MOVES_PER_SORT * order.length) this.#order = undefined;
    else order.splice(at, 0, position);
  }

  delete(position: number): void {
    this.#members.delete(position);
    if (this.#order && this.#order.length > 2 * this.size + SPARE) this.#order = undefined;
  }

  /** Visits them in rising order, until `visit` gives true. */
  some(visit: (position: number) => boolean): void {
    const members = this.#members;
    this.#moved = 0;
    if (!this.#order) this.#first = 0;
    const order = (this.#order ??= [...members].sort((left, right) => left - right));
    while (this.#first < order.length && !members.has(order[this.#first])) this.#first++;
    for (let at = this.#first; at < order.length; at++)
      if (members.has(order[at]) && visit(order[at])) return;
  }
}

/** The list of positions is made afresh once it has this many more removed ones than members. */
const SPARE = 64;

/** A set of positions whose lowest can be had without going through the rest. */
export class Positions {
  readonly #members: Set<number>;
  /** Rising, and with removed ones among them. It is made when it is asked for. */
  #order: number[] | undefined;
  #first = 0;

  constructor(members: Iterable<number>) {
    this.#members = new Set(members);
  }

  get size(): number {
    return this.#members.size;
  }

  add(position: number): void {
    this.#members.add(position);
    if (this.#order && position > this.#order.at(-1)!) this.#order.push(position);
    else this.#order = undefined;
  }

  delete(position: number): void {
    this.#members.delete(position);
    if (this.#order && this.#order.length > 2 * this.size + SPARE) this.#order = undefined;
  }

  /** Visits them in rising order, until `visit` gives true. */
  some(visit: (position: number) => boolean): void {
    const members = this.#members;
    if (!this.#order) this.#first = 0;
    const order = (this.#order ??= [...members].sort((left, right) => left - right));
    while (this.#first < order.length && !members.has(order[this.#first])) this.#first++;
    for (let at = this.#first; at < order.length; at++)
      if (members.has(order[at]) && visit(order[at])) return;
  }
}

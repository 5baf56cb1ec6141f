import { Native, type Value } from "../../vm/index.ts";
import { Duration, SPANS } from "./duration.ts";
import { type Moment, toMoment } from "./moment.ts";
import { DAY } from "./zone.ts";

/** The time between two dates, both included, whichever comes first. */
export class DateRange extends Native {
  readonly start: Moment;
  readonly end: Moment;

  constructor(start: Moment, end: Moment) {
    super();
    this.start = start;
    this.end = end;
  }

  get typeName(): string {
    return "DateRange";
  }

  toData(): Value {
    return `${this.start.toData()} to ${this.end.toData()}`;
  }

  get #ordered(): [Moment, Moment] {
    const [start, end] = [this.start, this.end.in(this.start.zone)];
    return start.time <= end.time ? [start, end] : [end, start];
  }

  override field(key: string): Value | undefined {
    const word = key.toLowerCase();
    const [first, last] = this.#ordered;
    switch (word) {
      case "start":
      case "end":
        return this[word];
      case "days":
      case "weeks":
        return Math.floor(wholeSteps(first, last, new Duration(0, 1, 0)) / (word === "days" ? 1 : 7));
      case "months":
      case "years":
        return Math.floor(wholeSteps(first, last, new Duration(1, 0, 0)) / (word === "months" ? 1 : 12));
      default:
        return SPANS.has(word) ? Math.floor((last.time - first.time) / SPANS.get(word)!) : undefined;
    }
  }

  override contains(item: Value): boolean {
    const [first, last] = this.#ordered;
    const time = toMoment(item)?.time ?? NaN;
    return first.time <= time && time <= last.time;
  }
}

const MEAN_MONTH = 30.436875 * DAY;

/** The most times that a step can be added to `from` without passing `to`; negative if `to` is earlier. */
export function wholeSteps(from: Moment, to: Moment, step: Duration): number {
  const passes = (count: number): boolean => from.timeAfter(step.times(count)) > to.time;
  let count = Math.floor(
    (to.time - from.time) / (step.months * MEAN_MONTH + step.days * DAY + step.milliseconds),
  );
  while (!passes(count + 1)) count++;
  while (passes(count)) count--;
  return count;
}

/** Dates on their way to and from a database. */
import { Moment, parseMoment } from "../../dates/moment.ts";

/** A date keeps milliseconds. One from a database also keeps its text, so that it goes back with every digit. */
class StoredMoment extends Moment {
  readonly stored: string;

  constructor({ time, zone }: Moment, stored: string) {
    super(time, zone);
    this.stored = stored;
  }
}

/** The date that a cell spells, taken as UTC if it names no offset; otherwise its text, such as "infinity". */
export function readTimestamp(text: string): Moment | string {
  const moment = parseMoment(text);
  return moment ? new StoredMoment(moment, text) : text;
}

export function writeTimestamp(moment: Moment): string {
  return moment instanceof StoredMoment ? moment.stored : new Date(moment.time).toISOString();
}

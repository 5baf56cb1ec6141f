/** The Gregorian calendar, on wall times (see zone.ts). Months count from 0 and weekdays from Sunday, as in Date. */
import { DAY } from "./zone.ts";

export const MONTHS: readonly string[] =
  "January February March April May June July August September October November December".split(" ");
export const WEEKDAYS: readonly string[] = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(
  " ",
);

/** Midnight on that day. Unlike Date.UTC it does not take the years below 100 for the 1900s. */
export function dayAt(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month, day);
}

export function midnight(wall: number): number {
  return Math.floor(wall / DAY) * DAY;
}

export function daysInMonth(year: number, month: number): number {
  return new Date(dayAt(year, month + 1, 0)).getUTCDate();
}

/** The same day and time so many months on, or the last day of a month that is too short for it. */
export function addMonths(wall: number, months: number): number {
  const date = new Date(wall);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  return date.setUTCFullYear(year, month, Math.min(date.getUTCDate(), daysInMonth(year, month)));
}

export function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - dayAt(date.getUTCFullYear(), 0, 0)) / DAY);
}

/** In ISO 8601 a week starts on Monday, and belongs to the year of its Thursday. */
export function thursdayOfWeek(date: Date): Date {
  return new Date(date.getTime() + (3 - ((date.getUTCDay() + 6) % 7)) * DAY);
}

export function weekOfYear(date: Date): number {
  return Math.ceil(dayOfYear(thursdayOfWeek(date)) / 7);
}

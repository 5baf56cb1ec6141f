/**
 * A schedule that replicas share. Its row says when it is next due and which replica raised it last. That one goes
 * on raising it; another takes over when it is overdue. The row outlives a restart, and so does the schedule's rhythm.
 */
import { randomUUID } from "node:crypto";
import type { Pace } from "../../events/schedule.ts";
import { ask, type Database, type Script } from "./database.ts";
import { short } from "./schema.ts";

/** How overdue an event must be before another replica raises it. */
const TAKE_OVER_MS = 1000;
const RETRY_MS = 500;

export function sharedPace(database: Database, event: string, every: number): Pace {
  const [name, holder, interval] = [short(event), randomUUID(), Math.round(every)];
  const { now } = database.dialect;
  const due = `due + CASE WHEN holder = $2 THEN 0 ELSE ${TAKE_OVER_MS} END`;
  let entered = false;

  function* claim(): Script<{ due: boolean; wait: number }> {
    if (!entered) {
      // A release may have shortened the interval.
      const enter = `INSERT INTO aro_schedules VALUES ($1, $2, ${now} + $3)
        ON CONFLICT (name) DO UPDATE SET due = excluded.due WHERE excluded.due < aro_schedules.due`;
      yield* ask(enter, name, holder, interval);
    }
    const left = `SELECT ${due} - ${now} FROM aro_schedules WHERE name = $1`;
    const [[before]] = yield* ask(left, name, holder);
    if (Number(before) > 0) return { due: false, wait: Number(before) };
    const take = `UPDATE aro_schedules
      SET holder = $2, due = CASE WHEN due + $3 / 2 > ${now} THEN due ELSE ${now} END + $3
      WHERE name = $1 AND ${due} <= ${now} RETURNING name`;
    const taken = yield* ask(take.replaceAll("$3", "CAST($3 AS bigint)"), name, holder, interval);
    const [[wait]] = yield* ask(left, name, holder);
    return { due: taken.length > 0, wait: Number(wait) };
  }

  return async () => {
    try {
      const answer = await database.run("write", claim());
      entered = true;
      return answer;
    } catch {
      // While the database is away no replica can know that it is the only one.
      entered = false;
      return { due: false, wait: RETRY_MS };
    }
  };
}

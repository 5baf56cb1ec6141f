/** State guards: `<status:paid,shipped;buyer.tier:gold>` in a header. A comma means or, and a semicolon and. */
import { type Header, isRecord, peek, type Project, text, type Value } from "../../vm/index.ts";

export type Guard = {
  readonly path: readonly string[];
  /** In lower case. */
  readonly values: readonly string[];
};

export function parseGuards(header: Header, project: Project): Guard[] {
  const tests = (header.guard ?? "").split(";").filter((test) => test.trim() !== "");
  return tests.flatMap((test) => {
    const colon = test.indexOf(":");
    const path = test.slice(0, Math.max(colon, 0)).split(".");
    const values = test.slice(colon + 1).split(",");
    const guard = {
      path: path.map((key) => key.trim()),
      values: values.map((value) => value.trim().toLowerCase()),
    };
    if (![...guard.path, ...guard.values].includes("")) return [guard];
    project.error(
      `"${test.trim()}" is not a state guard`,
      project.placeOf(header),
      "write <field:value>, with commas between values and semicolons between fields",
    );
    return [];
  });
}

export function passes(guards: readonly Guard[], subject: Value | undefined): boolean {
  for (const { path, values } of guards) {
    let value = isRecord(subject) ? follow(subject, path) : undefined;
    // `Emit … with <order>` gives `{ order: … }`, and a guard may leave that name out.
    if (value === undefined && isRecord(subject)) {
      const fields = Object.values(subject) as Value[];
      if (fields.length === 1 && isRecord(fields[0])) value = follow(fields[0], path);
    }
    if (value === undefined || !values.includes(text(value).toLowerCase())) return false;
  }
  return true;
}

function follow(subject: Value, path: readonly string[]): Value | undefined {
  let value: Value | undefined = subject;
  for (const key of path) value = peek(value, key);
  return value;
}

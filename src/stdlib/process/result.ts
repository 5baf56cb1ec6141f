/** What `Exec` binds. */
import {
  layoutOf,
  type Value,
  fieldOf,
  type Layout,
  recordOf,
  type RecordValue,
  text,
  withLayout,
} from "../../vm/index.ts";

const layout: Layout = (result) => {
  const lines = ["command", "exitCode", "error", "message"].map(
    (key) => `${key}: ${text(fieldOf(result, key))}`,
  );
  const output = text(fieldOf(result, "output"));
  return output === "" ? lines : [...lines, "output:", ...output.split("\n").map((line) => `  ${line}`)];
};

export function commandResult(
  command: string,
  exitCode: number,
  message: string,
  output: string,
): RecordValue {
  return withLayout(recordOf({ error: exitCode !== 0, message, output, exitCode, command }), layout);
}

export function isCommandResult(value: Value | undefined): boolean {
  return layoutOf(value) === layout;
}

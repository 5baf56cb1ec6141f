import { PassThrough } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { library } from "../../src/stdlib/index.ts";
import { Keys, MOST_WAITING } from "../../src/stdlib/terminal/keys.ts";
import { link } from "../../src/vm/index.ts";
import { imageOf, start } from "../support/application.ts";

// On a real terminal nothing shows when the application has read the keys that it does not echo.
test.each([MOST_WAITING, MOST_WAITING + 1])(
  "of %i keys typed ahead, the first 65,536 are kept",
  async (count) => {
    const keyboard = Object.assign(new PassThrough(), { setRawMode: () => keyboard });
    const stdin = vi.spyOn(process, "stdin", "get").mockReturnValue(keyboard as never);
    const runtime = await link(await imageOf(start("")), library, {});
    onTestFinished(() => runtime.lifecycle.runHooks("close").then(() => stdin.mockRestore()));
    const keys = runtime.service(Keys);
    // The keyboard is still read until the next turn after a question.
    keys.ask(() => undefined)();
    keyboard.emit("data", Buffer.from("x".repeat(MOST_WAITING - 1).padEnd(count, "yz")));
    const heard: string[] = [];
    keys.ask((key) => void heard.push(key));
    await Promise.resolve();
    expect([heard.length, heard.at(-1)]).toEqual([65_536, "y"]);
  },
);

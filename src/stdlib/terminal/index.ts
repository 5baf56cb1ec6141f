/** The terminal: styles and layout, live screens, questions and keys. */
import type { Domain } from "../../vm/index.ts";
import { Capabilities, terminalObject } from "./capabilities.ts";
import { clear, render, repaint, show } from "./drawing.ts";
import { FILTERS } from "./filters.ts";
import { keyPress, listen, resize, stop, watchSize } from "./keyboard.ts";
import { prompt, select } from "./questions.ts";

export const terminal: Domain = {
  name: "terminal",
  actions: [clear, render, repaint, show, prompt, select, listen, stop],
  filters: FILTERS,
  objects: [terminalObject],
  triggers: [keyPress, resize],
  // A screen needs the fallback to ASCII even if it uses nothing else of this domain.
  gather: ({ files }) => (files.some((file) => /^templates\/.*\.screen$/i.test(file)) ? true : undefined),
  async start(runtime) {
    const { isTerminal, unicode } = runtime.service(Capabilities);
    if (!unicode) runtime.output = (await import("./ascii.ts")).asciiOutput(runtime.output);
    if (isTerminal) watchSize(runtime);
  },
};

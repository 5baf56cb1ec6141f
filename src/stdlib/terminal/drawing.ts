/** Clear, Render, Repaint and Show. Where nothing can be redrawn, Render prints like Log and the others do nothing. */
import {
  type Action,
  type Awaitable,
  Closure,
  display,
  Fault,
  type RecordValue,
  EMPTY_RECORD,
  type Run,
  type Runtime,
  type Sentence,
  type Value,
  whenCollected,
  withField,
} from "../../vm/index.ts";
import { RERENDER } from "../templates/render.ts";
import { Capabilities } from "./capabilities.ts";
import type { Screen } from "./screen.ts";

/** The screen takes over the application's output when it is first asked for. */
async function screenOf(runtime: Runtime): Promise<(() => Screen) | undefined> {
  if (!runtime.service(Capabilities).redraws) return undefined;
  const { Screen } = await import("./screen.ts");
  return () => runtime.service(Screen);
}

/** For each section that came from a template: how to render it again, and the variables that were repainted. */
class Sections {
  readonly byName = new Map<string, { readonly template: Closure; changes: RecordValue }>();
}

export const clear: Action<string> = {
  name: "terminal.clear",
  verbs: ["Clear"],
  role: "own",
  prepositions: ["for"],
  summary: "Starts a new frame on the <screen>, erases the current <line>, or hides the <cursor>.",
  example: "Clear the <screen> for the <terminal>.",
  claims: ({ result, object }) =>
    object?.name === "terminal" || (/^(?:screen|line|cursor)$/.test(result.name ?? "") && !result.isVariable),
  compile(sentence) {
    const { name = "" } = sentence.result;
    if (/^(?:screen|line|cursor)$/.test(name)) sentence.run(sentence.call([], name));
    else sentence.error("a terminal has a <screen>, a <line> and a <cursor> to clear", sentence.result);
  },
  async link(runtime, part): Promise<Run> {
    const screen = await screenOf(runtime);
    if (part === "screen") return (task) => screen?.().clear(task);
    return () => (part === "line" ? screen?.().clearLine() : screen?.().showCursor(false));
  },
};

function compileRender(sentence: Sentence): void {
  const { result } = sentence;
  const template = result.qualifier === undefined ? sentence.finding(RERENDER) : sentence.constant(undefined);
  const name = result.name !== undefined && result.qualifier === undefined ? result.name : result.source;
  sentence.run(sentence.callTo(render, [result.value(), template], name));
}

export const render: Action<string> = {
  name: "terminal.render",
  verbs: ["Render"],
  role: "export",
  prepositions: ["to"],
  summary:
    "Draws a value as a section of the screen; rendering the same name again redraws what has changed.",
  example: "Render the <board> to the <console>.",
  compile: compileRender,
  async link(runtime, name): Promise<Run> {
    const screen = await screenOf(runtime);
    const { byName } = runtime.service(Sections);
    return (_task, value: Value, template: Value | undefined) =>
      whenCollected(value, (whole) => {
        if (!screen) return runtime.output.write(`${display(whole)}\n`);
        if (template instanceof Closure) byName.set(name, { template, changes: EMPTY_RECORD });
        else byName.delete(name);
        screen().render(name, display(whole));
      });
  },
};

export const show: Action = {
  name: "terminal.show",
  verbs: ["Show"],
  role: "own",
  prepositions: ["for", "to", "on"],
  summary: "Makes the <cursor> visible again; any other value it draws as Render does.",
  example: "Show the <cursor> for the <terminal>.",
  compile(sentence) {
    const { result, object } = sentence;
    if (result.name === "cursor" && (!result.isVariable || object?.name === "terminal"))
      sentence.run(sentence.call([]));
    else compileRender(sentence);
  },
  async link(runtime): Promise<Run> {
    const screen = await screenOf(runtime);
    return () => screen?.().showCursor(true);
  },
};

export const repaint: Action<readonly string[]> = {
  name: "terminal.repaint",
  verbs: ["Repaint", "Patch"],
  role: "export",
  prepositions: ["at", "to"],
  summary: "Gives one variable of a rendered template a new value, and redraws what that changes.",
  example: "Repaint the <progress> at the <board>.",
  compile(sentence) {
    const { result, object } = sentence;
    if (result.name !== undefined && object?.name !== undefined)
      sentence.run(sentence.call([result.base()], [result.name, object.name]));
    else
      sentence.error(
        `${sentence.verb} needs a variable and a section`,
        undefined,
        `as in: ${repaint.example}`,
      );
  },
  async link(runtime, [variable, name]): Promise<Run> {
    const screen = await screenOf(runtime);
    const { byName } = runtime.service(Sections);
    return (task, value: Value): Awaitable<void> => {
      if (!screen?.().shows(name)) return undefined;
      const section = byName.get(name);
      if (!section)
        throw new Fault(`<${name}> was not rendered by the feature set that made it from a template`);
      section.changes = withField(section.changes, variable, value);
      const draw = (text: Value | undefined): void => screen().render(name, display(text ?? ""));
      const text = section.template.bind(task)(section.changes);
      return text instanceof Promise ? text.then(draw) : draw(text);
    };
  },
};

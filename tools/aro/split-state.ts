/** Why an application would not behave as one if several processes ran it. */
import { dataLocation, isPostgres } from "../../src/stdlib/repositories/location.ts";
import { repositoryOf } from "../../src/stdlib/repositories/usage.ts";
import { importsOf, reachOf } from "../../src/vm/bytecode/reach.ts";
import { type Image, type RuntimeOptions, START_TRIGGER } from "../../src/vm/index.ts";

const CHANGES = /^repositories\.(?:store|update-matches|delete|clear|limit)$/;

const NEVER_SHARED = new Map([
  ["files.watch", "each worker would handle every change of the watched files"],
  ["client.subscribe", "each worker would handle every event of the stream that it subscribes to"],
  ["terminal.listen", "the workers cannot share the keyboard"],
  ["terminal.prompt", "the workers cannot share the keyboard"],
  ["terminal.select", "the workers cannot share the keyboard"],
]);

export function splitState(image: Image, { flags = {}, env = process.env }: RuntimeOptions): string[] {
  if (image.resources.http === undefined)
    return ["workers share a port, and this application serves no HTTP"];
  const location = dataLocation({ flags, env });
  const uses = (name: string): boolean => image.imports.some((entry) => entry.name === name);
  const reasons = image.imports.flatMap(({ name }) => NEVER_SHARED.get(name) ?? []);
  if (location === undefined) {
    for (const entry of image.imports.filter(({ name }) => CHANGES.test(name)))
      reasons.push(`each worker would have its own <${repositoryOf(entry)}>; add --data`);
    if (uses("events.schedule")) reasons.push("each worker would raise every scheduled event; add --data");
  }
  const hasClients =
    uses("sockets.serve") || image.featureSets.some(({ trigger }) => trigger === "http.websocket");
  if (!isPostgres(location) && (uses("sockets.broadcast") || (hasClients && uses("sockets.send"))))
    reasons.push("a message would reach the clients of one worker only; add --data postgres://…");
  if (flags.record !== undefined || flags.replay !== undefined)
    reasons.push("--record and --replay are for the events of one process");
  return [...new Set([...reasons, ...changesAfterStart(image)])];
}

/** What Application-Start sets is the same in every worker. What another feature set leaves for the rest is not. */
function changesAfterStart(image: Image): string[] {
  const running = image.featureSets.filter(({ trigger }) => trigger !== "" && trigger !== START_TRIGGER);
  const globals = running.map(({ routine }) => {
    const instructions = reachOf(image, image.routines[routine]);
    const used = (opcode: string, operand: number): number[] =>
      instructions.filter(({ name }) => name === opcode).map(({ operands }) => operands[operand]);
    return { published: used("Publish", 0), loaded: used("Load", 1) };
  });
  return running.flatMap(({ name, routine }, at) => {
    const shared = globals[at].published.filter((global) =>
      globals.some(({ loaded }, other) => other !== at && loaded.includes(global)),
    );
    const configures = importsOf(image, image.routines[routine]).some(
      (entry) => entry.name === "core.configure",
    );
    return [
      ...shared.map(
        (global) =>
          `${name} would publish <${image.globals[global]}> in one worker only; store it in a repository`,
      ),
      ...(configures ? [`${name} would change a setting in one worker only; store it in a repository`] : []),
    ];
  });
}

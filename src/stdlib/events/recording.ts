/**
 * `--record` and `--replay`. A recording is one JSON document, whole after every write:
 *
 *   { "version", "application", "recorded", "events": [{ "timestamp", "eventType", "origin", "payload" }] }
 *
 * A payload is in the stored form of values, so it comes back with its types.
 */
import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import {
  END_TRIGGER,
  Fault,
  isList,
  parseEmbeddedJson,
  parseJson,
  peek,
  reasonOf,
  type Runtime,
  START_TRIGGER,
  type Task,
  type Value,
} from "../../vm/index.ts";
import { encode, fromTagged } from "../repositories/encoding.ts";
import { Bus } from "./bus.ts";
import { eachInTurn } from "./in-turn.ts";
import { handler, stateObserver } from "./triggers.ts";

const ENDING = "\n]}\n";
const BUFFERED_CHARACTERS = 64 * 1024;

/** What led to an event: the handler of another, Application-Start, Application-End, or anything else. */
function originOf(parent: Task | undefined): "event" | "start" | "end" | "outside" {
  for (let task = parent; task; task = task.parent) {
    const { trigger } = task.featureSet;
    if (trigger === handler.name || trigger === stateObserver.name) return "event";
    if (trigger === START_TRIGGER) return "start";
    if (trigger === END_TRIGGER) return "end";
  }
  return "outside";
}

function problem(error: unknown): string {
  return reasonOf(error).replace(/^[A-Z]+: ([^,]+).*/, "$1");
}

/** It lasts, so that the next image adds to the same file. */
class Recorder {
  #descriptor: number | undefined;
  #position = 0;
  #pending = "";
  #separator = "";
  #users = 0;

  attach(runtime: Runtime, path: string): void {
    const attempt = (work: () => void): void => {
      try {
        work();
      } catch (error) {
        throw new Fault(`cannot record events in ${path}: ${problem(error)}`);
      }
    };
    const flush = (): void => attempt(() => this.#flush());
    attempt(() => this.#open(path, runtime.image.name));
    this.#users++;
    runtime.service(Bus).subscribe(undefined, (eventType, payload, parent) => {
      const head = JSON.stringify({ timestamp: new Date(), eventType, origin: originOf(parent) });
      const entry = `${this.#separator}\n${head.slice(0, -1)},"payload":${encode(payload)}}`;
      if (this.#pending === "") void Promise.resolve().then(flush).catch(runtime.report.bind(runtime));
      this.#pending += entry;
      this.#separator = ",";
      if (this.#pending.length >= BUFFERED_CHARACTERS) flush();
    });
    runtime.lifecycle.onClose(() => {
      flush();
      if (--this.#users > 0) return;
      closeSync(this.#descriptor!);
      this.#descriptor = undefined;
    });
  }

  #open(path: string, application: string): void {
    // Payloads may hold secrets, so the file is its owner's alone.
    this.#descriptor ??= openSync(path, this.#position === 0 ? "w" : "r+", 0o600);
    if (this.#position > 0) return;
    this.#pending = JSON.stringify({ version: "1.0", application, recorded: new Date(), events: [] }).slice(
      0,
      -2,
    );
    this.#flush();
  }

  #flush(): void {
    if (this.#pending === "" || this.#descriptor === undefined) return;
    const bytes = Buffer.from(this.#pending + ENDING);
    this.#pending = "";
    for (let done = 0; done < bytes.length;)
      done += writeSync(this.#descriptor, bytes, done, undefined, this.#position + done);
    this.#position += bytes.length - ENDING.length;
  }
}

export function record(runtime: Runtime, path: string): void {
  runtime.lasting(Recorder).attach(runtime, path);
}

interface Recorded {
  readonly name: string;
  readonly origin: Value;
  readonly payload: Value;
}

/** The reference's book records every event under the type "domain", with its own name beside its `data`. */
function unwrapped(event: Recorded): Recorded {
  const [name, payload] = ["domainEventType", "data"].map((key) => peek(event.payload, key));
  return event.name === "domain" && typeof name === "string" && payload !== undefined
    ? { ...event, name, payload }
    : event;
}

function read(path: string): Recorded[] {
  try {
    const events = peek(parseJson(readFileSync(path, "utf8")), "events");
    if (!isList(events)) throw new Fault('it has no list of "events"');
    return events.map((event, at) => {
      const [name, origin = "outside", payload] = ["eventType", "origin", "payload"].map((key) =>
        peek(event, key),
      );
      if (typeof name !== "string" || payload === undefined)
        throw new Fault(`event ${at + 1} lacks an "eventType" or a "payload"`);
      const embedded = typeof payload === "string" ? parseEmbeddedJson(payload) : undefined;
      return unwrapped({ name, origin, payload: fromTagged(embedded ?? payload) });
    });
  } catch (error) {
    throw new Fault(`cannot replay ${path}: ${problem(error)}`);
  }
}

class Replayed {
  done = false;
}

/** Once the application is ready, raises in order the recorded events that it does not raise again by itself. */
export function replay(runtime: Runtime, path: string): void {
  const state = runtime.lasting(Replayed);
  if (state.done) return;
  state.done = true;
  const events = read(path);
  const bus = runtime.service(Bus);
  const raisedAtStart = new Map<string, number>();
  const count = (name: string, change: number): number => {
    raisedAtStart.set(name, (raisedAtStart.get(name) ?? 0) + change);
    return raisedAtStart.get(name)!;
  };
  const unsubscribe = bus.subscribe(undefined, (name, _payload, parent) => {
    if (originOf(parent) === "start") count(name, 1);
  });
  runtime.lifecycle.onReady(async () => {
    unsubscribe();
    const due = events.filter(
      ({ name, origin }) => origin === "outside" || (origin === "start" && count(name, -1) < 0),
    );
    const others = due.length < events.length ? "; the application raises the others itself" : "";
    runtime.output.writeError(`Replaying ${due.length} of ${events.length} recorded events${others}.\n`);
    await eachInTurn(undefined, due, ({ name, payload }) =>
      runtime.lifecycle.stopReason === undefined ? bus.raise(name, payload) : undefined,
    );
  });
}

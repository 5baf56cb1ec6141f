/** The life of an application's HTTP server. What speaks HTTP is loaded only when it starts. */
import { Fault, type Runtime, type Value } from "../../vm/index.ts";
import type { Contract } from "../contract/model.ts";
import type { Listener } from "./listener.ts";
import { resolveSettings, type Settings } from "./settings.ts";
import type { Site } from "./site.ts";

export const NO_CONTRACT = "No openapi.yaml found";

/** Reached through `runtime.service(HttpServer)`. */
export class HttpServer {
  /** The readiness endpoint answers 503 while one of these gives a reason, such as "the database is away". */
  readonly readinessChecks: (() => string | undefined)[] = [];
  /** Whether Application-Start has reached Keepalive or its end. */
  isReady = false;
  readonly #runtime: Runtime;
  readonly #given = new Map<string, Value>();
  #settings: Settings | undefined;
  #predecessor: HttpServer | undefined;
  #wasStarted = false;
  #opening: Promise<void> | undefined;
  #open: { readonly listener: Listener; readonly site: Site; readonly release: () => void } | undefined;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  get settings(): Settings {
    return (this.#settings ??= resolveSettings(this.#runtime, this.#given));
  }

  /** The port that it listens on; undefined while it does not. */
  get port(): number | undefined {
    return this.#open?.listener.port;
  }

  /** The port and the host count when the server starts, and the others at once. */
  configure(entries: readonly (readonly [string, Value])[]): void {
    this.#settings = resolveSettings(this.#runtime, new Map([...this.#given, ...entries]));
    for (const [name, value] of entries) this.#given.set(name, value);
  }

  /**
   * Call before this application runs, to replace `previous` in the same process. If both want the same address,
   * this one shares the other's socket, and takes its new requests from the moment that it is ready. Whichever of
   * the two stops first finishes its own requests and leaves the socket, with its connections, to the other.
   */
  succeed(previous: Runtime): void {
    this.#predecessor = previous.service(HttpServer);
  }

  async start(): Promise<void> {
    this.#wasStarted = true;
    try {
      await (this.#opening ??= this.#listen());
    } catch (error) {
      this.#opening = undefined;
      throw error;
    }
  }

  /** A server that the program did not start itself keeps the application running. */
  async ready(hasOperations: boolean): Promise<void> {
    const isImplied = hasOperations && !this.#wasStarted;
    if (isImplied) {
      await this.start();
      this.#runtime.lifecycle.linger();
    }
    this.#predecessor = undefined;
    this.isReady = true;
    if (!this.#open) return;
    const { listener, site } = this.#open;
    listener.serve(site);
    // A program that chose its port says so itself.
    if (isImplied || this.settings.port === 0) this.#runtime.output.write(`Listening on ${listener.url}\n`);
  }

  /** Takes no new requests. The application's shutdown waits for those under way. */
  stop(): void {
    if (!this.#open) return;
    const { listener, site, release } = this.#open;
    this.#open = this.#opening = undefined;
    const { lifecycle } = this.#runtime;
    void lifecycle.track(listener.leave(site)).then(release);
    lifecycle.onClose(() => listener.abandon(site));
  }

  async #listen(): Promise<void> {
    const contract = this.#runtime.image.resources.contract as Contract | undefined;
    if (!contract) throw new Fault(`${NO_CONTRACT}; the server needs a contract beside the .aro files`);
    const [{ Listener }, { Site }] = await Promise.all([import("./listener.ts"), import("./site.ts")]);
    const site = await Site.of(this.#runtime, this, contract);
    const { host, port } = this.settings;
    const inherited = this.#predecessor && this.#predecessor.#open?.listener;
    const listener = inherited?.isFor(host, port)
      ? inherited.standBy(site)
      : await Listener.open(host, port, site);
    this.#open = { listener, site, release: this.#runtime.lifecycle.addSource() };
    this.#runtime.lifecycle.onClose(() => this.#open?.site === site && listener.abandon(site));
  }
}

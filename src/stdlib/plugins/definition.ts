/** What a TypeScript or JavaScript plugin declares. The package exports all of this, so it imports nothing. */

/** A record from ARO. Ints beyond 2^53 are bigints, bytes are a Uint8Array, and dates are ISO 8601 text. */
export type Fields = Record<string, unknown>;

export interface PluginContext {
  /** The application's environment variables. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Runs every `name Handler` with the payload as its `<event>`, and settles when they have ended. */
  emit(name: string, payload?: Fields): Promise<void>;
  /** Says that the plugin may still emit, which makes `Keepalive` wait until the returned function is called. */
  hold(): () => void;
}

/** Written as methods, so that a plugin may give its parameters narrower types. Each may return a promise. */
interface Signatures {
  method(args: Fields, context: PluginContext): unknown;
  operation(input: unknown, options: Fields, context: PluginContext): unknown;
  listener(payload: Fields, context: PluginContext): unknown;
}

export interface Plugin {
  readonly name: string;
  /** What stands before the dot in its actions and qualifiers. The default is the name in PascalCase. */
  readonly handle?: string;
  /** For `Call the <result> from the <service: method> with { … }`. */
  readonly services?: Readonly<Record<string, Readonly<Record<string, Signatures["method"]>>>>;
  /** For `Handle.Verb the <result> from the <input> with { … }`. */
  readonly actions?: Readonly<Record<string, Signatures["operation"]>>;
  /** For `Compute the <result: Handle.name> from the <input> with { … }`. */
  readonly qualifiers?: Readonly<Record<string, Signatures["operation"]>>;
  /** Listeners to the application's events, by name. */
  readonly events?: Readonly<Record<string, Signatures["listener"]>>;
  /** Runs before Application-Start, and never while compiling. */
  start?(context: PluginContext): unknown;
  /** Runs after Application-End. */
  stop?(): unknown;
}

/** Declares a plugin: export it as the default of a file in plugins/, or give it to `compile` and `run`. */
export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}

/** Any error fails the statement. This one also names the status, such as "NotFound", of an HTTP response. */
export class PluginError extends Error {
  readonly status: string;

  constructor(message: string, status: string) {
    super(message);
    this.status = status;
  }
}

/** The standard library: a domain for each folder, loaded when it is first needed. */
import type { Domain, Library } from "../vm/index.ts";

/** In the order in which they gather an application's files, and are asked to claim a statement. */
export const library: Library = {
  core: async () => (await import("./core/index.ts")).core,
  collections: async () => (await import("./collections/index.ts")).collections,
  dates: async () => (await import("./dates/index.ts")).dates,
  plugins: async () => (await import("./plugins/index.ts")).plugins,
  contract: async () => (await import("./contract/index.ts")).contract,
  events: async () => (await import("./events/index.ts")).events,
  repositories: async () => (await import("./repositories/index.ts")).repositories,
  metrics: async () => (await import("./metrics/index.ts")).metrics,
  testing: async () => (await import("./testing/index.ts")).testing,
  http: async () => (await import("./http/index.ts")).http,
  client: async () => (await import("./client/index.ts")).client,
  sockets: async () => (await import("./sockets/index.ts")).sockets,
  files: async () => (await import("./files/index.ts")).files,
  process: async () => (await import("./process/index.ts")).process,
  templates: async () => (await import("./templates/index.ts")).templates,
  terminal: async () => (await import("./terminal/index.ts")).terminal,
  services: async () => (await import("./services/index.ts")).services,
};

/** Every domain, for the compiler. */
export function allDomains(): Promise<Domain<unknown>[]> {
  return Promise.all(Object.values(library).map((load) => load()));
}

/** A throwaway PostgreSQL server on loopback, from Debian's `postgresql` package or from the PATH. */
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";

const DEBIAN = "/usr/lib/postgresql";

function program(name: string): string {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  return versions.map((version) => join(DEBIAN, version, "bin", name)).find(existsSync) ?? name;
}

/** PostgreSQL refuses to run as root. */
function account(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const id = (flag: string): number => Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

/** Runs one statement on a connection of its own. */
export async function query(url: string, sql: string, values?: unknown[]): Promise<pg.QueryResultRow[]> {
  const client = new pg.Client(url).on("error", () => undefined);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** `const postgres = await Postgres.create(); afterAll(() => postgres.destroy());` */
export class Postgres {
  readonly port: number;
  readonly #folder = mkdtempSync(join(tmpdir(), "aro-postgres-"));
  readonly #options = { ...account(), cwd: this.#folder };
  readonly #abandon = (): void => void this.#server?.kill("SIGQUIT");
  #server: ChildProcess | undefined;
  #databases = 0;

  private constructor(port: number) {
    this.port = port;
  }

  static async create(): Promise<Postgres> {
    const postgres = new Postgres(await freePort());
    const { uid, gid } = postgres.#options;
    if (uid !== undefined) chownSync(postgres.#folder, uid, gid!);
    const settings = "-D data -U aro -A trust -E UTF8 --locale=C --no-sync".split(" ");
    execFileSync(program("initdb"), settings, postgres.#options);
    process.on("exit", postgres.#abandon);
    await postgres.start();
    return postgres;
  }

  url(database = "postgres"): string {
    return `postgres://aro@127.0.0.1:${this.port}/${database}`;
  }

  /** The URL of a new, empty database. */
  async database(): Promise<string> {
    const name = `test_${++this.#databases}`;
    await query(this.url(), `CREATE DATABASE ${name}`);
    return this.url(name);
  }

  /** Settles once it accepts connections. */
  async start(): Promise<void> {
    const settings = ["-D", "data", "-h", "127.0.0.1", "-p", String(this.port), "-k", ""];
    const server = spawn(program("postgres"), settings, {
      ...this.#options,
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.#server = server;
    let log = "";
    server.stderr.on("data", (chunk) => (log = (log + chunk).slice(-2000)));
    while (!(await query(this.url(), "SELECT 1").catch(() => undefined))) {
      if (server.exitCode !== null) throw new Error(`PostgreSQL did not start:\n${log}`);
      await sleep(25);
    }
  }

  /** "immediate" is a crash: nothing is flushed, and the next start recovers from the log. */
  async stop(mode: "fast" | "immediate" = "fast"): Promise<void> {
    const server = this.#server;
    this.#server = undefined;
    if (server?.kill(mode === "fast" ? "SIGINT" : "SIGQUIT")) await once(server, "exit");
  }

  async destroy(): Promise<void> {
    await this.stop("immediate");
    process.off("exit", this.#abandon);
    rmSync(this.#folder, { recursive: true, force: true });
  }
}

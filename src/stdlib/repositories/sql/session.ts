import pg from "pg";
import type { Row } from "./database.ts";

const RECONNECT_MS = 250;

interface Link {
  readonly client: pg.Client;
  readonly channel: string;
}

/** A replica's one standing connection to PostgreSQL, for advisory locks and notifications. It reconnects by itself. */
export class Session {
  /** Whether the last attempt to reach the server failed. */
  isAway = false;
  readonly #settings: pg.ClientConfig;
  readonly #listeners = new Set<(payload: string) => void>();
  #link: Promise<Link> | undefined;
  #last: Promise<unknown> = Promise.resolve();
  #heartbeat: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(settings: pg.ClientConfig) {
    this.#settings = settings;
  }

  /** Queries run in the order in which they were asked. When the connection is lost, so are its locks. */
  query(sql: string, values: (channel: string) => unknown[] = () => []): Promise<Row[]> {
    // Each query keeps to the connection of its time, so a queue behind a dead one fails at once.
    const link = (this.#link ??= this.#connect());
    const result = this.#last.then(async () => {
      const { client, channel } = await link;
      try {
        return (await client.query({ text: sql, values: values(channel), rowMode: "array" })).rows;
      } catch (error) {
        this.#drop(link, client);
        throw error;
      }
    });
    this.#last = result.then(
      () => (this.isAway = false),
      () => (this.isAway = true),
    );
    return result;
  }

  /** Hears what any replica notifies, this one included, until the returned function is called. */
  async listen(listener: (payload: string) => void): Promise<() => void> {
    this.#listeners.add(listener);
    await this.query("SELECT 1");
    this.watch();
    return () => void this.#listeners.delete(listener);
  }

  /** The payloads arrive together and in order. Each must be unique among them, and under 8000 bytes. */
  async notify(payloads: readonly string[]): Promise<void> {
    await this.query("SELECT pg_notify($1, payload) FROM unnest($2::text[]) AS payload", (channel) => [
      channel,
      payloads,
    ]);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#heartbeat);
    await this.#last;
    await this.#link?.then(({ client }) => client.end()).catch(() => undefined);
  }

  /** From now on brings a lost connection back, and now and then asks one that looks alive. */
  watch(): void {
    if (this.#closed) return;
    let beats = 0;
    this.#heartbeat ??= setInterval(() => {
      if (!this.#link || ++beats % 40 === 0) this.query("SELECT 1").catch(() => undefined);
    }, RECONNECT_MS).unref();
  }

  /** Only once, however many queries fail: the driver adds a listener for each `end`. */
  #drop(link: Promise<Link>, client: pg.Client): void {
    if (this.#link !== link) return;
    this.#link = undefined;
    client.end().catch(() => undefined);
  }

  #connect(): Promise<Link> {
    const client = new pg.Client(this.#settings);
    const drop = (): void => this.#drop(link, client);
    client.on("error", drop).on("notification", ({ payload = "" }) => {
      for (const listener of this.#listeners) listener(payload);
    });
    const open = async (): Promise<Link> => {
      if (this.#closed) throw new Error("the database is closed");
      await client.connect();
      // Applications that share a database, each in its own schema, do not hear each other.
      const { rows } = await client.query<{ name: string }>("SELECT 'aro_' || md5(current_schema()) AS name");
      await client.query(`LISTEN ${rows[0].name}`);
      return { client, channel: rows[0].name };
    };
    const link = open();
    link.catch(drop);
    return link;
  }
}

/** The endpoints for those who operate the server: health, readiness and Prometheus metrics. */
import { prometheus } from "../metrics/prometheus.ts";
import { takeSnapshot } from "../metrics/snapshot.ts";
import type { Exchange } from "./exchange.ts";
import { JSON_TYPE } from "./media.ts";

const BUCKETS_MS = [1, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];

interface Tally {
  readonly byCode: Map<number, number>;
  /** One for each of BUCKETS_MS, and one for the rest. */
  readonly buckets: number[];
  totalMs: number;
}

/** Requests by operation. Those that match none count under "", so a client cannot add labels. */
export class Traffic {
  readonly #tallies = new Map<string, Tally>();

  count(operation: string, code: number, ms: number): void {
    let tally = this.#tallies.get(operation);
    if (!tally) {
      tally = { byCode: new Map(), buckets: [...BUCKETS_MS, 0].fill(0), totalMs: 0 };
      this.#tallies.set(operation, tally);
    }
    const bucket = BUCKETS_MS.findIndex((bound) => ms <= bound);
    tally.byCode.set(code, (tally.byCode.get(code) ?? 0) + 1);
    tally.buckets[bucket < 0 ? BUCKETS_MS.length : bucket]++;
    tally.totalMs += ms;
  }

  prometheus(): string {
    const [total, duration] = ["aro_http_requests_total", "aro_http_request_duration_seconds"];
    const totals = [`# HELP ${total} Requests answered`, `# TYPE ${total} counter`];
    const durations = [`# HELP ${duration} Time to the response's head`, `# TYPE ${duration} histogram`];
    for (const [operation, { byCode, buckets, totalMs }] of this.#tallies) {
      const label = `operation=${JSON.stringify(operation)}`;
      for (const [code, count] of byCode) totals.push(`${total}{${label},status="${code}"} ${count}`);
      let sum = 0;
      for (const [at, count] of buckets.entries()) {
        const bound = at < BUCKETS_MS.length ? BUCKETS_MS[at] / 1000 : "+Inf";
        durations.push(`${duration}_bucket{${label},le="${bound}"} ${(sum += count)}`);
      }
      durations.push(`${duration}_sum{${label}} ${totalMs / 1000}`, `${duration}_count{${label}} ${sum}`);
    }
    return `${[...totals, ...durations].join("\n")}\n`;
  }
}

/** Whether the request was for one of them. */
export function answerProbe(exchange: Exchange): boolean {
  const { settings, path, site } = exchange;
  if (path !== settings.health && path !== settings.readiness && path !== settings.metrics) return false;
  exchange.setHeader("Cache-Control", "no-store");
  if (!/^(?:GET|HEAD)$/.test(exchange.request.method!)) {
    exchange.setHeader("Allow", "GET, HEAD");
    exchange.refuse(405, "Method Not Allowed");
  } else if (path === settings.metrics) {
    exchange.send(
      200,
      "text/plain; version=0.0.4; charset=utf-8",
      prometheus(takeSnapshot(site.runtime)) + site.traffic.prometheus(),
    );
  } else if (path === settings.readiness) {
    const { isReady, readinessChecks } = site.server;
    const reason = isReady
      ? readinessChecks.map((check) => check()).find(Boolean)
      : "the application is starting";
    exchange.send(
      reason ? 503 : 200,
      JSON_TYPE,
      JSON.stringify({ reason, status: reason ? "unavailable" : "ready" }),
    );
  } else exchange.send(200, JSON_TYPE, '{"status":"ok"}');
  return true;
}

/** A clock that only the test moves, while sockets and processes stay real. */
import { expect, vi } from "vitest";

const realTimeout = setTimeout;

/** A file that calls this needs `afterEach(releaseClock)`, which runs before its applications shut down. */
export function holdClock(...more: ("setInterval" | "clearInterval" | "Date")[]) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", ...more] });
}

export function releaseClock() {
  vi.useRealTimers();
  vi.restoreAllMocks();
}

/** Unlike `eventually`, this leaves the held clock where it is. */
export async function reached(condition: () => unknown) {
  const deadline = performance.now() + 30_000;
  while (!(await condition())) {
    expect(performance.now(), `waiting for ${String(condition)}`).toBeLessThan(deadline);
    await new Promise((resume) => realTimeout(resume, 5));
  }
}

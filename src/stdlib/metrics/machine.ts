/** How busy the machine is, in whole percent and whole gigabytes. */
import { statfsSync } from "node:fs";
import { cpus, freemem, totalmem } from "node:os";
import { recordOf, type Value } from "../../vm/index.ts";

const GIGABYTE = 2 ** 30;

function percent(part: number, whole: number): number {
  return whole > 0 ? Math.round((part / whole) * 100) : 0;
}

function usage(free: number, total: number): Value {
  const used = total - free;
  return recordOf({
    used: Math.floor(used / GIGABYTE),
    total: Math.floor(total / GIGABYTE),
    percent: percent(used, total),
  });
}

export class Machine {
  #busy = 0;
  #idle = 0;
  #load = 0;

  /** The processor's load is that since the last reading; at first, since the machine started. */
  read(): Value {
    let [busy, idle] = [0, 0];
    for (const { times } of cpus()) {
      busy += times.user + times.nice + times.sys + times.irq;
      idle += times.idle;
    }
    const elapsed = busy - this.#busy + idle - this.#idle;
    if (elapsed > 0) this.#load = percent(busy - this.#busy, elapsed);
    [this.#busy, this.#idle] = [busy, idle];
    const { blocks, bavail, bsize } = statfsSync("/");
    return recordOf({
      cpu: this.#load,
      memory: usage(freemem(), totalmem()),
      disk: usage(bavail * bsize, blocks * bsize),
    });
  }
}

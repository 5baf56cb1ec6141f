import type { Runtime } from "../../src/vm/index.ts";

export interface Share {
  readonly name: string;
  runs: number;
  /** From its start to its end, waiting included, less the feature sets that ran meanwhile. */
  ms: number;
}

/** Times every feature set of an application that has not started yet. The shares fill in as it runs. */
export function profile({ featureSets }: Runtime): Share[] {
  const active: Share[] = [];
  let last = performance.now();
  const charge = (): void => {
    const now = performance.now();
    if (active.length > 0) active[active.length - 1].ms += now - last;
    last = now;
  };
  return featureSets.map(({ name, routine }) => {
    const share = { name, runs: 0, ms: 0 };
    const leave = (): void => {
      charge();
      active.splice(active.lastIndexOf(share), 1);
    };
    routine.watch((run) => (task, depth, ...values) => {
      charge();
      active.push(share);
      share.runs++;
      let result;
      try {
        return (result = run(task, depth, ...values));
      } finally {
        if (result instanceof Promise) result.then(leave, leave);
        else leave();
      }
    });
    return share;
  });
}

import { Fault } from "./fault.ts";
import { checkMemory } from "./memory.ts";
import { type Awaitable, type List, Native, type Value } from "./value.ts";

/**
 * A lazy list. It yields its elements in batches, so that waiting costs one promise for many elements, and each
 * pass over it starts afresh.
 */
export class Stream extends Native {
  readonly batches: () => AsyncIterableIterator<List>;

  constructor(batches: () => AsyncIterableIterator<List>) {
    super();
    this.batches = batches;
  }

  get typeName(): string {
    return "Stream";
  }

  toData(): Value {
    throw new Fault("a stream cannot be used here; go through it with for each, Filter, Map or Reduce");
  }

  /** The stream of each batch's image. */
  transform(change: (batch: List) => Awaitable<List>): Stream {
    const { batches } = this;
    return new Stream(async function* () {
      for await (const batch of batches()) yield await change(batch);
    });
  }

  async collect(): Promise<Value[]> {
    const items: Value[] = [];
    for await (const batch of this.batches()) {
      for (const item of batch) items.push(item);
      checkMemory("a stream is needed as a whole list here, so filter it first");
    }
    return items;
  }
}

/** Calls `use` with the value, after reading it whole if it is a stream. */
export function whenCollected<T>(value: Value, use: (value: Value) => Awaitable<T>): Awaitable<T> {
  return value instanceof Stream ? value.collect().then(use) : use(value);
}

import type { Awaitable } from "../../vm/index.ts";
import { type Format, type FormatName, loadFormat } from "./formats/index.ts";

/** The formats that an application has used, so that only the first use of each has to wait. */
export class LoadedFormats {
  readonly #formats = new Map<FormatName, Format>();

  with<T>(name: FormatName, use: (format: Format) => Awaitable<T>): Awaitable<T> {
    const loaded = this.#formats.get(name);
    if (loaded) return use(loaded);
    return loadFormat(name).then((format) => {
      this.#formats.set(name, format);
      return use(format);
    });
  }
}

/** Shared libraries with the C ABI. Calls are made one at a time, on the application's own thread. */
import koffi from "koffi";
import { Fault, reasonOf } from "../../../vm/index.ts";
import { type PluginCode, thisPlatform } from "../image.ts";
import type { Surroundings } from "./host.ts";
import type { Channel } from "./json.ts";
import { unpack } from "./unpack.ts";

type Library = ReturnType<typeof koffi.load>;
type TypeSpec = string | ReturnType<typeof koffi.out>;
type Pointer = bigint | null;

/** koffi unloads a library that nothing refers to, which would crash any thread that the plugin left running. */
const resident = new Set<Library>();

/** Each load is of a fresh copy, so applications in one process do not share the plugin's variables. */
function load({ platform, files }: PluginCode): Library {
  if (platform !== thisPlatform())
    throw new Fault(
      `it was built for ${platform}, and this is ${thisPlatform()}; compile the application there`,
    );
  const copy = unpack(files);
  try {
    const library = koffi.load(copy.entry);
    resident.add(library);
    return library;
  } catch (error) {
    throw new Fault(reasonOf(error).replace(`${copy.entry}: `, ""));
  } finally {
    // Windows keeps a loaded library's file locked.
    if (process.platform !== "win32") copy.remove();
  }
}

export function openLibrary(code: PluginCode, surroundings: Surroundings): Channel {
  const library = load(code);
  const functions = new Map<string, ((...args: unknown[]) => unknown) | undefined>();
  const find = (
    name: string,
    result: string,
    ...parameters: TypeSpec[]
  ): ((...args: unknown[]) => unknown) | undefined => {
    if (!functions.has(name)) {
      try {
        functions.set(name, library.func(name, result, parameters));
      } catch {
        functions.set(name, undefined);
      }
    }
    return functions.get(name);
  };
  const lacks = (name: string): never => {
    throw new Fault(`its library does not export ${name}`);
  };
  const free = find("aro_plugin_free", "void", "void *");
  const take = (pointer: Pointer, release = free): string | null => {
    if (!pointer) return null;
    const text = koffi.decode.string(pointer);
    release?.(pointer);
    return text;
  };
  const exchange = (entry: string, name: string, input: string): string | null => {
    surroundings.output().flush();
    return take((find(entry, "void *", "str", "str") ?? lacks(entry))(name, input) as Pointer);
  };

  find("aro_plugin_register", "void")?.();
  // Its text is never freed: the reference's book lets it be static, which aro_plugin_free would crash on.
  const info = find("aro_plugin_info", "str");
  // Beside aro_plugin_info, aro_plugin_init only starts the plugin. Alone, it returns the list of services.
  const init = find("aro_plugin_init", info ? "void" : "str");
  const resultPointer = koffi.out("void **");
  let started = false;
  return {
    info: () => (info ?? init ?? lacks("aro_plugin_info"))() as string | null,
    start() {
      // The reference asks for the names first, and an SDK may set itself up then.
      info?.();
      init?.();
      started = true;
    },
    execute: (action, input) => exchange("aro_plugin_execute", action, input),
    qualifier: (name, input) => exchange("aro_plugin_qualifier", name, input),
    serve(symbol, method, input) {
      surroundings.output().flush();
      const result: Pointer[] = [null];
      const status = (find(symbol, "int32", "str", "str", resultPointer) ?? lacks(symbol))(
        method,
        input,
        result,
      );
      const reply = take(result[0], free ?? ((pointer) => koffi.free(pointer)));
      if (status === 0 || reply?.includes('"error"')) return reply;
      throw new Fault(reply ?? `${symbol} returned ${status as number}`);
    },
    event(name, payload) {
      surroundings.output().flush();
      find("aro_plugin_on_event", "void", "str", "str")?.(name, payload);
    },
    close() {
      surroundings.output().flush();
      if (started) find("aro_plugin_shutdown", "void")?.();
    },
  };
}

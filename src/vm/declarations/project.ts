import type { Data } from "../bytecode/image.ts";
import type { Vocabulary } from "./domain.ts";

/** The first line of a feature set: `(name: activity<guard>)`. */
export interface Header {
  readonly name: string;
  /** Without its part in angle brackets. */
  readonly activity: string;
  /** What stands in angle brackets after the activity, if anything. */
  readonly guard: string | undefined;
}

export interface Place {
  /** Relative to the application. */
  readonly file: string;
  /** Both count from 1. */
  readonly line?: number;
  readonly column?: number;
}

export interface TemplateFile {
  /** What `Sentence.callTemplate` knows it by. */
  readonly name: string;
  /** Relative to the application. */
  readonly path: string;
  /** Whether it escapes what it prints. */
  readonly markup: boolean;
  /** Whether comments and Transform statements may stand outside its tags. */
  readonly screen: boolean;
  readonly lineEnd: string;
}

/** The application being compiled, as the standard library sees it. */
export interface Project {
  /** The absolute path of its directory. It must not get into the image. */
  readonly directory: string;
  /** Its files that are not hidden, relative, with forward slashes, in a fixed order. */
  readonly files: readonly string[];
  readonly headers: readonly Header[];
  /** False when an editor merely has the folder open: nothing of the application may be built or run then. */
  readonly trusted: boolean;
  readBytes(file: string): Uint8Array;
  /** The text, whatever its byte-order mark and line ends; an editor's unsaved text if there is some. */
  readText(file: string): string;
  /** What a domain gathered. */
  resource(domain: string): Data | undefined;
  /** Where one of `headers` stands. */
  placeOf(header: Header): Place;
  error(message: string, place: Place, hint?: string): void;
  warn(message: string, place: Place, hint?: string): void;
  /** Adds words for this application alone, as a plugin does. Its actions are the first to claim a statement. */
  extend(vocabulary: Vocabulary): void;
  /** Compiles another ARO file with the application. */
  addSource(file: string): void;
  /** Compiles a template with the application. */
  addTemplate(template: TemplateFile): void;
  /** Whether some feature set has a statement with one of these verbs. */
  uses(...verbs: string[]): boolean;
  /** The names that stand as the result or an object of statements with this verb, or with any. */
  nounsOf(verb?: string): ReadonlySet<string>;
}

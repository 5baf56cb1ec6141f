/** An application, compiled: what the compiler gives the VM. image-file.ts is its form on disk. */
import type { Value } from "../values/value.ts";

/** Plain data that an image keeps for the standard library. Keep users' own keys in lists or in JSON text. */
export type Data =
  | null
  | boolean
  | number
  | string
  | Uint8Array
  | readonly Data[]
  | { readonly [key: string]: Data | undefined };

export interface Image {
  readonly name: string;
  /** Source files, relative to the application. */
  readonly files: readonly string[];
  readonly imports: readonly Import[];
  /** The names of published variables, and of Application-Start's variables that others read. */
  readonly globals: readonly string[];
  readonly routines: readonly RoutineImage[];
  readonly featureSets: readonly FeatureSetImage[];
  /** What each domain of the standard library gathered at compile time, by the domain's name. */
  readonly resources: Readonly<Record<string, Data>>;
  /** What the imports could do, as the compiler saw it. Enforcement asks the linked imports instead. */
  readonly capabilities: readonly string[];
}

export interface Import {
  /** `domain.operation`. */
  readonly name: string;
  readonly settings: Data;
  /** Which operand is a `where` condition, or -1. */
  readonly condition: number;
}

export interface FeatureSetImage {
  readonly name: string;
  readonly activity: string;
  /** `domain.trigger`, or "" for one that only other feature sets run. */
  readonly trigger: string;
  readonly settings: Data;
  readonly routine: number;
}

/** A unit of code: a feature set, a `where` condition or the body of a parallel loop. */
export interface RoutineImage {
  /** The feature set's name; "" for a part of one. */
  readonly name: string;
  readonly file: number;
  /** They arrive in the first registers. */
  readonly parameters: readonly string[];
  readonly registers: number;
  readonly constants: readonly (Value | undefined)[];
  readonly code: readonly number[];
  readonly sites: readonly Site[];
  readonly locals: readonly Local[];
  readonly condition: ConditionImage | null;
}

/** The statement that the code from `at` onwards belongs to. */
export interface Site {
  readonly at: number;
  readonly line: number;
  readonly column: number;
  readonly text: string;
}

/** The register that holds a variable between two positions of the code. */
export interface Local {
  readonly name: string;
  readonly register: number;
  readonly from: number;
  readonly to: number;
}

/** What can be known of a `where` without running it. Numbers are positions among the closure's captures. */
export interface ConditionImage {
  /** Its wording, with a hole for each value that it compares against. */
  readonly words: readonly (string | number)[];
  /** The `field = value` tests that every match must pass. */
  readonly equalities: readonly { readonly field: string; readonly capture: number }[];
  /** Whether passing those tests is all that it asks. */
  readonly exact: boolean;
  /** Whether a field is written without angle brackets, which makes a `Retrieve` a lookup. */
  readonly bare: boolean;
}

/** The domain in an import's or a trigger's name. */
export function domainOf(name: string): string {
  return name.split(".", 1)[0];
}

/** An image that cannot be used. The message is one line, and does not name the file. */
export class ImageError extends Error {}

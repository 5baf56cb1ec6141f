/**
 * Why a statement cannot be carried out. Operators and actions throw it with the cause alone, as a lower-case
 * phrase; the VM adds the statement, its position and the chain of feature sets.
 */
export class Fault extends Error {
  /** The status name, such as "NotFound", that a response to this fault should carry. */
  readonly status: string | undefined;

  constructor(cause: string, status?: string) {
    super(cause);
    this.status = status;
  }
}

/** The message of anything thrown. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why a plugin cannot be used. The message completes "the plugin NAME …". */
export class PluginProblem extends Error {
  readonly hint: string | undefined;
  /** In the plugin's manifest, if the problem is there. */
  readonly line: number | undefined;

  constructor(message: string, hint?: string, line?: number) {
    super(message);
    this.hint = hint;
    this.line = line;
  }
}

import { type FeatureSetNode, type SentenceNode, statementsIn } from "../syntax/tree.ts";

/** The verbs and names that an application's statements have. Names are collected only when they are asked for. */
export class Usage {
  readonly #byVerb = new Map<string, SentenceNode[]>();
  readonly #nouns = new Map<string | undefined, Set<string>>();

  constructor(featureSets: readonly FeatureSetNode[]) {
    for (const { body } of featureSets) {
      for (const statement of statementsIn(body)) {
        if (statement.kind !== "sentence") continue;
        const verb = statement.verb.text.toLowerCase();
        if (!this.#byVerb.has(verb)) this.#byVerb.set(verb, []);
        this.#byVerb.get(verb)!.push(statement);
      }
    }
  }

  hasVerb(verbs: readonly string[]): boolean {
    return verbs.some((verb) => this.#byVerb.has(verb.toLowerCase()));
  }

  nounsOf(verb: string | undefined): ReadonlySet<string> {
    if (!this.#nouns.has(verb)) {
      const sentences =
        verb === undefined ? [...this.#byVerb.values()].flat() : (this.#byVerb.get(verb.toLowerCase()) ?? []);
      const nodes = sentences.flatMap(({ result, clauses }) => [
        result,
        ...clauses.map(({ value }) => value),
      ]);
      this.#nouns.set(verb, new Set(nodes.flatMap((node) => (node?.kind === "noun" ? node.name : []))));
    }
    return this.#nouns.get(verb)!;
  }
}

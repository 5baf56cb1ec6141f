import type {
  Action,
  Filter,
  Header,
  Project,
  Qualifier,
  SystemObject,
  Trigger,
  Vocabulary,
  Data,
} from "../../vm/index.ts";

/** The words that an application may use, indexed. */
export class Lexicon {
  readonly actions: Action[] = [];
  readonly qualifiers: Qualifier[] = [];
  readonly filters: Filter[] = [];
  readonly objects: SystemObject[] = [];
  readonly triggers: Trigger[] = [];
  /** Every name that some trigger binds. */
  readonly inputs = new Set<string>();
  readonly #byVerb = new Map<string, Action[]>();

  /** With `claimsFirst`, actions that have `claims` are asked before those that were added earlier. */
  add(
    { actions = [], qualifiers = [], filters = [], objects = [], triggers = [] }: Vocabulary,
    claimsFirst = false,
  ): void {
    this.actions.push(...actions);
    this.qualifiers.push(...qualifiers);
    this.filters.push(...filters);
    this.objects.push(...objects);
    this.triggers.push(...triggers);
    for (const trigger of triggers) for (const input of trigger.inputs) this.inputs.add(input);
    for (const action of actions) {
      for (const verb of action.verbs) {
        const others = this.#byVerb.get(verb.toLowerCase()) ?? [];
        this.#byVerb.set(
          verb.toLowerCase(),
          claimsFirst && action.claims ? [action, ...others] : [...others, action],
        );
      }
    }
  }

  actionsFor(verb: string): readonly Action[] {
    return this.#byVerb.get(verb.toLowerCase()) ?? this.actions.filter((action) => action.accepts?.(verb));
  }

  qualifier(word: string): Qualifier | undefined {
    const lower = word.toLowerCase();
    const named = this.qualifiers.find(({ words }) => words.some((known) => known.toLowerCase() === lower));
    return named ?? this.qualifiers.find((qualifier) => qualifier.accepts?.(word));
  }

  filter(word: string): Filter | undefined {
    return this.filters.find(({ words }) => words.includes(word.toLowerCase()));
  }

  object(noun: string): SystemObject | undefined {
    return this.objects.find((object) => object.nouns.includes(noun) || object.accepts?.(noun));
  }

  trigger(header: Header, project: Project): { trigger: Trigger; settings: Data } | undefined {
    for (const general of [false, true]) {
      for (const trigger of this.triggers) {
        const settings = Boolean(trigger.general) === general ? trigger.match(header, project) : undefined;
        if (settings !== undefined) return { trigger, settings };
      }
    }
    return undefined;
  }
}

/** Works out the tables of src/compiler/syntax/shortcuts.ts, by asking ANTLR about every character and token. */
import {
  type ATNConfigSet,
  ATNSimulator,
  type ATNState,
  CharStream,
  type DFAState,
  type Lexer,
  NoViableAltException,
  type Parser,
  PredictionMode,
  Token,
  type TokenStream,
} from "antlr4ng";
import {
  DEAD_END,
  type LexerTable,
  NODE_ZERO,
  type ParserTable,
  UNDECIDED,
} from "../../src/compiler/syntax/shortcuts.ts";

/** Nested type arguments have states without end. */
const LONGEST_PATH = 16;
const LONGEST_LOOKAHEAD = 3;

/** The steps of ANTLR's lexer simulator, which it keeps private. */
interface LexerSteps {
  computeStartState(input: CharStream, start: ATNState): ATNConfigSet;
  addDFAState(configs: ATNConfigSet): DFAState;
  computeTargetState(input: CharStream, state: DFAState, character: number): DFAState;
}

export function lexerTable(lexer: Lexer): LexerTable {
  const { atn } = lexer;
  const steps = lexer.interpreter as unknown as LexerSteps;
  const input = CharStream.fromString("unused");
  let askedPredicate = false;
  lexer.sempred = () => (askedPredicate = true);

  const ranges = atn.states
    .flatMap((state) => state?.transitions ?? [])
    .flatMap(({ label }) => [...(label ?? [])]);
  const classes = [...new Set([0, ...ranges.flatMap(({ start, stop }) => [start, stop + 1])])].sort(
    (a, b) => a - b,
  );
  const numbers = new Map<DFAState, number>();
  const edges = Array.from({ length: 2 * classes.length }, () => UNDECIDED);
  const accepts: (number[] | null)[] = [null, null];

  const starts = atn.modeToStartState.map((start, mode) => {
    lexer.interpreter.mode = mode;
    const found: { state: DFAState; depth: number }[] = [];
    const numberOf = (state: DFAState, depth: number): number => {
      if (numbers.has(state) || depth > LONGEST_PATH) return numbers.get(state) ?? UNDECIDED;
      const actions = state.lexerActionExecutor?.lexerActions ?? [];
      const indexes = actions.map((action) =>
        atn.lexerActions.indexOf("action" in action ? (action.action as typeof action) : action),
      );
      found.push({ state, depth });
      return numbers
        .set(state, accepts.push(state.isAcceptState ? [state.prediction, ...indexes] : null) - 1)
        .get(state)!;
    };
    const first = numberOf(steps.addDFAState(steps.computeStartState(input, start!)), 0);
    for (const { state, depth } of found) {
      for (const character of classes) {
        askedPredicate = false;
        const target = steps.computeTargetState(input, state, character);
        edges.push(
          askedPredicate ? UNDECIDED : target === ATNSimulator.ERROR ? DEAD_END : numberOf(target, depth + 1),
        );
      }
    }
    return first;
  });
  const bytes = Buffer.alloc(2 * edges.length);
  edges.forEach((edge, at) => bytes.writeUInt16BE(edge, 2 * at));
  return { classes, edges: bytes.toString("base64"), starts, accepts };
}

/** Thrown by the stream below when a prediction looks past its tokens. */
const NEEDS_MORE = new Error("the decision needs another token");

function streamOf(types: readonly number[]): TokenStream {
  const LA = (ahead: number): number => {
    const type = types.at(stream.index + ahead - 1) ?? (types.at(-1) === Token.EOF ? Token.EOF : undefined);
    if (type === undefined) throw NEEDS_MORE;
    return type;
  };
  const stream = {
    index: 0,
    LA,
    LT: (): null => null,
    get: (): null => null,
    consume: (): number => stream.index++,
    seek: (index: number): number => (stream.index = index),
    mark: (): number => 0,
    release(): void {},
  };
  return stream as unknown as TokenStream;
}

/** `used` are the decisions that the generated parser does not take by one token itself. */
export function parserTable(parser: Parser, used: ReadonlySet<number>): ParserTable {
  const { atn, interpreter } = parser;
  interpreter.predictionMode = PredictionMode.SLL;
  const types = Array.from({ length: atn.maxTokenType + 2 }, (_, at) => at - 1);
  const precedences = atn.states
    .flatMap((state) => state?.transitions ?? [])
    .map((edge) => ("precedence" in edge ? (edge.precedence as number) : 0));
  const nodes = [""];
  let precedence = 0;
  let askedPrecedence = false;
  parser.getPrecedence = () => ((askedPrecedence = true), precedence);
  parser.precpred = (_context, least) => least >= parser.getPrecedence();

  const explore = (decision: number, seen: number[]): number => {
    try {
      if (seen.length > 0) return -interpreter.adaptivePredict(streamOf(seen), decision, null);
    } catch (error) {
      if (error instanceof NoViableAltException) return UNDECIDED;
      if (error !== NEEDS_MORE) throw error;
    }
    if (seen.length === LONGEST_LOOKAHEAD) return UNDECIDED;
    const node = String.fromCharCode(...types.map((type) => NODE_ZERO + explore(decision, [...seen, type])));
    return nodes.includes(node) ? nodes.indexOf(node) : nodes.push(node) - 1;
  };

  const decisions = atn.decisionToState.map((_, decision) => {
    if (!used.has(decision)) return UNDECIDED;
    askedPrecedence = false;
    const first = explore(decision, []);
    if (!askedPrecedence) return first;
    return Array.from({ length: Math.max(...precedences) + 1 }, (_unused, level) => {
      precedence = level;
      return explore(decision, []);
    });
  });
  return { decisions, nodes };
}

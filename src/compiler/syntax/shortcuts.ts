/**
 * ANTLR works out its automata while it runs, which costs a cold process far more than a small program does. The
 * build works them out beforehand, by asking ANTLR (tools/build/automata.ts). These simulators follow those tables,
 * and leave to ANTLR whatever the tables do not decide: predicates, long lookahead and every mistake.
 */
import {
  type CharStream,
  type Lexer,
  LexerATNSimulator,
  type Parser,
  ParserATNSimulator,
  type ParserRuleContext,
  PredictionMode,
  Token,
  type TokenStream,
} from "antlr4ng";

export interface LexerTable {
  /** The first character of each class, ascending. All characters of a class are alike to the grammar. */
  readonly classes: readonly number[];
  /** 16-bit numbers in base 64: for each state and class, the next state, DEAD_END or UNDECIDED. */
  readonly edges: string;
  /** The first state of each mode. */
  readonly starts: readonly number[];
  /** For a state in which a token may end: its type, then its actions. */
  readonly accepts: readonly (readonly number[] | null)[];
}

export const UNDECIDED = 0;
export const DEAD_END = 1;

export interface ParserTable {
  /** For each decision its first node, or one for each precedence. */
  readonly decisions: readonly (number | readonly number[])[];
  /** By token type + 1, one character each: NODE_ZERO plus the next node, or less than that by the alternative. */
  readonly nodes: readonly string[];
}

export const NODE_ZERO = 0x50;

const ASCII = 128;

/** Gives a function that makes a lexer use the table. */
export function lexerShortcut({
  classes,
  edges: encoded,
  starts,
  accepts,
}: LexerTable): (lexer: Lexer) => void {
  const bytes = Buffer.from(encoded, "base64");
  const edges = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const classOf = (character: number): number => classes.findLastIndex((first) => first <= character);
  const asciiClasses = new Uint8Array(ASCII);
  classes.forEach((first, index) => asciiClasses.fill(index, first));

  class Shortcut extends LexerATNSimulator {
    override match(input: CharStream, mode: number): number {
      if (input.LA(1) === Token.EOF) return Token.EOF;
      let accepted: readonly number[] | null = null;
      let length = 0;
      for (
        let ahead = 1, state = starts[mode], character;
        (character = input.LA(ahead)) !== Token.EOF;
        ahead++
      ) {
        const column = character < ASCII ? asciiClasses[character] : classOf(character);
        state = edges.getUint16(2 * (state * classes.length + column));
        if (state === UNDECIDED) return super.match(input, mode);
        if (state === DEAD_END) break;
        if (!accepts[state]) continue;
        accepted = accepts[state];
        length = ahead;
      }
      if (!accepted) return super.match(input, mode);
      this.startIndex = input.index;
      while (length-- > 0) this.consume(input);
      for (let at = 1; at < accepted.length; at++)
        this.atn.lexerActions[accepted[at]].execute(this.recognizer!);
      return accepted[0];
    }
  }
  return (lexer) => {
    const { atn, decisionToDFA, sharedContextCache } = lexer.interpreter;
    lexer.interpreter = new Shortcut(lexer, atn, decisionToDFA, sharedContextCache);
  };
}

/** Gives a function that makes a parser use the table, which holds for SLL prediction only. */
export function parserShortcut({ decisions, nodes }: ParserTable): (parser: Parser) => void {
  class Shortcut extends ParserATNSimulator {
    override adaptivePredict(
      input: TokenStream,
      decision: number,
      context: ParserRuleContext | null,
    ): number {
      const first = this.predictionMode === PredictionMode.SLL ? decisions[decision] : UNDECIDED;
      let node = typeof first === "number" ? first : (first[this.parser.getPrecedence()] ?? UNDECIDED);
      for (let ahead = 1; node > 0; ahead++) node = nodes[node].charCodeAt(input.LA(ahead) + 1) - NODE_ZERO;
      return node < 0 ? -node : super.adaptivePredict(input, decision, context);
    }
  }
  return (parser) => {
    const { atn, decisionToDFA, sharedContextCache } = parser.interpreter;
    parser.interpreter = new Shortcut(parser, atn, decisionToDFA, sharedContextCache);
  };
}

/** What the parser does at a mistake: say what is wrong in the language's words, and go on with the next statement. */
import {
  DefaultErrorStrategy,
  InputMismatchException,
  type Parser,
  type ParserRuleContext,
  type RecognitionException,
  Token,
} from "antlr4ng";
import * as parsed from "../generated/AroParser.ts";
import { AroParser } from "../generated/AroParser.ts";
import { habitAt, hintForSketch } from "./habits.ts";

interface Mistake {
  readonly message: string;
  readonly hint?: string;
  readonly token: Token;
  /** Whether something is missing just after the token. */
  readonly after?: boolean;
}

const UNCLOSED = new Map([
  [AroParser.UNCLOSED_COMMENT, { message: "this comment is never closed", hint: "end it with *)" }],
  [
    AroParser.UNCLOSED_STRING,
    { message: "this string is not closed on its line", hint: 'end it with ", or use """ for several lines' },
  ],
  [AroParser.UNCLOSED_NOUN, { message: "this name is not closed", hint: "end it with >" }],
]);

const CLOSERS = new Map<unknown, string>([
  [parsed.ListContext, '"," or "]" in this list'],
  [parsed.RecordContext, '"," or "}" in this record'],
  [parsed.EntryContext, '":" after the key'],
  [parsed.KeyContext, "a key, as in { name: value }"],
  [parsed.NounContext, 'a qualifier and ">"'],
  [parsed.InterpolatedContext, '"}" to close "${"'],
  [parsed.CallContext, '")"'],
  [parsed.RangeTestContext, '"and", as in: between 1 and 9'],
  [parsed.BlockContext, '"{"'],
  [parsed.EachLoopContext, "a loop such as: for each <item> in <items> { … }"],
  [parsed.RangeLoopContext, "a loop such as: for <i> from 0 to 10 { … }"],
  [parsed.MatchStatementContext, 'a block of "case" and "otherwise"'],
  [parsed.PublicationContext, "a statement such as: Publish as <name> <variable>."],
  [parsed.TagContext, 'a value, "|" and a filter, or "}}"'],
  [parsed.OutputTagContext, '"|" and a filter, or "}}"'],
  [parsed.TagFilterContext, 'a filter, as in | bold or | color: "red"'],
  [parsed.LoopTagContext, "a loop such as {{for item in items}}"],
  [parsed.LoopNameContext, "a loop such as {{for item in items}}"],
  [parsed.WhenTagContext, "a condition, as in {{when <count> > 0}}"],
  [parsed.ElseTagContext, "{{else}}, or {{else when …}}"],
  [parsed.FeatureSetContext, "a header such as (Name: Activity) {"],
  [parsed.TitleContext, "a header such as (Name: Activity) {"],
  [parsed.ActivityContext, "an activity after the colon of the header"],
]);

export class Recovery extends DefaultErrorStrategy {
  /** The statements and feature sets that were given up, each with its first noun. */
  readonly broken = new Map<ParserRuleContext, Token | undefined>();
  readonly #report: (mistake: Mistake) => void;
  #reported: RecognitionException | undefined;
  #reachedEnd = false;

  constructor(report: (mistake: Mistake) => void) {
    super();
    this.#report = report;
  }

  override recoverInline(parser: Parser): Token {
    throw new InputMismatchException(parser);
  }

  override reportError(parser: Parser, error: RecognitionException): void {
    if (error === this.#reported) return;
    this.#reported = error;
    const token = error.offendingToken ?? parser.getCurrentToken();
    this.#tell(explain(parser, token), token);
  }

  #tell(mistake: Mistake, token: Token): void {
    if (!this.#reachedEnd) this.#report(mistake);
    this.#reachedEnd ||= token.type === Token.EOF || token.type === AroParser.UNCLOSED_COMMENT;
  }

  override recover(parser: Parser, error: RecognitionException): void {
    const context = parser.context!;
    const offender = (error.offendingToken ?? parser.getCurrentToken()).tokenIndex;
    // A block that the file ends in is kept, so that its statements are still checked.
    if (!context.parent || (context instanceof parsed.BlockContext && context.getChildCount() > 0)) return;
    if (context instanceof parsed.StatementContext)
      this.broken.set(context, skipStatement(parser, context.start!.tokenIndex, offender));
    else if (context instanceof parsed.FeatureSetContext) {
      this.broken.set(context, undefined);
      skipToHeader(parser, context.start!.tokenIndex + 1);
    } else throw error;
  }

  /** Between statements, and between feature sets, steps over whatever can start neither. */
  override sync(parser: Parser): void {
    const context = parser.context;
    if (!(
      context instanceof parsed.BlockContext ||
      context instanceof parsed.FileContext ||
      context instanceof parsed.ScriptContext
    ))
      return;
    const expected = parser.atn.nextTokens(parser.atn.states[parser.state]!);
    for (
      let token;
      (token = parser.getCurrentToken()).type !== Token.EOF && !expected.contains(token.type);
    ) {
      if (context instanceof parsed.BlockContext && startsHeader(parser, token.tokenIndex)) return;
      const outside = context instanceof parsed.FileContext;
      const message = outside
        ? `${quoted(token)} stands outside any feature set`
        : `a statement starts with a verb, not ${quoted(token)}`;
      this.#tell(
        {
          message,
          hint: outside ? "statements go inside (Name: Activity) { … }" : undefined,
          token,
          ...UNCLOSED.get(token.type),
          ...habit(token),
        },
        token,
      );
      if (outside) skipToHeader(parser, token.tokenIndex + 1);
      else if (token.type === AroParser.RBRACE) parser.inputStream.consume();
      else skipStatement(parser, token.tokenIndex, token.tokenIndex);
    }
  }
}

function quoted(token: Token): string {
  return token.type === Token.EOF ? "the end of the file" : JSON.stringify(token.text!.slice(0, 30));
}

function habit(token: Token): Mistake | undefined {
  const input = token.inputStream!;
  const found = habitAt(input.getTextFromRange(token.start, Math.min(token.start + 2, input.size - 1)));
  return (
    found && { message: `${JSON.stringify(found.written)} has no meaning here`, hint: found.hint, token }
  );
}

function explain(parser: Parser, token: Token): Mistake {
  const context = parser.context!;
  const previous = parser.tokenStream.get(Math.max(0, token.tokenIndex - 1));
  const unclosed = UNCLOSED.get(token.type);
  if (unclosed)
    return {
      ...unclosed,
      token: token.type === AroParser.UNCLOSED_COMMENT ? token : previous,
      after: token.type !== AroParser.UNCLOSED_COMMENT,
    };
  const borrowed = (previous.stop + 1 === token.start ? habit(previous) : undefined) ?? habit(token);
  if (borrowed) return borrowed;
  if (token.type === AroParser.STRAY) {
    const hint = token.text === "'" ? "close the string with '" : undefined;
    return { message: `${quoted(token)} has no meaning here`, hint, token };
  }
  const opensName = parser.tokenStream.get(Math.max(0, token.tokenIndex - 2));
  const isInName = opensName.text === "<" && opensName.stop + 1 === previous.start;
  if (token.text === "<" || previous.text === "<" || token.text === ">" || isInName) {
    return {
      message: "this is not a name in angle brackets",
      hint: "write <name> or <name: qualifier>, with hyphens between words",
      token,
    };
  }
  if (context instanceof parsed.BlockContext && context.getChildCount() > 0) {
    return {
      message: 'this "{" is never closed',
      hint: 'add a "}" after its last statement',
      token: context.start!,
    };
  }
  const meantEach = context instanceof parsed.RangeLoopContext && token.type === AroParser.IN;
  const closer = CLOSERS.get(meantEach ? parsed.EachLoopContext : context.constructor);
  if (closer) return { message: `expected ${closer}, not ${quoted(token)}`, token };
  const wantsValue =
    /^(?:FROM|FOR|TO|WITH|AT|BY|IN|PREPOSITION|WHERE|WHEN|AND|OR|NOT|IS|PLUS|MINUS|STAR|SLASH|JOIN|EQUAL|ORDERING|COLON|COMMA|LPAREN|IF|BAR)$/;
  if (wantsValue.test(parser.vocabulary.getSymbolicName(previous.type) ?? "")) {
    return { message: `expected a value after ${quoted(previous)}, not ${quoted(token)}`, token };
  }
  if (context instanceof parsed.PrimaryContext && context.getChildCount() > 0)
    return { message: `expected ")", not ${quoted(token)}`, token };
  if (token.line > previous.line || token.type === AroParser.RBRACE || token.type === Token.EOF) {
    return { message: "this statement does not end", hint: 'add a "." here', token: previous, after: true };
  }
  return {
    message: `did not expect ${quoted(token)} here`,
    hint:
      hintForSketch(firstWordOf(context), token.text!) ??
      "a statement reads: Verb the <result> preposition the <object>.",
    token,
  };
}

function firstWordOf(context: ParserRuleContext): string {
  const isOutermost = context.parent === null || context instanceof parsed.StatementContext;
  return isOutermost ? (context.start?.text ?? "") : firstWordOf(context.parent!);
}

function tokenAt(parser: Parser, index: number): Token {
  parser.inputStream.seek(index);
  return parser.getCurrentToken();
}

function startsHeader(parser: Parser, index: number): boolean {
  const token = tokenAt(parser, index);
  return token.type === Token.EOF || (token.type === AroParser.LPAREN && token.column === 0);
}

function skipToHeader(parser: Parser, from: number): void {
  for (let index = from; !startsHeader(parser, index);) index++;
}

/** Moves past the statement that starts at `from` and went wrong at `offender`, and returns its first noun. */
function skipStatement(parser: Parser, from: number, offender: number): Token | undefined {
  const first = tokenAt(parser, from);
  const hasBlock = [
    AroParser.FOR,
    AroParser.PARALLEL,
    AroParser.WHILE,
    AroParser.MATCH,
    AroParser.IF,
  ].includes(first.type);
  let noun: Token | undefined;
  let depth = 0;
  for (let index = from, line = first.line; index === from || !startsHeader(parser, index); index++) {
    const token = tokenAt(parser, index);
    const { type } = token;
    const startsLine =
      token.line > line &&
      token.column <= first.column &&
      type !== AroParser.RBRACE &&
      type !== AroParser.RBRACKET;
    if (
      index > from &&
      (index >= offender && startsLine ? depth === 0 || !hasBlock : type === AroParser.RBRACE && depth === 0)
    )
      break;
    line = token.line;
    if (index > from && (type === AroParser.NOUN || type === AroParser.NOUN_OPEN)) noun ??= token;
    if (type === AroParser.LBRACE || type === AroParser.INTERPOLATION) depth++;
    if (type === AroParser.RBRACE) depth--;
    if (
      index >= offender &&
      depth === 0 &&
      (type === AroParser.DOT || (hasBlock && type === AroParser.RBRACE))
    ) {
      tokenAt(parser, index + 1);
      break;
    }
  }
  return noun;
}

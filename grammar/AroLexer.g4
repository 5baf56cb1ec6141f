// The words of ARO. Keywords ignore case.
lexer grammar AroLexer;

options { caseInsensitive = true; superClass = LexerBase; }

@header { import { LexerBase } from "../syntax/lexer-base.ts"; }

COMMENT: '(*' .*? '*)' -> skip;
UNCLOSED_COMMENT: '(*';
LINE_COMMENT: '//' ~[\n]* -> skip;
SPACE: [ \t\r\n\f\u00A0\uFEFF]+ -> skip;

IMPORT: 'import' [ \t]+ ~[ \t\r\n]+ { this.startsImport() }?;

// A name in angle brackets is one token, which is what tells it from a comparison. Any word may stand in it.
NOUN: '<' BLANK* NAME BLANK* '>';
NOUN_OPEN: '<' BLANK* NAME BLANK* ':' -> pushMode(QUALIFIER);

ARTICLE: 'a' | 'an' | 'the';
FROM: 'from';
FOR: 'for';
TO: 'to';
WITH: 'with';
AT: 'at';
BY: 'by';
IN: 'in';
AS: 'as';
PREPOSITION: 'against' | 'into' | 'via' | 'on';
WHERE: 'where';
WHEN: 'when';
IF: 'if';
THEN: 'then';
OTHERWISE: 'otherwise' | 'else';
MATCH: 'match';
CASE: 'case';
EACH: 'each';
PARALLEL: 'parallel';
WHILE: 'while';
BREAK: 'break';
AND: 'and';
OR: 'or';
NOT: 'not';
IS: 'is';
EXISTS: 'exists';
CONTAINS: 'contains';
MATCHES: 'matches';
BOOLEAN: 'true' | 'false';
NULL: 'null' | 'nil' | 'none';

// Words with a meaning in one place, and ordinary words elsewhere.
CHRONOLOGY: 'before' | 'after';
BETWEEN: 'between';
AFFIX: 'starts' | 'ends';
ORDER: 'order';
CLAUSE_WORD: 'default' | 'matching' | 'using' | 'limit' | 'offset';
MODIFIER: 'asc' | 'ascending' | 'desc' | 'descending' | 'recursively';
UNIT: 'ms' | 's' | 'min' | 'h' | ('millisecond' | 'second' | 'minute' | 'hour' | 'day' | 'week') 's'?;

WORD: WORD_TEXT;
DOTTED_WORD: WORD_TEXT ('.' WORD_TEXT)+;
MEMBER options { caseInsensitive = false; }: '.' [a-z_] PART* ('-' PART+)*;

INT: DIGITS | '0x' [0-9a-f] [0-9a-f_]* | '0b' [01] [01_]*;
FLOAT: DIGITS ('.' DIGITS EXPONENT? | EXPONENT);
DURATION: DIGITS [a-z]+;

BLOCK_STRING: '"""' ('\\' . | ~[\\])*? '"""';
STRING: '"' (ESCAPE | ~["\\$\n] | '$'+ (ESCAPE | ~["\\$\n{]))* '$'* '"';
STRING_OPEN: '"' -> pushMode(INTERPOLATED);
RAW_STRING: RAW_TEXT;
REGEX: '/' ('\\' ~[\n] | '[' ('\\' ~[\n] | ~[\]\\\n])* ']' | ~[/\\[\n])+ '/' [a-z]* { this.expectsOperand() }?;

PIPE: '|>';
BAR: '|';
JOIN: '++';
PLUS: '+';
MINUS: '-';
STAR: '*';
SLASH: '/';
PERCENT: '%';
EQUAL: '==' | '=';
NOT_EQUAL: '!=';
ORDERING: '<' | '<=' | '>' | '>=';
DOT: '.';
COMMA: ',';
COLON: ':';
LPAREN: '(';
RPAREN: ')';
LBRACKET: '[';
RBRACKET: ']';
LBRACE: '{' -> pushMode(DEFAULT_MODE);
RBRACE: '}' { this.closeBrace(); };
STRAY: [\uD800-\uDBFF] [\uDC00-\uDFFF] | .;

fragment LETTER options { caseInsensitive = false; }:
    [a-zA-Z_\u00AA\u00B5\u00BA\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u2C00-\u2DFF\u3040-\uD7FF\uF900-\uFDFF];
fragment PART: LETTER | [0-9];
fragment WORD_TEXT: LETTER PART* ('-' PART+)*;
fragment NAME: LETTER PART* ((BLANK* '-' BLANK* | '.') PART+)*;
fragment BLANK: [ \t];
fragment DIGITS: [0-9] ('_'? [0-9])*;
fragment EXPONENT: 'e' [+-]? DIGITS;
fragment ESCAPE: '\\' ~[\n];
fragment RAW_TEXT: '\'' ('\\\'' | ~['\n])*? '\'';

// After the colon of a noun: a field path, a type, a file path, an offset such as +1d, or a string.
mode QUALIFIER;

QUALIFIER_SPACE: [ \t\r]+ -> skip;
NOUN_CLOSE: '>' -> popMode;
QUALIFIER_TEXT: ~[<>"' \t\r\n] (~[<>"\n] | TYPE_ARGUMENTS)*;
QUALIFIER_STRING: '"' -> type(STRING_OPEN), pushMode(INTERPOLATED);
QUALIFIER_RAW_STRING: RAW_TEXT -> type(RAW_STRING);
UNCLOSED_NOUN: . -> popMode;

fragment TYPE_ARGUMENTS: '<' ([a-z0-9_, ] | TYPE_ARGUMENTS)+ '>';

mode INTERPOLATED;

STRING_CLOSE: '"' -> popMode;
INTERPOLATION: '${' -> pushMode(DEFAULT_MODE);
STRING_TEXT: (ESCAPE | ~["\\$\n])+ | '$';
UNCLOSED_STRING: . -> popMode;

// Cuts a template into text and tags. What stands inside a tag is ARO, and AroParser's `tag` and `tagStatements` read it.
lexer grammar TemplateLexer;

OPEN: '{{' -> pushMode(TAG);
TEXT: ~[{\n]+ '\n'? | '{' | '\n';

// Where a .screen file starts. No TEXT runs past the end of its line, so these two can match only at the start of a
// line, or after a tag or a brace.
mode SCREEN;

COMMENT: BLANK* COMMENT_TEXT BLANK* LINE_END;
RENDERING: BLANK* ('Transform' | '<Transform>') BLANK ~[\n]* '<template:' ~[\n]* '.' BLANK* LINE_END;
SCREEN_OPEN: '{{' -> type(OPEN), pushMode(TAG);
SCREEN_TEXT: (~[{\n]+ '\n'? | '{' | '\n') -> type(TEXT);

mode TAG;

CLOSE: '}}' -> popMode;
REOPEN: '{{' -> type(OPEN);
BRACE: '{' -> skip, pushMode(BRACED);
CODE: CODE_TEXT -> skip;

// Inside one brace, which a tag that opens a block leaves open: {{ for each <x> in <xs> { }}
mode BRACED;

BRACED_CLOSE: '}'? '}}' -> type(CLOSE), popMode, popMode;
BRACED_END: '}' -> skip, popMode;
BRACED_BRACE: '{' -> skip, pushMode(NESTED);
BRACED_CODE: CODE_TEXT -> skip;

// Deeper, where }} ends two records.
mode NESTED;

NESTED_END: '}' -> skip, popMode;
NESTED_BRACE: '{' -> skip, pushMode(NESTED);
NESTED_CODE: CODE_TEXT -> skip;

fragment CODE_TEXT: '"' ('\\' . | ~["\\\n])* '"' | '\'' ~['\n]* '\'' | COMMENT_TEXT | ~[{}"'(]+ | .;
fragment COMMENT_TEXT: '(*' (~[*] | '*'+ ~[*)])* '*'+ ')';
fragment BLANK: [ \t];
fragment LINE_END: '\n' | EOF;

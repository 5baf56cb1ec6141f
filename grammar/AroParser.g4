// The sentences of ARO. Which verb takes which clause is for the action declarations to say, not the grammar.
parser grammar AroParser;

options { tokenVocab = AroLexer; }

file: (IMPORT | featureSet)* EOF;

// The other ways in: bare statements, and a single expression.
script: (IMPORT | featureSet | statement)* EOF;
soleExpression: expression EOF;

// What stands between {{ and }} in a template. `end` is read as an output.
tagStatements: statement* EOF;
tag: (loopTag | whenTag | elseTag | RBRACE | outputTag) EOF;
loopTag: FOR EACH? loopName
    ((AT loopName)? IN ARTICLE? expression (WHERE expression)? | FROM expression TO expression) LBRACE?;
loopName: NOUN | bareName;
whenTag: (WHEN | IF) expression LBRACE?;
elseTag: RBRACE? OTHERWISE ((WHEN | IF) expression)? LBRACE?;
outputTag: expression (BAR tagFilter)*;
tagFilter: word (COLON expression (COMMA expression)*)?;

featureSet: LPAREN title COLON activity RPAREN ((WHEN | WHERE) expression)? block;
title: ~(COLON | LPAREN | RPAREN | LBRACE | RBRACE)+;
activity: ~(LPAREN | RPAREN | LBRACE | RBRACE)+;

block: LBRACE statement* RBRACE;

statement
    : eachLoop
    | rangeLoop
    | whileLoop
    | breakStatement
    | matchStatement
    | conditional
    | publication
    | pipeline
    ;

eachLoop: PARALLEL? FOR EACH item = NOUN (AT position = NOUN)? IN ARTICLE? items = expression
    (WITH concurrency = noun)? (WHERE filter = expression)? block;
rangeLoop: FOR NOUN FROM low = expression TO high = expression block;
whileLoop: WHILE expression block;
breakStatement: BREAK (WHEN expression)? DOT+;
matchStatement: MATCH expression LBRACE matchCase* (OTHERWISE block)? RBRACE;
matchCase: CASE pattern = expression (WHERE guard = expression)? block;
conditional: (WHEN | IF) expression THEN? block (OTHERWISE (block | conditional))?;
publication: verb AS external = NOUN internal = noun (WHEN expression)? DOT+;
pipeline: sentence (PIPE sentence)* DOT+;

sentence: verb (ARTICLE? expression)? clause*;
verb: word | DOTTED_WORD | NOUN | WHEN | THEN | EXISTS;

clause
    : AS WORD (NOUN | ORDERING typeArguments ORDERING)?                   # typeClause
    | (WHERE | WHEN) expression                                           # conditionClause
    | ORDER BY expression                                                 # orderClause
    | MODIFIER                                                            # modifierClause
    | COMMA expression                                                    # furtherClause
    | preposition WORD ARTICLE? (noun | INT | STRING | RAW_STRING)        # labelledClause
    | preposition ARTICLE? expression UNIT?                               # objectClause
    ;

typeArguments: typeArgument (COMMA typeArgument)*;
typeArgument: WORD (NOUN | ORDERING typeArguments ORDERING)?;
preposition: FROM | FOR | TO | WITH | AT | BY | IN | AS | PREPOSITION | CLAUSE_WORD;

// From the tightest binding to the loosest.
expression
    : primary                                                             # operand
    | expression MEMBER                                                   # member
    | expression LBRACKET expression RBRACKET                             # subscript
    | expression EXISTS                                                   # existence
    | operator = (MINUS | NOT) expression                                 # prefix
    | expression operator = (STAR | SLASH | PERCENT) expression           # infix
    | expression operator = (PLUS | MINUS | JOIN) expression              # infix
    | expression operator = (ORDERING | CHRONOLOGY) expression            # infix
    | expression IS? NOT? BETWEEN MINUS? primary AND expression           # rangeTest
    | expression AFFIX WITH expression                                    # affixTest
    | expression IS NOT? ARTICLE WORD                                     # kindTest
    | expression (IS NOT? IN? | NOT? IN) expression                       # wordTest
    | expression operator = (EQUAL | NOT_EQUAL | CONTAINS | MATCHES) expression # infix
    | expression operator = AND expression                                # infix
    | expression operator = OR expression                                 # infix
    ;

primary
    : noun
    | literal = (INT | FLOAT | DURATION | BOOLEAN | NULL | STRING | RAW_STRING | BLOCK_STRING | REGEX)
    | interpolated
    | list
    | record
    | call
    | bareName
    | LPAREN expression RPAREN
    ;

noun: NOUN | NOUN_OPEN (QUALIFIER_TEXT | RAW_STRING | interpolated) NOUN_CLOSE;
interpolated: STRING_OPEN (STRING_TEXT | INTERPOLATION expression RBRACE)* STRING_CLOSE;
list: LBRACKET (expression (COMMA expression)* COMMA?)? RBRACKET;
record: LBRACE (entry (COMMA entry)* COMMA?)? RBRACE;
entry: key COLON expression;
call: (WORD | UNIT) LPAREN (expression (COMMA expression)*)? RPAREN;
bareName: WORD | DOTTED_WORD | UNIT | ARTICLE | ORDER | CLAUSE_WORD | CHRONOLOGY | BETWEEN | AFFIX | MODIFIER;

word: WORD | UNIT | ORDER | CLAUSE_WORD | CHRONOLOGY | BETWEEN | AFFIX | MODIFIER;
key
    : word | STRING | RAW_STRING | INT | ARTICLE | FROM | FOR | TO | WITH | AT | BY | IN | AS | PREPOSITION
    | WHERE | WHEN | IF | THEN | OTHERWISE | MATCH | CASE | EACH | PARALLEL | WHILE | BREAK | AND | OR | NOT
    | IS | EXISTS | CONTAINS | MATCHES | BOOLEAN | NULL
    ;

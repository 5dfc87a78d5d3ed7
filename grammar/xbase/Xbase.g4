// openHAB's Rules DSL, from 1.x to 5.x.
//
// Xbase needs no separator between expressions, so what a bracket, a sign or a
// word means depends on its neighbours. The front end settles that in one pass
// over the tokens, giving them the types listed under `tokens`. One token of
// look-ahead then decides everything here but the dangling else, catch and
// finally, which keeps a cold parser fast.
grammar Xbase;

tokens {
    // Words that are keywords only in the heading of a rule, or at its end.
    RULE, WHEN, THEN, END, EITHER, BUT, ALSO, ITEM, MEMBER, THING, CHANNEL, TIME, SYSTEM, DAY,
    OF, RECEIVED, CHANGED, FROM, TO, TRIGGERED, CRON, IS, BETWEEN,

    CALL_OPEN,      // ( straight after a name
    TRAILING_OPEN,  // [ straight after a name or a call
    PARAMETERS,     // inserted before the parameters of a lambda
    TYPED,          // inserted before a type that a name follows
    TYPE_DOT,       // . in the name after new
    EACH,           // inserted before the variable of for (x : xs) or switch x : y
    TYPE_ARGUMENTS, // all of <…> or [] in a type
    SIGN,           // + or - before an operand
    RETURN_VALUE,   // return before an expression
    LAMBDA_BAR      // the | that ends a lambda's parameters
}

// Entry points. A file is cut up before it is parsed, so that a fault costs one piece.

ruleDefinition
    : RULE name=(STRING | ID) (ID '=' (STRING | ID))? tags?
      (WHEN (trigger (EITHER trigger)*)?)?
      (BUT ID 'if' condition (ALSO condition)*)?
      THEN statements END EOF
    ;
loneTrigger     : trigger EOF ;
loneDeclaration : declaration ';'* EOF ;
script          : statements EOF ;

// The heading of a rule.

tags : '[' ((STRING | ID) (',' (STRING | ID))*)? ']' ;

trigger
    : (ITEM | MEMBER OF) subject=ID change
    | THING subject=(STRING | ID) change
    | CHANNEL subject=(STRING | ID) TRIGGERED to=value?
    | TIME (CRON subject=STRING | IS (clock | subject=(STRING | ID) (ID | '=' | '-' | '+' | NUMBER)*))
    | SYSTEM ID+ NUMBER?
    ;

change
    : RECEIVED what=ID to=value?
    | CHANGED (FROM from=value)? (TO to=value)?
    ;

condition
    : ITEM subject=ID comparison=('=' | '==' | '!=' | '<' | '<=' | '>' | '>=')? value
    | TIME IS BETWEEN moment ALSO moment
    | (DAY | THING | SYSTEM | NUMBER) (ID | STRING | NUMBER | IS | BETWEEN | ',' | '=' | '-' | '+')*
    ;

value  : ID | STRING | ('-' | '+')? NUMBER ;
moment : clock | STRING | ID ;
clock  : NUMBER (':' NUMBER)+ ;

// Xbase.

statements  : (declaration | expression | ';')* ;
declaration : ('val' | 'var') variable ('=' expression)? ;
variable    : (TYPED typeName)? ID ;
className   : ID ('.' ID)* TYPE_ARGUMENTS* ;
typeName    : className | '(' (typeName (',' typeName)*)? ')' '=>' typeName | '=>' typeName ;

// Operators are listed as they come; the front end groups them by precedence.
expression
    : operand (operator expression)?
    | block | ifElse | switchCases | forLoop | whileLoop | doLoop | tryCatch | synchronizedBlock | jump
    ;

operator
    : '=' | '+=' | '-=' | '*=' | '/=' | '%=' | '||' | '&&' | '==' | '!=' | '===' | '!==' | '<' | '<=' | '>' | '>='
    | '->' | '..' | '..<' | '>..' | '=>' | '?:' | '<>' | '<=>' | '<<' | '>>' | '+' | '-' | '*' | '/' | '%' | '**'
    ;

operand : prefix+=('!' | SIGN)* primary suffix* conversion* ;

suffix
    : ('.' | '?.' | '::') TYPE_ARGUMENTS? ID arguments? trailingLambda?
    | step=('++' | '--')
    | '|' unit=(ID | STRING | UNIT | '%')
    ;

conversion : ('as' | 'instanceof') className ;

primary
    : ID arguments? trailingLambda?
    | literal=(NUMBER | STRING | 'true' | 'false' | 'null')
    | '(' expression ')'
    | '[' lambda ']'
    | collection=('#[' | '#{') (expression (',' expression)*)? (']' | '}')
    | construction
    ;

construction   : 'new' ID (TYPE_DOT ID)* TYPE_ARGUMENTS? arguments? trailingLambda? ;
arguments      : CALL_OPEN (parameters expression | expression (',' expression)*)? ')' ;
trailingLambda : TRAILING_OPEN lambda ']' ;
lambda         : parameters? statements ;
parameters     : PARAMETERS (variable (',' variable)*)? LAMBDA_BAR ;

block       : '{' statements '}' ;
ifElse      : 'if' '(' expression ')' expression ('else' expression)? ;
switchCases : 'switch' (EACH variable ':')? expression '{' switchCase* '}' ;
switchCase  : ('default' | className ('case' test=expression)? | 'case' test=expression) (',' | ':' body=expression ';'*) ;
whileLoop   : 'while' '(' expression ')' expression ;
doLoop      : 'do' expression 'while' '(' expression ')' ;

forLoop
    : 'for' '(' (EACH variable ':' in=expression | first=steps? ';' test=expression? ';' next=steps?) ')' body=expression
    ;
steps : (declaration | expression) (',' expression)* ;

tryCatch          : 'try' expression catchClause* ('finally' expression)? ;
catchClause       : 'catch' '(' variable ')' expression ;
synchronizedBlock : 'synchronized' '(' expression ')' expression ;
jump              : 'return' | (RETURN_VALUE | 'throw') expression ;

// Tokens.

VAL : 'val' ; VAR : 'var' ; IF : 'if' ; ELSE : 'else' ; SWITCH : 'switch' ; CASE : 'case' ; DEFAULT : 'default' ;
FOR : 'for' ; WHILE : 'while' ; DO : 'do' ; TRY : 'try' ; CATCH : 'catch' ; FINALLY : 'finally' ; THROW : 'throw' ;
RETURN : 'return' ; SYNCHRONIZED : 'synchronized' ; NEW : 'new' ; AS : 'as' ; INSTANCEOF : 'instanceof' ;
TRUE : 'true' ; FALSE : 'false' ; NULL : 'null' ;

LPAREN : '(' ; RPAREN : ')' ; LBRACKET : '[' ; RBRACKET : ']' ; LBRACE : '{' ; RBRACE : '}' ;
LIST_OPEN : '#[' ; SET_OPEN : '#{' ; DOT : '.' ; SAFE_DOT : '?.' ; STATIC_DOT : '::' ;
COMMA : ',' ; COLON : ':' ; SEMICOLON : ';' ; BAR : '|' ; QUESTION : '?' ; ASSIGN : '=' ; ARROW : '=>' ;
NOT : '!' ; PLUS : '+' ; MINUS : '-' ; STAR : '*' ; PERCENT : '%' ; INCREMENT : '++' ; DECREMENT : '--' ;
LESS : '<' ; GREATER : '>' ; SHIFT_RIGHT : '>>' ; DIAMOND : '<>' ;

NUMBER
    : '0' [xX] [0-9a-fA-F_]+ ('#' ([lL] | [bB] [iI]))?
    | [0-9] [0-9_]* ('.' [0-9] [0-9_]*)? ([eE] [+-]? [0-9]+)? ([bB] [iIdD] | [lLdDfF])?
    ;
STRING : '"' (~["\\] | '\\' .)* '"' | '\'' (~['\\] | '\\' .)* '\'' ;
UNIT   : '\u00B0' [CF]? | [\u2103\u2109] ;
ID     : '^'? LETTER (LETTER | [0-9\u00B2\u00B3])* ;
fragment LETTER : [a-zA-Z_$\u00B5\u00C0-\u1FFF\u2126\u3040-\uD7FF] ;

SPACE   : ([ \t\r\n\f\u00A0\uFEFF]+ | '//' ~[\r\n]* | '/*' .*? '*/') -> skip ;
UNKNOWN : . ;

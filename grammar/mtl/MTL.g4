// Metric temporal logic over named signals. The grammar is LL(1); its rules
// go from the loosest binding to the tightest.
grammar MTL;

options { caseInsensitive = true; }

formula     : implication EOF ;
implication : disjunction (IMPLIES implication)? ;
disjunction : conjunction (OR conjunction)* ;
conjunction : sequence (AND sequence)* ;
sequence    : unary (UNTIL bounds? sequence)? ;

unary
    : (NOT | NEXT) unary
    | (ALWAYS | EVENTUALLY) bounds? unary
    | OPEN implication CLOSE
    | atom
    ;

bounds   : OPEN_BOUNDS duration COMMA duration CLOSE_BOUNDS ;
duration : NUMBER unit=NAME? | infinite=NAME ;

atom  : name (COMPARISON value)? ;
name  : NAME | QUOTED ;
value : whole=NUMBER (COMMA fraction=NUMBER)? unit=(NAME | SYMBOL)? | name ;

ALWAYS       : 'always' ;
EVENTUALLY   : 'eventually' ;
UNTIL        : 'until' ;
NEXT         : 'next' ;
NOT          : 'not' | '!' ;
AND          : 'and' | '&&' ;
OR           : 'or' | '||' ;
IMPLIES      : '->' | '=>' | '\u2192' ;
COMPARISON   : '==' | '=' | '!=' | '<' | '<=' | '>' | '>=' | [\u2260\u2264\u2265] ;
OPEN         : '(' ;
CLOSE        : ')' ;
OPEN_BOUNDS  : '[' ;
CLOSE_BOUNDS : ']' ;
COMMA        : ',' ;

NUMBER : [+\-\u2212]? (DIGIT+ ('.' DIGIT+)? | '.' DIGIT+) ('e' [+\-]? DIGIT+)? ;
NAME   : LETTER ([.:/\-]? (LETTER | DIGIT))* ;
SYMBOL : '%' | [\u00B0\u00BA] ' '? [cf] | [\u2103\u2109] ;
QUOTED : '"' ~["\r\n]+ '"' | '\'' ~['\r\n]+ '\'' | [\u201C\u201E] ~[\u201C\u201D\r\n]+ [\u201C\u201D] ;
SPACE  : [ \t\r\n\u00A0\u202F\uFEFF]+ -> skip ;
OTHER  : . ;

fragment DIGIT : [0-9] ;
// Outside ASCII, all but the blocks of punctuation and symbols.
fragment LETTER options { caseInsensitive = false; }
    : [A-Za-z_\u00B2\u00B3\u00B5\u00C0-\u1FFF\u2C00-\uFEFE\u{10000}-\u{10FFFF}] ;

// openHAB's .items files, from 1.x to 5.x. The front end parses one item at a
// time, so that a fault costs only the item that holds it.
grammar Items;

item : itemType name=WORD label=STRING? icon? groups? tags? bindings* ;

// Switch, Number:Temperature, or Group:Number:Temperature:AVG.
itemType : WORD (':' WORD)* ('(' values? ')')? ;

icon     : '<' (value (':' value)*)? '>' ;
groups   : '(' values? ')' ;
tags     : '[' values? ']' ;
bindings : '{' (binding ','?)* '}' ;
binding  : key=WORD '=' value ('[' (setting ','?)* ']')? ;
setting  : key=WORD '=' (value | '(' values? ')') (',' STRING)* ;

values : value (',' value)* ;
value  : WORD | STRING ;

WORD    : [a-zA-Z0-9_.+\-\u00C0-\u1FFF\u3040-\uD7FF]+ ;
STRING  : '"' (~["\\] | '\\' .)* '"' | '\'' (~['\\] | '\\' .)* '\'' ;
SPACE   : ([ \t\r\n\f\u00A0\uFEFF]+ | '//' ~[\r\n]* | '/*' .*? '*/') -> skip ;
UNKNOWN : . ;

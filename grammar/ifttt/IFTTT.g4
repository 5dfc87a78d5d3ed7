// One applet or routine in plain text:
//
//   IF WeMo Motion: Any new motion THEN Nuki Smart Lock: Unlock door (device: Front)
//   if Hall_Motion detects motion and Mode is away then unlock Door
//
// No word is reserved: IFTTT has steps called "Turn on then off" and "Door or
// window is opened". So a pass between the lexer and the parser decides what
// each token is where it stands. It turns a keyword within a name into a WORD,
// marks the tokens below, and drops the punctuation that told it so. Titles and
// filter code, which is TypeScript, are taken out beforehand.
grammar IFTTT;

options { caseInsensitive = true; }

tokens { SERVICE, KEY, VALUE }

routine     : IF? condition restriction* THEN actions (ELSE actions)? restriction* EOF ;
scene       : actions (IF condition)? restriction* EOF ;

// A restriction is tested, but never starts the routine.
restriction : (WHILE | UNLESS) condition ;
condition   : conjunction (OR conjunction)* ;
conjunction : term (AND term)* ;
term        : NOT term | OPEN condition CLOSE | clause ;
actions     : clause ((AND | THEN) clause)* ;

// With a service, a clause is an IFTTT step; without, it names a device.
clause      : SERVICE* (WORD | STRING)+ field* ;
field       : KEY+ VALUE+ ;

IF      : 'if' | 'when' | 'whenever' ;
THEN    : 'then' | '->' | '=>' | '→' ;
ELSE    : 'else' | 'otherwise' ;
WHILE   : (('and' | 'but') SPACE+)?
          ( ('only' SPACE+)? 'while' | 'only' SPACE+ ('if' | 'when')
          | 'provided' (SPACE+ 'that')? | 'as' SPACE+ 'long' SPACE+ 'as' ) ;
UNLESS  : 'unless' ;
AND     : 'and' | 'but' | '&&' ;
OR      : 'or' | '||' ;
NOT     : 'not' ;
WITH    : 'with' ;

OPEN    : [([{] ;
CLOSE   : [)\]}] ;
COMMA   : [,;] ;
COLON   : ':' ;
EQUALS  : '=' ;
NEWLINE : '\n' (SPACE* [-*•] SPACE)? ;
STRING  : '"' ~["\n]* '"' | [“„] ~[“”\n]* [“”] | '\'' ~['\n]* '\'' ;
COMMENT : SPACE ('//' ~[\n]* | '#' (SPACE ~[\n]*)?) -> skip ;
BLANK   : SPACE -> skip ;
// A colon or comma between digits belongs to a time or a number.
WORD    : (~[ \t\r\n\u00A0\u202F,;:=<>()[\]{}"“”„] | [0-9] [:,] [0-9])+ | [<>] '='? | [=!] '=' ;
STRAY   : . ;

fragment SPACE : [ \t\r\u00A0\u202F] ;

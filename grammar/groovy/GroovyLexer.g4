// The tokens of Groovy 2.4.
//
// Whether a slash divides or opens a string, and which brace ends an
// interpolation, depend on what came before. The caller therefore chooses the
// mode of each token, and the rules hold no actions.
lexer grammar GroovyLexer;

// Tokens that the caller makes from those below, so that the parser needs only
// one token of look-ahead.
tokens {
    // Keywords, unless they name a member or a map's key.
    AS, ASSERT, BREAK, CASE, CATCH, CONTINUE, DEFAULT, ELSE, FINALLY, FOR, IF, IN, INSTANCEOF,
    NEW, RETURN, SWITCH, THROW, THROWS, TRY, WHILE,
    CONSTANT,        // true, false, null
    MODIFIER,        // def, private, static… or a whole annotation
    TYPE,            // a whole type, such as java.util.List<String>[]
    CAST,            // a type in parentheses, before an operand
    METHOD_NAME,     // the name in a method's heading
    LABEL,           // a statement's label, with its colon
    IMPORT,          // a whole import or package statement
    TYPE_DEFINITION, // a whole class, interface, trait or enum
    BLOCK_OPEN,      // a brace that opens no closure
    PARAMETERS_OPEN, // the brace of a closure that has an arrow
    COMMAND,         // stands before arguments that have no parentheses
    END,             // ends every statement, written or not
    STRING_OPEN, STRING_TEXT, STRING_PATH, STRING_CODE, STRING_CLOSE
}

SPACE   : [ \t\f\r]+ | '\\' '\r'? '\n' ;
NEWLINE : '\n' [ \t\r\n]* ;
COMMENT : ('//' | '#!') ~[\n]* | '/*' (~[*] | '*'+ ~[*/])* '*'+ '/' ;
INCLUDE : '#include' [ \t]+ [a-zA-Z0-9_.\-]+ ; // Hubitat pastes a library here

NAME   : [a-zA-Z_$\u007f] [a-zA-Z0-9_$\u007f]* ; // the caller shows every letter beyond ASCII as U+007F
NUMBER : ('0' [xX] [0-9a-fA-F_]+ | '0' [bB] [01_]+ | Digits ('.' Digits)? ([eE] [+\-]? Digits)?) [lLiIgGfFdD]? ;

PLAIN_STRING : '\'' (~['\\\n] | Escape)* '\'' | '\'\'\'' ('\''? '\''? (~['\\] | Escape))* '\'\'\'' ;
QUOTE        : '"' ;
TRIPLE_QUOTE : '"""' ;
DOLLAR_SLASH : '$/' ;

LPAREN : '(' ;
RPAREN : ')' ;
LBRACK : '[' ;
RBRACK : ']' ;
LBRACE : '{' ;
RBRACE : '}' ;

SEMICOLON : ';' ;
COMMA     : ',' ;
COLON     : ':' ;
QUESTION  : '?' ;
ARROW     : '->' ;
AT        : '@' ;
ELLIPSIS  : '...' ;
DOT       : '.' | '?.' | '*.' | '.&' | '.@' ;
ASSIGN    : '=' ;
STEP      : '++' | '--' ;
SIGN      : [+\-] ;
NOT       : [!~] ;
STAR      : '*' ;
SLASH     : '/' ;

OPERATOR
    : '||' | '&&' | '?:' | '..' | '..<' | '==' | '!=' | '===' | '!==' | '<=>' | '=~' | '==~' | [<>] '='?
    | ([%&|^] | '**' | '<<' | '>>' | '>>>') '='? | [+\-*/] '='
    ;

OPEN_COMMENT : '/*' ;
STRAY        : . ;

fragment Digits : [0-9] [0-9_]* ;
fragment Escape : '\\' ('\r\n' | .) ;
fragment Word   : [a-zA-Z_\u007f] [a-zA-Z0-9_\u007f]* ;
fragment Path   : '$' Word ('.' Word)* ;

// Each kind of string with interpolation has the same five rules, in the same order.

mode Quoted;
QUOTED_CLOSE : '"' ;
QUOTED_CODE  : '${' ;
QUOTED_PATH  : Path ;
QUOTED_TEXT  : (~["$\\\n] | Escape)+ | '$' ;
QUOTED_STRAY : . ;

mode TripleQuoted;
TRIPLE_CLOSE : '"""' ;
TRIPLE_CODE  : '${' ;
TRIPLE_PATH  : Path ;
TRIPLE_TEXT  : (~["$\\] | Escape)+ | ["$] ;
TRIPLE_STRAY : . ;

mode Slashy;
SLASHY_CLOSE : '/' ;
SLASHY_CODE  : '${' ;
SLASHY_PATH  : Path ;
SLASHY_TEXT  : ~[/$\\]+ | '\\/' | [$\\] ;
SLASHY_STRAY : . ;

mode DollarSlashy;
DOLLAR_CLOSE : '/$' ;
DOLLAR_CODE  : '${' ;
DOLLAR_PATH  : Path ;
DOLLAR_TEXT  : ~[/$]+ | '$' [$/]? | '/' ;
DOLLAR_STRAY : . ;

// The syntax of Groovy 2.4 scripts, over the tokens that GroovyLexer.g4
// describes. Apart from the dangling else, one token decides every choice.
parser grammar GroovyParser;

options { tokenVocab = GroovyLexer; }

// A script is parsed one statement at a time, so that a fault costs only that statement.
topLevel : statement END ;

statements : (statement? END)* ;

block : BLOCK_OPEN statements RBRACE ;

statement
    : LABEL statement                                             # labelled
    | block                                                       # nested
    | IF LPAREN expression RPAREN statement (ELSE statement)?     # if
    | SWITCH LPAREN expression RPAREN BLOCK_OPEN END? arm* RBRACE # switch
    | FOR LPAREN forControl RPAREN statement                      # for
    | WHILE LPAREN expression RPAREN statement                    # while
    | TRY block catchClause* (FINALLY block)?                     # try
    | RETURN command?                                             # return
    | THROW expression                                            # throw
    | (BREAK | CONTINUE) NAME?                                    # jump
    | ASSERT expression ((COLON | COMMA) expression)?             # assert
    | (IMPORT | INCLUDE | TYPE_DEFINITION)                        # directive
    | (MODIFIER | TYPE)+ (method | variables)                     # declaration
    | command                                                     # evaluation
    ;

arm : (CASE expression | DEFAULT) COLON statements ;

// The caller gives the "in" of "for (x in xs)" as a colon.
forControl : (MODIFIER | TYPE)* expressions? (COLON expression | SEMICOLON expression? SEMICOLON expressions?)? ;

expressions : expression (COMMA expression)* ;

catchClause : CATCH LPAREN parameter RPAREN block ;

method : METHOD_NAME LPAREN parameters? RPAREN (THROWS TYPE (COMMA TYPE)*)? block ;

parameters : parameter (COMMA parameter)* ;

parameter : (MODIFIER | TYPE)* NAME (ASSIGN expression)? ;

variables
    : variable (COMMA variable)* (COMMAND arguments)*
    | LPAREN parameters RPAREN ASSIGN expression
    ;

variable : NAME (ASSIGN expression)? ;

// "a b, c d e" calls a(b, c).d(e): the lists are by turns arguments and a name.
command : expression (COMMAND arguments)* ;

// Operators are listed flat and ranked afterwards; a rule for each of the
// sixteen ranks would wrap every operand in sixteen nodes.
expression
    : operand ((OPERATOR | ASSIGN | SIGN | STAR | SLASH | IN) operand | (AS | INSTANCEOF) TYPE | QUESTION expression COLON operand)*
    ;

operand : (NOT | SIGN | STEP | CAST)* (NAME | NUMBER | CONSTANT | PLAIN_STRING | NEW TYPE | template | group | collection | closure) suffix* ;

suffix
    : DOT (NAME | PLAIN_STRING | template | group)
    | LPAREN arguments? RPAREN
    | LBRACK arguments? RBRACK
    | closure
    | STEP
    ;

// A list in parentheses is the left side of a multiple assignment.
group : LPAREN expression ((COMMA expression)+ | (COMMAND arguments)+)? RPAREN ;

collection : LBRACK (COLON | arguments)? RBRACK ;

closure : (LBRACE | PARAMETERS_OPEN parameters? ARROW) statements RBRACE ;

template : STRING_OPEN (STRING_TEXT | STRING_PATH | STRING_CODE ARROW? statements RBRACE)* STRING_CLOSE ;

// The caller drops a comma that ends a list.
arguments : argument (COMMA argument)* ;

argument : STAR COLON? expression | expression (COLON expression)? ;

package syntax

import (
	"github.com/antlr4-go/antlr/v4"

	g "github.com/iotseer/iotseer/grammar/groovy"
)

// Short names for the grammar's kinds of token.
const (
	tEOF            = antlr.TokenEOF
	tArrow          = g.GroovyParserARROW
	tAs             = g.GroovyParserAS
	tAssign         = g.GroovyParserASSIGN
	tAt             = g.GroovyParserAT
	tBlockOpen      = g.GroovyParserBLOCK_OPEN
	tBreak          = g.GroovyParserBREAK
	tCase           = g.GroovyParserCASE
	tCast           = g.GroovyParserCAST
	tCatch          = g.GroovyParserCATCH
	tColon          = g.GroovyParserCOLON
	tComma          = g.GroovyParserCOMMA
	tCommand        = g.GroovyParserCOMMAND
	tConstant       = g.GroovyParserCONSTANT
	tContinue       = g.GroovyParserCONTINUE
	tDefault        = g.GroovyParserDEFAULT
	tDot            = g.GroovyParserDOT
	tEllipsis       = g.GroovyParserELLIPSIS
	tElse           = g.GroovyParserELSE
	tEnd            = g.GroovyParserEND
	tFinally        = g.GroovyParserFINALLY
	tFor            = g.GroovyParserFOR
	tIf             = g.GroovyParserIF
	tImport         = g.GroovyParserIMPORT
	tIn             = g.GroovyParserIN
	tInclude        = g.GroovyParserINCLUDE
	tInstanceOf     = g.GroovyParserINSTANCEOF
	tLabel          = g.GroovyParserLABEL
	tLBrace         = g.GroovyParserLBRACE
	tLBrack         = g.GroovyParserLBRACK
	tLParen         = g.GroovyParserLPAREN
	tMethodName     = g.GroovyParserMETHOD_NAME
	tModifier       = g.GroovyParserMODIFIER
	tName           = g.GroovyParserNAME
	tNew            = g.GroovyParserNEW
	tNewline        = g.GroovyParserNEWLINE
	tNot            = g.GroovyParserNOT
	tNumber         = g.GroovyParserNUMBER
	tOperator       = g.GroovyParserOPERATOR
	tParametersOpen = g.GroovyParserPARAMETERS_OPEN
	tPlainString    = g.GroovyParserPLAIN_STRING
	tQuestion       = g.GroovyParserQUESTION
	tRBrace         = g.GroovyParserRBRACE
	tRBrack         = g.GroovyParserRBRACK
	tRParen         = g.GroovyParserRPAREN
	tReturn         = g.GroovyParserRETURN
	tSemicolon      = g.GroovyParserSEMICOLON
	tSign           = g.GroovyParserSIGN
	tSlash          = g.GroovyParserSLASH
	tStep           = g.GroovyParserSTEP
	tStray          = g.GroovyParserSTRAY
	tStringClose    = g.GroovyParserSTRING_CLOSE
	tStringCode     = g.GroovyParserSTRING_CODE
	tStringOpen     = g.GroovyParserSTRING_OPEN
	tStringPath     = g.GroovyParserSTRING_PATH
	tStringText     = g.GroovyParserSTRING_TEXT
	tSwitch         = g.GroovyParserSWITCH
	tThrows         = g.GroovyParserTHROWS
	tTry            = g.GroovyParserTRY
	tType           = g.GroovyParserTYPE
	tTypeDefinition = g.GroovyParserTYPE_DEFINITION
	tWhile          = g.GroovyParserWHILE
)

// keywords gives the kind of each reserved word.
var keywords = map[string]int{
	"as": tAs, "assert": g.GroovyParserASSERT, "break": tBreak, "case": tCase, "catch": tCatch,
	"continue": tContinue, "default": tDefault, "else": tElse, "finally": tFinally, "for": tFor, "if": tIf,
	"in": tIn, "instanceof": tInstanceOf, "new": tNew, "return": tReturn, "switch": tSwitch,
	"throw": g.GroovyParserTHROW, "throws": tThrows, "try": tTry, "while": tWhile,
	"true": tConstant, "false": tConstant, "null": tConstant,
	"import": tImport, "package": tImport,
	"class": tTypeDefinition, "interface": tTypeDefinition, "enum": tTypeDefinition, "trait": tTypeDefinition,
	"def": tModifier, "private": tModifier, "public": tModifier, "protected": tModifier, "static": tModifier,
	"final": tModifier, "abstract": tModifier, "synchronized": tModifier, "transient": tModifier, "volatile": tModifier,
}

// closerOf returns the kind that closes a bracket, or 0 for any other kind.
func closerOf(kind int) int {
	switch kind {
	case tLParen:
		return tRParen
	case tLBrack:
		return tRBrack
	case tLBrace, tParametersOpen, tStringCode:
		return tRBrace
	case tStringOpen:
		return tStringClose
	}
	return 0
}

func isCloser(kind int) bool {
	return kind == tRParen || kind == tRBrack || kind == tRBrace || kind == tStringClose
}

func endsOperand(kind int) bool {
	switch kind {
	case tName, tNumber, tConstant, tPlainString, tType:
		return true
	}
	return isCloser(kind)
}

// onlyStartsOperand reports whether a token can start an operand, yet cannot
// continue one as a bracket or a sign can.
func onlyStartsOperand(kind int) bool {
	switch kind {
	case tName, tNumber, tConstant, tPlainString, tStringOpen, tNew, tNot:
		return true
	}
	return false
}

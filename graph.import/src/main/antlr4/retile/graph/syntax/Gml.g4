// The Graph Modelling Language. Tools spell numbers in many ways, so any bare word is a value.
grammar Gml;

file : pair* EOF ;
pair : KEY (value = (KEY | WORD | STRING) | list) ;
list : '[' pair* ']' ;

KEY    : [\p{Letter}_] BARE* ;
WORD   : BARE+ ;
STRING : '"' ~'"'* '"' ;

fragment BARE : ~[ \t\r\n\f\u00A0"#[\]] ;

SPACE   : [ \t\r\n\f\u00A0]+ -> skip ;
COMMENT : '#' ~[\r\n]* -> skip ;

// Leaves every error to the parser.
OTHER : . ;

// Graphviz's DOT language. No rule looks far ahead, so parsing takes linear time.
grammar Dot;

options { caseInsensitive = true; }

file      : graph+ EOF ;
graph     : STRICT? (GRAPH | DIGRAPH) id? body ';'? ;
body      : '{' (statement ';'?)* '}' ;
statement : defaults | attribute | chain ;
defaults  : (GRAPH | NODE | EDGE) attributes ;

// With one end and no arrow, this declares vertices or a subgraph.
chain     : end (ARROW end)* attributes? ;
end       : vertex (',' vertex)* | subgraph ;
vertex    : id (':' id (':' id)?)? ;
subgraph  : (SUBGRAPH id?)? body ;

attributes : ('[' (attribute (',' | ';')?)* ']')+ ;
attribute  : id '=' id ;
id         : WORD | NUMBER | HTML | STRING ('+' STRING)* ;

STRICT   : 'strict' ;
GRAPH    : 'graph' ;
DIGRAPH  : 'digraph' ;
SUBGRAPH : 'subgraph' ;
NODE     : 'node' ;
EDGE     : 'edge' ;
ARROW    : '--' | '->' ;

// DOT has no exponents, but igraph writes them.
NUMBER : '-'? ('.' [0-9]+ | [0-9]+ ('.' [0-9]*)?) ('e' [+-]? [0-9]+)? ;
WORD   : LETTER (LETTER | [0-9])* ;
STRING : '"' (~["\\] | '\\' .)* '"' ;
HTML   : '<' (~[<>] | TAG)* '>' ;

// Only an HTML comment holds further tags.
fragment TAG    : '<' (~[<>] | '<' ~[<>]* '>')* '>' ;
fragment LETTER : [a-z_] | ~[\u0000-\u00A0] ;

SPACE   : [ \t\r\n\f\u00A0]+ -> skip ;
COMMENT : ('/*' .*? '*/' | ('//' | '#') ~[\r\n]*) -> skip ;

// Leaves every error to the parser.
OTHER : . ;

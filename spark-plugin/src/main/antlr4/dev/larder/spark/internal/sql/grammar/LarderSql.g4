// Larder's statements. Names, strings and comments are written as in Spark's own SQL.
grammar LarderSql;

whole : statement ';'* EOF ;

statement
    : CREATE OINDEX (IF NOT EXISTS)? name ON table '(' column (',' column)* ')'
      (USING (BTREE | BITMAP))? partition?                       # create
    | DROP OINDEX (IF EXISTS)? name ON table partition?          # drop
    | REFRESH OINDEX ON table partition?                         # refresh
    | CHECK OINDEX ON table partition?                           # check
    | SHOW OINDEX (FROM | IN) table                              # show
    | (ENABLE | DISABLE) OINDEX name                             # toggle
    | LARDER WARM TABLE table ('(' name (',' name)* ')')?
      partition? (WHERE predicate)?                              # warm
    | LARDER SHOW (TABLE table | PATH path)?                     # showCache
    | LARDER EVICT TABLE table partition? (WHERE predicate)?     # evict
    | LARDER EVICT (PATH path | ALL)                             # evictPath
    ;

table : name ('.' name)* ;
column : name (ASC | DESC)? ;
partition : PARTITION '(' partitionValue (',' partitionValue)* ')' ;
partitionValue : name '=' constant ;

// Spark's parser gives it its value: 5, -1.5, 'text', DATE '2020-01-01', TRUE, NULL.
constant : ('-' | '+')? (NUMBER | WORD) | WORD? STRING+ ;
path : STRING ;

// Spark's parser reads it.
predicate : (~';')+ ;

name
    : WORD | QUOTED
    | ASC | BITMAP | BTREE | CHECK | CREATE | DESC | DISABLE | DROP | ENABLE | EXISTS | FROM
    | IF | IN | NOT | OINDEX | ON | PARTITION | REFRESH | SHOW | USING
    | ALL | EVICT | LARDER | PATH | TABLE | WARM | WHERE
    ;

ALL : A L L ;
ASC : A S C ;
BITMAP : B I T M A P ;
BTREE : B T R E E ;
CHECK : C H E C K ;
CREATE : C R E A T E ;
DESC : D E S C ;
DISABLE : D I S A B L E ;
DROP : D R O P ;
ENABLE : E N A B L E ;
EVICT : E V I C T ;
EXISTS : E X I S T S ;
FROM : F R O M ;
IF : I F ;
IN : I N ;
LARDER : L A R D E R ;
NOT : N O T ;
OINDEX : (O | S) I N D E X ;
ON : O N ;
PARTITION : P A R T I T I O N ;
PATH : P A T H ;
REFRESH : R E F R E S H ;
SHOW : S H O W ;
TABLE : T A B L E ;
USING : U S I N G ;
WARM : W A R M ;
WHERE : W H E R E ;

NUMBER : ([0-9]+ ('.' [0-9]+)? | '.' [0-9]+) (E [+-]? [0-9]+)? (B D | [yYsSlLfFdD])? ;
WORD : [\p{L}0-9_]+ ;
QUOTED : '`' (~'`' | '``')* '`' ;
STRING : '\'' (~['\\] | '\\' .)* '\'' | '"' (~["\\] | '\\' .)* '"' ;

LINE_COMMENT : '--' ~[\r\n]* -> skip ;
COMMENT : '/*' (COMMENT | .)*? '*/' -> skip ;
SPACE : [\p{White_Space}\uFEFF]+ -> skip ;
OTHER : . ;

fragment A : [aA] ;
fragment B : [bB] ;
fragment C : [cC] ;
fragment D : [dD] ;
fragment E : [eE] ;
fragment F : [fF] ;
fragment G : [gG] ;
fragment H : [hH] ;
fragment I : [iI] ;
fragment K : [kK] ;
fragment L : [lL] ;
fragment M : [mM] ;
fragment N : [nN] ;
fragment O : [oO] ;
fragment P : [pP] ;
fragment R : [rR] ;
fragment S : [sS] ;
fragment T : [tT] ;
fragment U : [uU] ;
fragment V : [vV] ;
fragment W : [wW] ;
fragment X : [xX] ;

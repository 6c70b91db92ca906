/* Yacc: the rules are ambiguous, and the declarations settle the conflicts. */
%token NUMBER
%left '+' '-'
%left '*' '/'
%right '^'
%%
sum : sum '+' sum
    | sum '-' sum
    | sum '*' sum
    | sum '/' sum
    | sum '^' sum
    | '(' sum ')'
    | NUMBER
    ;

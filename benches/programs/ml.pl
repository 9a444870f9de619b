% The typing rules of rules/ml.rules that nested lets need, a clause for each. The argument is a file with one term.
:- set_prolog_flag(occurs_check, true).
:- initialization(main, main).

type(_, int(_), int).
type(_, true, bool).
type(G, var(X), T) :- memberchk(X-forall(As, T0), G), copy_term(As, T0, _, T).
type(G, lam(X, E), (T1 -> T2)) :- type([X-forall([], T1)|G], E, T2).
type(G, app(E1, E2), T2) :- type(G, E1, (T1 -> T2)), type(G, E2, T1).
type(G, pair(E1, E2), T1 * T2) :- type(G, E1, T1), type(G, E2, T2).
type(G, let(X, E1, E2), T2) :-
    type(G, E1, T1),
    term_variables(G, Free),
    term_variables(Free-T1, All),
    append(Free, As, All),
    type([X-forall(As, T1)|G], E2, T2).

main([File]) :-
    read_file_to_terms(File, [Term], []),
    once(type([], Term, Type)),
    print(Type), nl.

//! The solver is held against algorithm W, and against the plain search where both can answer.

mod algorithm_w;

use super::{Options, Solution, infer};
use crate::definition::{self, WrittenJudgement, library};
use crate::engine::{Engine, Goal, Search};
use crate::semantics::Verdict;
use crate::syntax::Source;
use crate::term::Term;
use algorithm_w::Expression;
use fastrand::Rng;
use std::rc::Rc;

fn engine(name: &str) -> Rc<Engine> {
    let open = &mut |_: &Source, name: &str| library::source(name).ok_or_else(String::new);
    let Ok((definition, _)) = definition::read(&library::source(name).unwrap(), open) else {
        panic!("{name}")
    };
    Engine::new(definition)
}

fn read(engine: &Engine, text: &str) -> (Goal, Vec<Option<Term>>) {
    let read = engine.definition.parse_judgement(&engine.signature, &Source::new("goal", text));
    let WrittenJudgement { relation, inputs, results, .. } = read.unwrap().expect(text);
    (Goal { relation, inputs: inputs.into() }, results)
}

/// The solver applies every rule itself.
fn by_solver(engine: &Engine, text: &str) -> Solution {
    let (goal, given) = read(engine, text);
    infer(engine, &goal, &given, Options { keeps_record: true, ..Options::default() })
}

/// A type as `algorithm_w` writes it.
fn written(engine: &Engine, term: &Term) -> String {
    let key = |form: crate::term::FormId| &engine.definition.grammar.forms[usize::from(form.0)].key;
    match (term, term.kids()) {
        (Term::Opaque { symbol, .. }, _) => symbol.text().to_owned(),
        (_, [left, right]) => {
            let sign: &str =
                if key(term.form().unwrap()).contains(['→', '>']) { "→" } else { "×" };
            format!("({} {sign} {})", written(engine, left), written(engine, right))
        }
        _ => key(term.form().expect("no name is left in a type")).clone(),
    }
}

#[test]
fn let_polymorphism_gives_the_types_of_algorithm_w() {
    let (engine, mut counts) = (engine("ml"), [0; 3]);
    for seed in crate::seeded::seeds(400) {
        let term =
            Expression::random(&mut Rng::with_seed(seed), 2 + seed as usize % 4, &mut Vec::new());
        let found: Option<String> = match by_solver(&engine, &format!("⊢ {term} : ?")) {
            Verdict::Yes(answers) => Some(written(&engine, &answers.derivations[0].results[0])),
            Verdict::No(_) => None,
            Verdict::Undecided(extent) => panic!("{term}: {}", extent.message()),
        };
        assert_eq!(found, term.principal_type(true), "{term}");
        counts[usize::from(found.is_some())
            + usize::from(found.is_some() && term.principal_type(false).is_none())] += 1;
    }
    // The third kind has a type only because `let` generalises.
    assert!(counts[0] > 60 && counts[1] > 60 && counts[2] > 2, "{counts:?}");
}

fn simple_type(random: &mut Rng, depth: usize) -> String {
    match random.usize(..if depth == 0 { 3 } else { 4 }) {
        0 => "bool".to_owned(),
        1 | 2 => "int".to_owned(),
        _ => format!("({} → {})", simple_type(random, depth - 1), simple_type(random, depth - 1)),
    }
}

fn annotated_term(random: &mut Rng, depth: usize) -> String {
    let (kind, name, own) = (
        random.usize(..if depth == 0 { 4 } else { 9 }),
        ["x", "y"][random.usize(..2)],
        simple_type(random, 1),
    );
    let mut part = || annotated_term(random, depth - 1);
    match kind {
        0 => "true".to_owned(),
        1 => "1".to_owned(),
        2 | 3 => name.to_owned(),
        4 | 5 => format!("(λ{name}: {own}. {})", part()),
        6 => format!("((λ{name}: {own}. {}) {})", part(), part()),
        7 => format!("({} + {})", part(), part()),
        _ => format!("(if {} then {} else {})", part(), part(), part()),
    }
}

#[test]
fn rules_that_are_an_algorithm_give_what_the_plain_search_does() {
    let (engine, mut counts) = (engine("stlc"), [0; 2]);
    for seed in crate::seeded::seeds(200) {
        let random: &mut Rng = &mut Rng::with_seed(seed);
        let wanted: String = if random.bool() { "?".to_owned() } else { simple_type(random, 1) };
        let text: String = format!("x : int, y : bool ⊢ {} : {wanted}", annotated_term(random, 3));
        let (goal, given) = read(&engine, &text);
        match (Search::new(&engine).decide(&goal, &given), by_solver(&engine, &text)) {
            (Verdict::Yes(plain), Verdict::Yes(answers)) => {
                let own = &answers.derivations[0];
                assert!(own.results == plain.results && own.size == plain.size, "{text}");
                counts[1] += 1;
            }
            (Verdict::No(_), Verdict::No(_)) => counts[0] += 1,
            _ => panic!("{text}"),
        }
    }
    assert!(counts.iter().all(|&it| it > 20), "{counts:?}");
}

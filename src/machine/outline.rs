//! A program's statements, loops, tests and assignments, as the words of its forms show them.

use crate::engine::Engine;
use crate::semantics::{Assignment, Conditional, Flow, Loop, Name};
use crate::syntax::Span;
use crate::term::{FormId, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::cmp::Reverse;

const BEFORE_CONDITION: [&str; 4] = ["if", "while", "until", "when"];
const BEFORE_BODY: [&str; 11] =
    ["then", "else", "do", "repeat", "try", "catch", "begin", "is", "{", "spawn", "∈"];
const BETWEEN_STATEMENTS: [&str; 7] =
    ["_ ; _", "_ □ _", "_ beside _", "_ par _", "_ [ ] _", "_ [] _", "_ ∥ _"];
/// Each of these forms writes the variable in its first operand.
const ASSIGNING: [&str; 4] = [":=", "←", "read", "input"];

/// What a form's operands are for.
#[derive(Default)]
pub struct Roles {
    pub condition: Option<usize>,
    /// Whether its body runs when the condition is false.
    pub is_until: bool,
    pub bodies: Vec<usize>,
    pub is_sequence: bool,
    pub is_infix: bool,
    pub is_loop: bool,
    /// A loop whose head gives a variable its values, and has no test.
    pub is_counting: bool,
    assigns: bool,
    pub assigns_element: bool,
    /// It gives a function a name.
    pub defines: bool,
    /// It starts with a word and has several operands, as `let` has.
    is_compound: bool,
}

impl Roles {
    fn of(key: &str, is_loop: bool) -> Roles {
        let words: Vec<&str> = key.split(' ').filter(|word| *word != "(").collect();
        let before: Vec<&str> = (0..words.len())
            .filter(|&at| words[at] == "_")
            .map(|at| at.checked_sub(1).map_or("", |at| words[at]))
            .collect();
        let condition: Option<usize> = before.iter().position(|word| {
            BEFORE_CONDITION.contains(word) || (*word == ";" && key.starts_with("for ( ;"))
        });
        let is_body = |&operand: &usize| {
            let is_last_of_block: bool = (is_loop || condition.is_some())
                && operand + 1 == before.len()
                && Some(operand) != condition;
            BEFORE_BODY.contains(&before[operand])
                || BETWEEN_STATEMENTS.contains(&key)
                || is_last_of_block
        };
        Roles {
            condition,
            is_until: condition.is_some_and(|operand| before[operand] == "until"),
            bodies: (0..before.len()).filter(is_body).collect(),
            is_sequence: key == "_ ; _",
            is_infix: key.starts_with('_'),
            is_loop,
            is_counting: is_loop && key.starts_with("for _ := _"),
            assigns: words.iter().any(|word| ASSIGNING.contains(word))
                || key == "+ + _"
                || key == "++ _"
                || key == "_ ++",
            assigns_element: key == "_ [ _ ] := _",
            defines: key == "fun _ ( _ ) { _ }",
            is_compound: key.starts_with(char::is_alphabetic) && before.len() > 1,
        }
    }
}

#[derive(Default)]
struct Statements {
    in_order: Vec<Span>,
    /// Those that are only a number, by the term that holds them and which of its bodies they are.
    numbers: FxHashMap<(Span, usize), Span>,
    /// Each sequence with its first part, in order.
    first_parts: Vec<(Span, Span)>,
}

pub struct Outline {
    engine: &'static Engine,
    program: Term,
    /// By form.
    roles: Vec<Roles>,
    pub loops: Vec<Loop>,
    loop_terms: Vec<(Term, OnceCell<bool>)>,
    loop_indices: FxHashMap<Span, usize>,
    /// Where the program's numbers stand, in order.
    numbers: Vec<Span>,
    statements: OnceCell<Statements>,
    variables: OnceCell<Vec<Name>>,
}

impl Outline {
    pub fn new(engine: &'static Engine, program: &Term, numbers: Vec<Span>) -> Outline {
        let definition = &engine.definition;
        let forms = definition.grammar.forms.iter().enumerate();
        let mut outline = Outline {
            engine,
            program: program.clone(),
            roles: forms
                .map(|(index, form)| {
                    Roles::of(&form.key, definition.loops.contains(&FormId(index as u16)))
                })
                .collect(),
            loops: Vec::new(),
            loop_terms: Vec::new(),
            loop_indices: FxHashMap::default(),
            numbers,
            statements: OnceCell::new(),
            variables: OnceCell::new(),
        };
        // The end of the outermost loop so far.
        let mut end: u32 = 0;
        for term in program
            .preorder()
            .filter(|term| term.form().is_some_and(|form| definition.loops.contains(&form)))
        {
            let span: Span = term.span();
            outline.loop_indices.entry(span).or_insert(outline.loops.len());
            outline.loops.push(Loop {
                span,
                condition: outline.condition_span(term),
                reentered: span.start < end || !definition.calls.is_empty(),
            });
            outline.loop_terms.push((term.clone(), OnceCell::new()));
            end = end.max(span.end);
        }
        outline
    }

    #[inline]
    pub fn roles(&self, term: &Term) -> Option<&Roles> {
        Some(&self.roles[usize::from(term.form()?.0)])
    }

    pub fn condition<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        term.kids().get(self.roles(term)?.condition?)
    }

    fn condition_span(&self, term: &Term) -> Span {
        // Of a `for`, it is all that comes before the body.
        let head = || {
            let roles = self.roles(term).filter(|roles| roles.is_counting)?;
            let (start, end) = (term.span().start, term.kids()[*roles.bodies.last()?].span().start);
            Some(Span { start, end }).filter(is_spelled)
        };
        self.condition(term).map(Term::span).filter(is_spelled).or_else(head).unwrap_or(term.span())
    }

    /// Which loop this is, or was unfolded from.
    #[inline]
    pub fn loop_at(&self, span: Span) -> Option<usize> {
        self.loop_indices.get(&span).copied()
    }

    pub fn loop_term(&self, index: usize) -> &Term {
        &self.loop_terms[index].0
    }

    pub fn statements(&self) -> &[Span] {
        &self.found_statements().in_order
    }

    pub fn is_statement(&self, span: Span) -> bool {
        (self.statements()).binary_search_by_key(&outer_first(&span), outer_first).is_ok()
    }

    /// Where a body of the term at `holder` stands, if it is a statement that is only a number. Bodies count from 0.
    pub fn number_statement(&self, holder: Span, body: usize) -> Option<Span> {
        self.found_statements().numbers.get(&(holder, body)).copied()
    }

    fn found_statements(&self) -> &Statements {
        self.statements.get_or_init(|| self.find_statements())
    }

    /// Those of a declared sort. Without one: the parts of sequences, branches and bodies, or in a language with no
    /// sequences, forms such as `let` and `if`.
    fn find_statements(&self) -> Statements {
        let (declared, signature) = (&self.engine.definition.statements, &self.engine.signature);
        let has_sequences: bool = self.roles.iter().any(|roles| roles.is_sequence);
        let is_statement = |term: &Term, is_body: bool| {
            let has = |role: fn(&Roles) -> bool| self.roles(term).is_some_and(role);
            !has(|roles| roles.is_sequence)
                && match declared[..] {
                    [] if has_sequences => is_body || has(|roles| roles.is_loop),
                    [] => has(|roles| roles.is_compound),
                    _ => declared.iter().any(|&sort| signature.belongs(term, sort)),
                }
        };
        let mut found: Statements = Statements::default();
        if is_statement(&self.program, true) {
            let whole: Option<Span> = self.program.as_integer().and(self.numbers.first().copied());
            found.in_order.push(whole.unwrap_or(self.program.span()));
        }
        for term in self.program.preorder() {
            let bodies: &[usize] = self.roles(term).map_or(&[], |roles| &roles.bodies);
            if self.roles(term).is_some_and(|roles| roles.is_sequence) {
                let first: Span = self.number_span(term, 0).unwrap_or(term.kids()[0].span());
                found.first_parts.push((term.span(), first));
            }
            for (operand, kid) in term.kids().iter().enumerate() {
                let body: Option<usize> = bodies.iter().position(|&body| body == operand);
                if is_statement(kid, body.is_some()) {
                    // A run is seen to come to a number only where it heads a sequence, or a test chooses it.
                    let is_seen = |roles: &Roles| {
                        roles.is_sequence || roles.is_loop || roles.condition.is_some()
                    };
                    let number: Option<Span> = self
                        .number_span(term, operand)
                        .filter(|_| self.roles(term).is_some_and(is_seen));
                    found.in_order.push(number.unwrap_or(kid.span()));
                    (found.numbers).extend(body.map(|body| (term.span(), body)).zip(number));
                }
            }
        }
        found.in_order.retain(is_spelled);
        found.in_order.sort_by_key(outer_first);
        found.in_order.dedup();
        found.first_parts.sort_by_key(|(sequence, _)| outer_first(sequence));
        found
    }

    /// Of the sequence that the program has there.
    pub fn first_part(&self, sequence: Span) -> Option<Span> {
        let parts: &[(Span, Span)] = &self.found_statements().first_parts;
        let at = parts.binary_search_by_key(&outer_first(&sequence), |(it, _)| outer_first(it));
        Some(parts[at.ok()?].1)
    }

    /// Where an operand stands, if it is a number whose place the reader gave.
    fn number_span(&self, term: &Term, operand: usize) -> Option<Span> {
        let (room, numbers_before): (Span, usize) = room_of_number(term, operand)?;
        let first: usize = self.numbers.partition_point(|span| span.start < room.start);
        let span: Span = *self.numbers.get(first + numbers_before)?;
        room.holds(span).then_some(span)
    }

    fn operand_span(&self, term: &Term, operand: usize) -> Span {
        self.number_span(term, operand)
            .or_else(|| Some(room_of_number(term, operand)?.0))
            .unwrap_or_else(|| extent(&term.kids()[operand]))
    }

    pub fn variables(&self) -> &[Name] {
        self.variables.get_or_init(|| distinct(self.program.names()))
    }

    /// The variables that a term writes by itself.
    fn assigned<'t>(&self, term: &'t Term) -> impl Iterator<Item = Symbol> + 't {
        let target: Option<&Term> =
            self.roles(term).filter(|roles| roles.assigns).and_then(|_| term.kids().first());
        let targets: Vec<&Term> = target
            .into_iter()
            .flat_map(|target| self.engine.elements(target).chain([target]))
            .collect();
        // Of `a[i]`, it is `a`.
        targets.into_iter().filter_map(|target| {
            std::iter::successors(Some(target), |term| term.kids().first()).last()?.as_name()
        })
    }

    pub fn loop_changes(&self, index: usize) -> Vec<Name> {
        distinct(self.loop_term(index).preorder().flat_map(|term| self.assigned(term)))
    }

    pub fn loop_reads(&self, index: usize) -> Vec<Name> {
        distinct(self.condition(self.loop_term(index)).map(Term::names).unwrap_or_default())
    }

    /// Only a loop of plain assignments, tests and operators is judged: any other form might write, or leave it.
    pub fn loop_is_stalled(&self, index: usize) -> bool {
        *self.loop_terms[index].1.get_or_init(|| {
            let key = |term: &Term| {
                term.form().map_or("", |form| {
                    &self.engine.definition.grammar.forms[usize::from(form.0)].key
                })
            };
            let is_plain = |term: &Term| {
                key(term).split(' ').all(|word| {
                    !word.starts_with(char::is_alphabetic) || PLAIN_WORDS.contains(&word)
                }) && !key(term).starts_with("_ (")
            };
            let (reads, changes) = (self.loop_reads(index), self.loop_changes(index));
            !reads.is_empty()
                && !reads.iter().any(|name| changes.contains(name))
                && self.loop_term(index).preorder().all(is_plain)
                && self.roles.iter().any(|roles| roles.assigns)
        })
    }

    pub fn flow(&self) -> Flow {
        let mut flow: Flow = Flow::default();
        for term in self.program.preorder().filter(|term| is_spelled(&term.span())) {
            let span: Span = term.span();
            flow.assignments.extend(
                self.assigned(term).map(|name| Assignment { variable: name.text().into(), span }),
            );
            if let Some(roles) = self.roles(term).filter(|roles| roles.condition.is_some()) {
                let body = |index: usize| {
                    Some(self.operand_span(term, *roles.bodies.get(index)?)).filter(is_spelled)
                };
                let (if_true, if_false) =
                    if roles.is_until { (None, body(0)) } else { (body(0), body(1)) };
                flow.conditionals.push(Conditional {
                    span,
                    condition: self.condition_span(term),
                    if_true,
                    if_false,
                });
            }
        }
        flow
    }
}

const PLAIN_WORDS: [&str; 14] = [
    "if", "then", "else", "while", "do", "repeat", "until", "not", "and", "or", "true", "false",
    "skip", "print",
];

/// A term's span, to the end of its last operand: a declaration's own does not have the rest of its block.
fn extent(term: &Term) -> Span {
    const FURTHEST: usize = 100;
    let lasts = std::iter::successors(Some(term), |term| term.kids().last());
    let end: Option<u32> = lasts.take(FURTHEST).map(|term| term.span().end).max();
    Span { end: end.filter(|_| is_spelled(&term.span())).unwrap_or(term.span().end), ..term.span() }
}

/// If an operand is a number: the room between the spelled operands around it, and how many numbers come before it there.
fn room_of_number(term: &Term, operand: usize) -> Option<(Span, usize)> {
    let is_number = |term: &&Term| matches!(term, Term::Integer { .. } | Term::Large(_));
    let (before, rest) = term.kids().split_at(operand);
    rest.first().filter(is_number)?;
    let start: Option<Span> = before.iter().map(Term::span).rfind(is_spelled);
    let end: Option<Span> = rest.iter().map(Term::span).find(is_spelled);
    let room = Span {
        start: start.map_or(term.span().start, |span| span.end),
        end: end.map_or(term.span().end, |span| span.start),
    };
    Some((room, before.iter().rev().take_while(is_number).count()))
}

fn outer_first(span: &Span) -> (u32, Reverse<u32>) {
    (span.start, Reverse(span.end))
}

pub fn is_spelled(span: &Span) -> bool {
    span.start < span.end
}

fn distinct(names: impl IntoIterator<Item = Symbol>) -> Vec<Name> {
    let mut seen: FxHashSet<Symbol> = FxHashSet::default();
    names.into_iter().filter(|name| seen.insert(*name)).map(|name| name.text().into()).collect()
}

//! A program's statements, loops, tests and assignments, as the roles of its forms show them.

mod data;
mod functions;
mod jumps;
mod roles;

pub use roles::Roles;

use crate::definition::RuleId;
use crate::engine::Engine;
use crate::semantics::{Assignment, Conditional, Flow, Loop, Name};
use crate::syntax::Span;
use crate::term::{FormId, Symbol, Term};
use roles::Choice;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Default)]
struct Statements {
    in_order: Vec<Span>,
    /// Those that are only a number, by the term that holds them and which of its operands they are.
    numbers: FxHashMap<(Span, usize), Span>,
    /// Each sequence with its first part, in order.
    first_parts: Vec<(Span, Span)>,
}

struct Function {
    name: Name,
    definition: Span,
    body: Span,
}

/// For each name that is indexed, the variables in its first index and those in its second.
pub type Subscripts = FxHashMap<Symbol, [Vec<Symbol>; 2]>;

pub struct Outline {
    engine: Rc<Engine>,
    program: Term,
    /// The roles of each form are worked out when they are first asked for.
    roles: Vec<OnceCell<Roles>>,
    /// The form of each test, by where it stands.
    tests: OnceCell<FxHashMap<Span, FormId>>,
    pub loops: Vec<Loop>,
    loop_terms: Vec<(Term, OnceCell<bool>)>,
    loop_indices: FxHashMap<Span, usize>,
    /// Where the program's numbers stand, in order.
    numbers: Vec<Span>,
    statements: OnceCell<Statements>,
    variables: OnceCell<Vec<Name>>,
    globals: OnceCell<BTreeSet<Name>>,
    subscripts: OnceCell<Subscripts>,
    functions: OnceCell<Vec<Function>>,
}

impl Outline {
    pub fn new(engine: &Engine, program: &Term, numbers: Vec<Span>) -> Outline {
        let definition = &engine.definition;
        let mut outline = Outline {
            engine: engine.share(),
            program: program.clone(),
            roles: definition.grammar.forms.iter().map(|_| OnceCell::new()).collect(),
            tests: OnceCell::new(),
            loops: Vec::new(),
            loop_terms: Vec::new(),
            loop_indices: FxHashMap::default(),
            numbers,
            statements: OnceCell::new(),
            variables: OnceCell::new(),
            globals: OnceCell::new(),
            subscripts: OnceCell::new(),
            functions: OnceCell::new(),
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
        Some(self.roles_of(term.form()?))
    }

    #[inline]
    fn roles_of(&self, form: FormId) -> &Roles {
        self.roles[usize::from(form.0)].get_or_init(|| Roles::of(&self.engine, form))
    }

    /// How a term chooses, if it is a test. Where `skip` is `false`, `and` and a test with one branch have the same
    /// rules, so a connective counts as a test only if its branch is there for what it does.
    fn choice(&self, term: &Term) -> Option<&Choice> {
        self.roles(term)?.choice.as_ref().filter(|choice| {
            let branch: Option<usize> = choice.if_true.or(choice.if_false);
            !choice.is_connective
                || branch
                    .and_then(|it| self.roles(&term.kids()[it]))
                    .is_some_and(|it| it.is_command)
        })
    }

    fn bodies(&self, term: &Term) -> &[usize] {
        let is_no_connective =
            |roles: &&Roles| roles.choice.is_none() || self.choice(term).is_some();
        self.roles(term).filter(is_no_connective).map_or(&[], |roles| &roles.bodies)
    }

    /// The test of the program that a term is, or was rewritten from, if this rule makes its choice.
    pub fn choice_by(&self, term: &Term, rule: RuleId) -> Option<(FormId, &Choice)> {
        let tests = self.tests.get_or_init(|| {
            let tests = self.program.preorder().filter(|term| self.choice(term).is_some());
            tests.filter_map(|term| Some((term.span(), term.form()?))).collect()
        });
        let form: FormId = *tests.get(&term.span())?;
        Some((form, self.roles_of(form).choice.as_ref().filter(|it| it.is_made_by(rule))?))
    }

    pub fn condition<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        term.kids().get(self.roles(term)?.condition?)
    }

    fn condition_span(&self, term: &Term) -> Span {
        let tested = || match self.choice(term)?.condition[..] {
            [only] => Some(term.kids()[only].span()),
            [first, .., last] => Some(Span {
                end: self.operand_span(term, last).end,
                ..self.operand_span(term, first)
            }),
            [] => None,
        };
        // Of a `for`, it is all that comes before the body.
        let head = || {
            let roles = self.roles(term).filter(|roles| roles.is_counting)?;
            let (start, end) = (term.span().start, term.kids()[*roles.bodies.last()?].span().start);
            Some(Span { start, end }).filter(is_spelled)
        };
        tested().filter(is_spelled).or_else(head).unwrap_or(term.span())
    }

    /// Which loop this is, or was unfolded from.
    #[inline]
    pub fn loop_at(&self, span: Span) -> Option<usize> {
        self.loop_indices.get(&span).copied()
    }

    /// Which loop a redex of this form unfolds, if it is one.
    #[inline]
    pub fn loop_unfolded(&self, form: FormId, span: Span) -> Option<usize> {
        self.roles_of(form).is_loop.then(|| self.loop_at(span)).flatten()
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

    /// Where an operand of the term at `holder` stands, if it is a statement that is only a number.
    pub fn number_statement(&self, holder: Span, operand: usize) -> Option<Span> {
        self.found_statements().numbers.get(&(holder, operand)).copied()
    }

    fn found_statements(&self) -> &Statements {
        self.statements.get_or_init(|| self.find_statements())
    }

    /// Those of a declared sort. Without one: the parts of sequences, branches and bodies, or in a language with no
    /// sequences, forms such as `let` and `if`.
    fn find_statements(&self) -> Statements {
        let (declared, signature) = (&self.engine.definition.statements, &self.engine.signature);
        let has_sequences: bool = declared.is_empty() && roles::has_sequences(&self.engine);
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
            let bodies: &[usize] = self.bodies(term);
            if self.roles(term).is_some_and(|roles| roles.is_sequence) {
                let first: Span = self.number_span(term, 0).unwrap_or(term.kids()[0].span());
                found.first_parts.push((term.span(), first));
            }
            for (operand, kid) in term.kids().iter().enumerate() {
                let is_body: bool = bodies.contains(&operand);
                if is_statement(kid, is_body) {
                    // A run is seen to come to a number only where it heads a sequence, or a test chooses it.
                    let is_seen = |roles: &Roles| {
                        roles.is_sequence || roles.is_loop || roles.choice.is_some()
                    };
                    let number: Option<Span> = self
                        .number_span(term, operand)
                        .filter(|_| self.roles(term).is_some_and(is_seen));
                    found.in_order.push(number.unwrap_or(kid.span()));
                    (found.numbers).extend(is_body.then_some((term.span(), operand)).zip(number));
                }
            }
        }
        found.in_order.retain(is_spelled);
        found.in_order.sort_by_key(outer_first);
        found.in_order.dedup();
        found.first_parts.sort_by_key(|(sequence, _)| outer_first(sequence));
        found
    }

    /// The first part of the sequence that the program has there.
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
    fn assigned(&self, term: &Term) -> Vec<Symbol> {
        self.roles(term).map_or_else(Vec::new, |roles| roles.assigned(&self.engine, term))
    }

    pub fn loop_changes(&self, index: usize) -> Vec<Name> {
        distinct(self.loop_term(index).preorder().flat_map(|term| self.assigned(term)))
    }

    pub fn loop_reads(&self, index: usize) -> Vec<Name> {
        let term: &Term = self.loop_term(index);
        let operands = self.choice(term).into_iter().flat_map(|choice| &choice.condition);
        distinct(operands.flat_map(|&operand| term.kids()[operand].names()))
    }

    /// Only a loop of plain assignments, tests and operators is judged: any other form might write, or leave it.
    pub fn loop_is_stalled(&self, index: usize) -> bool {
        *self.loop_terms[index].1.get_or_init(|| {
            let is_plain = |term: &Term| {
                self.roles(term).is_none_or(|roles| roles.is_plain(&self.engine, term))
            };
            let (reads, changes) = (self.loop_reads(index), self.loop_changes(index));
            !reads.is_empty()
                && !reads.iter().any(|name| changes.contains(name))
                && self.loop_term(index).preorder().all(is_plain)
                && roles::only_forms_write(&self.engine)
        })
    }

    pub fn flow(&self) -> Flow {
        let mut flow: Flow = Flow::default();
        // For each name, the constructs that bind it, each with a scope.
        let mut declarations: FxHashMap<Symbol, Vec<(Span, Span)>> = FxHashMap::default();
        for term in self.program.preorder().filter(|term| is_spelled(&term.span())) {
            let (span, Some(form)) = (term.span(), term.form()) else {
                continue;
            };
            let (roles, binders) = (self.roles_of(form), self.engine.signature.binders(form));
            for binder in binders {
                for name in binder.names_among(term.kids()) {
                    let scopes = binder.scopes.iter().map(|&it| extent(&term.kids()[it]));
                    let all = scopes.chain([term.kids()[binder.names].span()]);
                    declarations.entry(name).or_default().extend(all.map(|scope| (span, scope)));
                }
            }
            for name in self.assigned(term) {
                let mut binding = declarations.get(&name).into_iter().flatten();
                let declaration = binding.rfind(|(own, scope)| *own == span || scope.holds(span));
                let (variable, declaration) = (name.text().into(), declaration.map(|it| it.0));
                flow.assignments.push(Assignment { variable, span, declaration });
            }
            if roles.defines || (!binders.is_empty() && self.engine.is_datum(term)) {
                flow.functions.push(span);
            } else if !roles.is_plain(&self.engine, term) {
                flow.opaque.push(span);
                flow.returns.extend(self.engine.returns(form).then_some(span));
            }
            if let Some(choice) = self.choice(term) {
                let part = |truth: bool| {
                    Some(self.operand_span(term, choice.branch(truth)?)).filter(is_spelled)
                };
                flow.conditionals.push(Conditional {
                    span,
                    condition: self.condition_span(term),
                    if_true: part(true),
                    if_false: part(false),
                });
            }
        }
        flow
    }
}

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

//! Sees a configuration as an abstract machine's registers and stacks, by the sorts of its parts.

use super::RuleMachine;
use super::explain::Printer;
use super::stand_ins::StandIns;
use crate::definition::{FormKind, RelationId, Rule, Schema, VariableId};
use crate::engine::{Derivation, Engine, Goal, variables_in};
use crate::semantics::{AbstractMachine, Doc, Print, Register, Token};
use crate::syntax::Class;
use crate::term::{Sequence, Shape, SortId, Term, Terms};

/// How far down a stack is searched for the part that a step has left alone.
const DEEPEST: usize = 64;

/// Whether a run that starts at `first` is an abstract machine's: it has a stack, and each step is an axiom's.
pub(super) fn is_abstract_machine(engine: &Engine, first: &Goal) -> bool {
    let mut rules = engine.definition.rules.iter().enumerate();
    let parts: Vec<Part> = parts(engine, first);
    parts.iter().any(|part| stack_of(engine, part.sort).is_some())
        && parts.iter().filter(|part| part.term.as_map().is_none()).count() > 1
        && !rules
            .any(|(id, it)| it.conclusion.relation == first.relation && engine.looks_inside(id))
}

struct Part<'t> {
    term: &'t Term,
    sort: SortId,
    slot: usize,
    /// Its place in a form that only puts the configuration together, as `k ▷ e` does.
    operand: Option<usize>,
}

impl Part<'_> {
    fn pattern<'s>(&self, inputs: &'s [Schema]) -> Option<&'s Schema> {
        match (&inputs[self.slot], self.operand) {
            (whole, None) => Some(whole),
            (Schema::Form(_, operands), Some(operand)) => operands.get(operand),
            _ => None,
        }
    }
}

fn parts<'t>(engine: &Engine, goal: &'t Goal) -> Vec<Part<'t>> {
    let sorts: &[SortId] = &engine.definition.relations[goal.relation].signatures[0].inputs;
    let mut parts: Vec<Part> = Vec::new();
    for (slot, (term, &sort)) in goal.inputs.iter().zip(sorts).enumerate() {
        let is_wrapping: bool = engine.is_configuration(term) && stack_of(engine, sort).is_none();
        let mut productions = engine.definition.grammar.productions.iter().filter(|_| is_wrapping);
        let operands: Option<&Vec<SortId>> = productions.find_map(|it| match &it.shape {
            Shape::Form(form, sorts) if Some(*form) == term.form() && it.sort == sort => {
                Some(sorts)
            }
            _ => None,
        });
        match operands {
            Some(sorts) => {
                parts.extend(term.kids().iter().zip(sorts).enumerate().map(
                    |(operand, (term, &sort))| Part { term, sort, slot, operand: Some(operand) },
                ))
            }
            None => parts.push(Part { term, sort, slot, operand: None }),
        }
    }
    parts
}

fn stack_of(engine: &Engine, sort: SortId) -> Option<&Sequence> {
    engine.definition.grammar.sequence(sort).filter(|it| !it.is_unordered)
}

/// A stack, and then what is left as each item is taken off it.
fn rests<'t>(stack: &'t Sequence, term: &'t Term) -> impl Iterator<Item = &'t Term> {
    let top: &Term = term.kids().first().filter(|_| stack.wrapper.is_some()).unwrap_or(term);
    std::iter::successors(Some(top), |cell| {
        cell.form().filter(|it| stack.links.contains(it)).map(|_| stack.split(cell.kids()).1)
    })
}

/// The same for a pattern.
fn rest_patterns<'s>(stack: &'s Sequence, pattern: &'s Schema) -> impl Iterator<Item = &'s Schema> {
    let top: &Schema = match pattern {
        Schema::Form(form, inner) if Some(*form) == stack.wrapper => &inner[0],
        _ => pattern,
    };
    std::iter::successors(Some(top), |cell| match cell {
        Schema::Form(form, operands) if stack.links.contains(form) => Some(stack.split(operands).1),
        _ => None,
    })
}

fn letter(text: impl Into<String>) -> Doc {
    Doc::of(Class::Elision, text.into())
}

/// What a cell adds to the rest of its stack. Where the rest stands inside it, as in `arg(e, k)`, that is a letter.
fn item(printer: &Printer, stack: &Sequence, cell: &Term, sort: SortId, print: Print) -> Doc {
    let (form, (parts, _)) = (cell.form().expect("a cell has a form"), stack.split(cell.kids()));
    let declared = &printer.engine.definition.grammar.forms[usize::from(form.0)];
    let is_infix: bool = matches!(declared.key.split(' ').collect::<Vec<_>>()[..], ["_", _, "_"]);
    if is_infix || declared.kind == FormKind::ListCell {
        return printer.doc(&parts[0], &[], print);
    }
    let mut stand_ins = StandIns::default();
    let rest: Term = stand_ins.term_for(letter(printer.root(sort)));
    let kids: Vec<Term> = stack.linked(parts.iter().cloned(), rest);
    let mut doc: Doc = printer.doc(&printer.engine.node(form, &kids), &[], print);
    let words: Vec<usize> =
        (0..doc.tokens.len()).filter(|&at| matches!(doc.tokens[at], Token::Word(..))).collect();
    let is_rest = |at: usize| StandIns::is_one(&doc.tokens[at]);
    let is_sign = |at: usize| match &doc.tokens[at] {
        Token::Word(_, word) => {
            !word.contains(|it: char| it.is_alphanumeric() || "()[]⟨⟩".contains(it))
        }
        _ => false,
    };
    let dropped = match words[..] {
        [.., kept, sign, rest] if is_rest(rest) && is_sign(sign) => kept + 1..rest + 1,
        [rest, sign, kept, ..] if is_rest(rest) && is_sign(sign) => rest..kept,
        _ => 0..0,
    };
    let is_text = |token: &Token| matches!(token, Token::Word(..) | Token::Space | Token::Break);
    let kept =
        doc.tokens.drain(..).enumerate().filter(|(at, it)| !dropped.contains(at) || !is_text(it));
    let tokens: Vec<Token> = kept.map(|(_, token)| token).collect();
    stand_ins.spliced(Doc { tokens })
}

impl AbstractMachine for RuleMachine {
    fn registers(&self, most: usize, pushed: &[usize], print: Print) -> Vec<Register> {
        let (engine, printer, state) = (&self.program.engine, &self.program.printer, self.state());
        let rule: Option<&Rule> =
            state.step(&self.program).map(|it| &engine.definition.rules[it.rule]);
        let register = |(index, part): (usize, Part)| {
            let (letter, pushed) = (printer.root(part.sort), pushed.get(index).map_or(0, |it| *it));
            let Some(stack) = stack_of(engine, part.sort) else {
                return Register {
                    letter,
                    is_stack: false,
                    items: vec![printer.doc(part.term, &[], print)],
                    has_more: false,
                    taken: usize::from(rule.is_some()),
                    pushed,
                };
            };
            let cells = rests(stack, part.term).filter(|it| !it.kids().is_empty());
            let cells: Vec<&Term> = cells.take(most + 1).collect();
            let pattern = rule.and_then(|rule| part.pattern(&rule.conclusion.inputs));
            let items =
                cells.iter().take(most).map(|it| item(printer, stack, it, part.sort, print));
            Register {
                letter,
                is_stack: true,
                items: items.collect(),
                has_more: cells.len() > most,
                taken: pattern.map_or(0, |it| rest_patterns(stack, it).count() - 1),
                pushed,
            }
        };
        let parts = parts(engine, &state.focus.goal).into_iter();
        parts.filter(|part| part.term.as_map().is_none()).enumerate().map(register).collect()
    }

    fn pushes(&self) -> Vec<usize> {
        let (engine, state) = (&self.program.engine, self.state());
        let Some(step) = state.step(&self.program) else { return Vec::new() };
        let (now, next): (Goal, Goal) = (engine.goal_of(step), engine.after(step));
        let before: Vec<Part> = parts(engine, &now);
        let pushed = |(index, part): (usize, Part)| {
            let Some(before) = before.get(index).map(|it| it.term) else { return 0 };
            let Some(stack) = stack_of(engine, part.sort) else {
                return usize::from(before != part.term);
            };
            let is_new =
                |cell: &&Term| !rests(stack, before).take(DEEPEST).any(|it| it.is_same(cell));
            let cells = rests(stack, part.term).filter(|it| !it.kids().is_empty());
            cells.take(DEEPEST).take_while(is_new).count()
        };
        let after = parts(engine, &next).into_iter().enumerate();
        after.filter(|(_, part)| part.term.as_map().is_none()).map(pushed).collect()
    }

    fn lettered(&self) -> Doc {
        let (engine, printer, state) = (&self.program.engine, &self.program.printer, self.state());
        let (goal, mut stand_ins) = (&state.focus.goal, StandIns::default());
        let mut inputs: Terms = goal.inputs.clone();
        for part in parts(engine, goal) {
            let name: Term = stand_ins.term_for(letter(printer.root(part.sort)));
            inputs[part.slot] = match part.operand {
                Some(operand) => with_kid(engine, &inputs[part.slot], operand, name),
                None => name,
            };
        }
        stand_ins.spliced(whole(printer, goal.relation, inputs, Print::LINE))
    }

    fn transition(&self, print: Print) -> Option<(Doc, Doc)> {
        let (engine, printer, state) = (&self.program.engine, &self.program.printer, self.state());
        let step: &Derivation = state.step(&self.program)?;
        let (rule, goal): (&Rule, Goal) =
            (&engine.definition.rules[step.rule], engine.goal_of(step));
        let left_alone = |part: &Part| {
            let pattern: &Schema = part.pattern(&rule.conclusion.inputs)?;
            let stack: Option<&Sequence> = stack_of(engine, part.sort);
            let (pattern, term) = match stack {
                Some(stack) => rest_patterns(stack, pattern).zip(rests(stack, part.term)).last()?,
                None => part.term.as_map().map(|_| (pattern, part.term))?,
            };
            let Schema::Variable(id) = *pattern else { return None };
            Some(LeftAlone { id, term: term.clone(), stack })
        };
        let kept: Vec<LeftAlone> = parts(engine, &goal).iter().filter_map(left_alone).collect();
        let mut lettering =
            Lettering { printer, rule, kept, print, stand_ins: StandIns::default() };
        let mut side = |schemas: &[Schema], terms: &[Term]| {
            let inputs = schemas.iter().zip(terms).map(|(it, term)| lettering.term(it, term));
            let doc: Doc = whole(printer, goal.relation, inputs.collect(), print);
            lettering.stand_ins.spliced(doc)
        };
        let before: Doc = side(&rule.conclusion.inputs, &step.inputs);
        Some((before, side(&engine.schemas_after(&rule.conclusion), &engine.after(step).inputs)))
    }
}

fn whole(printer: &Printer, relation: RelationId, inputs: Terms, print: Print) -> Doc {
    let goal = Goal { relation, inputs };
    printer.configuration(&goal, &[], print).unwrap_or_else(|| printer.term(&goal, &[], print))
}

fn with_kid(engine: &Engine, parent: &Term, operand: usize, kid: Term) -> Term {
    let mut kids: Vec<Term> = parent.kids().to_vec();
    kids[operand] = kid;
    engine.node(parent.form().expect("only a form has operands"), &kids)
}

/// A map or the rest of a stack, which a rule names and does not look into.
struct LeftAlone<'e> {
    id: VariableId,
    term: Term,
    stack: Option<&'e Sequence>,
}

/// Puts a rule's letters back in the two sides of a step by it.
struct Lettering<'e> {
    printer: &'e Printer,
    rule: &'e Rule,
    kept: Vec<LeftAlone<'e>>,
    print: Print,
    stand_ins: StandIns,
}

impl Lettering<'_> {
    fn term(&mut self, schema: &Schema, term: &Term) -> Term {
        let (printer, rule) = (self.printer, self.rule);
        let is_named = |it: &&LeftAlone| variables_in(schema).any(|id| id == it.id);
        let named = |it: &LeftAlone| letter(&rule.variables[it.id].name);
        let (doc, above): (Doc, Vec<&Term>) = match (schema, self.kept.iter().find(is_named)) {
            (Schema::Form(form, operands), Some(_)) if term.form() == Some(*form) => {
                let kids = operands.iter().zip(term.kids()).map(|(it, kid)| self.term(it, kid));
                return printer.engine.node(*form, &kids.collect::<Vec<Term>>());
            }
            (Schema::Variable(_), Some(kept)) => (named(kept), Vec::new()),
            (Schema::Computed(computation, operands), Some(kept))
                if computation.is_update() && operands[0] == Schema::Variable(kept.id) =>
            {
                (self.updated(named(kept), &kept.term, term), Vec::new())
            }
            // A function such as `c₁ ++ c` may put any number of items on the rest.
            (Schema::Computed(..), Some(kept @ LeftAlone { stack: Some(stack), .. }))
                if stack.wrapper.is_none()
                    && let Some(depth) =
                        rests(stack, term).take(DEEPEST).position(|it| it.is_same(&kept.term)) =>
            {
                (named(kept), rests(stack, term).take(depth).collect())
            }
            _ => return term.clone(),
        };
        let is_rest_first = |it: &LeftAlone| it.stack.is_some_and(|stack| stack.is_rest_first);
        let is_rest_first: bool = self.kept.iter().find(is_named).is_some_and(is_rest_first);
        above.into_iter().rfold(self.stand_ins.term_for(doc), |rest, cell| {
            let operand: usize = if is_rest_first { 0 } else { cell.kids().len() - 1 };
            with_kid(&printer.engine, cell, operand, rest)
        })
    }

    /// As in `σ[x ↦ 3]`.
    fn updated(&self, mut doc: Doc, before: &Term, after: &Term) -> Doc {
        let Some((before, after)) = before.as_map().zip(after.as_map()) else { return doc };
        let part = |term: &Term| self.printer.doc(term, &[], self.print);
        for key in after.differences(before) {
            let value: Doc = after.get(&key).map(|entry| part(&entry.value)).unwrap_or_default();
            let entry: Doc = Doc::spaced([part(&key), Doc::of(Class::Punctuation, "↦"), value]);
            doc.word(Class::Punctuation, "[").append(entry).word(Class::Punctuation, "]");
        }
        doc
    }
}

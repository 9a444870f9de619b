//! Why the solver says no: the two things that clash, and the part of the goal that each came from.

use super::misses::NO_RULE;
use super::printer::{BRIEF, Printer};
use crate::definition::{Condition, Rule, Schema};
use crate::engine::Goal;
use crate::semantics::{Derivation, Stuck, StuckKind};
use crate::solver::{Event, Fault, Open, Record, UnknownNames};
use crate::syntax::Span;
use crate::term::{Term, Terms};

/// A record that ends in a failure, read as of its end.
struct Reading<'r> {
    printer: &'r Printer,
    record: &'r Record,
    names: &'r mut UnknownNames,
    /// The node that failed.
    node: usize,
}

impl Printer {
    /// `fallback` is the place to blame if the term at fault stands nowhere in the source.
    pub fn underivable(&self, record: &Record, names: &mut UnknownNames, fallback: Span) -> Stuck {
        let last = record.steps.last().expect("a refutation has a step");
        let Event::Failed(premise, fault) = last.event else {
            unreachable!("a refutation ends in a failure")
        };
        let mut reading = Reading { printer: self, record, names, node: last.node };
        let rule = record
            .rule_at(last.node)
            .map(|(id, values)| (&self.engine.definition.rules[id], values));
        let condition: Option<String> =
            rule.zip(premise).map(|((rule, values), at)| reading.premise(rule, values, at));
        let asked: String = reading.judgement(last.node, record.nodes[last.node].asked);
        let unbound: Option<String> =
            rule.and_then(|(rule, values)| reading.unbound(rule, values, premise));
        let (kind, message): (StuckKind, String) = match (fault, &condition) {
            (Fault::Clash { found, wanted }, _) => (StuckKind::Type, reading.clash(found, wanted)),
            (Fault::Occurs { unknown, term }, _) => {
                (StuckKind::Type, reading.occurs(unknown, term))
            }
            (Fault::Sort { term, sort }, _) => {
                (StuckKind::Type, format!("`{}` is not {}", reading.text(term), self.sort(sort)))
            }
            (Fault::Condition, _) if let Some(name) = unbound => {
                (StuckKind::UnboundVariable, format!("the context has no entry for `{name}`"))
            }
            (Fault::Condition, Some(condition)) => {
                (StuckKind::NoRule, format!("`{condition}` does not hold"))
            }
            (Fault::Condition | Fault::NoRule, _) => {
                (StuckKind::NoRule, format!("no rule derives `{asked}`"))
            }
        };
        let place: String = match (rule, &condition) {
            (Some((rule, _)), Some(condition)) => format!(
                "{} is to give `{asked}`, and its premise `{condition}` cannot hold",
                rule.shown.name
            ),
            (Some((rule, _)), None) => format!("{} cannot give `{asked}`", rule.shown.name),
            (None, _) => format!("the derivation needs `{asked}`"),
        };
        let spans = reading.way_down(last.node).filter_map(|it| Some(reading.subject(it)?.span()));
        let span: Span = spans.into_iter().find(|it| it.start < it.end).unwrap_or(fallback);
        let (span, message, closest) = match record.is_only_way {
            true => (span, message, vec![place]),
            false => {
                let whole: String = format!("no rule derives `{}`", reading.judgement(0, 0));
                let furthest =
                    (message != whole).then(|| format!("in the one that got furthest, {message}"));
                (
                    fallback,
                    whole,
                    ["every way to apply the rules has been tried".to_owned()]
                        .into_iter()
                        .chain(furthest)
                        .collect(),
                )
            }
        };
        let rule = rule.map_or(&NO_RULE, |it| it.0.shown);
        Stuck {
            kind,
            span,
            rule,
            premise: condition.unwrap_or(asked),
            message,
            hint: None,
            closest,
        }
    }

    /// The tree of a refutation, as far as it got. It is just its root if its judgements have more than `most` symbols.
    pub fn failed_inference(
        &self,
        record: &Record,
        names: &mut UnknownNames,
        stuck: &Stuck,
        most: u64,
    ) -> Derivation {
        let failed: usize = record.steps.last().map_or(0, |it| it.node);
        let mut reading = Reading { printer: self, record, names, node: failed };
        let open: Vec<usize> = reading.way_down(failed).collect();
        let (mut shown, mut total): (Vec<Derivation>, u64) = (Vec::new(), 0);
        for (at, node) in record.nodes.iter().enumerate() {
            let (goal, results) = reading.slots(at, record.steps.len());
            total += goal.inputs.iter().chain(&results).map(|it| u64::from(it.size())).sum::<u64>();
            if at > 0 && (total > most || !record.is_only_way) {
                shown.truncate(1);
                break;
            }
            let complete: bool = !open.contains(&at);
            shown.push(Derivation {
                rule: record
                    .rule_at(at)
                    .filter(|_| record.is_only_way)
                    .map_or(&NO_RULE, |it| self.engine.definition.rules[it.0].shown),
                judgement: self.judgement(
                    node.relation,
                    &goal.inputs,
                    complete.then_some(&results[..]),
                ),
                premises: Vec::new(),
                goes_on: false,
                conditions: Vec::new(),
                places: Vec::new(),
                complete,
                failed_premise: None,
            });
        }
        let blamed: usize = if failed < shown.len() { failed } else { 0 };
        shown[blamed].failed_premise = Some(stuck.message.clone());
        loop {
            let last: Derivation = shown.pop().expect("the root is there until it is returned");
            let Some(parent) = record.nodes[shown.len()].parent else { return last };
            shown[parent].premises.insert(0, last);
        }
    }
}

impl<'r> Reading<'r> {
    fn term_at(&mut self, term: Open, steps: usize) -> Term {
        self.record.term_at(term, steps, &mut |it| self.names.constant(it))
    }

    fn term(&mut self, term: Open) -> Term {
        self.term_at(term, self.record.steps.len())
    }

    fn text(&mut self, term: Open) -> String {
        self.printer.brief(&self.term(term))
    }

    fn slots(&mut self, node: usize, steps: usize) -> (Goal, Terms) {
        let node = &self.record.nodes[node];
        let mut inputs: Terms = node.slots.iter().map(|&it| self.term_at(it, steps)).collect();
        let count: usize =
            self.printer.engine.definition.relations[node.relation].signatures[0].inputs.len();
        let results: Terms = inputs.drain(count..).collect();
        (Goal { relation: node.relation, inputs }, results)
    }

    fn judgement(&mut self, node: usize, steps: usize) -> String {
        let (goal, results) = self.slots(node, steps);
        self.printer.judgement_text(&goal, &results, BRIEF).to_string()
    }

    /// A node, and each below it down to the goal.
    fn way_down(&self, node: usize) -> impl Iterator<Item = usize> + use<'r> {
        let record: &Record = self.record;
        std::iter::successors(Some(node), |&it| record.nodes[it].parent)
    }

    /// It names no unknown, since the term is only asked about.
    fn subject(&self, node: usize) -> Option<Term> {
        let node = &self.record.nodes[node];
        let slot: usize = self.printer.engine.subject_address(node.relation)?.slot;
        Some(
            self.record
                .term_at(node.slots[slot], self.record.steps.len(), &mut |_| Term::unknown("?")),
        )
    }

    fn premise(&mut self, rule: &Rule, values: Open, at: usize) -> String {
        let used = crate::engine::variables_of(&rule.premises[at].condition);
        let value = |id| {
            let is_solved: bool =
                used.contains(&id) && self.record.solution(values.variable(id)).is_some();
            is_solved.then(|| self.term(values.variable(id)))
        };
        let bindings: Vec<Option<Term>> = (0..rule.variables.len()).map(value).collect();
        self.printer.premise(rule, &rule.premises[at], &bindings, BRIEF).to_string()
    }

    /// The key, if what failed is a lookup.
    fn unbound(&mut self, rule: &Rule, values: Open, premise: Option<usize>) -> Option<String> {
        use crate::definition::Computation::Lookup;
        let key_of = |schema: &Schema| match schema {
            Schema::Computed(Lookup, operands) => Some(operands[1].clone()),
            _ => None,
        };
        let key: Schema = match premise.map(|at| &rule.premises[at].condition) {
            Some(Condition::Entry { key, value: Some(_), .. }) => key.clone(),
            Some(Condition::Match { pattern, value }) => {
                key_of(value).or_else(|| key_of(pattern))?
            }
            Some(_) => return None,
            None => rule.conclusion.results.iter().find_map(key_of)?,
        };
        let Schema::Variable(id) = key else { return None };
        self.term(values.variable(id)).as_name().map(|it| it.text().to_owned())
    }

    /// The entry of the failed node's context that holds a term, with the way down to that.
    fn holder(&self, part: Open) -> Option<(Open, Open, Vec<usize>)> {
        let entries =
            self.record.nodes[self.node].slots.iter().flat_map(|&it| self.record.entries(it));
        entries
            .into_iter()
            .find_map(|(key, value)| Some((key, value, self.record.path(value, part)?)))
    }

    /// The least term around a node's that uses a name, and is more than the name.
    fn use_of(&self, name: &Term, node: usize) -> Option<String> {
        let mut subjects = self.way_down(node).filter_map(|it| self.subject(it));
        let found = subjects
            .find(|it| it != name && name.as_name().is_some_and(|name| it.has_free(name)))?;
        Some(self.printer.brief(&found))
    }

    fn source_of(&self, part: Open) -> String {
        match self.record.maker(part).and_then(|it| self.subject(it)) {
            Some(subject) => format!("`{}`", self.printer.brief(&subject)),
            None => "the goal".to_owned(),
        }
    }

    fn with_part(&self, whole: &Term, path: &[usize], part: Term) -> Term {
        match (whole, path) {
            (Term::Node(node), [first, rest @ ..]) if *first < node.kids().len() => {
                let kid: Term =
                    crate::term::deep(|| self.with_part(&node.kids()[*first], rest, part));
                self.printer.engine.signature.with_kid(node, *first, kid)
            }
            _ => part,
        }
    }

    fn clash(&mut self, found: Open, wanted: Open) -> String {
        let of_entry = [(found, wanted), (wanted, found)].into_iter().find_map(|(held, other)| {
            let (key, value, path) = self.holder(held)?;
            let name: Term = self.term(key);
            let [first, second] =
                [held, other].map(|it| self.use_of(&name, self.record.maker(it)?));
            let (first, second) = first.zip(second).filter(|(first, second)| first != second)?;
            let (own, other) = (self.term(value), self.term(other));
            // The second use asks nothing of the unknowns of the first.
            let alike: Term =
                self.record.term_at(value, self.record.steps.len(), &mut |_| self.names.another());
            let [name, other, own] =
                [name, self.with_part(&alike, &path, other), own].map(|it| self.printer.brief(&it));
            Some(format!(
                "`{name}` is `{own}` because of `{first}`, and `{other}` because of `{second}`"
            ))
        });
        of_entry.unwrap_or_else(|| {
            let [ours, theirs] = [found, wanted].map(|it| self.text(it));
            match [found, wanted].map(|it| self.source_of(it)) {
                [first, second] if first == second => format!("`{ours}` clashes with `{theirs}`"),
                [first, second] => format!("`{ours}`, which comes from {first}, clashes with `{theirs}`, which comes from {second}"),
            }
        })
    }

    fn occurs(&mut self, unknown: Open, term: Open) -> String {
        let relation =
            &self.printer.engine.definition.relations[self.record.nodes[self.node].relation];
        let is_typing: bool = relation
            .text
            .iter()
            .any(|it| matches!(it, crate::definition::Piece::Word(_, ":" | "<:")));
        let what: &str = if is_typing { "type" } else { "term" };
        format!(
            "a {what} would contain itself: `{}` would have to be `{}`",
            self.text(unknown),
            self.text(term)
        )
    }
}

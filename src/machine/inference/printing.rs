//! An inference's judgements and unknowns as they stand at a step. What that step has solved is marked as produced.

use super::steps::{Inference, Line};
use crate::definition::{Grammar, Relation, Rule, Schema, Variable};
use crate::machine::outline::is_spelled;
use crate::semantics::{Doc, Mark, Print, Token};
use crate::solver::Open;
use crate::syntax::{Class, Span};
use crate::term::{Collection, Excerpt, Item, Maker, Origin, SortId, Symbol, Term};

/// How much of a judgement to print.
#[derive(Clone, Copy)]
pub struct Detail {
    /// If present, a context keeps at most so many entries, and only those that the subject mentions.
    entries: Option<usize>,
    subject: usize,
    others: usize,
}

/// From most to least. The types are what an inference is about, so they give way last.
pub const DETAILS: [Detail; 7] = [
    Detail { entries: None, subject: 300, others: 300 },
    Detail { entries: Some(3), subject: 100, others: 100 },
    Detail { entries: Some(1), subject: 100, others: 100 },
    Detail { entries: Some(0), subject: 100, others: 100 },
    Detail { entries: Some(0), subject: 9, others: 100 },
    Detail { entries: Some(0), subject: 3, others: 100 },
    Detail { entries: Some(0), subject: 3, others: 9 },
];

impl Detail {
    pub fn of(print: Print) -> Detail {
        Detail { entries: None, subject: print.budget, others: print.budget }
    }
}

/// What stands for an unknown that no judgement shows.
const UNSEEN: &str = "?";

impl Inference {
    pub(super) fn term(&self, term: Open, step: u64) -> Term {
        self.record.term_at(term, self.taken[step as usize], &mut |unknown| {
            let name: Option<Symbol> = self.by_term.get(&unknown).map(|&it| self.unknowns[it].name);
            Term::Opaque { symbol: name.unwrap_or_else(|| Symbol::new(UNSEEN)), sort: SortId::ANY }
        })
    }

    /// Each unknown has a colour of its own, as each location has.
    fn coloured(&self, mut doc: Doc) -> Doc {
        for token in &mut doc.tokens {
            if let Token::Word(class, word) = token
                && word.starts_with('?')
                && let Some(&index) = self.by_name.get(&Symbol::new(word))
            {
                *class = Class::Location(index as u32);
            }
        }
        doc
    }

    /// `now`, marked where it differs from `before`.
    fn changed(&self, before: Option<&Term>, now: &Term, print: Print) -> Doc {
        let paths: Vec<Vec<usize>> = before.map(|it| differences(it, now)).unwrap_or_default();
        let marks: Vec<(&[usize], Mark)> =
            paths.iter().map(|it| (&it[..], Mark::Produced)).collect();
        self.coloured(self.printer.doc(now, &marks, print))
    }

    pub fn name(&self, unknown: usize) -> Doc {
        Doc::of(Class::Location(unknown as u32), self.unknowns[unknown].name.text())
    }

    pub fn value(&self, unknown: usize, step: u64, print: Print) -> Option<Doc> {
        let unknown = Some(&self.unknowns[unknown]).filter(|it| it.is_solved_at(step))?;
        let before: Term = self.term(unknown.term, step - 1);
        Some(self.changed(Some(&before), &self.term(unknown.term, step), print))
    }

    /// As in `?a = int → ?b`.
    pub fn equation(&self, unknown: usize, step: u64, print: Print) -> Doc {
        let value: Doc = self.changed(None, &self.term(self.unknowns[unknown].term, step), print);
        Doc::spaced([self.name(unknown), Doc::of(Class::Punctuation, "="), value])
    }

    /// All that one step solves.
    pub fn equations(&self, step: u64, print: Print) -> Doc {
        let mut doc = Doc::default();
        for unknown in self.solved_by(step) {
            if !doc.tokens.is_empty() {
                doc.word(Class::Punctuation, ",").push(Token::Break);
            }
            doc.append(self.equation(unknown, step, print));
        }
        doc
    }

    /// The term that a line's rules are told apart by, which is the program of a typing judgement.
    fn subject(&self, line: &Line, step: u64) -> Option<(usize, Term)> {
        let node = &self.record.nodes[line.node];
        let slot: usize = self.printer.engine.subject_address(node.relation)?.slot;
        Some((slot, self.term(node.slots[slot], step)))
    }

    pub fn about(&self, line: usize, step: u64, print: Print) -> Doc {
        let subject: Option<(usize, Term)> = self.subject(&self.lines[line], step);
        subject.map(|(_, term)| self.changed(None, &term, print)).unwrap_or_default()
    }

    /// Where the goal has the subject of a line, or else of the nearest line below it.
    pub fn span_of(&self, line: usize) -> Span {
        let below =
            std::iter::successors(Some(&self.lines[line]), |it| Some(&self.lines[it.parent?]));
        let mut spans = below.filter_map(|it| Some(self.subject(it, self.length())?.1.span()));
        spans.find(|it| is_spelled(it) && it.end <= self.span.end).unwrap_or(self.span)
    }

    pub fn claim(&self, line: usize, step: u64, detail: Detail) -> Doc {
        self.claim_in(line, step, detail, Print::WHOLE)
    }

    pub fn whole_claim(&self, line: usize, step: u64, print: Print) -> Doc {
        self.claim_in(line, step, Detail::of(print), print)
    }

    fn claim_in(&self, line: usize, step: u64, detail: Detail, print: Print) -> Doc {
        let (line, definition) = (&self.lines[line], &self.printer.engine.definition);
        if let Some((rule, values)) = line.applied.filter(|_| line.is_condition) {
            let print = Print { budget: detail.others, ..print };
            return self.condition(self.written(rule), line.premise, values, step, print);
        }
        let (node, subject) = (&self.record.nodes[line.node], self.subject(line, step));
        let relation: &Relation = &definition.relations[node.relation];
        self.printer.fill(&self.printer.spelled(&relation.text, print), |slot, is_operand| {
            let is_subject: bool = subject.as_ref().is_some_and(|it| it.0 == slot);
            let print =
                Print { budget: if is_subject { detail.subject } else { detail.others }, ..print };
            let sort: Option<&SortId> =
                relation.signatures[0].inputs.get(slot).filter(|_| !is_subject);
            let context: Option<&Collection> =
                sort.and_then(|&it| definition.grammar.collection(it));
            let at = |step: u64| {
                let term: Term = self.term(node.slots[slot], step);
                let cut =
                    context.filter(|it| it.is_keyed()).zip(detail.entries).zip(subject.as_ref());
                match cut
                    .and_then(|((context, most), it)| self.relevant(context, &term, &it.1, most))
                {
                    Some((shorter, count)) => (shorter, Some(count)),
                    None => (term, None),
                }
            };
            let ((now, kept), before) = (at(step), (line.asked < step).then(|| at(step - 1).0));
            let mut doc: Doc = self.changed(before.as_ref(), &now, print);
            match kept {
                Some(0) => return Doc::of(Class::Elision, "…"),
                Some(_) => {
                    let is_brace = |it: &Token| matches!(it, Token::Word(_, word) if word == "{");
                    let first = doc.tokens.iter().position(|it| matches!(it, Token::Word(..)));
                    let at: usize =
                        first.filter(|&at| is_brace(&doc.tokens[at])).map_or(0, |at| at + 1);
                    doc.tokens
                        .splice(at..at, [Token::Word(Class::Elision, "…,".into()), Token::Space]);
                }
                None if doc.to_string().is_empty() => return Doc::of(Class::Punctuation, "∅"),
                None => {}
            }
            self.printer.as_operand(&now, doc, is_operand, print)
        })
    }

    /// The latest `most` entries whose keys the subject has, and their number. It gives nothing if that leaves none out.
    fn relevant(
        &self,
        context: &Collection,
        term: &Term,
        subject: &Term,
        most: usize,
    ) -> Option<(Term, usize)> {
        let all: Vec<Item> = context.items(term);
        let is_used = |item: &&Item| {
            item.key().and_then(Term::as_name).is_some_and(|it| subject.has_free(it))
        };
        let mut kept: Vec<Item> = all.iter().rev().filter(is_used).take(most).copied().collect();
        kept.reverse();
        let maker = Maker {
            signature: &self.printer.engine.signature,
            span: Span::default(),
            origin: Origin::Made,
        };
        (kept.len() < all.len()).then(|| (context.of(&kept, maker), kept.len()))
    }

    /// A metavariable keeps its letter if it is a context, or while no judgement shows what it stands for.
    fn condition(&self, rule: &Rule, premise: usize, values: Open, step: u64, print: Print) -> Doc {
        let grammar: &Grammar = &self.printer.engine.definition.grammar;
        let is_seen =
            |term: &Term| !matches!(term, Term::Opaque { symbol, .. } if symbol.text() == UNSEEN);
        let value = |(id, variable): (usize, &Variable)| {
            let is_context: bool = rule.conclusion.inputs.contains(&Schema::Variable(id))
                && grammar.collection(variable.sort).is_some_and(Collection::is_keyed);
            (!is_context).then(|| self.term(values.variable(id), step)).filter(is_seen)
        };
        let bindings: Vec<Option<Term>> = rule.variables.iter().enumerate().map(value).collect();
        let doc: Doc = self.printer.premise(rule, &rule.premises[premise], &bindings, print);
        self.coloured(without_empty_binders(grammar, doc))
    }

    /// What the goal's judgement gives, as it stands at the end.
    pub fn results(&self, print: Print) -> Vec<Doc> {
        let node = &self.record.nodes[0];
        let inputs: usize =
            self.printer.engine.definition.relations[node.relation].signatures[0].inputs.len();
        node.slots[inputs..]
            .iter()
            .map(|&it| self.changed(None, &self.term(it, self.length()), print))
            .collect()
    }
}

/// The ways to the outermost parts at which two terms differ, as far in as a screen can show.
fn differences(before: &Term, now: &Term) -> Vec<Vec<usize>> {
    let [before, now] = [before, now].map(|it| Excerpt::new(it, Print::SCREEN.budget, &[]));
    let (mut found, mut pending) = (Vec::new(), vec![(0, 0, Vec::new())]);
    while let Some((old, new, path)) = pending.pop() {
        let (old, new) = (&before.parts[old], &now.parts[new]);
        if old.is_folded || new.is_folded && !matches!(old.term, Term::Opaque { .. }) {
            continue;
        } else if !old.kids.is_empty()
            && old.kids.len() == new.kids.len()
            && old.term.form() == new.term.form()
        {
            let kids = old.kids.clone().zip(new.kids.clone()).enumerate().rev();
            pending.extend(kids.map(|(at, (old, new))| (old, new, [&path[..], &[at]].concat())));
        } else if old.term != new.term {
            found.push(path);
        }
    }
    found
}

/// A scheme that binds no names is its body, but a premise's text would have it as `∀ε. τ`.
fn without_empty_binders(grammar: &Grammar, mut doc: Doc) -> Doc {
    for scheme in &grammar.schemes {
        let key: Vec<&str> = grammar.forms[usize::from(scheme.0)].key.split(' ').collect();
        let [opening, "_", closing, "_"] = key[..] else { continue };
        let words = doc.tokens.iter().enumerate().filter_map(|(at, token)| match token {
            Token::Word(_, word) => Some((at, &**word)),
            _ => None,
        });
        let words: Vec<(usize, &str)> = words.collect();
        let found =
            words.windows(4).find(|it| [it[0].1, it[1].1, it[2].1] == [opening, "ε", closing]);
        if let Some(binder) = found.map(|it| it[0].0..it[3].0) {
            let mut places = 0..;
            doc.tokens.retain(|it| {
                !places.next().is_some_and(|at| binder.contains(&at))
                    || !matches!(it, Token::Word(..) | Token::Space)
            });
        }
    }
    doc
}

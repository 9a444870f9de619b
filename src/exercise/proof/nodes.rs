//! Judges one node of a tree, against the premises as they were written.

use super::conditions::{self, Finding};
use super::fit::Fit;
use super::fitter::Task;
use super::marker::Marker;
use super::prover::{Effort, InputPosition};
use super::reading::Node;
use crate::definition::RuleId;
use crate::engine::{Goal, Halt};
use crate::exercise::naming;
use crate::exercise::setting::Setting;
use crate::exercise::setting::renaming::new_atoms;
use crate::exercise::verdict::{Mistake, MistakeKind};
use crate::semantics::Verdict;
use crate::syntax::{Diagnostic, Span};
use crate::term::Term;

pub struct Ruling {
    /// A node that is right comes with the fresh names that it draws.
    pub verdict: Verdict<Vec<Term>, Box<Mistake>, Halt>,
    /// The fit that says what its premises are asked.
    pub nearest: Option<Fit>,
}

impl Ruling {
    fn of(mistake: Option<Mistake>, nearest: Option<Fit>) -> Ruling {
        let drawn = || Verdict::Yes(nearest.as_ref().map_or(Vec::new(), |it| it.drawn.clone()));
        Ruling { verdict: mistake.map_or_else(drawn, |it| Verdict::No(Box::new(it))), nearest }
    }
}

impl<'a> Marker<'a> {
    /// The error is a node that cannot be read.
    pub(super) fn node(
        &self,
        node: &'a Node,
        goal: &Goal,
        read: InputPosition,
    ) -> Result<Ruling, Diagnostic> {
        let (setting, fitter) = (&self.sides.setting, &self.fitter);
        let task: Task = fitter.task(node, goal, read);
        if node.is_aside {
            return Ok(self.judge_without_premises(&task));
        }
        let rules: Vec<RuleId> = setting.rules_of(goal.relation).collect();
        let name: Option<&str> = node.rule.map(|span| self.drawing.text.at(span).text);
        let named: Vec<RuleId> =
            name.map_or(rules.clone(), |name| naming::meant(setting, name, &rules));
        let closest = |rules: &[RuleId]| match fitter.fit(&task, rules) {
            Verdict::Yes(fit) | Verdict::No(Some(fit)) => Some(fit),
            Verdict::No(None) | Verdict::Undecided(_) => None,
        };
        if node.claim.results.is_none() {
            // The rule beside an open result may be the one that came closest, as `derive` shows it.
            let is_unknown: bool = named.is_empty() && name.is_some_and(|name| name != "no rule");
            let nearest: Option<Fit> = read.and_then(|_| closest(&rules));
            let nearest: Option<Fit> = nearest.map(|fit| Fit { drawn: Vec::new(), ..fit });
            return Ok(Ruling::of(is_unknown.then(|| self.unknown_rule(node, &rules)), nearest));
        }
        let whole = task.whole.as_ref().filter(|_| task.is_bare());
        let own: Option<Fit> = match (fitter.fit(&task, &named), whole) {
            (Verdict::Yes(_) | Verdict::Undecided(_), Some(Verdict::No(_))) => {
                return Ok(self.judge_without_premises(&task));
            }
            (Verdict::Yes(fit), _) => {
                return Ok(Ruling::of(self.conditions(node, goal, &fit).0, Some(fit)));
            }
            (_, Some(Verdict::Yes(whole))) if named.contains(&whole.rule) => {
                return Ok(self.judge_without_premises(&task));
            }
            (Verdict::Undecided(Halt::NotShown), _)
                if matches!(task.whole, Some(Verdict::No(_))) =>
            {
                return Ok(self.judge_without_premises(&task));
            }
            (Verdict::Undecided(Halt::NotShown), Some(Verdict::Yes(whole)))
                if let [rule] = named[..] =>
            {
                let given: Vec<Option<Term>> = whole.results.iter().cloned().map(Some).collect();
                let verdict = match fitter.prover.solve(goal, &given, Some(rule), Effort::Full) {
                    Verdict::Yes(_) => Verdict::Yes(Vec::new()),
                    Verdict::No(_) => {
                        let message: String =
                            format!("no tree for this ends in {}", setting.rule(rule).name);
                        Verdict::No(Box::new(Mistake::new(
                            MistakeKind::WrongRule,
                            node.span,
                            message,
                        )))
                    }
                    Verdict::Undecided(halt) => Verdict::Undecided(halt),
                };
                return Ok(Ruling { verdict, nearest: None });
            }
            (Verdict::Undecided(_), Some(&Verdict::Undecided(halt)))
            | (Verdict::Undecided(halt), _) => {
                return Ok(Ruling { verdict: Verdict::Undecided(halt), nearest: None });
            }
            (Verdict::No(own), _) => own,
        };
        let others: Vec<RuleId> = rules.into_iter().filter(|it| !named.contains(it)).collect();
        let other: Option<Fit> = closest(&others);
        let other_is_exact: bool = other.as_ref().is_some_and(|fit| fit.faults.is_empty());
        let is_misnamed = |fit: &Fit| {
            other_is_exact
                || fit.is_stopped
                    && name.is_some()
                    && fitter.prover.needs_another(&named, goal, read)
        };
        let miscomputed = named
            .iter()
            .filter(|_| !other_is_exact)
            .find_map(|&it| self.miscomputed(node, goal, it));
        let mistake: Mistake = match own.as_ref().filter(|fit| !is_misnamed(fit)) {
            _ if let Some(mistake) = miscomputed => mistake,
            Some(fit) => self.misfit(node, goal, fit),
            None => self.wrong_rule(node, goal, &named, own.as_ref(), other.as_ref()),
        };
        // What was taken for a side condition may be the premise that is missing.
        let unread: Option<Span> = (own.as_ref())
            .filter(|_| mistake.kind == MistakeKind::MissingPremise)
            .and_then(|fit| self.conditions(node, goal, fit).1);
        match unread {
            Some(span) => Err(self.sides.no_judgement(span)),
            None => {
                Ok(Ruling::of(Some(mistake), if other_is_exact { other } else { own.or(other) }))
            }
        }
    }

    /// A judgement that has no tree of its own has only to be true.
    fn judge_without_premises(&self, task: &Task) -> Ruling {
        let setting: &Setting = &self.sides.setting;
        let verdict = match (&task.whole, &task.node.claim.results) {
            (Some(Verdict::No(other)), _) => {
                Verdict::No(Box::new(self.untrue(task, other.as_deref())))
            }
            (Some(Verdict::Undecided(halt)), _) => Verdict::Undecided(*halt),
            (_, Some(results)) if setting.makes_up_names => {
                let (parts, inputs) = (&results.stated.parts, &task.goal.inputs);
                let used: Vec<_> = inputs.iter().flat_map(Term::names).collect();
                let mut drawn: Vec<Term> = new_atoms(parts.terms.iter().chain(&parts.maps), inputs);
                drawn.retain(|it| it.as_name().is_some_and(|name| !used.contains(&name)));
                Verdict::Yes(drawn)
            }
            _ => Verdict::Yes(Vec::new()),
        };
        Ruling { verdict, nearest: None }
    }

    /// The first side condition that is wrong, and the first that cannot be checked.
    fn conditions(&self, node: &Node, goal: &Goal, fit: &Fit) -> (Option<Mistake>, Option<Span>) {
        let mut unread: Option<Span> = None;
        for (span, finding) in node
            .conditions
            .iter()
            .flat_map(|&span| conditions::check(self.sides, goal, fit, self.drawing.text.at(span)))
        {
            match finding {
                Finding::Holds => {}
                Finding::Unknown => {
                    self.notes.borrow_mut().warn(
                        span,
                        "this is read as a side condition, and cannot be checked",
                        "write it as the rule has it, or leave it out",
                    );
                    unread = unread.or(Some(span));
                }
                Finding::Wrong(message) => {
                    let mistake = Mistake {
                        part: span,
                        ..Mistake::new(MistakeKind::SideCondition, node.span, message)
                    };
                    return (Some(self.with_inference(mistake, goal, fit)), unread);
                }
            }
        }
        (None, unread)
    }
}

//! Says what kind of mistake a wrong single step is.

use super::naming;
use super::redex::{Standing, quote};
use super::setting::{self, Setting};
use super::tree::{self, Likeness, Path};
use super::verdict::{Kind, Mistake};
use super::written::Line;
use crate::lang::kernel::{Form, KernelMachine, NodeId, Term};
use crate::semantics::{
    Bindings, Datum, Machine, Options, Print, Rule, Status, StuckKind, grouped,
};

/// How far ahead to look for a line that skips steps.
const MOST_SKIPPED: usize = 10_000;

/// `line` does not follow from `before` in one step, and `before` has a step.
pub fn diagnose(setting: &Setting, before: &KernelMachine, line: &Line) -> Mistake {
    let rules: Vec<&Rule> = setting::next_rules(before);
    let mut after: KernelMachine = before.fork();
    setting::step(&mut after);
    let mut mistake: Mistake = if setting.has_term(&after, line) {
        wrong_store(setting, before, &after, line)
    } else if setting.is_at(before, line) {
        let message: &str = "this step changes nothing, and every step rewrites a redex";
        Mistake::new(Kind::NoChange, line.span, message).hinting(next_step(before))
    } else if let Some(skipped) = skipped(setting, before, line) {
        skipped
    } else {
        wrong_term(setting, before, &after, line)
    };
    mistake.expected = Some(setting.expected(&after, Some(line), &rules));
    mistake
}

/// What the next step does, as a sentence.
pub fn next_step(machine: &dyn Machine) -> Option<String> {
    let (redex, reduct) = machine.reduction(Print {
        budget: 24,
        core: false,
    })?;
    let reduct: String = match reduct.to_string() {
        gone if gone.is_empty() => "a store alone".to_owned(),
        reduct => format!("`{reduct}`"),
    };
    Some(format!(
        "{} rewrites `{redex}` to {reduct}",
        machine.rule()?.name
    ))
}

/// A line after a configuration that has no step.
pub fn no_step(machine: &KernelMachine, line: &Line) -> Mistake {
    let Status::Stuck(stuck) = machine.status() else {
        let term: Term = setting::whole_term(machine);
        let last: String = quote(machine, &term, term.root);
        let message: String = format!("the run has ended in {last}, which takes no step");
        return Mistake::new(Kind::StepFromValue, line.span, message)
            .hinting(["end the trace on the line before".to_owned()]);
    };
    let message: String = format!(
        "the configuration before is stuck, so it takes no step: {}",
        stuck.message
    );
    let closest: String = format!(
        "{} comes closest, but its premise `{}` does not hold",
        stuck.rule.name, stuck.premise
    );
    let lacks_binding: bool = stuck.kind == StuckKind::UnboundVariable;
    let ending: &str = if lacks_binding {
        "if it is meant to have no value, end the trace with `↛` or `stuck`"
    } else {
        "end the trace with `↛` or `stuck`"
    };
    Mistake {
        lacks_binding,
        ..Mistake::new(Kind::StepFromStuck, line.span, message)
    }
    .hinting([closest, ending.to_owned()])
}

/// The axioms of the steps from `from` to `line`, if it is at most `most` steps on.
pub fn way_to(
    setting: &Setting,
    from: &KernelMachine,
    line: &Line,
    most: usize,
) -> Option<Vec<&'static Rule>> {
    /// A few tens of milliseconds, however dear the steps.
    const MOST_WORK: u64 = 10_000_000;
    let mut machine: KernelMachine = from.fork();
    let mut axioms: Vec<&Rule> = Vec::new();
    while axioms.len() < most && machine.work() - from.work() < MOST_WORK {
        axioms.push(machine.rule()?);
        setting::step(&mut machine);
        if setting.is_at(&machine, line) {
            return Some(axioms);
        }
    }
    None
}

fn skipped(setting: &Setting, before: &KernelMachine, line: &Line) -> Option<Mistake> {
    let axioms: Vec<&Rule> = way_to(setting, before, line, MOST_SKIPPED)?;
    let missing: String = match axioms.len() - 1 {
        1 => "1 step is".to_owned(),
        count => format!("{} steps are", grouped(count as u64)),
    };
    let message: String = format!(
        "{missing} skipped: this line is {} steps on, by {}",
        grouped(axioms.len() as u64),
        naming::list(&axioms)
    );
    let first: Option<String> = next_step(before).map(|step| format!("first {step}"));
    Some(Mistake::new(Kind::SkippedSteps, line.span, message).hinting(first))
}

fn wrong_store(
    setting: &Setting,
    before: &KernelMachine,
    after: &KernelMachine,
    line: &Line,
) -> Mistake {
    let (old, new): (Bindings, Bindings) = (before.store(), after.store());
    let rule: &str = before.rule().map_or("", |rule| rule.name);
    let cause: String =
        match setting::differing(&old, &new).and_then(|name| new.get_key_value(&name)) {
            _ if !setting.configurations.have_bindings => "these rules have no store".to_owned(),
            _ if !setting.configurations.have_store => {
                "the environment holds the bindings around the next redex".to_owned()
            }
            Some((name, value)) => format!(
                "{rule} sets `{name}` to {} and keeps the rest",
                value.brief()
            ),
            None => format!("{rule} leaves the store as it is"),
        };
    let mut mistake: Mistake =
        store_mistake(Kind::WrongStore, &setting.store_beside(after, line), line);
    mistake.message = format!("the term is right, but {}", mistake.message);
    mistake.hinting([cause])
}

/// How the store of `line` differs from `right`.
pub fn store_mistake(kind: Kind, right: &Bindings, line: &Line) -> Mistake {
    let (written, part) = line.store.clone().unwrap_or((Bindings::new(), line.span));
    let name = setting::differing(right, &written).unwrap_or_default();
    let message: String = match (
        right.get(&name).map(Datum::brief),
        written.get(&name).map(Datum::brief),
    ) {
        (Some(right), Some(written)) => {
            format!("`{name}` should be {right} in the store, not {written}")
        }
        (Some(right), None) => format!("the store lacks `{name} ↦ {right}`"),
        (None, _) => format!("`{name}` should not be in the store here"),
    };
    Mistake {
        part,
        ..Mistake::new(kind, line.span, message)
    }
}

fn wrong_term(
    setting: &Setting,
    before: &KernelMachine,
    after: &KernelMachine,
    line: &Line,
) -> Mistake {
    let likeness: Likeness = setting.likeness();
    let (right, written): (Term, &Term) = (setting::whole_term(after), &line.term);
    let (ours, theirs) = likeness
        .difference(&right, written)
        .unwrap_or((right.root, written.root));
    let result = |message: String| Mistake {
        part: written[theirs].span,
        ..Mistake::new(Kind::WrongResult, line.span, message)
    };
    let step: String = next_step(before).unwrap_or_default();
    if likeness.but_for_grouping(&right, written) {
        let hint: &str = "`;` groups to the right, so `(a; b); c` needs its brackets, and `a; b; c` is another term";
        return result("the statements are right, but they are grouped wrongly".to_owned())
            .hinting([hint.to_owned()]);
    }
    let Some(standing) = Standing::of(before, usize::MAX) else {
        return result(step);
    };
    if let Some((path, changed)) = other_redex(setting, &standing, &right, written) {
        let message: String = standing.objection(&path);
        let mistake = Mistake::new(Kind::WrongRedex, line.span, message);
        return Mistake {
            part: written[changed].span,
            ..mistake
        }
        .hinting([format!("the redex is elsewhere: {step}")]);
    }
    let (should, is): (String, String) =
        (quote(before, &right, ours), quote(before, written, theirs));
    let place: Path = tree::path_to(&right, ours);
    if place == standing.redex {
        result(format!("{step}, not to {is}"))
    } else if place.starts_with(&standing.redex) {
        result(format!("{step}: there should be {should} in place of {is}"))
    } else {
        result(format!("there should be {should} in place of {is}")).hinting([format!(
            "{step}, and the rest of the term is copied as it stands"
        )])
    }
}

/// The part that was rewritten in place of the redex: its place, and what it has become.
fn other_redex(
    setting: &Setting,
    standing: &Standing,
    right: &Term,
    written: &Term,
) -> Option<(Path, NodeId)> {
    let likeness: Likeness = setting.likeness();
    let (before, redex): (&Term, &Path) = (&standing.term, &standing.redex);
    let is_kept_from = |term: &Term| {
        let pair = tree::at(term, redex).zip(tree::at(written, redex));
        pair.is_some_and(|(ours, theirs)| likeness.parts((term, ours), (written, theirs)))
    };
    let (old, _) = likeness.difference(before, written)?;
    let first: Path = tree::path_to(before, old);
    if is_kept_from(right) || first == *redex {
        return None;
    }
    // The first head that differs may lie deep in the part that was rewritten, as in `v; (a; b) → a; b`.
    let apart: usize = first.iter().zip(redex).take_while(|(a, b)| a == b).count();
    let mut depths = (apart + 1..=first.len()).rev().take(8);
    let stepped = depths.find(|&depth| steps_to(setting, standing, &first[..depth], written));
    let is_above: bool = apart == first.len();
    let is_beside: bool = apart < redex.len() && is_kept_from(before);
    let depth: usize = stepped.or((is_above || is_beside).then_some(first.len()))?;
    Some((first[..depth].to_vec(), tree::at(written, &first[..depth])?))
}

/// Whether the subterm at `path`, run alone, soon becomes what was written there.
fn steps_to(setting: &Setting, standing: &Standing, path: &[usize], written: &Term) -> bool {
    const SOON: usize = 20;
    let (Some(old), Some(new)) = (tree::at(&standing.term, path), tree::at(written, path)) else {
        return false;
    };
    if standing.term[old].form == Form::Value {
        return false;
    }
    let part: Term = tree::subterm(&standing.term, old);
    // Rules for statements run no expression by itself, and the default ones do.
    let by_default = || {
        let options = Options {
            rules: Vec::new(),
            ..setting.options.clone()
        };
        let default = Setting {
            options,
            notation: setting.notation.clone(),
            ..*setting
        };
        default.start(&part, Some(&standing.machine.store())).ok()
    };
    let Some(mut alone) = standing.machine.on(&part).or_else(by_default) else {
        return false;
    };
    (0..SOON).any(|_| {
        setting::step(&mut alone) && {
            let now: Term = setting::whole_term(&alone);
            setting.likeness().parts((&now, now.root), (written, new))
        }
    })
}

//! Finds the rule sets under which a wrong step would be right.

use super::naming;
use super::setting::{self, Setting};
use super::written::Line;
use crate::lang::kernel::{KernelMachine, Term};
use crate::semantics::{Language, Machine, Options};
use std::rc::Rc;

/// The other settings that the language allows, the nearest first.
fn others<'a>(setting: &Setting<'a>) -> impl Iterator<Item = Setting<'a>> {
    let (language, ours) = (setting.language, &setting.options);
    let with_rules = |rules: Vec<&'static str>| Options {
        rules,
        ..ours.clone()
    };
    let names = language.rule_sets.iter().map(|set| set.name);
    let toggled = names.clone().map(|name| {
        let kept = ours.rules.iter().copied().filter(|it| *it != name);
        with_rules(
            kept.chain((!ours.rules.contains(&name)).then_some(name))
                .collect(),
        )
    });
    let mut candidates: Vec<Options> = toggled.collect();
    candidates.push(with_rules(Vec::new()));
    candidates.extend(names.map(|name| with_rules(vec![name])));
    candidates.retain(|other| other.rules != ours.rules);
    if !ours.unset_zero {
        candidates.push(Options {
            unset_zero: true,
            ..ours.clone()
        });
    }
    let notation = Rc::clone(&setting.notation);
    candidates.into_iter().filter_map(move |options| {
        language.check(&options).ok()?;
        Some(Setting {
            language,
            configurations: language.configurations(&options).ok()?,
            options,
            notation: Rc::clone(&notation),
        })
    })
}

/// Those under which `line` follows from `before` in one step, by the rules that it names.
pub fn allowing<'a>(
    setting: &Setting<'a>,
    before: &KernelMachine,
    line: &Line,
) -> Vec<Setting<'a>> {
    let term: Term = setting::whole_term(before);
    let store = setting.configurations.have_bindings.then(|| before.store());
    let names: Vec<&str> = line.rules.iter().map(|(name, _)| name.as_str()).collect();
    let allows = |other: &Setting| {
        let Ok(mut machine) = other.start(&term, store.as_ref()) else {
            return false;
        };
        let rules = setting::next_rules(&machine);
        naming::fault(&names, &rules, &String::new, &Vec::new).is_none()
            && setting::step(&mut machine)
            && other.is_at(&machine, line)
    };
    others(setting).filter(allows).collect()
}

/// How to ask for `other`, as the end of a sentence.
pub fn flag(other: &Setting, ours: &Setting) -> String {
    match other.options.rules.as_slice() {
        rules if rules == ours.options.rules => "`--unset zero`".to_owned(),
        [] => format!(
            "the default rules, without `--rules {}`",
            ours.options.rules.join(",")
        ),
        rules => format!("`--rules {}`", rules.join(",")),
    }
}

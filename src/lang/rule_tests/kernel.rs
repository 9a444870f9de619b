//! Holds the engine against the kernel, in all that a machine can be asked.

use super::{RULE_SETS, for_programs};
use crate::lang::kernel::KernelLanguage;
use crate::load::Loaded;
use crate::semantics::{Language, Machine, Mark, Pause, Print, Program, Status, Token};
use std::cell::RefCell;
use std::collections::BTreeMap;

fn facts(program: &dyn Program, at: &dyn Machine, loaded: &Loaded) -> Vec<(&'static str, String)> {
    let slice = |span| loaded.source.slice(span);
    let marked = at
        .term(Print::WHOLE)
        .tokens
        .into_iter()
        .map(|token| match token {
            Token::Word(_, word) => word.to_string(),
            Token::Mark(Mark::Redex) => "[".to_owned(),
            Token::Mark(Mark::Produced) => "‹".to_owned(),
            Token::Mark(_) => "{".to_owned(),
            Token::EndMark => "]".to_owned(),
            Token::Space | Token::Break => " ".to_owned(),
            _ => String::new(),
        });
    let statements = program.statements().iter().enumerate();
    let starting: Vec<&str> = statements
        .filter(|(index, _)| at.starts(Some(*index)))
        .map(|(_, span)| slice(*span))
        // A number has no place in the source.
        .filter(|text| text.parse::<i128>().is_err())
        .collect();
    let status = match at.status() {
        Status::Stuck(it) => format!(
            "{:?} {:?} {} {} {} {:?}",
            it.kind, it.span, it.rule.name, it.premise, it.message, it.hint
        ),
        other => format!("{other:?}"),
    };
    vec![
        ("term", at.term(Print::JSON).to_string()),
        ("marks", marked.collect()),
        ("status", status),
        ("span", format!("{:?}", at.rule().and(at.span()).map(slice))),
        (
            "rules",
            format!(
                "{:?}",
                at.context(usize::MAX)
                    .into_iter()
                    .chain(at.rule())
                    .map(|rule| rule.name)
                    .collect::<Vec<_>>()
            ),
        ),
        (
            "reduction",
            format!(
                "{:?}",
                at.reduction(Print::JSON)
                    .map(|(a, b)| (a.to_string(), b.to_string()))
            ),
        ),
        ("store", format!("{:?}", at.store())),
        (
            "picture",
            format!(
                "{:?}",
                at.picture(50, 80)
                    .iter()
                    .filter(|row| !row.label.is_empty())
                    .collect::<Vec<_>>()
            ),
        ),
        (
            "starting",
            format!(
                "{:?}",
                at.rule()
                    .filter(|_| loaded.options.rules != ["imp"])
                    .map(|_| starting)
            ),
        ),
        (
            "unfolds",
            format!("{:?} {:?}", at.unfolds(), at.loop_condition()),
        ),
        ("loops", format!("{:?}", at.loops(10))),
        ("decides", format!("{:?}", at.decides())),
        ("discards", format!("{}", at.discards())),
        (
            "reads",
            format!(
                "{:?}",
                at.reads()
                    .iter()
                    .map(|read| format!("{read:?}"))
                    .collect::<std::collections::BTreeSet<_>>()
            ),
        ),
    ]
}

#[test]
fn the_engine_agrees_with_the_kernel_step_for_step() {
    type Faults = BTreeMap<(&'static str, &'static str), (usize, String)>;
    let faults: RefCell<Faults> = RefCell::default();
    for (language, rules) in RULE_SETS {
        for_programs(language, rules, 30, |_, loaded| {
            let kernel = KernelLanguage::of(loaded.language)
                .unwrap()
                .load(&loaded.source, &loaded.options)
                .unwrap();
            let (mut ours, mut theirs) = (loaded.program.start(), kernel.start());
            for step in 0..60 {
                let pairs = facts(&*loaded.program, &*ours, loaded)
                    .into_iter()
                    .zip(facts(&*kernel, &*theirs, loaded));
                for ((name, new), (_, old)) in pairs.filter(|(a, b)| a != b) {
                    let fault = format!(
                        "{rules} step {step} of {}\n  at {}\n  old {old}\n  new {new}",
                        loaded.source.text(),
                        ours.term(Print::JSON)
                    );
                    let faults = &mut faults.borrow_mut();
                    let (count, shortest) = faults
                        .entry((
                            name,
                            if rules.starts_with(['n', 't', 'i', 'e']) {
                                rules.split(',').next().unwrap()
                            } else {
                                language
                            },
                        ))
                        .or_insert((0, fault.clone()));
                    *count += 1;
                    if fault.len() < shortest.len() {
                        *shortest = fault;
                    }
                }
                ours.advance(step + 1, Pause::NEVER);
                if !theirs.advance(step + 1, Pause::NEVER) {
                    break;
                }
            }
        });
    }
    let listed: Vec<String> = faults
        .into_inner()
        .iter()
        .map(|(what, (count, fault))| format!("{what:?} ×{count} {fault}"))
        .collect();
    assert!(listed.is_empty(), "{}", listed.join("\n"));
}

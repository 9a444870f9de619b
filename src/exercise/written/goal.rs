//! Reads a judgement that stands by itself, as the `--goal` of `derive`, `check` and `quiz` does.

use super::form::opening;
use super::judgements::Claim;
use super::lexicon::Lexicon;
use super::mapped_text::MappedText;
use super::sides::Sides;
use super::{arrows, pasted};
use crate::definition::WrittenJudgement;
use crate::engine::{Engine, Goal};
use crate::exercise::setting::Setting;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{Entry, Signature, Term, deep};
use std::rc::Rc;

/// A judgement that `derive --goal` is asked.
pub struct JudgementGoal {
    /// A built-in language's has the rules of the constructs in the goal.
    pub engine: Rc<Engine>,
    pub goal: Goal,
    /// A result that is left open is `None`.
    pub results: Vec<Option<Term>>,
}

/// Unless the program `is_set`, the setting that comes back has the rules of the judgement's constructs.
pub fn read_goal(
    text: &str,
    setting: &Setting,
    is_set: bool,
) -> Result<(Claim, Setting), Diagnostic> {
    let read = |text: &str| read_claim(text, setting, is_set, true);
    match read(text) {
        Ok((claim, setting)) if claim.results.is_some() || claim.result_slots.is_some() => {
            Ok((claim, setting))
        }
        in_part => read(&with_named_unknowns(text)).or(in_part),
    }
}

/// Gives each `?` a name of its own, so that it may stand anywhere.
fn with_named_unknowns(text: &str) -> String {
    let piece = |(number, piece): (usize, &str)| match number {
        0 => piece.to_owned(),
        _ if piece.starts_with(char::is_alphabetic) => format!("?{piece}"),
        _ => format!("?unknown{number}{piece}"),
    };
    text.split('?').enumerate().map(piece).collect()
}

/// A written tree has `σ` for the empty store. So may the goal that it is held to, if it `takes_letters`.
fn read_claim(
    text: &str,
    setting: &Setting,
    is_set: bool,
    takes_letters: bool,
) -> Result<(Claim, Setting), Diagnostic> {
    let read = |copy: MappedText| -> Result<(Claim, Setting), Diagnostic> {
        let lexicon = Lexicon::new(setting, &copy.text);
        let origin = |span: Span| {
            let range = copy.origin(span).range();
            Span::new(text.floor_char_boundary(range.start), text.ceil_char_boundary(range.end))
        };
        let (mut claim, setting) =
            Sides::new(setting, is_set, &lexicon, &[], Some(opening(copy.whole())))
                .and_then(|mut sides| {
                    sides.stores.takes_letters = takes_letters;
                    Ok((sides.claim(copy.whole(), &[])?, sides.setting))
                })
                .map_err(|error| Diagnostic { span: origin(error.span), ..error })?;
        claim.sides().into_iter().for_each(|side| side.move_places(origin));
        Ok((claim, setting))
    };
    let plain: String = pasted::respelled(text);
    let courses: Vec<arrows::Found> = arrows::find(&plain, &setting.engine.definition);
    read(MappedText::of(plain.clone())).or_else(|error| match courses.is_empty() {
        true => Err(error),
        false => read(arrows::respelled(&plain, &courses)).map_err(|_| error),
    })
}

impl JudgementGoal {
    pub fn read(text: &str, setting: &Setting) -> Result<JudgementGoal, Diagnostic> {
        JudgementGoal::with_whole_results(text, setting).or_else(|error| {
            let (engine, plain) =
                (setting.engine.clone(), pasted::unmasked(&pasted::respelled(text)));
            let has_unknowns: bool = text.contains('?') && !setting.language.is_built_in();
            let read = has_unknowns
                .then(|| engine.definition.parse_goal(&engine.signature, &Source::new("", &plain)));
            let WrittenJudgement { relation, inputs, results, .. } =
                read.transpose()?.flatten().ok_or(error)?;
            Ok(JudgementGoal { engine, goal: Goal { relation, inputs: inputs.into() }, results })
        })
    }

    /// Here a `?` stands only for whole results, and the judgement may be in any notation that a tree may have.
    fn with_whole_results(text: &str, setting: &Setting) -> Result<JudgementGoal, Diagnostic> {
        let (claim, setting) = read_claim(text, setting, false, false)?;
        let refused = |message: &str| Diagnostic::new(Span::new(0, text.len()), message);
        let mut goal: Goal = (claim.goal(&setting, &setting.first_maps()))
            .ok_or_else(|| refused("this is no judgement of these rules"))?;
        let in_part = || {
            refused("a result is given only in part")
                .with_hint("write all of it, with its store, or else `?` in its place")
        };
        let results: Vec<Option<Term>> = match (claim.result_slots, claim.results) {
            (Some(results), _) => results,
            (None, None) => return Err(in_part()),
            (None, Some(side)) => {
                let (span, parts) = (side.stated.span, side.stated.parts);
                let results = (setting.results_given(&goal, &parts))
                    .ok_or_else(|| Diagnostic::new(span, "this judgement gives no such result"))?;
                let kept: Vec<Term> = results.iter().flatten().cloned().collect();
                if setting.shapes.parts(&kept).terms.len() < parts.terms.len() {
                    return Err(in_part());
                }
                results
            }
        };
        let (signature, stated) = (&setting.engine.signature, claim.inputs.stated);
        let mut places = stated.term_places.into_iter();
        let mut part = |part: &Term| {
            let own: Option<Vec<Span>> = part.as_map().is_none().then(|| places.next()).flatten();
            placed(signature, part, &mut own.unwrap_or_default().into_iter())
        };
        for slot in &mut goal.inputs {
            *slot = match slot.form().filter(|&form| setting.shapes.is_wrapper(form)) {
                Some(form) => {
                    let parts = slot.kids().iter().map(&mut part).collect();
                    signature.node(form, parts, stated.span, slot.origin())
                }
                None => part(slot),
            };
        }
        Ok(JudgementGoal { engine: setting.engine.clone(), goal, results })
    }
}

/// Gives a term's nodes their `places` in the goal, in pre-order. Their own spans are in whatever piece was parsed.
fn placed(signature: &Signature, term: &Term, places: &mut std::vec::IntoIter<Span>) -> Term {
    let span: Span = places.next().unwrap_or_default();
    let mut inner = |part: &Term| deep(|| placed(signature, part, places));
    match *term {
        Term::Name { symbol, .. } => Term::Name { symbol, span },
        Term::Constant { form, origin, is_alias, .. } => {
            Term::Constant { form, origin, is_alias, span }
        }
        Term::Node(ref node) => {
            let kids = node.kids().iter().map(&mut inner).collect();
            signature.node(node.form, kids, span, node.origin)
        }
        Term::Map(ref map) => {
            let nowhere = |it: &Term| deep(|| placed(signature, it, &mut Default::default()));
            let entries = map.in_order().map(|(key, entry)| {
                (nowhere(key), Some(Entry { value: nowhere(&entry.value), written: 0 }))
            });
            signature.empty_map(map.sort).as_map().map_or(term.clone(), |it| it.edited(entries))
        }
        _ => term.clone(),
    }
}

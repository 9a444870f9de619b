//! Reads a judgement, for a written tree and for `--goal` alike.
//!
//! What the grammar can read means what the grammar says. Any other text is cut at the tokens of a judgement, and each piece
//! is read as a side. That allows for other arrows and brackets, maps that are left out, and a built-in language's spellings.

use super::form::JudgementForm;
use super::pasted::unmasked;
use super::scan::{CLOSERS, OPENERS, Text};
use super::sides::{Side, Sides, cuts};
use crate::definition::{Piece, Relation, RelationId, RelationKind, Slots, WrittenJudgement};
use crate::engine::Goal;
use crate::exercise::parts::{Parts, Stated};
use crate::exercise::setting::Setting;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{SortId, Term, Terms};
use std::cmp::Reverse;

pub struct Claim {
    pub relation: RelationId,
    pub inputs: Side,
    /// There are no results if any is left open, as `?`.
    pub results: Option<Side>,
    /// The grammar gives the inputs slot by slot, if it has read the whole text.
    input_slots: Option<Vec<Term>>,
    /// The results are known slot by slot in that case too, or if each `?` stands for a whole slot. Those are `None`.
    pub result_slots: Option<Vec<Option<Term>>>,
}

impl Claim {
    /// `otherwise` has the maps that the claim leaves out.
    pub fn goal(&self, setting: &Setting, otherwise: &[Term]) -> Option<Goal> {
        let parts: Parts = setting.with_functions(&self.inputs.stated.parts, otherwise);
        // A caller may have taken a map out, to have another in its place.
        let is_whole = |slots: &&Vec<Term>| setting.shapes.parts(slots).maps == parts.maps;
        let inputs: Terms = match self.input_slots.as_ref().filter(is_whole) {
            Some(slots) => slots.iter().cloned().collect(),
            None => (setting.engine.definition.relations[self.relation].signatures.iter())
                .flat_map(|slots| setting.shapes.of(&slots.inputs))
                .find_map(|shape| setting.shapes.fill(&shape, &parts, otherwise))?,
        };
        Some(Goal { relation: self.relation, inputs })
    }

    /// Gives the claim's results, with those of `other` in the slots that it leaves open.
    pub fn results_beside(&self, setting: &Setting, other: &Parts) -> Option<Parts> {
        if let Some(side) = &self.results {
            return Some(side.stated.parts.clone());
        }
        let others: Terms = setting.results(self.relation, other, &[])?;
        let slots = self.result_slots.clone()?.into_iter().zip(others);
        Some(
            setting
                .shapes
                .parts(&slots.map(|(own, other)| own.unwrap_or(other)).collect::<Terms>()),
        )
    }

    pub(super) fn sides(&mut self) -> Vec<&mut Stated> {
        [&mut self.inputs].into_iter().chain(&mut self.results).map(|it| &mut it.stated).collect()
    }
}

fn pieces_of(side: Text<'_>) -> impl Iterator<Item = &str> {
    side.text.trim_matches(['⟨', '⟩', '<', '>']).split(',').map(str::trim)
}

/// Whether a piece of a result is still to be filled in.
fn is_blank(piece: &str) -> bool {
    !matches!(piece, "_" | ".") && piece.chars().all(|it| "?_….".contains(it))
}

impl Sides<'_> {
    /// Where the text may be of several relations, the `preferred` ones come first.
    pub fn claim(&self, text: Text, preferred: &[RelationId]) -> Result<Claim, Diagnostic> {
        let is_preferred = |it: &Claim| preferred.is_empty() || preferred.contains(&it.relation);
        let read = |text: Text| match self.by_rules(text) {
            Ok(Some(claim)) if is_preferred(&claim) => Ok(claim),
            Ok(other) => self.by_cutting(text, preferred).or_else(|error| other.ok_or(error)),
            // One side by itself may have just one reading, as a program. But no cut may choose between two.
            Err(error) => {
                let mut claim: Claim = self.by_cutting(text, preferred)?;
                let is_within_side: bool = claim.sides().iter().any(|it| it.span.holds(error.span));
                if is_within_side { Ok(claim) } else { Err(error) }
            }
        };
        let claim: Claim = self.spelled_out(text, read, Claim::sides)?;
        match claim.goal(&self.setting, &[]) {
            Some(_) => Ok(claim),
            None => Err((claim.inputs.misfit(&self.setting))
                .unwrap_or_else(|| self.no_judgement(text.span()))),
        }
    }

    /// Reads the whole text by the grammar, unless its terms are for a built-in language's reader.
    fn by_rules(&self, text: Text) -> Result<Option<Claim>, Diagnostic> {
        if !self.lexicon.is_own_grammar {
            return Ok(None);
        }
        let (engine, source) = (&self.setting.engine, Source::new("", &unmasked(text.text)));
        let read = engine.definition.parse_judgement(&engine.signature, &source);
        let claim = |WrittenJudgement { relation, inputs, results, places }| {
            let whole: Option<Vec<Term>> = results.iter().cloned().collect();
            Claim {
                relation,
                inputs: self.side_of_slots(text, &inputs, &places[0]),
                results: whole.map(|it| self.side_of_slots(text, &it, &places[1])),
                input_slots: Some(inputs),
                result_slots: Some(results),
            }
        };
        let mut read = read.map_err(|error| error.moved(text.start as u32))?;
        for slot in read
            .iter_mut()
            .flat_map(|it| it.inputs.iter_mut().chain(it.results.iter_mut().flatten()))
        {
            *slot = self.expanded(slot.clone(), text)?;
        }
        Ok(read.map(claim))
    }

    /// `places` are those of a [`WrittenJudgement`], and count from the start of `text`.
    fn side_of_slots(&self, text: Text, slots: &[Term], places: &[(Span, Vec<Span>)]) -> Side {
        let at = |span: Span| text.before(span.range().end).after(span.range().start);
        let mut stated = Stated::default();
        for (slot, (whole, operands)) in slots.iter().zip(places) {
            let parts: Vec<&Term> = self.setting.shapes.flat(std::slice::from_ref(slot)).collect();
            for (index, part) in parts.iter().enumerate() {
                let place: &Span = operands.get(index).filter(|_| parts.len() > 1).unwrap_or(whole);
                stated.add(part, at(*place), text.start);
            }
        }
        // The brackets of a judgement's form belong to the side that they enclose.
        let written = places.iter().map(|it| it.0).filter(|it| it.start < it.end);
        let span: Span = written.reduce(Span::to).unwrap_or_default();
        let (before, after) = (text.before(span.range().start), text.after(span.range().end));
        let opener = OPENERS.iter().find(|it| before.text.ends_with(**it));
        stated.span = match opener.zip(after.text.chars().next().filter(|it| CLOSERS.contains(it)))
        {
            Some((open, close)) => {
                Span::new(before.end() - open.len(), after.start + close.len_utf8())
            }
            None => at(span).span(),
        };
        Side { stated, ..Side::default() }
    }

    /// Tries each relation, cut and declaration, until the inputs are of the right sorts.
    fn by_cutting(&self, text: Text, preferred: &[RelationId]) -> Result<Claim, Diagnostic> {
        let relations: &[Relation] = &self.setting.engine.definition.relations;
        let mut order: Vec<(RelationId, JudgementForm)> =
            relations.iter().map(JudgementForm::of).enumerate().collect();
        order.sort_by_key(|(id, form)| {
            let is_respelled: bool = !form.tokens.iter().all(|token| text.text.contains(token));
            let is_small: bool = relations[*id].kind == RelationKind::SmallSteps;
            (!preferred.contains(id), is_respelled, is_small, Reverse(form.tokens.len()))
        });
        let (mut errors, mut unfit): (Vec<Diagnostic>, Option<Claim>) = (Vec::new(), None);
        for (relation, form) in order {
            for pieces in form.cuts(text) {
                for slots in &relations[relation].signatures {
                    let claim = |(inputs, results): (Side, Option<Side>)| {
                        let result_slots = results
                            .is_none()
                            .then(|| self.open_results(&form, &pieces, slots))
                            .flatten();
                        Claim { relation, inputs, results, input_slots: None, result_slots }
                    };
                    match self.sides(&form, &pieces, slots).map(claim) {
                        Ok(claim) if claim.goal(&self.setting, &[]).is_some() => return Ok(claim),
                        Ok(claim) => unfit = unfit.or(Some(claim)),
                        Err(error) => errors.push(error),
                    }
                }
            }
        }
        let furthest = errors.into_iter().rev().max_by_key(|error| error.span.start);
        unfit.ok_or_else(|| furthest.unwrap_or_else(|| self.no_judgement(text.span())))
    }

    /// Reads results such as `⟨2, ?⟩` slot by slot. One `?` may stand for all of a side.
    fn open_results(
        &self,
        form: &JudgementForm,
        pieces: &[Text],
        slots: &Slots,
    ) -> Option<Vec<Option<Term>>> {
        let (first, mut results): (usize, Vec<Option<Term>>) = (slots.inputs.len(), Vec::new());
        for (group, &piece) in
            form.groups.iter().zip(pieces).filter(|it| it.0.iter().any(|&id| id >= first))
        {
            if pieces_of(piece).all(is_blank) {
                results.extend(group.iter().map(|_| None));
                continue;
            }
            let parts: Vec<Text> =
                cuts(piece.in_angle_brackets().unwrap_or(piece), group.len()).into_iter().next()?;
            for (part, id) in parts.into_iter().zip(group) {
                results.push(match is_blank(part.text) {
                    true => None,
                    false => Some(self.term(part, slots.results[id.checked_sub(first)?]).ok()?),
                });
            }
        }
        Some(results)
    }

    pub fn no_judgement(&self, span: Span) -> Diagnostic {
        let spell = |relation: &Relation| -> String {
            let slots: &Slots = &relation.signatures[0];
            let piece = |piece: &Piece| match *piece {
                Piece::Word(_, word) => word,
                Piece::Space => " ",
                Piece::Variable { id, .. } => {
                    let sort: Option<&SortId> = slots.inputs.iter().chain(&slots.results).nth(id);
                    sort.map(|&it| self.setting.printer.root(it))
                        .filter(|it| !it.is_empty())
                        .unwrap_or("…")
                }
            };
            format!("`{}`", relation.text.iter().map(piece).collect::<String>())
        };
        let forms: Vec<String> =
            self.setting.engine.definition.relations.iter().map(spell).collect();
        Diagnostic::new(span, "this is no judgement of these rules")
            .with_hint(format!("they have {}", forms.join(" and ")))
    }

    /// The inputs and the results, from a piece for each group of slots.
    fn sides(
        &self,
        form: &JudgementForm,
        pieces: &[Text],
        slots: &Slots,
    ) -> Result<(Side, Option<Side>), Diagnostic> {
        let (mut inputs, mut results): (Vec<Side>, Option<Vec<Side>>) =
            (Vec::new(), Some(Vec::new()));
        // The grammar may let an input be left out, so a slip further on is the likelier cause.
        let mut left_out: Option<Span> = None;
        for (group, &piece) in form.groups.iter().zip(pieces).filter(|(group, _)| !group.is_empty())
        {
            let all: Vec<SortId> = [&slots.inputs[..], &slots.results].concat();
            let shapes =
                self.setting.shapes.of(&group.iter().map(|&id| all[id]).collect::<Vec<SortId>>());
            if group[0] < slots.inputs.len() {
                // An empty map before `⊢` may be left out, and is then stated all the same.
                let is_empty_map: bool = piece.is_empty()
                    && group.len() == 1
                    && self.setting.shapes.is_map(all[group[0]]);
                if piece.is_empty() && !is_empty_map {
                    left_out = Some(piece.span());
                    continue;
                }
                let mut side: Side = self.side(
                    if is_empty_map { Text { text: "{}", ..piece } } else { piece },
                    &shapes,
                )?;
                if is_empty_map {
                    (side.stated.span, side.stated.map_places) = (piece.span(), vec![piece.span()]);
                }
                inputs.push(side);
            } else if piece.is_empty() || pieces_of(piece).any(|it| !it.is_empty() && is_blank(it))
            {
                results = None;
            } else if let Some(results) = &mut results {
                // An environment, which no step gives, is often written after one too.
                let carried = || {
                    self.side(piece, &self.setting.shapes.of(&slots.inputs))
                        .ok()
                        .filter(|_| form.tokens.len() == 1)
                };
                results.push(self.side(piece, &shapes).or_else(|error| carried().ok_or(error))?);
            }
        }
        match left_out {
            Some(span) => Err(Diagnostic::new(span, "expected a term")),
            None => Ok((joined(inputs), results.map(joined))),
        }
    }

    /// What follows the arrow of a judgement.
    pub fn results(&self, text: Text, relation: RelationId) -> Result<Stated, Diagnostic> {
        let declared: &[Slots] = &self.setting.engine.definition.relations[relation].signatures;
        let shapes: Vec<_> =
            declared.iter().flat_map(|slots| self.setting.shapes.of(&slots.results)).collect();
        self.spelled_out(text, |text| Ok(self.side(text, &shapes)?.stated), |stated| vec![stated])
    }

    /// A line of a trace in a rule file's own grammar.
    pub fn configuration(&self, text: Text) -> Result<Side, Diagnostic> {
        let read = |text: Text| {
            let declared =
                self.setting.small_steps().map(|it| &self.setting.engine.definition.relations[it]);
            let whole = declared.and_then(|relation| {
                let slots: &Slots = &relation.signatures[0];
                let form: JudgementForm =
                    Some(JudgementForm::of(relation).left(slots.inputs.len()))
                        .filter(|it| !it.tokens.is_empty())?;
                let mut readings: Vec<_> =
                    form.cuts(text).iter().map(|pieces| self.sides(&form, pieces, slots)).collect();
                let first: usize = readings.iter().position(Result::is_ok).unwrap_or(0);
                (!readings.is_empty())
                    .then(|| readings.swap_remove(first).map(|(inputs, _)| inputs))
            });
            let plain = || self.side(text, &self.setting.configurations);
            let program = || {
                self.side(
                    text,
                    &self.setting.shapes.of(self.setting.engine.program_sort().as_slice()),
                )
            };
            match whole {
                Some(whole) => whole.or_else(|error| plain().map_err(|_| error)),
                None => plain().or_else(|error| {
                    program().ok().filter(|it| !it.stated.parts.terms.is_empty()).ok_or(error)
                }),
            }
        };
        let mut side: Side = self.spelled_out(text, read, |side| vec![&mut side.stated])?;
        side.stated.span = text.span();
        Ok(side)
    }
}

fn joined(sides: Vec<Side>) -> Side {
    let join = |mut whole: Side, next: Side| {
        let Stated { span, parts, term_places, map_places } = next.stated;
        whole.stated.span = whole.stated.span.to(span);
        whole.stated.parts.terms.extend(parts.terms);
        whole.stated.parts.maps.extend(parts.maps);
        whole.stated.term_places.extend(term_places);
        whole.stated.map_places.extend(map_places);
        whole
    };
    sides.into_iter().reduce(join).unwrap_or_default()
}

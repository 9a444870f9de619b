//! Reads a judgement in the form that its rules declare: the text is cut at that form's tokens, and each piece is a side.

use super::layout::bracket_balance;
use super::scan::{Text, is_in_word};
use super::sides::{Side, Sides};
use super::tree::BIG_ARROWS;
use crate::definition::{Piece, Relation, RelationId, RelationKind, Slots, synonyms};
use crate::exercise::parts::Stated;
use crate::syntax::{Diagnostic, Span};
use crate::term::SortId;

const DOUBLE_ARROWS: [&str; 4] = ["==>", "=>", "⇒", "⟹"];
const SINGLE_ARROWS: [&str; 9] = ["--->", "-->", "->", "→", "⟶", "–>", "—>", "−>", "─>"];
/// The ways of cutting one text that are tried.
const MOST_CUTS: usize = 32;

pub struct Claim {
    pub relation: RelationId,
    pub inputs: Side,
    /// Absent if they are left open, as `?`.
    pub results: Option<Side>,
}

/// A judgement's form: slots that only commas and angle brackets join, and the tokens between those.
pub struct Form {
    /// One more than there are tokens.
    groups: Vec<Vec<usize>>,
    pub tokens: Vec<&'static str>,
}

impl Form {
    pub fn of(relation: &Relation) -> Form {
        let inputs: usize = relation.signatures[0].inputs.len();
        let cut = |joiners: &[&str]| {
            let mut form = Form { groups: vec![Vec::new()], tokens: Vec::new() };
            for piece in &relation.text {
                match *piece {
                    Piece::Variable { id, .. } => {
                        form.groups.last_mut().into_iter().for_each(|it| it.push(id))
                    }
                    Piece::Word(_, word) if !joiners.contains(&word) => {
                        form.tokens.push(word);
                        form.groups.push(Vec::new());
                    }
                    _ => {}
                }
            }
            form
        };
        let has = |token: &str| {
            relation.text.iter().any(|it| matches!(it, Piece::Word(_, word) if *word == token))
        };
        let form: Form =
            cut(if has("<") && has(">") { &["<", ">", ","] } else { &["⟨", "⟩", ","] });
        let is_mixed = |group: &Vec<usize>| {
            group.iter().any(|&id| id < inputs) && group.iter().any(|&id| id >= inputs)
        };
        if form.groups.iter().any(is_mixed) { cut(&[]) } else { form }
    }

    /// Each token, and whether it is the first and the last thing in the judgement.
    pub fn placed_tokens(&self) -> impl Iterator<Item = (&'static str, bool, bool)> {
        self.tokens.iter().enumerate().map(|(index, &token)| {
            let is_first: bool = index == 0 && self.groups[0].is_empty();
            let is_last: bool = index + 1 == self.tokens.len() && self.groups[index + 1].is_empty();
            (token, is_first, is_last)
        })
    }

    /// Whether a text has its tokens, whatever stands between them.
    pub fn fits(&self, text: Text) -> bool {
        !self.cuts(text).is_empty()
    }

    /// The part of it that has the inputs, which is a configuration.
    fn left(mut self, inputs: usize) -> Form {
        let count: usize = 1 + self
            .groups
            .iter()
            .rposition(|group| group.iter().any(|&id| id < inputs))
            .unwrap_or(0);
        self.groups.truncate(count);
        self.tokens.truncate(count - 1);
        self
    }

    /// The ways to cut a text at its tokens, each token as late as it can be first.
    fn cuts<'t>(&self, text: Text<'t>) -> Vec<Vec<Text<'t>>> {
        let mut found: Vec<Vec<Text>> = Vec::new();
        let mut pending: Vec<(Vec<Text>, Text)> = vec![(Vec::new(), text)];
        let mut tries: usize = 0;
        while let Some((pieces, rest)) =
            pending.pop().filter(|_| found.len() < MOST_CUTS && tries < MOST_CUTS * MOST_CUTS)
        {
            tries += 1;
            let is_empty: bool = self.groups[pieces.len()].is_empty();
            let Some(token) = self.tokens.get(pieces.len()) else {
                found.extend((!is_empty || rest.is_empty()).then(|| [pieces, vec![rest]].concat()));
                continue;
            };
            let mut places: Vec<(usize, usize)> = occurrences(rest, token);
            places.retain(|&(at, _)| at == 0 || !is_empty);
            let longer = |&(at, end): &(usize, usize)| {
                ([&pieces[..], &[rest.before(at)]].concat(), rest.after(end))
            };
            pending.extend(places[places.len().saturating_sub(MOST_CUTS)..].iter().map(longer));
        }
        found
    }
}

/// Longer ones first.
pub fn spellings(token: &'static str) -> Vec<&'static str> {
    let mut all: Vec<&str> = [&[token], synonyms(token)].concat();
    if all.contains(&"⇓") {
        all.extend(BIG_ARROWS);
    } else if all.contains(&"→") {
        all.extend(SINGLE_ARROWS.iter().chain(&DOUBLE_ARROWS));
    } else if token.chars().all(|it| "-─—".contains(it)) {
        all.extend(["--", "─", "-"]);
    }
    all.sort_by_key(|it| std::cmp::Reverse(it.len()));
    all
}

/// Where a token stands with no bracket open, from its start to its end.
fn occurrences(text: Text, token: &'static str) -> Vec<(usize, usize)> {
    let all: Vec<&str> = spellings(token);
    let (mut found, mut depth, mut end): (Vec<(usize, usize)>, isize, usize) = (Vec::new(), 0, 0);
    for (at, character) in text.text.char_indices() {
        let (before, ahead) = text.text.split_at(at);
        let stands = |spelling: &&&str| {
            ahead.strip_prefix(**spelling).is_some_and(|rest| {
                match spelling.starts_with(is_in_word) {
                    true => !before.ends_with(is_in_word) && !rest.starts_with(is_in_word),
                    false => {
                        !(before.ends_with('|') && spelling.ends_with('>')
                            || spelling.ends_with([':', '-']) && rest.starts_with(['=', '>']))
                    }
                }
            })
        };
        if let Some(spelling) = all.iter().filter(|_| depth == 0 && at >= end).find(stands) {
            end = at + spelling.len();
            found.push((at, end));
        }
        depth += bracket_balance(&ahead[..character.len_utf8()]) + isize::from(character == '⟨')
            - isize::from(character == '⟩');
    }
    found
}

/// The text before its first arrow, which decides how a built-in language's tree is spelled.
pub fn opening(text: Text<'_>) -> Text<'_> {
    let arrows = ["⇓", "→"].into_iter().flat_map(|token| occurrences(text, token));
    text.before(arrows.map(|(at, _)| at).min().unwrap_or(text.text.len()))
}

/// A result that is still to be filled in.
fn is_open(text: Text) -> bool {
    let mut pieces = text.text.trim_matches(['⟨', '⟩', '<', '>']).split(',').map(str::trim);
    text.is_empty()
        || pieces.any(|piece| {
            piece == "?" || piece.len() > 1 && piece.chars().all(|it| "?_….".contains(it))
        })
}

impl Sides<'_> {
    /// Each relation and declaration that the text can be read as is tried, the `preferred` first. `fits` has the last word.
    pub fn judgement(
        &self,
        text: Text,
        preferred: &[RelationId],
        fits: &dyn Fn(&Claim) -> bool,
    ) -> Result<Claim, Diagnostic> {
        let relations: &[Relation] = &self.setting.engine.definition.relations;
        let read = |text: Text| {
            let mut order: Vec<(RelationId, Form)> =
                relations.iter().map(Form::of).enumerate().collect();
            order.sort_by_key(|(id, form)| {
                let is_respelled: bool = !form.tokens.iter().all(|token| text.text.contains(token));
                (
                    !preferred.contains(id),
                    is_respelled,
                    relations[*id].kind == RelationKind::SmallSteps,
                    std::cmp::Reverse(form.tokens.len()),
                )
            });
            let (mut errors, mut unfit): (Vec<Diagnostic>, Option<Claim>) = (Vec::new(), None);
            for (relation, form) in order {
                for (pieces, slots) in form.cuts(text).iter().flat_map(|it| {
                    relations[relation].signatures.iter().map(move |slots| (it, slots))
                }) {
                    match self.sides(&form, pieces, slots) {
                        Ok((inputs, results)) => {
                            let claim = Claim { relation, inputs, results };
                            if fits(&claim) {
                                return Ok(claim);
                            }
                            unfit = unfit.or(Some(claim));
                        }
                        Err(error) => errors.push(error),
                    }
                }
            }
            let furthest: Option<Diagnostic> =
                errors.into_iter().rev().max_by_key(|error| error.span.start);
            unfit.ok_or_else(|| furthest.unwrap_or_else(|| self.no_judgement(text.span())))
        };
        self.spelled_out(text, read, |claim| {
            [&mut claim.inputs]
                .into_iter()
                .chain(&mut claim.results)
                .map(|it| &mut it.stated)
                .collect()
        })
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
        form: &Form,
        pieces: &[Text],
        slots: &Slots,
    ) -> Result<(Side, Option<Side>), Diagnostic> {
        let (mut inputs, mut results): (Vec<Side>, Option<Vec<Side>>) =
            (Vec::new(), Some(Vec::new()));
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
                let mut side: Side = self.side(
                    if is_empty_map { Text { text: "{}", ..piece } } else { piece },
                    &shapes,
                )?;
                if is_empty_map {
                    (side.stated.span, side.stated.map_places) = (piece.span(), vec![piece.span()]);
                }
                inputs.push(side);
            } else if is_open(piece) {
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
        Ok((joined(inputs), results.map(joined)))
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
                let form: Form = Some(Form::of(relation).left(slots.inputs.len()))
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

//! Matches a pattern such as `Γ, x : τ` or `Γ, Δ`, in each way that a collection can be taken apart.

use super::attempt::Attempt;
use super::search::{Continuation, Flow, Search};
use super::segments::{Segment, segments};
use super::sharing::Share;
use crate::definition::{Computation, Schema};
use crate::term::{Collection, Item, Joint, Sequence, Symbol, Term, Terms};

/// A match that is under way.
#[derive(Clone, Copy)]
struct Split<'s> {
    collection: &'s Collection,
    /// For `Γ, x : τ` on a map, the whole map. Its `x` may hide one of `Γ`.
    extended: Option<&'s Term>,
}

impl<'e> Search<'e> {
    /// Matches a computation that [can be matched](Schema::can_be_matched).
    pub(super) fn match_computed<'a>(
        &mut self,
        pattern: &Schema,
        term: &Term,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let (engine, Schema::Computed(computation, operands)) = (self.engine, pattern) else {
            unreachable!("the pattern is computed");
        };
        let collection: &Collection = match (*computation, term.as_map(), &operands[0]) {
            (Computation::Narrow(sort), _, inner) if engine.signature.belongs(term, sort) => {
                return self.match_one(inner, term, attempt, then);
            }
            (Computation::Members(_), _, Schema::Variable(id)) => {
                self.compare_items_of(std::slice::from_ref(term));
                let own = engine.definition.grammar.collection(attempt.variables[*id].sort);
                if own.is_some() && attempt.get(*id).is_none() {
                    return self.match_members(*id, term, attempt, then);
                }
                let is_equal: bool = self.build(pattern, attempt)?.as_ref() == Some(term);
                return if is_equal { then(self, attempt) } else { Ok(()) };
            }
            (Computation::Extend, Some(map), _) => engine.collection(map.sort),
            (Computation::Collection(_, sort), ..) => engine.collection(sort),
            _ => return Ok(()),
        };
        let is_sequence: bool = collection.as_sequence().is_some();
        if is_sequence && term.has_metavariable() {
            return Ok(self.leave_undecided(super::limits::Halt::AboutMetavariable)?);
        }
        let has_its_form = |it: &Sequence| {
            term.form()
                .is_some_and(|form| it.has_form(form) || it.wrapper.is_none() && form == it.end)
        };
        if !collection.as_sequence().map_or(term.as_map().is_some(), has_its_form) {
            return Ok(());
        }
        self.compare_items_of(std::slice::from_ref(term));
        let (mut segments, items) = (segments(collection, pattern), collection.items(term));
        self.work += items.len() as u64;
        let split = Split { collection, extended: pattern.joint().is_none().then_some(term) };
        // A sequence may have a name twice, and then not each way to part it leaves the parts apart.
        let must_be_apart: bool =
            is_sequence && collection.is_keyed() && pattern.joint() != Some(Joint::Plain);
        let then: Continuation = &mut |search, attempt| {
            let is_apart: bool = !must_be_apart
                || attempt.undoing_effects(|it| search.build(pattern, it))?.is_some();
            if is_apart { then(search, attempt) } else { Ok(()) }
        };
        if !collection.is_unordered() && pattern.joint() != Some(Joint::Shuffled) {
            return self.match_in_order(collection, &segments, &items, attempt, then);
        }
        segments.sort_by_key(|segment| match segment {
            Segment::One(_, parts) => u8::from(!attempt.knows(&parts[0])),
            Segment::Many(_) => 2,
        });
        self.match_in_any_order(split, &segments, &items, attempt, then)
    }

    fn match_item<'a>(
        &mut self,
        patterns: &[Schema],
        item: &Item,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let parts: Terms = item.parts().collect();
        self.work += 1;
        self.match_all(patterns, &parts, attempt, then)
    }

    fn match_items<'a>(
        &mut self,
        collection: &Collection,
        (pattern, items): (&Schema, &[Item]),
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        self.work += items.len() as u64;
        self.count_goal()?;
        self.match_one(pattern, &collection.of(items, self.maker(attempt)), attempt, then)
    }

    /// Gives each segment the items that come next: as few as it can have first.
    fn match_in_order<'a>(
        &mut self,
        collection: &Collection,
        segments: &[Segment],
        items: &[Item],
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let Some((&first, later)) = segments.split_first() else {
            return if items.is_empty() { then(self, attempt) } else { Ok(()) };
        };
        let ones: usize = later.iter().filter(|it| matches!(it, Segment::One(..))).count();
        let Some(most) = items.len().checked_sub(ones) else { return Ok(()) };
        let mut rest = |search: &mut Search<'e>, attempt: &mut Attempt<'a>, taken: usize| {
            search.match_in_order(collection, later, &items[taken..], attempt, then)
        };
        match first {
            Segment::One(link, parts) if most > 0 && items[0].link == link => {
                self.match_item(parts, &items[0], attempt, &mut |search, it| rest(search, it, 1))
            }
            Segment::One(..) => Ok(()),
            Segment::Many(pattern) => {
                let least: usize = if ones == later.len() { most } else { 0 };
                (least..=most).try_for_each(|taken| {
                    let part = (pattern, &items[..taken]);
                    self.match_items(collection, part, attempt, &mut |search, it| {
                        rest(search, it, taken)
                    })
                })
            }
        }
    }

    /// Takes out an item for each segment that is one, and then shares out the rest. Those segments come first.
    fn match_in_any_order<'a>(
        &mut self,
        split: Split,
        segments: &[Segment],
        items: &[Item],
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let Some((&Segment::One(link, parts), later)) = segments.split_first() else {
            return self.match_parts(split, segments, items, attempt, then);
        };
        let ones: usize = segments.iter().filter(|it| matches!(it, Segment::One(..))).count();
        if items.len() < ones || items.len() > ones && ones == segments.len() {
            return Ok(());
        }
        // The latest entries are tried first.
        let sequence = split.collection.as_sequence();
        let is_reversed: bool = sequence.is_none_or(|it| it.is_keyed && !it.is_latest_first);
        let mut places: Vec<usize> =
            (0..items.len()).filter(|&at| items[at].link == link).collect();
        if is_reversed {
            places.reverse();
        }
        places.into_iter().try_for_each(|at| {
            self.match_item(parts, &items[at], attempt, &mut |search, attempt| {
                search.count_goal()?;
                if sequence.is_some() && items[..at].contains(&items[at])
                    || search.is_contested(split.collection, &items[at], items)?
                {
                    return Ok(());
                }
                let others: Vec<Item> = [&items[..at], &items[at + 1..]].concat();
                search.match_in_any_order(split, later, &others, attempt, then)
            })
        })
    }

    /// Takes away the parts that are known, and tries each way to share what is left among the others.
    fn match_parts<'a>(
        &mut self,
        Split { collection, extended }: Split,
        segments: &[Segment],
        items: &[Item],
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let (mut items, mut open): (Vec<Item>, Vec<Segment>) = (items.to_vec(), Vec::new());
        for &segment in segments {
            let Segment::Many(part) = segment else { continue };
            if !attempt.knows(part) {
                open.push(segment);
                continue;
            }
            let Some(known) = attempt.undoing_effects(|it| self.build(part, it))? else {
                return Ok(());
            };
            self.compare_items_of(std::slice::from_ref(&known));
            for item in collection.items(&known) {
                self.work += 1;
                let at: Option<usize> = items.iter().position(|it| {
                    it.element == item.element && (it == &item || extended.is_some())
                });
                let is_hidden = || {
                    extended
                        .and_then(Term::as_map)
                        .is_some_and(|map| map.get(item.element).is_some())
                };
                match at {
                    Some(at) if items[at] == item => drop(items.remove(at)),
                    None if is_hidden() => {}
                    _ => return Ok(()),
                }
            }
        }
        match open[..] {
            [] if items.is_empty() => return then(self, attempt),
            [] => return Ok(()),
            [Segment::Many(only)] => {
                return self.match_items(collection, (only, &items), attempt, then);
            }
            _ => {}
        }
        let options: Vec<Vec<usize>> =
            items.iter().map(|item| attempt.takers(item, &open)).collect();
        let twins: Vec<Option<usize>> = (0..items.len())
            .map(|at| items[..at].iter().rposition(|it| *it == items[at]))
            .collect();
        let mut choices: Vec<usize> = vec![0; items.len()];
        loop {
            let mut shares: Vec<Vec<Item>> = vec![Vec::new(); open.len()];
            for (at, item) in items.iter().enumerate() {
                shares[options[at][choices[at]]].push(*item);
            }
            self.match_shares(collection, &open, &shares, attempt, then)?;
            let Some(next) = (0..items.len()).rfind(|&at| choices[at] + 1 < options[at].len())
            else {
                return Ok(());
            };
            choices[next] += 1;
            // Equal items of an unordered list go to the parts in order, so that no split comes twice.
            for at in next + 1..items.len() {
                choices[at] =
                    twins[at].filter(|_| collection.is_unordered()).map_or(0, |it| choices[it]);
            }
        }
    }

    fn match_shares<'a>(
        &mut self,
        collection: &Collection,
        parts: &[Segment],
        shares: &[Vec<Item>],
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let Some((Segment::Many(pattern), later)) = parts.split_first() else {
            return then(self, attempt);
        };
        self.match_items(collection, (pattern, &shares[0]), attempt, &mut |search, attempt| {
            search.match_shares(collection, later, &shares[1..], attempt, then)
        })
    }
}

impl Attempt<'_> {
    /// The open parts that an item is to be tried in, the likeliest first.
    fn takers(&self, item: &Item, open: &[Segment]) -> Vec<usize> {
        let key: Option<Symbol> = item.key().and_then(Term::as_name);
        let names: Vec<Symbol> = key.map_or_else(|| item.element.names(), |key| vec![key]);
        let shares =
            |at: usize| self.shares.iter().filter(move |it| Some(it.part) == open[at].part());
        let mentions = |share: &Share, if_unknown: bool| {
            let has_name = |term: &Term| names.iter().any(|&name| term.has_free(name));
            share.users.iter().any(|&id| self.get(id).map_or(if_unknown, has_name))
        };
        let mut takers: Vec<usize> = (0..open.len()).collect();
        takers.sort_by_cached_key(|&at| !shares(at).any(|it| mentions(it, false)));
        if self.skips_hopeless_splits && key.is_some() {
            // An entry that nothing uses still goes somewhere, so that `why not` can point at it.
            let first: usize = takers[0];
            takers.retain(|&at| shares(at).all(|it| !it.is_used || mentions(it, true)));
            takers.extend(takers.is_empty().then_some(first));
        }
        takers
    }
}

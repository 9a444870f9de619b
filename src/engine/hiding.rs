//! An unordered context has no latest entry. So if it has two for one name, a rule that asks for that name has no answer.

use super::extensions::{added_keys, contexts_of, judgements_of};
use super::limits::Halt;
use super::search::Search;
use crate::definition::{Definition, Rule, VariableId};
use crate::term::{Collection, Item, Term};

impl Search<'_> {
    /// Whether a sequence in which a key is looked up has two entries that [contest it](Self::is_contested).
    pub(super) fn has_contested(&mut self, sequence: &Term, key: &Term) -> Result<bool, Halt> {
        let Some(collection) = self.engine.unordered_collection(sequence) else { return Ok(false) };
        let items: Vec<Item> = collection.items(sequence);
        match items.iter().find(|it| it.key() == Some(key)) {
            Some(entry) => self.is_contested(collection, entry, &items),
            None => Ok(false),
        }
    }

    /// Whether one of the `items` has the name of this entry and another value. The goal is then undecided.
    pub(super) fn is_contested(
        &mut self,
        collection: &Collection,
        entry: &Item,
        items: &[Item],
    ) -> Result<bool, Halt> {
        let definition: &Definition = &self.engine.definition;
        let is_rival = |other: &Item| {
            (other.link, other.element.form(), other.key())
                == (entry.link, entry.element.form(), entry.key())
                && other != entry
        };
        let is_contested: bool = collection.as_sequence().is_some_and(|it| it.is_unordered)
            && entry.key().is_some()
            && items.iter().any(is_rival)
            && entry.link.is_some_and(|link| definition.is_link_of_environment(link))
            && !definition.rules.iter().any(|rule| repeats_key(definition, rule));
        if is_contested {
            self.leave_undecided(Halt::TwoEntries)?;
        }
        Ok(is_contested)
    }
}

/// Whether a rule writes one name twice in a context, as `Γ, w : A, w : B` does. Its entries are then just labelled formulas.
fn repeats_key(definition: &Definition, rule: &Rule) -> bool {
    let judgements = judgements_of(rule).chain([&rule.conclusion]);
    judgements.flat_map(|it| contexts_of(definition, it)).any(|(.., collection, schema)| {
        let keys: Vec<VariableId> = added_keys(collection, schema);
        (1..keys.len()).any(|at| keys[..at].contains(&keys[at]))
    })
}

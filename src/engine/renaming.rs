//! Renames a bound name that a context would otherwise hide or capture. `extensions` finds where that can happen.

use super::attempt::Attempt;
use super::extensions::{Extension, ListExtension};
use super::prepared::Engine;
use super::rule_facts::RuleFacts;
use super::search::Search;
use crate::definition::{FormKind, RuleId, Schema, Variable, VariableId};
use crate::term::{Item, SortId, Symbol, Term, Terms};

/// Tells whether an item of a context is in the way of a new name.
type Obstacle = fn(&Item, Symbol) -> bool;

fn has_key(item: &Item, name: Symbol) -> bool {
    item.key().and_then(Term::as_name) == Some(name)
}

fn mentions(item: &Item, name: Symbol) -> bool {
    match (item.entry(), item.others) {
        (Some((_, value)), []) => value.is_some_and(|it| it.has_free(name)),
        (None, _) => item.element.has_free(name),
        (_, values) => values.iter().any(|it| it.has_free(name)),
    }
}

impl Engine {
    /// A term that is no context is in the way of each name that it has.
    fn is_in_the_way(
        &self,
        (term, sort): (&Term, SortId),
        name: Symbol,
        obstacle: Obstacle,
    ) -> bool {
        let collection = self.definition.grammar.sorts[sort.index()].collection.as_ref();
        term.has_free(name)
            && collection.is_none_or(|it| it.items(term).iter().any(|item| obstacle(item, name)))
    }

    /// A bound name of a rule that a context would hide or capture, given the `value` of each metavariable.
    pub fn name_to_rename(
        &self,
        rule: RuleId,
        value: &mut dyn FnMut(VariableId) -> Term,
    ) -> Option<VariableId> {
        self.first_clash(
            &self.rules[rule].extensions,
            &self.definition.rules[rule].variables,
            &[],
            &mut |id| Some(value(id)),
        )
    }

    fn first_clash(
        &self,
        extensions: &[Extension],
        variables: &[Variable],
        held: &[Symbol],
        value: &mut dyn FnMut(VariableId) -> Option<Term>,
    ) -> Option<VariableId> {
        let clashes = |extension: &&Extension| {
            value(extension.name).iter().flat_map(Term::names).any(|name| {
                let mut any = |ids: &[VariableId], obstacle: Obstacle| {
                    ids.iter().any(|&id| {
                        value(id).is_some_and(|it| {
                            self.is_in_the_way((&it, variables[id].sort), name, obstacle)
                        })
                    })
                };
                any(&extension.apart_from, has_key)
                    || any(&extension.unmentioned_in, mentions)
                    || !extension.apart_from.is_empty() && held.contains(&name)
            })
        };
        extensions.iter().find(clashes).map(|it| it.name)
    }

    /// Renames what a term binds, as far as a pattern shows it, and in the elements of the lists that it stands for.
    fn with_lists_renamed(
        &self,
        pattern: &Schema,
        term: &Term,
        other_name: &mut dyn FnMut(Symbol) -> Option<Symbol>,
    ) -> Term {
        let (signature, span, origin) = (&self.signature, term.span(), term.origin());
        match (pattern, term.form()) {
            (_, Some(cell)) if self.kind_of(term) == FormKind::ListCell => {
                let elements: Vec<Term> = self
                    .elements(term)
                    .map(|it| signature.with_bound_names(it, other_name))
                    .collect();
                let end: Option<&Term> =
                    std::iter::successors(Some(term), |it| it.kids().get(1)).last();
                self.prepend(cell, elements.iter(), end.unwrap_or(term).clone(), span, origin)
            }
            (Schema::Form(form, operands), Some(own)) if *form == own && !operands.is_empty() => {
                let whole: Term = signature.with_bound_names(term, other_name);
                let kids = operands.iter().zip(whole.kids());
                let kids =
                    kids.map(|(pattern, kid)| self.with_lists_renamed(pattern, kid, other_name));
                signature.node(own, kids.collect(), span, origin)
            }
            _ => term.clone(),
        }
    }
}

impl Search<'_> {
    /// Whether a rule whose conclusion has matched must be tried with other bound names. If so, that has been asked for.
    /// Otherwise the keys that it takes out of a heap are held, until the caller releases them.
    #[inline]
    pub(super) fn needs_other_names(&mut self, rule: RuleId, attempt: &mut Attempt) -> bool {
        let RuleFacts { extensions, held_keys, .. } = &self.engine.rules[rule];
        if !extensions.is_empty() && self.rename_one(extensions, attempt) {
            return true;
        }
        if !held_keys.is_empty() {
            self.root.held.extend(held_keys.iter().filter_map(|&id| attempt.get(id)?.as_name()));
            // What is new now differs from before, so the table must not take a goal below for an earlier one.
            attempt.used.drawn += u32::from(self.root.offers.is_none());
        }
        false
    }

    fn rename_one(&mut self, extensions: &[Extension], attempt: &mut Attempt) -> bool {
        let name: Option<VariableId> =
            self.engine.first_clash(extensions, attempt.variables, &self.root.held, &mut |id| {
                attempt.get(id).cloned()
            });
        attempt.ask_to_rename(name);
        name.is_some()
    }

    /// The same inputs with other names, if a list in the rule's conclusion binds some that are in the way.
    /// No metavariable stands for one such name, so they are renamed before the conclusion is matched.
    #[inline]
    pub(super) fn with_other_names(
        &mut self,
        rule: RuleId,
        patterns: &[Schema],
        inputs: &[Term],
        attempt: &mut Attempt,
    ) -> Option<Terms> {
        let extensions: &[ListExtension] = &self.engine.rules[rule].list_extensions;
        if extensions.is_empty() {
            None
        } else {
            Some(self.rename_lists(rule, extensions, (patterns, inputs), attempt))
        }
    }

    #[cold]
    fn rename_lists(
        &mut self,
        rule: RuleId,
        extensions: &[ListExtension],
        (patterns, inputs): (&[Schema], &[Term]),
        attempt: &mut Attempt,
    ) -> Terms {
        let engine: &Engine = self.engine;
        let relation =
            &engine.definition.relations[engine.definition.rules[rule].conclusion.relation];
        let slots = || inputs.iter().zip(relation.signatures[0].inputs.iter().copied());
        let mut taken: Vec<Symbol> = Vec::new();
        let mut other_name = |name: Symbol| {
            let clashes = |it: &ListExtension| {
                it.is_apart && self.root.held.contains(&name)
                    || slots().any(|slot| {
                        it.is_apart
                            && slot.1 == it.sort
                            && engine.is_in_the_way(slot, name, has_key)
                            || it.unmentioned_in.contains(&slot.1)
                                && engine.is_in_the_way(slot, name, mentions)
                    })
            };
            extensions.iter().any(clashes).then_some(())?;
            let is_new = self.new_names(attempt);
            let other: Symbol = name.primed().find(|it| is_new(it) && !taken.contains(it))?;
            taken.push(other);
            Some(other)
        };
        let renamed = patterns
            .iter()
            .zip(inputs)
            .map(|(pattern, term)| engine.with_lists_renamed(pattern, term, &mut other_name));
        let renamed: Terms = renamed.collect();
        attempt.used.drawn += u32::from(!taken.is_empty() && self.root.offers.is_none());
        renamed
    }
}

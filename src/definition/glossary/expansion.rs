//! Puts definitions and numerals in the place of their names. All the uses of a name share one term.

use super::entries::{Expanded, Glossary, NamedTerm};
use super::numerals::MOST_NUMERAL;
use super::occurrences::{Occurrence, Occurrences};
use crate::semantics::grouped;
use crate::syntax::{Diagnostic, Span, quoted};
use crate::term::{Entry, Origin, Signature, Symbol, Term, Terms, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each definition can double the one before, so what names may add up to is bounded.
const MOST_PARTS: u32 = 1_000_000;

/// The definitions of one file, while they are worked out.
struct Pending<'a> {
    waiting: FxHashMap<Symbol, &'a NamedTerm>,
    /// Those that have been begun, each needed by the one before.
    open: Vec<Symbol>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Glossary {
    /// Adds definitions, which may use one another in any order.
    pub fn define(
        &mut self,
        signature: &Signature,
        named: &[NamedTerm],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let mut pending = Pending { waiting: FxHashMap::default(), open: Vec::new(), warnings };
        for each in named {
            if pending.waiting.entry(each.name).or_insert(each).body != each.body {
                let message: String = format!("{} is defined twice", quoted(each.name.text()));
                return Err(Diagnostic::new(each.span, message)
                    .with_hint("give each definition a name of its own"));
            }
            self.meanings.remove(each.name.text());
        }
        self.order.retain(|name| !pending.waiting.contains_key(name));
        let mut listed: FxHashSet<Symbol> = FxHashSet::default();
        for each in named.iter().filter(|it| listed.insert(it.name)) {
            self.work_out(signature, each.name, &mut pending);
            self.order.extend(self.meaning(each.name.text()).map(|_| each.name));
        }
        self.names.clear();
        for &name in &self.order {
            if let Some(Ok(Expanded { term: term @ Term::Node(_), free })) =
                self.meanings.get(name.text())
                && free.is_empty()
            {
                self.names.entry(term.clone()).or_default().push(name);
            }
        }
        Ok(())
    }

    fn work_out(&mut self, signature: &Signature, name: Symbol, pending: &mut Pending) {
        let Some(NamedTerm { body, .. }) = pending.waiting.remove(&name) else { return };
        pending.open.push(name);
        let found = Occurrences::of(body, &self.places);
        let mut circle: Option<Diagnostic> = None;
        for used in &found.free {
            deep(|| self.work_out(signature, used.name, pending));
            if !self.meanings.contains_key(used.name.text()) && pending.open.contains(&used.name) {
                circle.get_or_insert_with(|| in_a_circle(name, *used));
            }
        }
        pending.open.pop();
        let meaning = circle.map_or_else(|| self.expanded(signature, body, pending.warnings), Err);
        self.meanings.insert(name.text(), meaning);
    }

    /// The term with no defined name and no numeral left in it.
    pub fn expand(&self, signature: &Signature, term: &Term) -> Result<Term, Diagnostic> {
        Ok(self.expanded(signature, term, &mut Vec::new())?.term)
    }

    pub(super) fn expanded(
        &self,
        signature: &Signature,
        term: &Term,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Expanded, Diagnostic> {
        let mut expander = Expander {
            signature,
            whole: term,
            uses: FxHashMap::default(),
            kept_free: FxHashMap::default(),
            warnings,
        };
        let (mut free, mut seen): (Vec<(Symbol, Span)>, FxHashSet<Symbol>) = Default::default();
        for Occurrence { name, span, .. } in Occurrences::of(term, &self.places).free {
            let (meant, its_free): (Term, &[(Symbol, Span)]) = match self.meanings.get(name.text())
            {
                Some(Ok(meaning)) => (meaning.term.clone(), &meaning.free),
                Some(Err(error)) => return Err(error.clone()),
                None if self.is_numeral(name.text()) => (self.numeral(signature, name, span)?, &[]),
                None => {
                    free.extend(seen.insert(name).then_some((name, span)));
                    continue;
                }
            };
            for &(inner, place) in its_free {
                free.extend(seen.insert(inner).then_some((inner, place)));
                expander.kept_free.entry(inner).or_default().insert(name);
            }
            expander.uses.insert((name, span), placed(signature, &meant, span));
        }
        if expander.uses.is_empty() {
            return Ok(Expanded { term: term.clone(), free });
        }
        let whole: Term = expander.replace(term)?;
        if whole.size() > MOST_PARTS.max(term.size()) {
            let most: String = grouped(MOST_PARTS.into());
            let message = format!("with its names written out, this has more than {most} parts");
            return Err(Diagnostic::new(term.span(), message).with_hint("use a smaller term"));
        }
        Ok(Expanded { term: whole, free })
    }

    fn numeral(
        &self,
        signature: &Signature,
        digits: Symbol,
        span: Span,
    ) -> Result<Term, Diagnostic> {
        let numerals = self.numerals.as_ref().ok_or_else(|| {
            Diagnostic::new(span, "these rules have no numerals")
                .with_hint("`numeral 0 = …` and `numeral 1 = …` in the rule file say what they are")
        })?;
        let value: Option<usize> = digits.text().parse().ok().filter(|&it| it <= MOST_NUMERAL);
        value.map(|value| numerals.term(signature, value)).ok_or_else(|| {
            let most: String = grouped(MOST_NUMERAL as u64);
            Diagnostic::new(span, format!("this numeral is past the limit of {most}"))
                .with_hint("a numeral is as long as it is large, so write a smaller one")
        })
    }
}

fn in_a_circle(defined: Symbol, used: Occurrence) -> Diagnostic {
    let name: &str = used.name.text();
    let way: String = match defined == used.name {
        true => String::new(),
        false => format!(", by way of {}", quoted(defined.text())),
    };
    Diagnostic::new(used.span, format!("the definition of {} uses itself{way}", quoted(name)))
        .with_hint(format!(
            "a name only abbreviates a term, so recursion needs a fixed-point combinator, as in `{name} = Y (λ{name}. …)`"
        ))
}

/// A definition's term, standing where its name does.
fn placed(signature: &Signature, term: &Term, span: Span) -> Term {
    match (term.as_name(), term.form()) {
        (Some(symbol), _) => Term::Name { symbol, span },
        (_, Some(form)) => {
            signature.node(form, term.kids().iter().cloned().collect(), span, Origin::Written)
        }
        _ => term.clone(),
    }
}

struct Expander<'a> {
    signature: &'a Signature,
    whole: &'a Term,
    uses: FxHashMap<(Symbol, Span), Term>,
    /// Each name that is free in a definition that is used, with those definitions.
    kept_free: FxHashMap<Symbol, FxHashSet<Symbol>>,
    warnings: &'a mut Vec<Diagnostic>,
}

impl Expander<'_> {
    fn replace(&mut self, term: &Term) -> Result<Term, Diagnostic> {
        match term {
            Term::Name { symbol, span } => {
                Ok(self.uses.get(&(*symbol, *span)).unwrap_or(term).clone())
            }
            Term::Map(map) => {
                let edit = |(key, entry): (&Term, &Entry)| {
                    let value: Term = deep(|| self.replace(&entry.value))?;
                    Ok((key.clone(), Some(Entry { value, ..*entry })))
                };
                Ok(map.edited(map.iter().map(edit).collect::<Result<Vec<_>, Diagnostic>>()?))
            }
            Term::Node(node) => {
                let apart: Term = self.renamed_apart(term);
                let mut kids: Terms = Terms::new();
                for (operand, kid) in apart.kids().iter().enumerate() {
                    let new: Term = deep(|| self.replace(kid))?;
                    if !new.is_same(kid) && !self.signature.may_stand(&new, node.form, operand) {
                        return Err(Diagnostic::new(
                            kid.span(),
                            "what this stands for cannot stand here",
                        ));
                    }
                    kids.push(new);
                }
                Ok(self.signature.node(node.form, kids, node.span, node.origin))
            }
            _ => Ok(term.clone()),
        }
    }

    /// A binder gets a prime if it would capture a free name of a definition that is used within it.
    fn renamed_apart(&mut self, term: &Term) -> Term {
        if self.kept_free.is_empty() || term.binders().is_empty() {
            return term.clone();
        }
        self.signature.with_bound_names(term, &mut |bound: Symbol| {
            let users = self.kept_free.get(&bound)?.iter();
            let user: Symbol = *users.filter(|&&it| term.has_free(it)).min()?;
            let taken: Vec<Symbol> = [self.whole.names(), term.names()].concat();
            let fresh: Symbol = bound
                .primed()
                .find(|it| !taken.contains(it) && !self.kept_free.contains_key(it))?;
            let [bound, user, other] = [bound, user, fresh].map(|it| quoted(it.text()));
            let message =
                format!("{bound} is free in {user}, so this binder is renamed to {other}");
            let hint = format!("if it is meant to bind that {bound}, give {user} a parameter");
            self.warnings.push(Diagnostic::new(term.span(), message).with_hint(hint));
            Some(fresh)
        })
    }
}

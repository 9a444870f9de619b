//! Makes two terms equal, up to the names that they bind.

use super::heap::{Cell, Deferred, Head, Heap, Open, Opens};
use super::record::Fault;
use crate::definition::LIST_END;
use crate::term::{FormId, Symbol, Term};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub(super) type Unified = Result<(), Fault>;

type Pairs = SmallVec<[(Open, Open); 8]>;

/// After so many pairs it remembers those that it has met, since shared parts can make a small term vast.
const FEW_PAIRS: usize = 64;

impl Heap {
    /// `found` is what a rule or a premise gives, and `wanted` is what was asked for.
    pub fn unify(&mut self, found: Open, wanted: Open) -> Unified {
        let mut pending: Pairs = smallvec::smallvec![(found, wanted)];
        let (mut count, mut met): (usize, FxHashSet<(Open, Open)>) = Default::default();
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.resolve(a), self.resolve(b));
            (count, self.work) = (count + 1, self.work + 1);
            if a == b || count > FEW_PAIRS && !met.insert((a, b)) {
                continue;
            }
            match (self.cell(a), self.cell(b)) {
                (Cell::Unknown { .. }, Cell::Unknown { .. }) => self.solve(a.max(b), a.min(b))?,
                (Cell::Unknown { .. }, _) => self.solve(a, b)?,
                (_, Cell::Unknown { .. }) => self.solve(b, a)?,
                _ => self.take_apart(a, b, &mut pending)?,
            }
        }
        Ok(())
    }

    fn solve(&mut self, unknown: Open, value: Open) -> Unified {
        let Cell::Unknown { bounds, level } = self.cell(unknown).clone() else {
            unreachable!("only an unknown is solved");
        };
        bounds.iter().try_for_each(|&sort| self.constrain(value, sort))?;
        // Its sort may have made a scheme into its body.
        if self.resolve(value) == unknown {
            return Ok(());
        }
        for inner in self.unknowns(&[value]) {
            if inner == unknown {
                return Err(Fault::Occurs { unknown, term: value });
            }
            if let Cell::Unknown { bounds, level: own } = self.cell(inner)
                && *own > level
            {
                self.change(inner, Cell::Unknown { bounds: bounds.clone(), level });
            }
        }
        self.assign(unknown, value);
        Ok(())
    }

    pub fn is_map(&self, term: Open) -> bool {
        let cell: &Cell = self.cell(self.resolve(term));
        matches!(
            cell,
            Cell::Ground(Term::Map(_)) | Cell::Compound { head: Head::Extension(..), .. }
        )
    }

    pub fn is_unordered(&self, form: FormId) -> bool {
        self.engine.definition.grammar.unordered_forms.iter().any(|it| it.0 == form)
    }

    fn take_apart(&mut self, a: Open, b: Open, pending: &mut Pairs) -> Unified {
        let clash = Fault::Clash { found: a, wanted: b };
        let is_compound = |it: Open| matches!(self.cell(it), Cell::Compound { .. });
        let is_scheme = |it: Open| {
            is_compound(it) && self.form(it).is_some_and(|it| self.engine.signature.is_scheme(it))
        };
        let forms: Option<(FormId, FormId)> = self.form(a).zip(self.form(b));
        let shared: Option<FormId> = forms.filter(|(a, b)| a == b).map(|it| it.0);
        if let (Some(ours), Some(theirs)) = (self.known(a), self.known(b)) {
            // Where plain forms differ, the parts say better what is wrong.
            let is_plain = |form: FormId| ours.binders().is_empty() && !self.is_unordered(form);
            if ours == theirs {
                return Ok(());
            } else if !shared.is_some_and(is_plain) {
                return Err(clash);
            }
        }
        match shared {
            Some(form) if self.is_unordered(form) => self.deferred.push(Deferred::Equal(a, b)),
            Some(form) => match self.bound_alike(form, a, b)? {
                Some((a, b)) => self.pair_kids(a, b, pending),
                None => self.deferred.push(Deferred::Equal(a, b)),
            },
            None if is_scheme(a) || is_scheme(b) => {
                let is_first: bool = is_scheme(a);
                let kids: Opens = self.kids(if is_first { a } else { b });
                if !self.is_unknown(kids[0]) {
                    return Err(clash);
                }
                pending.push(if is_first { (kids[1], b) } else { (a, kids[1]) });
                pending.push((kids[0], self.constant(Term::constant(LIST_END))));
            }
            None if self.is_map(a) && self.is_map(b) => self.deferred.push(Deferred::Equal(a, b)),
            None => return Err(clash),
        }
        Ok(())
    }

    fn pair_kids(&mut self, a: Open, b: Open, pending: &mut Pairs) {
        let (ours, theirs) = (self.kids(a), self.kids(b));
        pending.extend(ours.into_iter().zip(theirs).rev());
    }

    /// The two terms, with the same bound names. There are none if that must wait until one of them is ground.
    pub fn bound_alike(
        &mut self,
        form: FormId,
        a: Open,
        b: Open,
    ) -> Result<Option<(Open, Open)>, Fault> {
        let binders = self.engine.signature.binders(form);
        if binders.is_empty() {
            return Ok(Some((a, b)));
        }
        let (sides, clash) = ([self.kids(a), self.kids(b)], Fault::Clash { found: a, wanted: b });
        let mut pairs: Vec<(Symbol, Symbol)> = Vec::new();
        for binder in binders {
            let names = sides.each_ref().map(|kids| {
                let names: Term = self.ground(kids[binder.names])?;
                Some(binder.names_among(&vec![names; binder.names + 1]))
            });
            match names {
                [Some(ours), Some(theirs)] if ours.len() != theirs.len() => return Err(clash),
                [Some(ours), Some(theirs)] => pairs.extend(ours.into_iter().zip(theirs)),
                // An unknown name takes the other's. Its scope may have called for a different one.
                names => {
                    let mut open = sides.iter().zip(names).filter(|(_, names)| names.is_none());
                    self.has_paired_names |= open.all(|(kids, _)| {
                        binder.scopes.iter().any(|&it| !self.is_unknown(kids[it]))
                    });
                }
            }
        }
        if pairs.iter().all(|(ours, theirs)| ours == theirs) {
            return Ok(Some((a, b)));
        }
        let (ground, is_second): (Term, bool) = match (self.ground(b), self.ground(a)) {
            (Some(ground), _) => (ground, true),
            (_, Some(ground)) => (ground, false),
            _ => return Ok(None),
        };
        let pairs = pairs.into_iter().map(|(a, b)| if is_second { (b, a) } else { (a, b) });
        let pairs: Vec<(Symbol, Symbol)> = pairs.collect();
        if pairs.iter().any(|&(_, new)| ground.has_free(new)) {
            // Had the other side been given another name, the two might be equal.
            self.has_paired_names = true;
            return Err(clash);
        }
        // The names may be each other's, so they go by way of some that no term has.
        let between = |at: usize| Symbol::new(&format!("#{at}"));
        let signature = &self.engine.signature;
        let apart: Term = signature.with_bound_names(&ground, &mut |name| {
            pairs.iter().position(|it| it.0 == name).map(between)
        });
        let renamed: Term = signature.with_bound_names(&apart, &mut |name| {
            (0..pairs.len()).find(|&at| between(at) == name).map(|at| pairs[at].1)
        });
        let renamed: Open = self.constant(renamed);
        Ok(Some(if is_second { (a, renamed) } else { (renamed, b) }))
    }
}

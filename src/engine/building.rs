//! Builds the term that a schema stands for, and computes what it computes. What is undefined gives `None`.

use super::attempt::Attempt;
use super::cause::Cause;
use super::derivation::{Support, follow};
use super::limits::Halt;
use super::prepared::Engine;
use super::search::{Cut, Search};
use crate::definition::{Computation, FormKind, FunctionId, Schema};
use crate::semantics::Verdict;
use crate::term::{
    CollectionOperation, Entry, Map, Operator, Origin, SortId, Symbol, Term, Terms, Undefined,
};
use smallvec::SmallVec;
use std::rc::Rc;

type Built = Result<Option<Term>, Halt>;

impl Search<'_> {
    #[inline]
    pub fn build_all(
        &mut self,
        schemas: &[Schema],
        attempt: &mut Attempt,
    ) -> Result<Option<Terms>, Halt> {
        let mut terms: Terms = Terms::new();
        for schema in schemas {
            if let Schema::Variable(id) = schema
                && let Some(term) = attempt.get(*id)
            {
                terms.push(term.clone());
            } else if let Some(term) = self.build(schema, attempt)? {
                terms.push(term);
            } else {
                return Ok(None);
            }
        }
        Ok(Some(terms))
    }

    pub fn build(&mut self, schema: &Schema, attempt: &mut Attempt) -> Built {
        let engine: &Engine = self.engine;
        let (span, origin) = (attempt.span, attempt.origin);
        let node = |form, kids| engine.signature.node(form, kids, span, origin);
        Ok(match schema {
            Schema::Variable(id) => attempt.get(*id).cloned(),
            Schema::Literal(literal) => Some(literal.clone()),
            Schema::Form(form, operands) => {
                self.build_all(operands, attempt)?.map(|kids| node(*form, kids))
            }
            Schema::Infix(id, operands) => {
                match attempt.get(*id).map(|operator| engine.kind_of(operator)) {
                    Some(FormKind::Operator { applied, .. }) => {
                        self.build_all(operands, attempt)?.map(|kids| node(applied, kids))
                    }
                    _ => None,
                }
            }
            Schema::Stretch(cell, stretch, rest) => {
                self.build(rest, attempt)?.zip(attempt.get(*stretch)).map(|(rest, stretch)| {
                    let elements: Vec<&Term> = engine.elements(stretch).collect();
                    self.work += elements.len() as u64;
                    engine.prepend(*cell, elements.into_iter(), rest, attempt.span, attempt.origin)
                })
            }
            Schema::Plug(id, inner) => {
                self.build(inner, attempt)?.zip(attempt.get(*id)).map(|(inner, context)| {
                    let path = engine.hole_path(attempt.variables[*id].sort, context);
                    self.work += path.len() as u64;
                    engine.rebuild(
                        &follow(context, &path).zip(path.iter().copied()).collect::<Vec<_>>(),
                        inner,
                    )
                })
            }
            Schema::EmptyMap(sort) => Some(engine.signature.empty_map(*sort)),
            Schema::Computed(computation, operands) => match self.build_all(operands, attempt)? {
                Some(operands)
                    if operands.iter().any(Term::has_metavariable)
                        && engine.looks_into_metavariable(*computation, &operands) =>
                {
                    self.leave_undecided(Halt::AboutMetavariable).map(|()| None)?
                }
                Some(operands) => self.compute(*computation, &operands, attempt)?,
                None => None,
            },
        })
    }

    /// Computes with terms that no rule has built. If there is no value, [`Search::take_cause`] says why.
    pub fn evaluate(&mut self, computation: Computation, operands: &[Term]) -> Built {
        self.compute(computation, operands, &mut Attempt::new(&[]))
    }

    /// What each kind of computation means.
    pub(super) fn compute(
        &mut self,
        computation: Computation,
        operands: &[Term],
        attempt: &mut Attempt,
    ) -> Built {
        let engine: &Engine = self.engine;
        Ok(match (computation, operands) {
            (Computation::Operator(operator), [left, right]) => {
                self.operate(operator, left, right)?
            }
            (Computation::ClassOperator, [operator, left, right]) => match engine.kind_of(operator)
            {
                FormKind::Operator { computes: Some(operator), .. } => {
                    self.operate(operator, left, right)?
                }
                _ => None,
            },
            (Computation::ClassOperator, [operator, operand]) => match engine.kind_of(operator) {
                FormKind::Operator { computes: Some(Operator::NotEqual), .. } => {
                    self.compute(Computation::Not, &operands[1..], attempt)?
                }
                FormKind::Operator {
                    computes: Some(sign @ (Operator::Add | Operator::Subtract)),
                    ..
                } => self.operate(sign, &Term::small(0), operand)?,
                _ => None,
            },
            (Computation::Not, [operand]) => match operand.as_truth() {
                Some(truth) => Some(Term::truth(!truth)),
                None => self.undefined(Cause::NotBoolean(operand.clone())),
            },
            (Computation::Lookup, [Term::Map(map), _])
                if engine.definition.grammar.sorts[map.sort.index()].is_substitution =>
            {
                self.combine(CollectionOperation::Apply, map.sort, operands, attempt)
            }
            (Computation::Lookup, [map, key]) => self.look_up(map, key)?,
            (Computation::Update, [Term::Map(map), key, value]) => {
                self.paired(key, value).and_then(|pairs| {
                    self.stamp += u64::from(self.numbers_writes);
                    let written: u64 = self.stamp;
                    let entry = |value: &Term| Entry { value: engine.stored(value), written };
                    self.edited(map, pairs.iter().map(|&(key, it)| (key.clone(), Some(entry(it)))))
                })
            }
            (Computation::Extend, [Term::Map(map), key, value]) => {
                // The key leaves first, so that it comes again as the last.
                let pairs = match map.sort {
                    SortId::ANY => Some(smallvec::smallvec![(key, value)]),
                    _ => self.paired(key, value),
                };
                pairs.and_then(|pairs| {
                    self.stamp += u64::from(self.numbers_writes);
                    let written: u64 = self.stamp;
                    let edits = pairs.into_iter().flat_map(|(key, value)| {
                        let entry = Entry { value: engine.stored(value), written };
                        [(key.clone(), None), (key.clone(), Some(entry))]
                    });
                    self.edited(map, edits)
                })
            }
            (Computation::Collection(operation, sort), _) => {
                self.combine(operation, sort, operands, attempt)
            }
            (Computation::Remove, [Term::Map(map), key]) => {
                self.paired(key, key).and_then(|pairs| {
                    self.edited(map, pairs.into_iter().map(|(key, _)| (key.clone(), None)))
                })
            }
            (Computation::Substitute, [term, replacements @ ..]) => {
                self.substitute(term, replacements)
            }
            (Computation::Call(function), arguments) => {
                self.nested(|search| search.call(function, arguments, attempt))?
            }
            (Computation::Length, [Term::Map(map)]) => match &mut self.recorder {
                Some(recorder) => recorder.length(map),
                None => Some(Term::small(map.len() as i64)),
            },
            (Computation::Length, [Term::String(text)]) => {
                Some(Term::small(text.value.chars().count() as i64))
            }
            (Computation::Length, [list]) => Some(Term::small(engine.length(list) as i64)),
            (Computation::Element, [list, index]) => {
                let place: Option<usize> =
                    self.key(index).as_integer().and_then(|index| usize::try_from(index).ok());
                let element: Option<&Term> =
                    place.and_then(|place| engine.elements(list).nth(place));
                element
                    .cloned()
                    .or_else(|| self.undefined(Cause::NoElement(index.clone(), list.clone())))
            }
            (Computation::Members(sort), [collection]) => {
                let entry = Entry { value: Term::truth(true), written: 0 };
                let members: Vec<&Term> = engine.members(collection, sort);
                self.work += members.len() as u64;
                let keys = members.into_iter().map(|key| (key.clone(), Some(entry.clone())));
                engine.signature.empty_map(SortId::ANY).as_map().map(|empty| empty.edited(keys))
            }
            (Computation::Narrow(sort), [term]) if engine.signature.belongs(term, sort) => {
                Some(term.clone())
            }
            (Computation::Narrow(sort), [term]) => {
                self.undefined(Cause::NotOfSort(term.clone(), sort))
            }
            _ => None,
        })
    }

    /// Why the last term that could not be computed could not be.
    pub fn take_cause(&mut self) -> Option<Cause> {
        self.cause.take()
    }

    #[cold]
    pub(super) fn undefined<T>(&mut self, cause: Cause) -> Option<T> {
        self.cause = Some(cause);
        None
    }

    #[inline]
    pub fn operate(&mut self, operator: Operator, left: &Term, right: &Term) -> Built {
        if let Some(recorder) = &mut self.recorder
            && let Some(result) = recorder.operate(operator, left, right)
        {
            return Ok(Some(result));
        }
        match operator.apply(left, right, &mut self.arithmetic) {
            Ok(result) => Ok(Some(result)),
            Err(Undefined::TooManyDigits) => Err(Halt::TooManyDigits),
            Err(Undefined::DivisionByZero) => Ok(self.undefined(Cause::DivisionByZero)),
            Err(Undefined::Operands) => {
                Ok(self.undefined(Cause::Operands(operator, left.clone(), right.clone())))
            }
        }
    }

    /// A term whose value is about to decide what happens.
    #[inline]
    pub(super) fn key(&mut self, key: &Term) -> Term {
        self.recorder.as_mut().map_or_else(|| key.clone(), |recorder| recorder.fix(key))
    }

    /// A map's own entry for a key. In a recording it has no stamp.
    #[inline]
    pub(super) fn entry(&mut self, map: &Map, key: &Term) -> Option<Entry> {
        match &mut self.recorder {
            Some(recorder) => recorder.get(map, key).map(|value| Entry { value, written: 0 }),
            None => map.get(key).cloned(),
        }
    }

    #[inline]
    fn edited(
        &mut self,
        map: &Rc<Map>,
        edits: impl Iterator<Item = (Term, Option<Entry>)>,
    ) -> Option<Term> {
        match &mut self.recorder {
            Some(recorder) => recorder.edited(map, edits.collect()),
            None => Some(map.edited(edits)),
        }
    }

    pub(super) fn look_up(&mut self, map: &Term, key: &Term) -> Built {
        let key: Term = if map.as_map().is_some() { key.clone() } else { self.key(key) };
        let found: Option<Term> = match map.as_map() {
            None if self.has_contested(map, &key)? => return Ok(None),
            None => self
                .engine
                .entries(map)
                .find(|(known, _)| self.are_equal(known, &key))
                .map(|(_, value)| value.clone()),
            Some(entries) => {
                let entry: Option<Entry> = match (
                    self.entry(entries, &key),
                    &self.engine.definition.grammar.sorts[entries.sort.index()].default,
                ) {
                    (Some(entry), _) => Some(entry),
                    (None, Some(default)) => self
                        .build(default, &mut Attempt::new(&[]))?
                        .map(|value| Entry { value, written: 0 }),
                    (None, None) => None,
                };
                if let (Some(lookups), Some(entry)) = (&mut self.lookups, &entry) {
                    lookups.push((entries.sort, key.clone(), entry.clone()));
                }
                entry.map(|entry| entry.value)
            }
        };
        Ok(found.or_else(|| self.undefined(Cause::NoEntry(key, map.clone()))))
    }

    /// One key with its value, or each of a list of keys with its own.
    fn paired<'t>(
        &mut self,
        key: &'t Term,
        value: &'t Term,
    ) -> Option<SmallVec<[(&'t Term, &'t Term); 1]>> {
        let engine: &Engine = self.engine;
        if !matches!(engine.kind_of(key), FormKind::ListCell | FormKind::ListEnd) {
            return Some(smallvec::smallvec![(key, value)]);
        }
        match (engine.elements(key).count(), engine.elements(value).count()) {
            (keys, values) if keys == values => {
                Some(engine.elements(key).zip(engine.elements(value)).collect())
            }
            (keys, values) => self.undefined(Cause::Lengths(keys, values)),
        }
    }

    fn substitute(&mut self, term: &Term, names_and_terms: &[Term]) -> Option<Term> {
        let mut replacements: SmallVec<[(Symbol, &Term); 2]> = SmallVec::new();
        let mut named: Option<Term> = None;
        for pair in names_and_terms.chunks_exact(2) {
            for (name, replacement) in self.paired(&pair[0], &pair[1])? {
                let Term::Constant { form, .. } = *name else {
                    replacements.push((name.as_name()?, replacement));
                    continue;
                };
                // No program can have this name.
                let own: Term = Term::name(&format!("keyword {}", form.0), name.span());
                let (signature, so_far) = (&self.engine.signature, named.as_ref().unwrap_or(term));
                named =
                    Some(signature.with_name_for(so_far, form, &own, replacement, &mut self.work));
                replacements.push((own.as_name()?, replacement));
            }
        }
        let term: &Term = named.as_ref().unwrap_or(term);
        Some(self.engine.signature.substitute(term, &replacements, &mut self.work))
    }

    /// The first equation that fits counts. What it reads and writes, the `caller` does.
    fn call(&mut self, function: FunctionId, arguments: &[Term], caller: &mut Attempt) -> Built {
        let engine: &Engine = self.engine;
        self.cause = None;
        // That an equation does not fit is a negation, which is known only once all has been tried.
        let mut doubt: Option<Halt> = None;
        for equation in &engine.definition.functions[function].equations {
            let mut attempt: Attempt = Attempt::new(&equation.variables);
            (attempt.inputs, attempt.used, attempt.is_equation) = (arguments, caller.used, true);
            let mut result: Option<Term> = None;
            let fits = self.settle(|search| {
                search.match_all(
                    &equation.arguments,
                    arguments,
                    &mut attempt,
                    &mut |search, attempt| {
                        search.prove(&equation.premises, attempt, &mut |search, attempt| {
                            result = search.build(&equation.result, attempt)?;
                            caller.used = attempt.used;
                            caller.supports.extend(attempt.output().cloned().map(Support::Output));
                            Err(Cut::Enough)
                        })
                    },
                )
            })?;
            match fits {
                Verdict::Yes(()) => {
                    return doubt
                        .map_or(Ok(result), |halt| self.leave_undecided(halt).map(|()| None));
                }
                Verdict::No(()) if matches!(self.cause, Some(Cause::Declared(..))) => break,
                Verdict::No(()) => {}
                Verdict::Undecided(halt) => doubt = Some(halt),
            }
        }
        if let Some(halt) = doubt.filter(|&halt| halt != Halt::NeedsOwnFailure) {
            self.leave_undecided(halt)?;
        }
        let cause: Cause = self
            .cause
            .take()
            .unwrap_or_else(|| Cause::NoEquation(function, arguments.iter().cloned().collect()));
        Ok(self.undefined(cause))
    }
}

impl Engine {
    /// A value as a map holds it. `skip` is stored as `false`, and an array forgets where it was made, so that the rows
    /// of a matrix are all alike to a block.
    #[inline]
    pub(super) fn stored(&self, value: &Term) -> Term {
        match (value, value.kids()) {
            (Term::Constant { form, .. }, _) => Term::constant(*form),
            (Term::Node(node), [Term::Map(_)])
                if node.origin == Origin::Made && node.span.end > 0 =>
            {
                self.node(node.form, node.kids())
            }
            _ => value.clone(),
        }
    }
}

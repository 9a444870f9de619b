//! From the readings of contexts, sets and sequences to schemas.

use super::implied::{filled, implied};
use super::reader::Reader;
use super::schemas::{SortedSchema, entries, is_stretch};
use super::scope::{Scope, Substitution};
use crate::definition::grammar::{LIST_END, PseudoSort};
use crate::definition::outline::{Text, WrittenRule};
use crate::definition::parser::{Action, Branch, CollectionRow, Fit, Leaf, Lexeme, Operand};
use crate::definition::spelling::intern;
use crate::definition::{Computation, Condition, Piece, Rule, Schema, Sign};
use crate::syntax::{Class, Diagnostic};
use crate::term::{Collection, CollectionOperation, FormId, Joint, Sequence, SortId, Term};

pub(super) fn operation(
    operation: CollectionOperation,
    sort: SortId,
    operands: Vec<Schema>,
) -> Schema {
    Schema::Computed(Computation::Collection(operation, sort), operands)
}

/// A set with one more element.
fn with_element(set: Schema, element: Schema) -> Schema {
    Schema::Computed(Computation::Extend, vec![set, element, Schema::Literal(Term::truth(true))])
}

fn row_of(branch: Branch) -> Option<CollectionRow> {
    match branch.row()?.typings[0].action {
        Action::Collection(row, _) => Some(row),
        _ => None,
    }
}

impl Reader<'_> {
    pub(super) fn collection(
        &self,
        scope: &mut Scope,
        branch: Branch,
        (row, sort): (CollectionRow, SortId),
        operands: &[Operand],
        expected: SortId,
    ) -> Result<SortedSchema, Diagnostic> {
        use CollectionOperation::*;
        let grammar = &self.syntax.grammar;
        let mut built = |operands: &[Operand]| -> Result<Vec<Schema>, Diagnostic> {
            operands.iter().map(|&operand| self.built(scope, operand)).collect()
        };
        let schema: Schema = match (row, operands) {
            (CollectionRow::Empty, _) => grammar.empty(sort),
            (CollectionRow::Entry, _) => {
                self.note_commas(sort, Some(branch));
                let parts = [vec![Schema::EmptyMap(sort)], built(operands)?].concat();
                Schema::Computed(Computation::Extend, parts)
            }
            (CollectionRow::Single, _) => (grammar.singleton(sort, built(operands)?.remove(0)))
                .expect("only a sequence has this row"),
            (CollectionRow::Literal | CollectionRow::Elements, _) => {
                self.set_literal(scope, branch)?
            }
            (CollectionRow::Operation(Join(joint)), &[left, right]) => {
                self.joined(scope, sort, joint, [left, right])?
            }
            (CollectionRow::Operation(Override), _) => {
                let [base, added] = <[Schema; 2]>::try_from(built(operands)?).expect("it is infix");
                updated(&base, &added)
                    .unwrap_or_else(|| operation(Override, sort, vec![base, added]))
            }
            (
                CollectionRow::Operation(how @ (Union | Intersection | Difference)),
                &[left, right],
            ) => {
                self.grammar.borrow_mut().sorts[sort.index()].is_used_as_set = true;
                let first: Schema = self.set_operand(scope, left, sort, sort)?;
                let wanted: SortId = if how == Union { sort } else { SortId::ANY };
                operation(how, sort, vec![first, self.set_operand(scope, right, sort, wanted)?])
            }
            (CollectionRow::Operation(FreeNames), _) => {
                let terms =
                    elements(branch).into_iter().map(|it| Operand::Written(it, SortId::ANY));
                operation(FreeNames, sort, built(&terms.collect::<Vec<Operand>>())?)
            }
            (CollectionRow::Operation(Apply), &[map, Operand::Written(term, _)]) => {
                return self.applied(scope, sort, map, term, expected);
            }
            (CollectionRow::Operation(how), _) => {
                self.grammar.borrow_mut().sorts[sort.index()].is_substitution |= how == Compose;
                operation(how, sort, built(operands)?)
            }
        };
        let is_set: bool = matches!(row, CollectionRow::Operation(Domain | Range | FreeNames));
        let holds_it = |&it: &SortId| {
            self.syntax.element_sort(it).is_some() && self.syntax.sorts.within(it).has(expected)
        };
        let listed = [expected]
            .into_iter()
            .chain(self.syntax.sorts.all())
            .filter(|&it| is_set && expected != SortId::ANY && branch.fit().sure.has(it));
        Ok(match listed.into_iter().find(holds_it) {
            Some(list) => (operation(Collect, list, vec![schema]), true),
            None => (schema, true),
        })
    }

    /// On a map, `Γ, x : τ` hides an earlier `x`, and so does an entry that is written out at the end of a sequence.
    fn joined(
        &self,
        scope: &mut Scope,
        sort: SortId,
        mut joint: Joint,
        [left, right]: [Operand; 2],
    ) -> Result<Schema, Diagnostic> {
        let base: Schema = self.built(scope, left)?;
        let mut added: Schema = self.built(scope, right)?;
        if let (Joint::Apart, Operand::Written(branch, _)) = (joint, right) {
            self.note_commas(sort, None);
            let typing = branch.typing(sort, &self.syntax.sorts);
            let is_braced: bool =
                matches!(left, Operand::Written(it, _) if it.lexemes()[0].is("{"));
            let on_left: Option<Schema> = extended_on_left(&base, &added).filter(|_| !is_braced);
            match (typing.map(|it| it.action), &mut added) {
                (Some(Action::Collection(CollectionRow::Entry, _)), Schema::Computed(_, parts)) => {
                    parts[0] = base;
                    return Ok(added);
                }
                (Some(Action::Collection(CollectionRow::Single, _)), _) => joint = Joint::Plain,
                _ if let Some(extended) = on_left => return Ok(extended),
                _ => {}
            }
        }
        Ok(operation(CollectionOperation::Join(joint), sort, vec![base, added]))
    }

    /// An operand of `∪`, `∩` or `∖` on `sort`. A set or an element becomes a collection of the sort that is `wanted`.
    fn set_operand(
        &self,
        scope: &mut Scope,
        operand: Operand,
        sort: SortId,
        wanted: SortId,
    ) -> Result<Schema, Diagnostic> {
        let schema: Schema = self.operand(scope, operand)?.0;
        let set: Schema = match operand {
            Operand::Written(_, own) if own == self.syntax.pseudo_sort(PseudoSort::Set) => schema,
            Operand::Written(_, own) if own.index() >= self.syntax.sorts.count() => {
                Schema::Computed(Computation::Members(SortId::ANY), vec![schema])
            }
            Operand::Written(_, own) if own != sort || own == SortId::ANY => {
                with_element(Schema::EmptyMap(SortId::ANY), schema)
            }
            _ => return Ok(schema),
        };
        Ok(match wanted {
            SortId::ANY => set,
            _ => operation(CollectionOperation::Collect, wanted, vec![set]),
        })
    }

    /// `{x, y…}`, where a stretch gives all its elements.
    fn set_literal(&self, scope: &mut Scope, branch: Branch) -> Result<Schema, Diagnostic> {
        let mut set = Schema::EmptyMap(SortId::ANY);
        for element in elements(branch) {
            let schema: Schema = self.schema(scope, element, SortId::ANY)?.0;
            let all = |list| Schema::Computed(Computation::Members(SortId::ANY), vec![list]);
            set = match set {
                _ if !is_stretch(element) => with_element(set, schema),
                Schema::EmptyMap(_) => all(schema),
                _ => operation(CollectionOperation::Union, SortId::ANY, vec![set, all(schema)]),
            };
        }
        Ok(set)
    }

    /// `S τ`, where `S` is a map of this sort.
    pub(super) fn applied(
        &self,
        scope: &mut Scope,
        sort: SortId,
        map: Operand,
        term: Branch,
        expected: SortId,
    ) -> Result<SortedSchema, Diagnostic> {
        let [own, _, values] = self.syntax.sorts.map(sort).expect("only a map is applied");
        self.grammar.borrow_mut().sorts[own.index()].is_substitution = true;
        let replacement = Fit::exactly(self.syntax.sorts.within(values).clone());
        let substitution = Substitution { term: term.fit().clone(), replacement };
        scope.substitutions.push((term.span(), substitution));
        let map: Schema = self.built(scope, map)?;
        let expected: SortId = if term.fit().maybe.has(expected) { expected } else { SortId::ANY };
        let (term, is_sure): SortedSchema = self.schema(scope, term, expected)?;
        Ok((operation(CollectionOperation::Apply, own, vec![map, term]), is_sure))
    }

    /// Whether what reads as the lookup `S τ` is a substitution, since `τ` may be more than a name.
    /// In brackets it may be a lookup of an address, as `σ(v)` is, unless it may be more than a value too.
    pub(super) fn is_applied(&self, branch: Branch, operands: &[Operand]) -> bool {
        let &[Operand::Written(_, map), Operand::Written(term, keys)] = operands else {
            return false;
        };
        let is_juxtaposed: bool = branch.row().is_some_and(|row| row.shape.symbols.len() == 2);
        let values: Option<SortId> = self.syntax.sorts.map(map).map(|[.., values]| values);
        let is_wider: bool =
            values.is_some_and(|it| term.fit().maybe.has(it) && !term.fit().sure.has(it));
        !term.fit().sure.has(keys)
            && self.syntax.may_substitute(map)
            && (is_juxtaposed
                || is_wider
                || self.grammar.borrow().sorts[map.index()].is_substitution)
    }

    /// Whether `[τ/α]Γ` substitutes in the values of a map, since `α` is not declared as one of its keys.
    /// After the map, as in `σ[v/y]`, it does so only if the values have `y` among their own alternatives.
    pub(super) fn substitutes_in(&self, map: SortId, term: Branch, pairs: Operand) -> bool {
        let (grammar, sorts) = (&self.syntax.grammar, &self.syntax.sorts);
        let Some([_, keys, values]) = sorts.map(map) else { return false };
        let is_variable = |(name, _): &(Branch, Branch)| match name.bare().leaf() {
            Some(Leaf::Metavariable { sort, .. }) => {
                let is_prefix: bool = name.span().start < term.span().start;
                sorts.within(sort).has(SortId::NAME)
                    && !grammar.names(keys, sort)
                    && !grammar.names(sort, keys)
                    && (grammar.names(values, sort) || is_prefix && grammar.holds(values, sort))
            }
            _ => false,
        };
        entries(pairs).iter().all(is_variable)
    }

    /// The sort of `Γ` in `Γ[x ↦ τ]`, if that is a sequence of entries which is updated, and not substituted in.
    pub(super) fn updated_sequence(&self, term: Branch, pairs: Operand) -> Option<SortId> {
        let (syntax, grammar) = (self.syntax, &self.syntax.grammar);
        let is_key_of = |sort: SortId, (key, value): &(Branch, Branch)| {
            let Some(Leaf::Metavariable { sort: own, is_stretch: false, .. }) = key.bare().leaf()
            else {
                return false;
            };
            let is_update_by_spelling: bool =
                term.span().start < key.span().start && key.span().start < value.span().start;
            syntax.entry_form(sort, own).is_some_and(|(_, values)| {
                !grammar.names(values, own)
                    && (is_update_by_spelling
                        || !grammar.holds(values, own)
                        || grammar.holds(values, sort))
            })
        };
        let sorts: Vec<SortId> =
            term.fit().sure.sorts().filter(|&it| syntax.root(it).is_some()).collect();
        sorts.into_iter().find(|&sort| entries(pairs).iter().all(|pair| is_key_of(sort, pair)))
    }

    /// Each new entry takes the place of those with its key, as the latest.
    pub(super) fn update_sequence(
        &self,
        scope: &mut Scope,
        sort: SortId,
        term: Branch,
        pairs: Operand,
    ) -> Result<Schema, Diagnostic> {
        let (syntax, mut whole): (_, Schema) = (self.syntax, self.schema(scope, term, sort)?.0);
        let sequence: &Sequence =
            syntax.grammar.sequence(sort).expect("only a sequence has an entry's form");
        for (key, value) in entries(pairs) {
            let Some(Leaf::Metavariable { sort: own, .. }) = key.bare().leaf() else { continue };
            let Some((form, values)) = syntax.entry_form(sort, own) else { continue };
            if !value.fit().maybe.has(values) {
                let wanted: String =
                    syntax.describe(values).unwrap_or_else(|| "as its sort declares".to_owned());
                return Err(Diagnostic::new(
                    value.span(),
                    "this cannot be a value of that context",
                )
                .with_hint(format!("each value is {wanted}")));
            }
            let key: Schema = self.schema(scope, key, own)?.0;
            let parts: Vec<Schema> =
                vec![key.clone(), self.built(scope, Operand::Written(value, values))?];
            let entry: Option<Schema> = match sequence.links.contains(&form) {
                true => Some(Schema::Form(
                    form,
                    sequence.linked(parts.into_iter(), syntax.grammar.empty(sort)),
                )),
                false => syntax.grammar.singleton(sort, Schema::Form(form, parts)),
            };
            let others = vec![whole, with_element(Schema::EmptyMap(SortId::ANY), key)];
            let mut sides = vec![operation(CollectionOperation::Difference, sort, others)];
            sides.insert(usize::from(!sequence.is_latest_first), entry.expect("it is a sequence"));
            whole = operation(CollectionOperation::Join(Joint::Plain), sort, sides);
        }
        Ok(whole)
    }

    /// Makes a join of an unordered link, so that as a pattern it finds its item anywhere.
    pub(super) fn in_any_order(&self, schema: Schema) -> Schema {
        let grammar = &self.syntax.grammar;
        let unordered = |link: FormId| {
            grammar.unordered_forms.iter().find(|it| it.0 == link)?;
            let is_it = |it: &&Sequence| it.wrapper.is_none() && it.links.contains(&link);
            self.syntax.sorts.all().find_map(|it| Some((it, grammar.sequence(it).filter(is_it)?)))
        };
        let join =
            |sort: SortId, parts| operation(CollectionOperation::Join(Joint::Plain), sort, parts);
        match &schema {
            Schema::Stretch(cell, stretch, rest) if let Some((sort, _)) = unordered(*cell) => {
                join(sort, vec![Schema::Variable(*stretch), Schema::clone(rest)])
            }
            Schema::Form(link, kids) if let Some((sort, sequence)) = unordered(*link) => {
                let ((item, rest), end) =
                    (sequence.split(kids), Schema::Form(sequence.end, Vec::new()));
                if *rest == end {
                    return schema;
                }
                let alone = Schema::Form(*link, sequence.linked(item.iter().cloned(), end));
                join(sort, sequence.linked([alone].into_iter(), rest.clone()))
            }
            _ => schema,
        }
    }

    /// A map that a rule writes with commas is printed so, with the sign of the first such entry.
    fn note_commas(&self, sort: SortId, entry: Option<Branch>) {
        let sign = |entry: Branch| {
            let [sign, value, ..] = &entry.lexemes()[entry.kids()[0].lexemes().len()..] else {
                return None;
            };
            Some(Sign { text: intern(sign.spelling), spaces: [sign.is_spaced, value.is_spaced] })
        };
        let mut grammar = self.grammar.borrow_mut();
        let spelling = &mut grammar.sorts[sort.index()].spelling;
        spelling.has_commas = true;
        spelling.after_comma = spelling.after_comma.or(entry.and_then(sign));
    }

    /// The roots of the lists in braces that rules use as sets, and that are not yet `unordered`.
    pub fn undeclared_sets(&self) -> Vec<&'static str> {
        let is_set = |&sort: &SortId| {
            let has_braces = |it: &Sequence| {
                !it.is_unordered
                    && it.wrapper.is_some_and(|form| self.syntax.symbols(form)[0].is("{"))
            };
            self.grammar.borrow().sorts[sort.index()].is_used_as_set
                && self.syntax.grammar.sequence(sort).is_some_and(has_braces)
                && !self.syntax.is_environment(sort)
        };
        self.syntax.sorts.all().filter(is_set).filter_map(|sort| self.syntax.root(sort)).collect()
    }

    /// On a sequence, an axiom `Γ, x : τ ⊢ x : τ` finds any entry if no other rule looks past the last one, as books mean it to.
    /// One that cannot be read so gets a warning.
    pub fn look_past_last_entries(&self, rules: &mut [Rule], texts: &[WrittenRule]) {
        for (id, slot, sort) in self.rules_for_last_entries(rules) {
            let Rule { conclusion, premises, .. } = &mut rules[id];
            let sequence: &Sequence = self.syntax.grammar.sequence(sort).expect("it has entries");
            let Schema::Form(_, kids) = conclusion.inputs[slot].clone() else { continue };
            let (entry, rest) = sequence.split(&kids);
            let slots = conclusion.inputs.iter().chain(&conclusion.results);
            let uses: usize = slots.flat_map(Schema::preorder).filter(|it| *it == rest).count();
            let has_one_kind: bool = self.syntax.grammar.sorts[sort.index()].held.len() == 1;
            let root: &'static str = self.syntax.root(sort).unwrap_or("Γ");
            if let ([key @ Schema::Variable(name), value], 1, true) = (entry, uses, has_one_kind) {
                let (key, value, map) = (key.clone(), Some(value.clone()), rest.clone());
                let domain = vec![Piece::Word(Class::Plain, intern(&format!("dom({root})")))];
                premises.push(implied(
                    Condition::Entry { key, value, map },
                    filled(*name),
                    "∈",
                    domain,
                ));
                conclusion.inputs[slot] = rest.clone();
            } else {
                self.warnings.borrow_mut().push(texts[id].conclusion.error(
                    format!("this finds only the last entry of `{root}`, since that is a sequence"),
                    format!("to find any, add `unordered {root}`, or write `{root}` here and the entry in a premise with `∈ {root}`"),
                ));
            }
        }
    }

    /// Those axioms, each with the slot and the sort of its context.
    fn rules_for_last_entries(&self, rules: &[Rule]) -> Vec<(usize, usize, SortId)> {
        let mut found: Vec<(usize, usize, SortId)> = Vec::new();
        for (id, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.premises.is_empty()) {
            let (relation, inputs) = (rule.conclusion.relation, &rule.conclusion.inputs);
            let sorts = self.syntax.relation(relation).sorts(false).into_iter().enumerate();
            for (slot, sort) in sorts.filter(|it| self.syntax.is_assumed(it.1)) {
                let sequence =
                    self.syntax.grammar.sequence(sort).filter(|it| it.is_keyed && !it.is_unordered);
                let (Some(sequence), Schema::Form(link, kids)) = (sequence, &inputs[slot]) else {
                    continue;
                };
                let is_variable_rule: bool = sequence.links.contains(link)
                    && matches!(sequence.split(kids), ([key, ..], Schema::Variable(_)) if inputs.contains(key));
                let others = || {
                    rules
                        .iter()
                        .filter(|it| it.conclusion.relation == relation && !std::ptr::eq(*it, rule))
                };
                if is_variable_rule
                    && others().all(|it| matches!(it.conclusion.inputs[slot], Schema::Variable(_)))
                {
                    found.push((id, slot, sort));
                }
            }
        }
        found
    }

    /// In a list of entries the last hides the others, unless the rules only ever add to it on the left.
    pub fn note_where_lists_grow(&self, rules: &[Rule]) {
        let grows_left = |sort: SortId| {
            let (mut left, mut right): (bool, bool) = (false, false);
            for rule in rules {
                let is_it = |id: &usize| rule.variables[*id].sort == sort;
                let asked = rule.premises.iter().flat_map(|it| match &it.condition {
                    Condition::Judgement(judgement) => &judgement.inputs[..],
                    _ => &[],
                });
                for part in asked.chain(&rule.conclusion.results).flat_map(Schema::preorder) {
                    right |= matches!(part, Schema::Stretch(_, id, _) if is_it(id));
                    left |= match part {
                        Schema::Form(form, kids)
                            if self.syntax.lists.iter().any(|it| it.cell == *form) =>
                        {
                            matches!(&kids[1], Schema::Variable(id) if is_it(id))
                        }
                        Schema::Computed(
                            Computation::Collection(CollectionOperation::Join(_), _),
                            parts,
                        ) => {
                            matches!(&parts[..], [Schema::Form(..), Schema::Variable(id)] if is_it(id))
                        }
                        _ => false,
                    };
                }
            }
            left && !right
        };
        for (sort, own) in (0..).map(SortId).zip(&mut self.grammar.borrow_mut().sorts) {
            if let Some(Collection::Sequence(list)) = &mut own.collection
                && list.is_keyed
                && list.end == LIST_END
            {
                list.is_latest_first = grows_left(sort);
            }
        }
    }

    /// Lets the `\` of `fv(e) \ {x}` be `∖`, which elsewhere is only a `λ`, and a `U` that no sort has be `∪`.
    pub(super) fn read_backslashes(&self, lexemes: &mut [Lexeme], text: &Text) {
        for at in 1..lexemes.len().saturating_sub(1) {
            let follows_set: bool = match lexemes[at - 1].leaf {
                Some(Leaf::Metavariable { sort, .. }) => {
                    self.syntax.grammar.collection(sort).is_some()
                }
                _ => lexemes[at - 1].is(")") || lexemes[at - 1].is("}"),
            };
            let is_infix: bool = lexemes[at + 1].is_spaced || lexemes[at + 1].is("{");
            let (meant, spelling) = match text.source().slice(lexemes[at].span) {
                "\\" if follows_set && is_infix => ("∖", "\\"),
                "U" if follows_set && is_infix && lexemes[at].is_unknown() => ("∪", "∪"),
                _ => continue,
            };
            let token = self.parser.table.tokens.iter().position(|&token| token == meant);
            lexemes[at].tokens.insert_many(0, token.map(|token| (token as u32, 1)));
            lexemes[at].spelling = spelling;
        }
    }
}

/// What stands between the commas of `{a, b}` or `fv(a, b)`.
fn elements(branch: Branch) -> Vec<Branch> {
    let (mut found, mut rest): (Vec<Branch>, Branch) = (Vec::new(), branch.kids()[0]);
    while row_of(rest) == Some(CollectionRow::Elements) {
        found.push(rest.kids()[0]);
        rest = rest.kids()[1];
    }
    found.push(rest);
    found
}

/// `x ↦ v; y ↦ w; σ`, if the first map is just entries. The leftmost is the latest.
fn extended_on_left(entries: &Schema, map: &Schema) -> Option<Schema> {
    match entries {
        Schema::EmptyMap(_) => Some(map.clone()),
        Schema::Computed(Computation::Extend, parts) => {
            let last = vec![map.clone(), parts[1].clone(), parts[2].clone()];
            extended_on_left(&parts[0], &Schema::Computed(Computation::Extend, last))
        }
        _ => None,
    }
}

/// `σ + {l ↦ n}` as the update that it is, if the second map is written out.
fn updated(base: &Schema, added: &Schema) -> Option<Schema> {
    match added {
        Schema::EmptyMap(_) => Some(base.clone()),
        Schema::Computed(Computation::Extend | Computation::Update, parts) => {
            let parts = vec![updated(base, &parts[0])?, parts[1].clone(), parts[2].clone()];
            Some(Schema::Computed(Computation::Update, parts))
        }
        _ => None,
    }
}

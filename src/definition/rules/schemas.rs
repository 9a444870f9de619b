//! From the reading of a rule's text to terms with metavariables.

use super::brackets::compound_operands;
use super::reader::Reader;
use super::scope::{Metavariable, Scope, Substitution};
use crate::definition::grammar::{BOOLEAN, LIST_END, Syntax};
use crate::definition::parser::{Action, Branch, Family, Fit, Leaf, Omitted, Operand, Typing};
use crate::definition::precedence::Level;
use crate::definition::spelling::COMPLEMENT;
use crate::definition::{Computation, FormKind, Schema, Variable};
use crate::syntax::{Diagnostic, Span};
use crate::term::{Operator, SortId, Term, deep};

/// The most parts that `means` lines may make of one rule.
const MOST_PARTS: usize = 10_000;

/// A term, and whether it surely has the sort that was expected of it.
pub type SortedSchema = (Schema, bool);

impl Reader<'_> {
    pub fn variables(&self, scope: &Scope) -> Vec<Variable> {
        let variable = |it: &Metavariable| {
            let usual = || self.usual_cell(it.sort);
            let sort: SortId = match it.cell.or_else(usual).filter(|_| it.is_stretch) {
                Some(cell) => self.grammar.borrow_mut().list_of(it.sort, cell),
                None => it.sort,
            };
            Variable { name: it.name.to_owned(), sort }
        };
        scope.variables.iter().map(variable).collect()
    }

    /// A term that is to be built, and must then be of that sort.
    pub fn built(&self, scope: &mut Scope, operand: Operand) -> Result<Schema, Diagnostic> {
        Ok(match (self.operand(scope, operand)?, operand) {
            ((schema, false), Operand::Written(_, sort)) if sort != SortId::ANY => {
                Schema::Computed(Computation::Narrow(sort), vec![schema])
            }
            ((schema, _), _) => schema,
        })
    }

    pub fn operand(&self, scope: &mut Scope, operand: Operand) -> Result<SortedSchema, Diagnostic> {
        match operand {
            Operand::Written(branch, sort) => deep(|| self.schema(scope, branch, sort)),
            Operand::Omitted(Omitted::Constant(form)) => Ok((Schema::Form(form, Vec::new()), true)),
            Operand::Omitted(Omitted::Map(sort)) => Ok((Schema::EmptyMap(sort), true)),
        }
    }

    pub fn schema(
        &self,
        scope: &mut Scope,
        branch: Branch,
        expected: SortId,
    ) -> Result<SortedSchema, Diagnostic> {
        let branch: Branch = branch.bare();
        let is_sure: bool = branch.fit().sure.has(expected);
        match branch.leaf() {
            Some(Leaf::Literal(Term::Name { symbol, .. }))
                if self.syntax.names.contains(&symbol.text())
                    && branch.lexemes()[0].is_fixed_name()
                    && expected != SortId::ANY
                    && !self.syntax.sorts.within(expected).has(SortId::NAME) =>
            {
                return Err(Diagnostic::new(
                    branch.span(),
                    "a word stands for itself only where nothing but a name can stand",
                ));
            }
            Some(Leaf::Literal(literal)) => return Ok((Schema::Literal(literal), true)),
            Some(Leaf::Blank) => {
                return Ok((
                    Schema::Variable(scope.variable("_", SortId::ANY, false, branch.span())?),
                    true,
                ));
            }
            Some(Leaf::Metavariable { sort, name, is_stretch }) => {
                if is_stretch && self.syntax.lists.is_empty() {
                    return Err(Diagnostic::new(branch.span(), "the grammar has no lists")
                        .with_hint("a production has one as in `f(e, …)`"));
                }
                return Ok((
                    Schema::Variable(scope.variable(name, sort, is_stretch, branch.span())?),
                    is_sure,
                ));
            }
            None => {}
        }
        let typing: &Typing = self.typing(branch, expected)?;
        let operands = branch.operands(typing);
        if let Some(row) = branch
            .row()
            .filter(|row| row.shape.family != Family::List && row.rank.level != Level::Comma)
            // What is under a bar needs no brackets.
            .filter(|_| branch.lexemes().last().is_none_or(|it| it.spelling != COMPLEMENT))
        {
            let kids = branch.kids();
            let edges = [
                kids.first().filter(|_| row.is_open_left()),
                kids.last().filter(|_| row.is_open_right()),
            ];
            scope.operands.extend(edges.into_iter().flatten().map(|kid| kid.span()));
        }
        scope.compounds.extend(compound_operands(branch));
        let place: usize = scope.computed.len();
        let (schema, is_sure): SortedSchema = match (typing.action, operands.as_slice()) {
            (Action::Edit(term), &[a, b]) => {
                let (term, pairs) = if term == 0 { (a, b) } else { (b, a) };
                self.edit(scope, term, pairs, expected)?
            }
            (Action::Collection(row, sort), _) => {
                self.collection(scope, branch, (row, sort), &operands, expected)?
            }
            (
                Action::Compute(Computation::Lookup),
                &[map @ Operand::Written(_, sort), Operand::Written(term, _)],
            ) if self.is_applied(branch, &operands) => {
                self.applied(scope, sort, map, term, expected)?
            }
            (Action::Map(sort), pairs) => (
                self.update(
                    scope,
                    Computation::Extend,
                    Schema::EmptyMap(sort),
                    sort,
                    pairs.first().copied(),
                )?,
                true,
            ),
            (action, _) => {
                let kids: Vec<SortedSchema> = operands
                    .iter()
                    .map(|&operand| self.operand(scope, operand))
                    .collect::<Result<_, _>>()?;
                let is_sure: bool = typing.result.sure.has(expected)
                    && (typing.is_opaque() || kids.iter().all(|(_, is_sure)| *is_sure));
                let schema: Schema = self.apply(
                    scope,
                    action,
                    kids.into_iter().map(|(kid, _)| kid).collect(),
                    branch.span(),
                )?;
                (
                    self.in_any_order(schema),
                    is_sure
                        && (action != Action::Compute(Computation::ClassOperator)
                            || self.takes_any_result(branch, expected)),
                )
            }
        };
        if matches!(schema, Schema::Computed(..)) {
            scope.computed.insert(place, (branch.span(), schema.clone()));
            scope.computed.truncate(20);
        }
        Ok((schema, is_sure))
    }

    /// `e₁ op e₂` is syntax only where the operators of that very class are.
    fn typing<'a>(&self, branch: Branch<'a>, expected: SortId) -> Result<&'a Typing, Diagnostic> {
        let mut typing: Option<&Typing> = branch.typing(expected, &self.syntax.sorts);
        if typing.is_some_and(|it| it.action == Action::Infix)
            && let Some(class) = class_of(self.syntax, branch)
            && expected != SortId::ANY
            && !self.syntax.members(class).any(|(_, applied)| {
                self.syntax.sorts.forms(expected).any(|(form, _)| form == applied)
            })
        {
            typing = branch.typings(expected).find(|it| it.action != Action::Infix);
        }
        typing.ok_or_else(|| {
            let wanted: String =
                self.syntax.describe(expected).unwrap_or_else(|| "what the grammar has".to_owned());
            Diagnostic::new(branch.span(), "this term fits no sort here")
                .with_hint(format!("write {wanted}"))
        })
    }

    fn takes_any_result(&self, branch: Branch, expected: SortId) -> bool {
        let members =
            class_of(self.syntax, branch).into_iter().flat_map(|class| self.syntax.members(class));
        members.into_iter().all(|(form, _)| {
            let gives_truth = |operator: Operator| operator.compares() || matches!(operator, Operator::And | Operator::Or);
            let is_truth: bool = matches!(self.syntax.kind(form), FormKind::Operator { computes: Some(operator), .. } if gives_truth(operator));
            self.syntax.sorts.within(if is_truth { BOOLEAN } else { SortId::INTEGER }).has(expected)
        })
    }

    fn apply(
        &self,
        scope: &mut Scope,
        action: Action,
        mut kids: Vec<Schema>,
        span: Span,
    ) -> Result<Schema, Diagnostic> {
        Ok(match (action, kids.as_slice()) {
            (Action::Form(form), _) => Schema::Form(form, kids),
            (Action::Means(alias), _) => {
                expand(&self.syntax.derived_forms[alias].expansion, &kids, &mut scope.parts)
                    .ok_or_else(|| {
                        Diagnostic::new(
                            span,
                            "this is too large once its `means` lines are expanded",
                        )
                        .with_hint("write it with the forms of the grammar")
                    })?
            }
            (Action::Infix, &[_, Schema::Variable(operator), _]) => {
                kids.remove(1);
                Schema::Infix(operator, kids)
            }
            (Action::Compute(Computation::ClassOperator), [first, ..]) => {
                let is_prefix: bool = matches!(first, Schema::Variable(id) if self.syntax.classes.has(scope.variables[*id].sort));
                kids.swap(0, usize::from(!is_prefix));
                Schema::Computed(Computation::ClassOperator, kids)
            }
            (Action::Compute(computation), _) => Schema::Computed(computation, kids),
            (Action::Concatenate, _) => {
                let string =
                    |kid: Schema| Schema::Computed(Computation::Narrow(SortId::STRING), vec![kid]);
                Schema::Computed(
                    Computation::Operator(Operator::Add),
                    kids.into_iter().map(string).collect(),
                )
            }
            (Action::Negate, [number]) => Schema::Computed(
                Computation::Operator(Operator::Subtract),
                vec![Schema::Literal(Term::small(0)), number.clone()],
            ),
            (Action::Plug, [Schema::Variable(context), term]) => {
                Schema::Plug(*context, Box::new(term.clone()))
            }
            (Action::Stretch(cell), [Schema::Variable(stretch), rest]) => {
                let stretch: usize = scope.in_list(*stretch, cell, span)?;
                match rest {
                    Schema::Form(LIST_END, _) => Schema::Variable(stretch),
                    _ => Schema::Stretch(cell, stretch, Box::new(rest.clone())),
                }
            }
            _ => {
                return Err(Diagnostic::new(span, "this is no term")
                    .with_hint("write it with the forms of the grammar"));
            }
        })
    }

    /// An update if its term is a map, and else a substitution.
    fn edit(
        &self,
        scope: &mut Scope,
        term: Operand,
        pairs: Operand,
        expected: SortId,
    ) -> Result<SortedSchema, Diagnostic> {
        let Operand::Written(branch, _) = term else {
            unreachable!("an edit leaves nothing out");
        };
        let is_map = |&sort: &SortId| {
            self.syntax.is_map(sort) && self.syntax.sorts.meets(sort).has(expected)
        };
        let map: Option<SortId> = branch.fit().sure.sorts().find(is_map);
        if let Some(map) = map.filter(|&map| !self.substitutes_in(map, branch, pairs)) {
            let (base, _) = self.schema(scope, branch, map)?;
            return Ok((self.update(scope, Computation::Update, base, map, Some(pairs))?, true));
        }
        if let Some(sort) = self.updated_sequence(branch, pairs) {
            return Ok((self.update_sequence(scope, sort, branch, pairs)?, true));
        }
        let (term, is_sure) = self.operand(scope, term)?;
        let mut kids: Vec<Schema> = vec![term];
        for (name, replacement) in entries(pairs) {
            let is_keyword: bool = matches!(name.lexemes(), [only] if only.leaf.is_none());
            if !name.fit().maybe.has(SortId::NAME) && !is_stretch(name) && !is_keyword {
                let hint: &str = "the name comes last in `e[v/x]`, and first in `e[x ↦ v]`";
                return Err(Diagnostic::new(name.span(), "only a name can be substituted for")
                    .with_hint(hint));
            }
            let fit: Fit = match replacement.bare().leaf() {
                Some(Leaf::Metavariable { sort, is_stretch: true, .. }) => Fit {
                    sure: self.syntax.sorts.within(sort).clone(),
                    maybe: self.syntax.sorts.meets(sort).clone(),
                },
                _ => replacement.fit().clone(),
            };
            // A renaming fits wherever the name stands.
            if !fit.sure.has(SortId::NAME) && !is_keyword {
                let substitution = Substitution { term: branch.fit().clone(), replacement: fit };
                scope.substitutions.push((replacement.span(), substitution));
            }
            kids.extend([
                self.schema(scope, name, SortId::ANY)?.0,
                self.schema(scope, replacement, SortId::ANY)?.0,
            ]);
        }
        Ok((Schema::Computed(Computation::Substitute, kids), is_sure))
    }

    fn update(
        &self,
        scope: &mut Scope,
        how: Computation,
        mut map: Schema,
        sort: SortId,
        pairs: Option<Operand>,
    ) -> Result<Schema, Diagnostic> {
        let [_, keys, values] = self.syntax.sorts.map(sort).unwrap_or([SortId::ANY; 3]);
        for (key, value) in pairs.into_iter().flat_map(entries) {
            let mut kids: Vec<Schema> = vec![map];
            for (branch, sort, role) in [(key, keys, "key"), (value, values, "value")] {
                let sort: SortId = if is_stretch(branch) { SortId::ANY } else { sort };
                if !branch.fit().maybe.has(sort) {
                    let wanted: String = self
                        .syntax
                        .describe(sort)
                        .unwrap_or_else(|| "as its sort declares".to_owned());
                    return Err(Diagnostic::new(
                        branch.span(),
                        format!("this cannot be a {role} of that map"),
                    )
                    .with_hint(format!("each {role} is {wanted}")));
                }
                kids.push(self.built(scope, Operand::Written(branch, sort))?);
            }
            map = Schema::Computed(if is_stretch(key) { Computation::Update } else { how }, kids);
        }
        Ok(map)
    }
}

fn class_of(syntax: &Syntax, branch: Branch) -> Option<SortId> {
    branch.kids().iter().take(2).find_map(|kid| match kid.leaf()? {
        Leaf::Metavariable { sort, .. } if syntax.classes.has(sort) => Some(sort),
        _ => None,
    })
}

pub fn is_stretch(branch: Branch) -> bool {
    matches!(branch.bare().leaf(), Some(Leaf::Metavariable { is_stretch: true, .. }))
}

/// The keys and values of `x ↦ v, y ↦ w` or `v/x`.
pub fn entries(pairs: Operand) -> Vec<(Branch, Branch)> {
    let mut entries = Vec::new();
    let mut pending: Vec<Branch> = match pairs {
        Operand::Written(branch, _) => vec![branch],
        Operand::Omitted(_) => Vec::new(),
    };
    while let Some(branch) = pending.pop() {
        let kids = branch.kids();
        match branch.row().map(|row| row.typings[0].action) {
            Some(Action::Pair(key)) => entries.push((kids[key], kids[1 - key])),
            _ => pending.extend(kids.into_iter().rev()),
        }
    }
    entries
}

/// Expands a derived form, unless that makes too many parts. A name that the `means` line makes up is `_`.
fn expand(expansion: &Schema, operands: &[Schema], parts: &mut usize) -> Option<Schema> {
    let mut all = |kids: &[Schema]| {
        kids.iter().map(|kid| expand(kid, operands, parts)).collect::<Option<Vec<Schema>>>()
    };
    Some(match expansion {
        Schema::Form(form, kids) => Schema::Form(*form, all(kids)?),
        Schema::Infix(operator, kids) => match operands.get(*operator)? {
            Schema::Variable(operator) => Schema::Infix(*operator, all(kids)?),
            _ => return None,
        },
        Schema::Variable(id) => {
            let operand: Schema = operands
                .get(*id)
                .cloned()
                .unwrap_or_else(|| Schema::Literal(Term::name("_", Span::default())));
            *parts += operand.preorder().count();
            (*parts <= MOST_PARTS).then_some(operand)?
        }
        other => other.clone(),
    })
}

//! Reads the derived forms, which a rule file declares as `FORM means FORM`.

use super::implied::is_bare;
use super::phrases::Phrase;
use super::reader::{Reader, RuleParser};
use super::scope::Scope;
use crate::definition::grammar::{DerivedForm, Syntax};
use crate::definition::outline::{Declaration, DeclarationKind, Outline};
use crate::definition::parser::Leaf;
use crate::definition::spelling::intern;
use crate::definition::symbols::Symbol;
use crate::definition::{Problem, Schema};
use crate::syntax::quoted;
use crate::term::SortId;

const MOST_DERIVED_FORMS: usize = 200;

/// Adds the derived forms to the syntax, and gives the parser that knows them. Each may use those before it.
pub fn read_derived_forms(
    syntax: &mut Syntax,
    outline: &Outline,
    problems: &mut Vec<Problem>,
) -> RuleParser {
    let mut heads: Vec<(&Declaration, Vec<Symbol>)> = Vec::new();
    for (index, declaration) in outline
        .declarations
        .iter()
        .filter(|it| matches!(it.kind, DeclarationKind::Means | DeclarationKind::Also))
        .enumerate()
    {
        match syntax.read_form(&declaration.head) {
            _ if index == MOST_DERIVED_FORMS => {
                problems.push(
                    declaration
                        .head
                        .error("this is past the limit of 200 `means` lines", "use fewer"),
                );
                break;
            }
            Ok(symbols) => heads.push((declaration, symbols)),
            Err(problem) => problems.push(problem),
        }
    }
    syntax.relate_sorts_once();
    let (mut parser, mut is_stale): (RuleParser, bool) = (RuleParser::new(syntax), false);
    let last_means = heads.iter().rposition(|(it, _)| it.kind == DeclarationKind::Means);
    for (index, (declaration, symbols)) in heads.into_iter().enumerate() {
        // A parser learns as it reads, so the one for the rules is made as early as it can be.
        if is_stale && Some(index) > last_means {
            (parser, is_stale) = (RuleParser::new(syntax), false);
        }
        let mut derived = Reader::new(syntax, &parser).derived(declaration, &symbols);
        let uses_one: bool = derived
            .as_ref()
            .is_ok_and(|derived| derived.expansion.preorder().any(|part| syntax.is_derived(part)));
        if is_stale && (derived.is_err() || uses_one) {
            (parser, is_stale) = (RuleParser::new(syntax), false);
            derived = Reader::new(syntax, &parser).derived(declaration, &symbols);
        }
        match derived {
            Ok(derived) => {
                is_stale |= !derived.is_for_programs;
                syntax.derived_forms.push(derived);
            }
            // A file may replace the forms that an inherited spelling stands for.
            Err(_) if declaration.head.is_built_in() && !outline.is_last(&declaration.head) => {}
            Err(problem) => problems.push(problem),
        }
    }
    if is_stale { RuleParser::new(syntax) } else { parser }
}

impl Syntax {
    /// Whether it has a form of the grammar that a `means` line expands.
    fn is_derived(&self, schema: &Schema) -> bool {
        matches!(schema, Schema::Form(form, _) if self.derived_forms.iter().any(|derived| !derived.is_for_programs && self.form_of(&derived.symbols) == Some(*form)))
    }
}

impl Reader<'_> {
    fn derived(
        &self,
        Declaration { kind, head, body, .. }: &Declaration,
        symbols: &[Symbol],
    ) -> Result<DerivedForm, Problem> {
        let mut scope = Scope::default();
        let mut sorts: Vec<SortId> = Vec::new();
        for (symbol, sort) in symbols.iter().filter_map(|symbol| Some((symbol, symbol.sort?))) {
            if scope.find(symbol.text).is_some() {
                let message: String = format!("{} stands twice in this form", quoted(symbol.text));
                return Err(head
                    .at(symbol.span)
                    .error(message, "number the operands, as in `e₁ && e₂ means and (e₁) e₂`"));
            }
            let list = self.syntax.list(sort);
            scope
                .variable(
                    symbol.text,
                    list.map_or(sort, |list| list.element),
                    list.is_some(),
                    symbol.span,
                )
                .map_err(|error| head.problem(error))?;
            sorts.push(sort);
        }
        if symbols.len() == 1 && sorts.len() == 1 {
            return Err(head.error(
                "this form has no token",
                "write a new spelling before `means`, and what it stands for after it",
            ));
        }
        let mut lexemes = self.lex(body)?;
        // A list before `means` is named by its first metavariable.
        for lexeme in &mut lexemes {
            if let Some(Leaf::Metavariable { name, is_stretch: true, .. }) = &mut lexeme.leaf
                && let Some(list) = self.ellipsis(name, true).filter(|it| is_bare(it))
            {
                let family: &str = list.members[0].family;
                *name =
                    intern(&format!("{}…", list.bounds.map_or(family, |it| it.first.of(family))));
            }
        }
        let tree = self
            .parse(Phrase(&lexemes), SortId::ANY)
            .map_err(|miss| self.explain(miss, body, "term"))?;
        let (expansion, _) = self
            .schema(&mut scope, tree.root(), SortId::ANY)
            .map_err(|error| body.problem(error))?;
        if expansion.preorder().any(|part| {
            !matches!(
                part,
                Schema::Form(..) | Schema::Infix(..) | Schema::Variable(_) | Schema::Literal(_)
            )
        }) {
            let place = scope.computed.first().map_or(body.span, |(span, _)| *span);
            return Err(body.at(place).error(
                "`means` only spells a term, and computes nothing",
                "use the forms of the grammar, or make this a form with a rule",
            ));
        }
        let operands: usize = sorts.len();
        for extra in &scope.variables[operands..] {
            if extra.is_stretch
                || extra.sort != SortId::ANY
                    && !self.syntax.sorts.within(extra.sort).has(SortId::NAME)
            {
                return Err(body.at(extra.spans[0]).error(
                    format!("nothing determines {}", quoted(extra.name)),
                    "use the metavariables that stand before `means`",
                ));
            }
            sorts.push(extra.sort);
        }
        let own = self.syntax.sorts_of(&expansion, &sorts);
        if own.sorts().all(|sort| sort == SortId::ANY) {
            return Err(body.error(
                "this term is not always of one sort",
                "give its metavariables the sorts that the grammar has in their places",
            ));
        }
        let binds_operand = |part: &Schema| match part {
            Schema::Form(form, kids) => self.syntax.grammar.forms[usize::from(form.0)]
                .binders
                .iter()
                .any(|binder| matches!(kids[binder.names], Schema::Variable(id) if id < operands)),
            _ => false,
        };
        let binds: bool = expansion.preorder().any(binds_operand);
        Ok(DerivedForm {
            symbols: symbols.to_vec(),
            expansion,
            sorts: own,
            binds,
            is_for_programs: *kind == DeclarationKind::Also,
        })
    }
}

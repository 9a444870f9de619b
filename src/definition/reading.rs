//! Reads a rule file: its outline, then its grammar, and then all that is written in that grammar.

use super::grammar::Syntax;
use super::model::{Claim, Function, Relation, RelationId, Rule, Run, Slots};
use super::outline::{Declaration, DeclarationKind, Open, Outline, Text};
use super::problem::Problem;
use super::rules::{self, OpenSlots, Reader};
use super::spelling::is_arrow;
use super::symbols::pieces;
use super::whole::{Definition, Parsers, WrittenFile};
use super::{alias, figure, library, slips};
use crate::syntax::{Diagnostic, Source, Span, quoted};
use crate::term::{FormId, SortId};
use std::rc::Rc;

/// The definition with its warnings, or else all its errors.
pub fn read(
    source: &Rc<Source>,
    open: &mut Open,
) -> Result<(Definition, Vec<Problem>), Vec<Problem>> {
    read_with(source, open, None)
}

/// Reads a file so that the `slots` that a goal leaves open are results.
pub(super) fn read_with(
    source: &Rc<Source>,
    open: &mut Open,
    slots: Option<&OpenSlots>,
) -> Result<(Definition, Vec<Problem>), Vec<Problem>> {
    read_outline(source, Outline::of(source, open), slots)
}

/// A line `unordered X` that no file has.
fn unordered(root: &str) -> Declaration {
    let line = Text::of(&Rc::new(Source::new("", &format!("unordered {root}"))), true);
    let (head, body) =
        (line.part(0..line.str().len() - root.len()), line.from(line.str().len() - root.len()));
    Declaration { kind: DeclarationKind::Unordered, head, body, block: Vec::new() }
}

fn read_outline(
    source: &Rc<Source>,
    mut outline: Outline,
    slots: Option<&OpenSlots>,
) -> Result<(Definition, Vec<Problem>), Vec<Problem>> {
    let mut errors: Vec<Problem> = outline.problems.clone();
    // With no grammar to read them by, only the lines that have the look of a judgement may be axioms.
    let loose = outline.rules.iter().filter(|it| {
        !is_arrow(it.whole.str()) && !it.whole.str().contains(['⊢', '|'])
            || outline.all(DeclarationKind::Sort).next().is_none()
    });
    let loose: Vec<Problem> =
        loose.filter_map(|it| Some(it.whole.problem(it.without_bar.clone()?))).collect();
    if errors.is_empty() && loose.is_empty() && outline.all(DeclarationKind::Sort).next().is_none()
    {
        let error = Diagnostic::new(Span::default(), "this file has no grammar");
        let diagnostic: Diagnostic = error.with_hint(
            "start it with `extends while`, or with a sort such as `e ::= integer | e + e`",
        );
        return Err(vec![Problem { source: source.clone(), diagnostic }]);
    }
    let is_whole: bool = outline.is_whole && outline.all(DeclarationKind::Sort).next().is_some();
    let Some(mut syntax) = is_whole.then(|| Syntax::new(&outline, &mut errors)).flatten() else {
        errors.extend(loose);
        return Err(
            slips::true_cause(&outline, &errors).map_or_else(|| in_order(errors), |it| vec![it])
        );
    };
    let parser = rules::read_derived_forms(&mut syntax, &outline, &mut errors);
    let unsettled: Vec<Problem> = Reader::new(&syntax, &parser).settle_layout(&mut outline.rules);
    errors.extend(unsettled.iter().cloned());
    outline.problems.extend(unsettled);
    let aliases: Vec<alias::Alias> = alias::aliases(&outline, &syntax, &mut errors);
    if let Some(addition) = Reader::new(&syntax, &parser).keyword_as_name(&outline) {
        outline.declarations.push(addition);
        return read_outline(source, outline, slots);
    }
    syntax.names = Reader::new(&syntax, &parser).other_words(&outline);
    let (parser, warnings) = rules::find_modes(&mut syntax, parser, &outline, slots);
    if !syntax.names.is_empty() {
        syntax.names = Reader::new(&syntax, &parser).fixed_names(&outline);
    }
    let reader = Reader::new(&syntax, &parser);
    reader.warnings.replace(warnings);
    reader.errors.replace(errors);
    reader.read_defaults();
    let functions: Vec<Function> = reader.functions();
    let (mut rules, written_rules): (Vec<Rule>, Vec<_>) =
        reader.rules(&outline).into_iter().map(|(rule, text)| (rule, text.clone())).unzip();
    let (claims, written_claims): (Vec<Claim>, Vec<_>) =
        reader.claims(&outline).into_iter().map(|(claim, text)| (claim, text.clone())).unzip();
    // Order plays no part in a set. The grammar has to know that, so the file is read again as if it had said so.
    let sets: Vec<&str> = reader.undeclared_sets();
    let is_declared =
        |root: &&str| outline.all(DeclarationKind::Unordered).any(|it| it.body.str() == *root);
    if !sets.iter().all(is_declared) && reader.errors.borrow().is_empty() {
        outline.declarations.extend(sets.into_iter().map(unordered));
        return read_outline(source, outline, slots);
    }
    reader.note_where_lists_grow(&rules);
    reader.look_past_last_entries(&mut rules, &written_rules);
    let run: Option<Run> = reader.or_report(reader.run(&outline, &rules)).flatten();
    let forms = |kind: DeclarationKind| -> Vec<FormId> {
        let named =
            outline.all(kind).map(|it| (it.body.is_built_in(), syntax.named_forms(&it.body)));
        named
            .filter_map(
                |(is_built_in, forms)| {
                    if is_built_in { forms.ok() } else { reader.or_report(forms) }
                },
            )
            .flatten()
            .collect()
    };
    let (loops, calls) = (forms(DeclarationKind::Loop), forms(DeclarationKind::Call));
    let roots = outline
        .all(DeclarationKind::Statement)
        .flat_map(|it| it.body.split(|c| c == ',' || c == '|'));
    let statements: Vec<SortId> =
        roots.filter_map(|root| reader.or_report(named_sort(&syntax, &root))).collect();
    let spellings: Option<String> = outline
        .all(DeclarationKind::Spellings)
        .next_back()
        .and_then(|it| reader.or_report(language(&it.body)));
    // A rule that could not be read may be the one that tells two forms apart.
    if reader.errors.borrow().is_empty() {
        reader.grammar.borrow_mut().variable_forms = reader.variable_forms(&outline, &rules);
        reader.warnings.borrow_mut().extend(reader.undeclared_binders(&rules));
    }
    let Reader { grammar, errors, warnings, compounds, .. } = reader;
    if let Some(cause) = slips::true_cause(&outline, &errors.borrow()) {
        return Err(vec![cause]);
    }
    if !errors.borrow().is_empty() {
        return Err(in_order(errors.into_inner()));
    }
    let definition = Definition {
        grammar: grammar.into_inner(),
        relations: (0..syntax.relation_count()).map(|id| relation(&syntax, id)).collect(),
        figure: figure::figure(&outline, &syntax, &rules, &claims, source.short_name(0)),
        rules,
        functions,
        claims,
        run,
        statements,
        loops,
        calls,
        spellings,
        aliases,
        syntax,
        parsers: Parsers::new(parser),
        written: WrittenFile {
            outline,
            rules: written_rules,
            claims: written_claims,
            compounds: compounds.into_inner(),
        },
    };
    let mut warnings: Vec<Problem> = warnings.into_inner();
    if definition
        .written
        .outline
        .declarations
        .iter()
        .any(|it| it.kind == DeclarationKind::Sort && !it.head.is_built_in())
    {
        warnings.extend(definition.unmentioned_forms());
    }
    Ok((definition, in_order(warnings)))
}

/// Sorts problems by file, and then by place.
fn in_order(mut problems: Vec<Problem>) -> Vec<Problem> {
    problems.sort_by(|a, b| {
        (a.source.name(), a.diagnostic.span).cmp(&(b.source.name(), b.diagnostic.span))
    });
    problems.dedup_by(|a, b| a.source.name() == b.source.name() && a.diagnostic == b.diagnostic);
    problems
}

fn named_sort(syntax: &Syntax, root: &Text) -> Result<SortId, Problem> {
    let unknown = || {
        root.error(
            format!("{} is the root of no sort", quoted(root.str())),
            "write it as in `statement S`",
        )
    };
    syntax.roots.metavariable(root.str()).map(|(sort, _)| sort).ok_or_else(unknown)
}

fn language(name: &Text) -> Result<String, Problem> {
    let unknown = || {
        name.error(
            format!("no built-in language is called {}", quoted(name.str())),
            "write it as in `spellings while`",
        )
    };
    library::text(name.str()).map(|_| name.str().to_owned()).ok_or_else(unknown)
}

fn relation(syntax: &Syntax, id: RelationId) -> Relation {
    let first = syntax.relation(id);
    let inputs: usize = first.slots(false).count();
    let slot = |operand: usize| {
        let is_result: bool = first.is_result[operand];
        first.is_result[..operand].iter().filter(|&&it| it == is_result).count()
            + if is_result { inputs } else { 0 }
    };
    let declared = syntax.judgements.iter().filter(|it| it.relation == id);
    Relation {
        kind: first.kind,
        signatures: declared
            .map(|it| Slots { inputs: it.sorts(false), results: it.sorts(true) })
            .collect(),
        text: pieces(&first.symbols, slot),
    }
}

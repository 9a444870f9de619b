//! Reads programs, and the terms and judgements of a run.

use super::grammar::PseudoSort;
use super::outline::{Declaration, DeclarationKind, Outline, comment_marks};
use super::parser::{
    Action, Branch, CollectionRow, ErrorContext, Leaf, Lexeme, Lexicon, Omitted, Operand,
    ParseError, Parser, RowId, Tree, WordKind,
};
use super::rules::entries;
use super::spelling::{class, synonyms};
use super::whole::Definition;
use super::{Computation, Equation, FormKind, RelationId, Schema, library, symbols};
use crate::syntax::{Class, Diagnostic, Source, Span};
use crate::term::{Entry, Maker, Origin, Signature, SortId, Symbol, Term, Terms, deep};
use std::rc::Rc;

/// A goal, or a line of a written derivation.
pub struct WrittenJudgement {
    pub relation: RelationId,
    pub inputs: Vec<Term>,
    /// A `?` is `None`.
    pub results: Vec<Option<Term>>,
    /// These are the places of each slot and of its operands, first for the inputs and then for the results.
    pub places: [Vec<(Span, Vec<Span>)>; 2],
}

impl Definition {
    pub(super) fn program_parser(&self) -> &Parser {
        self.parsers.programs.get_or_init(|| Parser::new(self.syntax.program_table()))
    }

    /// Gives each form's row in the table for programs.
    pub(super) fn rows_of_forms(&self) -> &[Option<RowId>] {
        self.parsers.rows_of_forms.get_or_init(|| {
            let mut rows: Vec<Option<RowId>> = vec![None; self.syntax.forms.len()];
            for (id, row) in self
                .program_parser()
                .table
                .rows
                .iter()
                .enumerate()
                .filter(|(_, row)| row.shape.omitted.is_empty())
            {
                for typing in &row.typings {
                    if let Action::Form(form) = typing.action {
                        rows[usize::from(form.0)] = Some(id);
                    }
                }
            }
            rows
        })
    }

    /// Only the tokens that a term of this sort can have are reserved in it.
    pub(super) fn lexicon(&self, sort: SortId) -> Rc<Lexicon> {
        let mut lexicons = self.parsers.lexicons.borrow_mut();
        let make = || {
            let table = &self.program_parser().table;
            let mut lexicon = Lexicon::new(table, &table.tokens_within(sort), &[], false);
            let declared = self.declared_comments();
            lexicon.own_comments = declared.filter_map(|it| comment_marks(&it.body).ok()).collect();
            Rc::new(lexicon)
        };
        lexicons.entry(sort).or_insert_with(make).clone()
    }

    /// A comment of the library gives way to a token that a later file adds, as `--` does to `-`.
    pub(super) fn declared_comments(&self) -> impl Iterator<Item = &Declaration> {
        let clashes = |declared: &Declaration| {
            let table = &self.program_parser().table;
            table.tokens_within(self.program_sort()).iter().any(|id| {
                let token: &str = table.tokens[id];
                let mut spellings = synonyms(token).iter().chain([&token]);
                !token.is_empty() && spellings.any(|it| declared.body.str().starts_with(it))
            })
        };
        let declared = self.written.outline.all(DeclarationKind::Comments);
        declared.filter(move |it| !it.head.is_built_in() || !clashes(it))
    }

    pub(super) fn rule_lexicon(&self) -> &Lexicon {
        &self.parsers.rules.lexicon
    }

    pub(super) fn program_sort(&self) -> SortId {
        self.run.as_ref().map_or(SortId::ANY, |run| run.variables[run.program].sort)
    }

    /// Reads all of a source as a program of that sort.
    pub fn parse(
        &self,
        signature: &Signature,
        source: &Source,
        sort: SortId,
    ) -> Result<Term, Diagnostic> {
        self.parse_lexemes(
            signature,
            &mut self.program_lexemes(source, sort)?,
            source,
            sort,
            "program",
        )
    }

    /// There is at least one.
    pub(super) fn program_lexemes(
        &self,
        source: &Source,
        sort: SortId,
    ) -> Result<Vec<Lexeme>, Diagnostic> {
        let lexed = self.lexicon(sort).lex(source.text(), 0, WordKind::Names);
        let is_like_a_name = |comment: &Span| {
            let rest: Option<&str> = source.slice(*comment).strip_prefix('#');
            rest.is_some_and(|it| it.starts_with(char::is_alphabetic))
        };
        match lexed.error {
            Some(error) => Err(error),
            None if lexed.lexemes.is_empty() && lexed.comments.iter().any(is_like_a_name) => {
                Err(Diagnostic::empty_program()
                    .with_hint("`#` starts a comment, so it cannot start a name"))
            }
            None if lexed.lexemes.is_empty() => Err(Diagnostic::empty_program()),
            None => Ok(self.respelled(lexed.lexemes, source)),
        }
    }

    /// Messages call the text by the word `whole`.
    pub(super) fn parse_lexemes(
        &self,
        signature: &Signature,
        lexemes: &mut [Lexeme],
        source: &Source,
        sort: SortId,
        whole: &str,
    ) -> Result<Term, Diagnostic> {
        let tree: Tree = self.tree(self.program_parser(), lexemes, source, sort, whole)?;
        Builder { definition: self, signature }.term(tree.root(), sort)
    }

    /// A term as a run may have it: with maps, locations and the forms that only rules make.
    pub fn parse_term(
        &self,
        signature: &Signature,
        source: &Source,
        span: Span,
        sort: SortId,
    ) -> Result<Term, Diagnostic> {
        let mut lexemes: Vec<Lexeme> = self.running_lexemes(source, span)?;
        let tree = self.tree(&self.parsers.rules.parser, &mut lexemes, source, sort, "term");
        let term =
            tree.and_then(|tree| Builder { definition: self, signature }.term(tree.root(), sort));
        // The spellings that are for programs alone.
        term.or_else(|error| {
            let lexed = self.lexicon(sort).lex(source.slice(span), span.start, WordKind::Names);
            // In written work, `--` is more likely part of an arrow than a comment.
            let is_arrow = |comment: &Span| {
                source.slice(*comment).starts_with("--") && source.slice(*comment).contains("->")
            };
            let is_whole: bool = lexed.error.is_none() && !lexed.own_comments.iter().any(is_arrow);
            let mut lexemes: Vec<Lexeme> = self.respelled(lexed.lexemes, source);
            (self
                .parse_lexemes(signature, &mut lexemes, source, sort, "term")
                .ok()
                .filter(|_| is_whole))
            .ok_or(error)
        })
    }

    /// Reads a term that has a metavariable in it.
    pub fn parse_open_term(
        &self,
        signature: &Signature,
        source: &Source,
        sort: SortId,
    ) -> Option<Term> {
        let lexemes: Vec<Lexeme> =
            self.running_lexemes(source, Span::new(0, source.text().len())).ok()?;
        let mut lexemes: Vec<Lexeme> = self.with_metavariables(&lexemes)?;
        let tree =
            self.tree(&self.parsers.rules.parser, &mut lexemes, source, sort, "term").ok()?;
        Builder { definition: self, signature }.term(tree.root(), sort).ok()
    }

    /// Reads a judgement in just the notation of its rules, and gives `None` for any other text: `exercise/written`
    /// knows how else people write one, and says what is wrong. The error is a text that has two readings.
    pub fn parse_judgement(
        &self,
        signature: &Signature,
        source: &Source,
    ) -> Result<Option<WrittenJudgement>, Diagnostic> {
        let Ok(lexemes) = self.running_lexemes(source, Span::new(0, source.text().len())) else {
            return Ok(None);
        };
        self.judgement_with_metavariables(signature, source, lexemes)
    }

    /// As `parse_judgement`, but each `?` is an unknown of its own, and may stand anywhere.
    pub fn parse_goal(
        &self,
        signature: &Signature,
        source: &Source,
    ) -> Result<Option<WrittenJudgement>, Diagnostic> {
        let typed = self.running_lexemes(source, Span::new(0, source.text().len()));
        for mut lexemes in typed.into_iter().chain(self.lexemes_with_groups(source)) {
            let blanks = lexemes.iter_mut().filter(|it| matches!(it.leaf, Some(Leaf::Blank)));
            for (number, blank) in blanks.enumerate() {
                blank.leaf = Some(Leaf::Literal(Term::unknown(&format!("?{number}"))));
            }
            if let Some(goal) = self.judgement_with_metavariables(signature, source, lexemes)? {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }

    fn judgement_with_metavariables(
        &self,
        signature: &Signature,
        source: &Source,
        lexemes: Vec<Lexeme>,
    ) -> Result<Option<WrittenJudgement>, Diagnostic> {
        // A word is a metavariable only where it can be no name.
        let open: Option<Vec<Lexeme>> = self.with_metavariables(&lexemes);
        match (self.judgement_of(signature, source, lexemes)?, open) {
            (None, Some(lexemes)) => self.judgement_of(signature, source, lexemes),
            (found, _) => Ok(found),
        }
    }

    fn judgement_of(
        &self,
        signature: &Signature,
        source: &Source,
        mut lexemes: Vec<Lexeme>,
    ) -> Result<Option<WrittenJudgement>, Diagnostic> {
        let (parser, sort) =
            (&self.parsers.rules.parser, self.syntax.pseudo_sort(PseudoSort::Judgement));
        parser.fit_leaves(&mut lexemes, |leaf| self.syntax.fit(leaf));
        // The `[X → X] x` of `f [X → X] x` also reads as a substitution, which only a rule may have.
        let without_edits = || {
            let rows = parser.table.rows.iter().enumerate();
            let edits = rows.filter(|(_, row)| matches!(row.typings[0].action, Action::Edit(_)));
            let tree =
                parser.parse_without(&lexemes, sort, &edits.map(|(id, _)| id).collect()).ok()?;
            Builder { definition: self, signature }.judgement(tree.root(), sort)
        };
        match parser.parse(&lexemes, sort) {
            Ok(tree) => Ok(Builder { definition: self, signature }
                .judgement(tree.root(), sort)
                .or_else(without_edits)),
            Err(error)
                if error.stopped_at().is_none()
                    && let Some(found) = without_edits() =>
            {
                Ok(Some(found))
            }
            Err(error) if error.stopped_at().is_some() => {
                let read = |lexemes: &Vec<Lexeme>| {
                    Builder { definition: self, signature }
                        .judgement(parser.parse(lexemes, sort).ok()?.root(), sort)
                };
                Ok(self.lexemes_with_groups(source).iter().find_map(read))
            }
            Err(error) => Err(self.explain(parser, error, &lexemes, source, "judgement")),
        }
    }

    pub(super) fn running_lexemes(
        &self,
        source: &Source,
        span: Span,
    ) -> Result<Vec<Lexeme>, Diagnostic> {
        let reserved: Rc<Lexicon> = self.lexicon(self.program_sort());
        let lexicon: &Lexicon = self.parsers.running.get_or_init(|| {
            let forms = self.syntax.forms.iter().map(|(symbols, _)| symbols);
            let declared = forms.chain(self.syntax.judgements.iter().map(|it| &it.symbols));
            self.rule_lexicon().with_ascii(declared.flatten().filter_map(|it| it.as_token()))
        });
        let lexed = lexicon.lex(source.slice(span), span.start, WordKind::Running(&reserved));
        match lexed.error {
            None if lexed.lexemes.is_empty() => {
                Err(Diagnostic::new(span, "there is nothing to read here"))
            }
            None => Ok(self.respelled(lexed.lexemes, source)),
            Some(error) => Err(error),
        }
    }

    pub(super) fn tree<'a>(
        &self,
        parser: &'a Parser,
        lexemes: &'a mut [Lexeme],
        source: &Source,
        sort: SortId,
        whole: &str,
    ) -> Result<Tree<'a>, Diagnostic> {
        parser.fit_leaves(lexemes, |leaf| self.syntax.fit(leaf));
        parser
            .parse(lexemes, sort)
            .map_err(|error| self.explain(parser, error, lexemes, source, whole))
    }

    fn explain(
        &self,
        parser: &Parser,
        error: ParseError,
        lexemes: &[Lexeme],
        source: &Source,
        whole: &str,
    ) -> Diagnostic {
        let sort_name = &|sort| self.syntax.describe(sort);
        parser.explain(
            error,
            lexemes,
            &ErrorContext { source, span: Span::default(), whole, sort_name },
        )
    }

    pub fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        let lexed = self.lexicon(self.program_sort()).lex(source.text(), 0, WordKind::Names);
        let coloured = |lexeme: &Lexeme| match &lexeme.leaf {
            Some(Leaf::Literal(Term::Name { .. })) => Class::Variable,
            Some(Leaf::Literal(Term::String(_))) => Class::String,
            Some(_) => Class::Number,
            None if lexeme.is_unknown() => Class::Plain,
            None => class(lexeme.spelling),
        };
        let words = lexed.lexemes.iter().map(|lexeme| (lexeme.span, coloured(lexeme)));
        let mut spans: Vec<(Span, Class)> =
            words.chain(lexed.comments.iter().map(|&span| (span, Class::Comment))).collect();
        spans.sort_by_key(|&(span, _)| span);
        spans.dedup();
        spans
    }

    /// Where a program has comments of the kinds that the rule file declares.
    pub fn own_comments(&self, source: &Source) -> Vec<Span> {
        if self.written.outline.all(DeclarationKind::Comments).next().is_none() {
            return Vec::new();
        }
        self.lexicon(self.program_sort()).lex(source.text(), 0, WordKind::Names).own_comments
    }

    /// For a reader that does not know those comments: the program with blanks for them, if it has any.
    pub fn without_own_comments(&self, source: &Source) -> Option<Source> {
        let comments: Vec<Span> = Some(self.own_comments(source)).filter(|it| !it.is_empty())?;
        let mut bytes: Vec<u8> = source.text().into();
        for comment in comments {
            bytes[comment.range()].iter_mut().filter(|it| **it != b'\n').for_each(|it| *it = b' ');
        }
        Some(Source::new(source.name(), str::from_utf8(&bytes).ok()?))
    }

    /// Whether a program uses a token that the language named by `spellings` lacks.
    pub fn adds_words(&self, source: &Source) -> bool {
        let tokens = |outline: &Outline, are_built_in: bool| -> Vec<&'static str> {
            let texts = outline
                .declarations
                .iter()
                .filter(|it| it.head.is_built_in() == are_built_in)
                .filter_map(|it| match it.kind {
                    DeclarationKind::Sort => Some(&it.body),
                    DeclarationKind::Means | DeclarationKind::Also => Some(&it.head),
                    _ => None,
                });
            texts
                .flat_map(|text| symbols::read(text, &self.syntax.roots))
                .filter_map(|symbol| symbol.as_token())
                .collect()
        };
        let mut added: Vec<&str> = tokens(&self.written.outline, false);
        if let Some(language) =
            self.spellings.as_deref().filter(|_| !added.is_empty()).and_then(library::source)
        {
            let language = Outline::of(&language, &mut |_, _| Err(String::new()));
            let known: Vec<&str> =
                [tokens(&language, true), tokens(&self.written.outline, true)].concat();
            added.retain(|token| !known.contains(token));
        }
        let is_added = |&(token, _): &(u32, u32)| {
            added.contains(&self.program_parser().table.tokens[token as usize])
        };
        !added.is_empty()
            && self
                .lexicon(self.program_sort())
                .lex(source.text(), 0, WordKind::Names)
                .lexemes
                .iter()
                .any(|it| it.tokens.iter().any(is_added))
    }
}

/// Makes terms of readings.
pub(super) struct Builder<'a> {
    pub definition: &'a Definition,
    pub signature: &'a Signature,
}

impl Builder<'_> {
    fn judgement(&self, root: Branch, sort: SortId) -> Option<WrittenJudgement> {
        let syntax = &self.definition.syntax;
        let typing = root.typing(sort, &syntax.sorts)?;
        let Action::Judgement(relation) = typing.action else { return None };
        let (mut inputs, mut results) = (Vec::new(), Vec::new());
        let mut places: [Vec<(Span, Vec<Span>)>; 2] = Default::default();
        let slots = root.operands(typing).into_iter().zip(&syntax.relation(relation).is_result);
        for (operand, &is_result) in slots {
            let (place, is_open) = match operand {
                Operand::Written(branch, _) => (
                    (branch.span(), branch.bare().kids().iter().map(|it| it.span()).collect()),
                    matches!(branch.bare().leaf(), Some(Leaf::Blank)),
                ),
                Operand::Omitted(_) => Default::default(),
            };
            places[usize::from(is_result)].push(place);
            match is_result {
                true if is_open => results.push(None),
                true => results.push(Some(self.operand(operand).ok()?)),
                false => inputs.push(self.operand(operand).ok()?),
            }
        }
        Some(WrittenJudgement { relation, inputs, results, places })
    }

    pub(super) fn operand(&self, operand: Operand) -> Result<Term, Diagnostic> {
        match operand {
            Operand::Written(branch, sort) => deep(|| self.term(branch, sort)),
            Operand::Omitted(Omitted::Constant(form)) => Ok(Term::constant(form)),
            Operand::Omitted(Omitted::Map(sort)) => Ok(self.signature.empty_map(sort)),
        }
    }

    fn term(&self, branch: Branch, expected: SortId) -> Result<Term, Diagnostic> {
        let (branch, syntax) = (branch.bare(), &self.definition.syntax);
        let span: Span = branch.span();
        let no_term = || {
            Diagnostic::new(span, "this is no term that can stand here")
                .with_hint("write it out, with the forms of the grammar")
        };
        if let Some(leaf) = branch.leaf() {
            return match leaf {
                Leaf::Literal(Term::Opaque { symbol, sort }) if sort != SortId::ANY => {
                    let open = self.definition.metavariable(self.signature, symbol, expected);
                    Ok(open.unwrap_or(Term::Name { symbol, span }))
                }
                Leaf::Literal(term) => Ok(term),
                _ => Err(no_term()),
            };
        }
        let typing = branch.typing(expected, &syntax.sorts).ok_or_else(no_term)?;
        let operands = branch.operands(typing);
        let kids = || {
            operands
                .iter()
                .map(|&operand| self.operand(operand))
                .collect::<Result<Terms, Diagnostic>>()
        };
        match (typing.action, operands.as_slice()) {
            (Action::Form(form), _) => {
                Ok(self.signature.node(form, kids()?, span, Origin::Written))
            }
            (Action::Means(index), _) => match self
                .build(&syntax.derived_forms[index].expansion, &kids()?, span)
                .ok_or_else(no_term)?
            {
                Term::Constant { form, origin, span, .. } if operands.is_empty() => {
                    Ok(Term::Constant {
                        form,
                        origin,
                        span,
                        is_alias: syntax
                            .alias_of(form)
                            .is_some_and(|alias| std::ptr::eq(alias, &syntax.derived_forms[index])),
                    })
                }
                term => Ok(term),
            },
            (Action::Map(sort), pairs) => {
                let map: Term =
                    self.updated(self.signature.empty_map(sort), pairs.first().copied(), span)?;
                match map.as_map().map_or(0, |it| it.len())
                    < pairs.iter().copied().flat_map(entries).count()
                {
                    true => Err(Diagnostic::new(span, "a key has two values in this map")),
                    false => Ok(map),
                }
            }
            (Action::Collection(row, sort), _) => {
                let last = branch.kids().last().and_then(|it| it.typing(sort, &syntax.sorts));
                let is_entry = |action: Action| {
                    matches!(
                        action,
                        Action::Collection(CollectionRow::Entry | CollectionRow::Single, _)
                    )
                };
                let maker = Maker { signature: self.signature, span, origin: Origin::Written };
                (self.definition.written_collection(
                    (row, sort),
                    &kids()?,
                    last.is_some_and(|it| is_entry(it.action)),
                    maker,
                ))
                .ok_or_else(no_term)?
            }
            (Action::Edit(0), &[map, pairs]) => self.updated(self.operand(map)?, Some(pairs), span),
            (Action::Compute(Computation::Call(function)), _) => {
                match self.definition.functions[function].equations.as_slice() {
                    [Equation { arguments, premises, result, .. }]
                        if premises.is_empty()
                            && arguments
                                .iter()
                                .enumerate()
                                .all(|(id, it)| *it == Schema::Variable(id)) =>
                    {
                        self.build(result, &kids()?, span).ok_or_else(no_term)
                    }
                    _ => Err(no_term()),
                }
            }
            _ => Err(no_term()),
        }
    }

    fn updated(&self, map: Term, pairs: Option<Operand>, span: Span) -> Result<Term, Diagnostic> {
        let sorts =
            map.as_map().and_then(|map| Some((map, self.definition.syntax.sorts.map(map.sort)?)));
        let (map, [_, keys, values]) = sorts.ok_or_else(|| {
            Diagnostic::new(span, "this is no map")
                .with_hint("write the term with the substitution done")
        })?;
        let part = |branch: Branch, sort: SortId| match branch.fit().maybe.has(sort) {
            true => self.operand(Operand::Written(branch, sort)),
            false => Err(Diagnostic {
                hint: self.definition.syntax.describe(sort).map(|it| format!("write {it}")),
                ..Diagnostic::new(branch.span(), "this cannot stand in that map")
            }),
        };
        let edit = |(key, value): (Branch, Branch)| {
            Ok((part(key, keys)?, Some(Entry { value: part(value, values)?, written: 0 })))
        };
        Ok(map.edited(
            pairs
                .into_iter()
                .flat_map(entries)
                .map(edit)
                .collect::<Result<Vec<_>, Diagnostic>>()?,
        ))
    }

    /// A variable past the operands is a name that none of them has free.
    fn build(&self, schema: &Schema, operands: &[Term], span: Span) -> Option<Term> {
        let all = |kids: &[Schema]| {
            kids.iter().map(|kid| self.build(kid, operands, span)).collect::<Option<Terms>>()
        };
        Some(match schema {
            Schema::Variable(id) if *id < operands.len() => operands[*id].clone(),
            Schema::Variable(id) => {
                let first = Symbol::new("_");
                let mut unused = [first]
                    .into_iter()
                    .chain(first.primed())
                    .filter(|&name| operands.iter().all(|it| !it.has_free(name)));
                Term::Name { symbol: unused.nth(id - operands.len())?, span }
            }
            Schema::Literal(term) => term.clone(),
            Schema::Form(form, kids) => {
                self.signature.node(*form, all(kids)?, span, Origin::Written)
            }
            Schema::Infix(id, kids) => {
                match self.definition.syntax.kind(operands.get(*id)?.form()?) {
                    FormKind::Operator { applied, .. } => {
                        self.signature.node(applied, all(kids)?, span, Origin::Written)
                    }
                    _ => return None,
                }
            }
            Schema::EmptyMap(sort) => self.signature.empty_map(*sort),
            Schema::Computed(how, kids) if how.is_update() => match all(kids)?.as_slice() {
                [map, key, value] => {
                    map.as_map()?.with(key.clone(), Entry { value: value.clone(), written: 0 })
                }
                _ => return None,
            },
            _ => return None,
        })
    }
}

//! Reads a program that may have definitions beside its term.

use super::dialects::signed_names;
use super::entries::{Expanded, Glossary, NamedTerm, is_digits};
use super::free_names::{SEMICOLONS, follows_semicolon, foreign_command};
use super::items::{Head, KEYWORDS, SIGNS, head};
use super::occurrences::Occurrences;
use crate::definition::parser::Lexeme;
use crate::definition::whole::Definition;
use crate::syntax::{Diagnostic, Source, Span, quoted};
use crate::term::{Origin, Signature, SortId, Symbol, Term};
use rustc_hash::FxHashSet;

/// A program's definitions and its term, as they are written.
pub struct Listing {
    named: Vec<NamedTerm>,
    term: Term,
    warnings: Vec<Diagnostic>,
    /// Whether it is one term in a file of any kind, whose free names are taken as they come.
    is_bare_term: bool,
}

enum Item {
    Named(NamedTerm),
    Term(Term),
}

struct Reader<'a> {
    definition: &'a Definition,
    signature: &'a Signature,
    source: &'a Source,
}

impl Reader<'_> {
    fn term(&self, lexemes: &[Lexeme], whole: &str) -> Result<Term, Diagnostic> {
        let sort = self.definition.program_sort();
        self.definition.parse_lexemes(
            self.signature,
            &mut lexemes.to_vec(),
            self.source,
            sort,
            whole,
        )
    }

    /// What can be read as a term is one, as `let x = a in x` is.
    fn item(&self, lexemes: &[Lexeme]) -> Result<Item, Diagnostic> {
        let as_term: Diagnostic = match self.term(lexemes, "term") {
            Ok(term) => return Ok(Item::Term(term)),
            Err(error) => error,
        };
        let Some(head) = head(lexemes, self.source) else {
            return Err(self.bad_name(lexemes).unwrap_or(as_term));
        };
        // The reading that got further knows better what is wrong.
        self.named(head, lexemes[lexemes.len() - 1].span)
            .map(Item::Named)
            .map_err(|as_named| std::cmp::max_by_key(as_term, as_named, |it| it.span.start))
    }

    fn named(
        &self,
        Head { name, parameters, body }: Head,
        end: Span,
    ) -> Result<NamedTerm, Diagnostic> {
        let span: Span = name.span();
        let word: &str = self.source.slice(span);
        if body.is_empty() {
            let message: String = format!("the definition of {} has no term", quoted(word));
            return Err(Diagnostic::new(end.after(), message));
        }
        let mut term: Term = self.term(body, "definition")?;
        for &parameter in parameters.iter().rev() {
            let form = self.definition.function_form().ok_or_else(|| {
                Diagnostic::new(parameter.span(), "a definition has no parameters in this language")
                    .with_hint("write the function after the `=`")
            })?;
            let (kids, span) = ([parameter.clone(), term], parameter.span().to(end));
            term = self.signature.node(form, kids.into_iter().collect(), span, Origin::Written);
        }
        Ok(NamedTerm { name: Symbol::new(word), span, body: term })
    }

    /// The error for the first line that starts as `import` does, unless the file defines that word.
    fn command(&self, items: &[&[Lexeme]]) -> Option<Diagnostic> {
        let heads = items.iter().filter_map(|it| head(it, self.source));
        let defined: FxHashSet<&str> = (heads
            .map(|it| (self.source.slice(it.name.span()), it.parameters)))
        .filter_map(|(name, parameters)| (name != "where" || parameters.is_empty()).then_some(name))
        .collect();
        items.iter().filter(|it| it.len() > 1).find_map(|item| {
            let word: &str = self.source.slice(item[0].span);
            foreign_command(word, item[0].span).filter(|_| !defined.contains(word))
        })
    }

    /// The error for a definition such as `<= = …`.
    fn bad_name(&self, lexemes: &[Lexeme]) -> Option<Diagnostic> {
        let has_keyword: bool =
            lexemes.len() > 1 && KEYWORDS.contains(&self.source.slice(lexemes[0].span));
        let start: usize = lexemes[usize::from(has_keyword)].span.range().start;
        let mut words = self.source.text()[start..].lines().next()?.split_whitespace();
        let (word, sign): (&str, &str) = words.next().zip(words.next())?;
        SIGNS.contains(&sign).then(|| {
            let message: String = format!("{} cannot be the name of a definition", quoted(word));
            Diagnostic::new(Span::new(start, start + word.len()), message)
                .with_hint("a name is no keyword, and has no bracket, `=` or `.` in it")
        })
    }
}

impl Glossary {
    /// A term that is typed during a run, as it is written.
    pub fn parse(
        &self,
        definition: &Definition,
        signature: &Signature,
        source: &Source,
        sort: SortId,
    ) -> Result<Term, Diagnostic> {
        let lexemes: Vec<Lexeme> = definition.program_lexemes(source, sort)?;
        let mut lexemes: Vec<Lexeme> =
            definition.in_usual_spelling(&lexemes, source, &|it| self.meanings.contains_key(it))?;
        definition.parse_lexemes(signature, &mut lexemes, source, sort, "program")
    }

    /// With `joins_lines`, a text with no definitions is one term if it can be read as one, however it is indented.
    pub fn list(
        &self,
        definition: &Definition,
        signature: &Signature,
        source: &Source,
        joins_lines: bool,
    ) -> Result<Listing, Diagnostic> {
        let reader = Reader { definition, signature, source };
        let lexemes: Vec<Lexeme> = definition.program_lexemes(source, definition.program_sort())?;
        let signed = signed_names(&lexemes, source);
        let lexemes: Vec<Lexeme> = definition
            .in_usual_spelling(&lexemes, source, &|it| self.is_calculus && signed.contains(it))?;
        let items: Vec<&[Lexeme]> = definition.items(&lexemes, source);
        let command: Option<Diagnostic> = reader.command(&items).filter(|_| self.is_calculus);
        let second: Option<Span> = items.get(1).filter(|_| self.is_calculus).map(|it| it[0].span);
        match (reader.term(&lexemes, "program"), second) {
            (Ok(_), _) if !joins_lines && command.is_some() => {}
            (Ok(_), Some(second)) if !joins_lines => return Err(second_term(second, source)),
            (Ok(term), second) => {
                let warnings: Vec<Diagnostic> = second.map(joined_line).into_iter().collect();
                return Ok(Listing {
                    named: Vec::new(),
                    term,
                    warnings,
                    is_bare_term: joins_lines,
                });
            }
            (Err(error), _) if items.is_empty() => return Err(error),
            (Err(error), _) => {
                let defines =
                    |it: &&[Lexeme]| head(it, source).is_some() && reader.term(it, "").is_err();
                if !self.is_calculus && !items.iter().any(defines) {
                    return Err(error);
                }
            }
        }
        command.map_or(Ok(()), Err)?;
        let (mut named, mut terms): (Vec<NamedTerm>, Vec<(Term, Span)>) = (Vec::new(), Vec::new());
        for item in items {
            match reader.item(item).map_err(|error| definition.with_advice(error, item, source))? {
                Item::Named(each) => named.push(each),
                Item::Term(term) => terms.push((term, item[0].span)),
            }
        }
        let mains: Vec<usize> =
            (0..named.len()).filter(|&it| named[it].name.text() == "main").collect();
        let term: Term = match (&terms[..], &mains[..]) {
            ([(only, start)], [_, ..]) if !only.has_free(Symbol::new("main")) => {
                return Err(Diagnostic {
                    message: "`main` is the term to run, and this is a second one".into(),
                    ..second_term(*start, source)
                });
            }
            ([(only, _)], _) => only.clone(),
            ([_, (_, second), ..], _) => {
                let comment = terms.iter().find(|(it, start)| {
                    follows_semicolon(source.text(), *start)
                        && !named.iter().any(|each| it.has_free(each.name))
                });
                return Err(second_term(comment.map_or(*second, |it| it.1), source));
            }
            ([], [.., main]) => named[*main].body.clone(),
            ([], []) => {
                let end: Span = lexemes[lexemes.len() - 1].span.after();
                return Err(Diagnostic::new(
                    end,
                    "this file has only definitions, and no term to run",
                )
                .with_hint(
                    "write the term on a line of its own that is not indented, or name it `main`",
                ));
            }
        };
        Ok(Listing { named, term, warnings: Vec::new(), is_bare_term: false })
    }

    /// Takes in a program's definitions, and gives its term with its warnings.
    pub fn read(
        &mut self,
        signature: &Signature,
        source: &Source,
        Listing { named, term, mut warnings, is_bare_term }: Listing,
    ) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        self.text = source.text().into();
        self.defined_keyword(&named, &term).map_or(Ok(()), Err)?;
        self.define(signature, &named, &mut warnings)?;
        let mut written: Vec<&Term> = named.iter().map(|it| &it.body).chain([&term]).collect();
        written.sort_by_key(|it| it.span());
        for each in written {
            warnings.extend(self.check_spacing(each, source.text(), &|_| false)?);
        }
        let Expanded { term: whole, free } = self.expanded(signature, &term, &mut warnings)?;
        let faulty = self.meanings.values().filter_map(|it| it.as_ref().err());
        warnings.extend(faulty.map(|error| Diagnostic {
            message: format!("{}; the term does not need it", error.message),
            ..error.clone()
        }));
        if !is_bare_term {
            warnings.extend(self.check_free_names(&term, &free)?);
            warnings.extend(self.stray_numeral(&named, &term));
        }
        // `main` is the program, and a run that came back to its start would be shown by that name.
        if named.iter().any(|it| it.body.is_same(&term) && it.name.text() == "main") {
            self.order.retain(|it| it.text() != "main");
            self.names.values_mut().for_each(|names| names.retain(|it| it.text() != "main"));
        }
        warnings.sort_by_key(|it| it.span);
        warnings.dedup_by_key(|it| it.span);
        self.is_plain = named.is_empty() && whole.is_same(&term);
        self.written = Some(whole.clone());
        Ok((whole, warnings))
    }

    /// A file that defines its own numbers may have another encoding in mind.
    fn stray_numeral(&self, named: &[NamedTerm], term: &Term) -> Option<Diagnostic> {
        let own: &NamedTerm = named.iter().find(|it| is_digits(it.name.text()))?;
        let written = named.iter().map(|it| &it.body).chain([term]);
        let mut free = written.flat_map(|it| Occurrences::of(it, &self.places).free);
        let stray = free.find(|it| self.is_numeral(it.name.text()))?;
        let [stray_name, own_name] = [stray.name, own.name].map(|it| quoted(it.text()));
        let message: String = format!(
            "unlike {own_name}, {stray_name} has no definition, so it is the rules' own numeral"
        );
        Some(Diagnostic::new(stray.span, message))
    }
}

fn second_term(start: Span, source: &Source) -> Diagnostic {
    let hint: &str = match follows_semicolon(source.text(), start) {
        true => SEMICOLONS,
        false => {
            "take it out, give it a name, or indent its line if it goes on with the term before"
        }
    };
    Diagnostic::new(start, "a program has only one term, and this would be a second term")
        .with_hint(hint)
}

fn joined_line(start: Span) -> Diagnostic {
    Diagnostic::new(start, "this line is read as more of the term above, and not as a second term")
        .with_hint("indent it if you mean that")
}

//! Prints terms in their grammar's own syntax.

use super::glossary::{Glossary, class_of_name};
use super::grammar::LIST_END;
use super::parser::{Action, Omitted, Row, RowId, Table};
use super::precedence::Level;
use super::shorthands::lacks_opener;
use super::spelling::{BAR, class, is_greek, is_word};
use super::symbols::Symbol;
use super::whole::Definition;
use super::{FormKind, MapSpelling, Sign};
use crate::semantics::{Doc, Mark, Print, Token, abbreviate};
use crate::syntax::{Class, continues_name};
use crate::term::{Excerpt, FormId, Map, Part, PartId, SortId, Term};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// What stands beside a term in the text.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    /// The form that would take the term's first operand as its own last.
    left: Option<RowId>,
    /// The form that would take the term's last operand as its own first.
    right: Option<RowId>,
    /// The token of a form around it that comes straight after it.
    before: Option<&'static str>,
    follows_operand: bool,
    precedes_operand: bool,
    /// Whether it goes on with a sequence of its own form, and so shares that one's group.
    is_chained: bool,
    /// Whether it is the second binder of `λx y. e`.
    lacks_opener: bool,
}

enum Task {
    Part(PartId, Neighbours),
    Token(Token),
}

struct Printer<'a> {
    definition: &'a Definition,
    table: &'a Table,
    /// Each form has its row here.
    rows: &'a [Option<RowId>],
    excerpt: &'a Excerpt,
    print: Print,
    /// The `∅` that a context such as `∅, x : τ` starts with, which is left out with its comma.
    silent_start: Option<PartId>,
    doc: Doc,
    /// The last word, unless a space has come since.
    last: Option<Cow<'static, str>>,
}

impl Notation for Definition {
    fn print(&self, excerpt: &Excerpt, print: Print) -> Doc {
        let table: &Table = &self.program_parser().table;
        let mut printer = Printer {
            definition: self,
            table,
            rows: self.rows_of_forms(),
            excerpt,
            print,
            silent_start: self.start_of_context(excerpt).filter(|_| !print.core),
            doc: Doc::default(),
            last: None,
        };
        let mut pending: Vec<Task> = vec![Task::Part(0, Neighbours::default())];
        let mut tasks: Vec<Task> = Vec::new();
        while let Some(task) = pending.pop() {
            match task {
                Task::Token(token) => printer.emit(token),
                Task::Part(id, beside) => {
                    printer.part(id, beside, &mut tasks);
                    pending.extend(tasks.drain(..).rev());
                }
            }
        }
        printer.doc
    }
}

impl Definition {
    /// The constant at the left end of an excerpt, if that is a context with commas.
    fn start_of_context(&self, excerpt: &Excerpt) -> Option<PartId> {
        let form: FormId = excerpt.parts[0].term.form()?;
        let has_commas = |&sort: &SortId| {
            self.grammar.sequence(sort).is_some_and(|it| it.is_rest_first && it.has_form(form))
                && self.syntax.is_assumed(sort)
        };
        let sequence = self.grammar.sequence(self.syntax.sorts.all().find(has_commas)?)?;
        let rest = |&id: &PartId| {
            let part: &Part = &excerpt.parts[id];
            let link =
                part.term.form().filter(|it| sequence.links.contains(it) && !part.is_folded)?;
            self.syntax.symbols(link)[1].is(",").then_some(part.kids.start)
        };
        std::iter::successors(Some(0), rest)
            .last()
            .filter(|&id| excerpt.parts[id].term.form() == Some(sequence.end))
    }
}

fn word(class: Class, text: impl Into<Cow<'static, str>>) -> Task {
    Task::Token(Token::Word(class, text.into()))
}

fn token(text: &'static str) -> Task {
    word(class(text), text)
}

impl Printer<'_> {
    /// Puts a space between two words that would otherwise read as one.
    fn emit(&mut self, token: Token) {
        match &token {
            Token::Word(class, text) if text == BAR => {
                self.doc.word(*class, BAR);
                return;
            }
            Token::Word(_, text) => {
                if self.last.as_deref().is_some_and(|last| self.would_join(last, text)) {
                    self.doc.space();
                }
                self.last = Some(text.clone());
            }
            Token::Space | Token::Break => self.last = None,
            _ => {}
        }
        self.doc.push(token);
    }

    fn would_join(&self, last: &str, next: &str) -> bool {
        let (Some(end), Some(start)) = (last.chars().next_back(), next.chars().next()) else {
            return false;
        };
        // The `'` of `'a` starts no name.
        if last == "'" && continues_name(start) {
            return false;
        }
        if continues_name(end) || continues_name(start) {
            let is_letter: bool = last.chars().count() == 1
                && is_greek(end)
                && self.definition.rule_lexicon().has(last);
            return continues_name(end) && continues_name(start) && !is_letter;
        }
        if [end, start].iter().any(|&it| ",()[]{}⟨⟩⟦⟧\"".contains(it)) {
            return false;
        }
        let joined: String = [last, next].concat();
        self.definition.rule_lexicon().token(&joined).len() > last.len()
            || joined.contains("//")
            || joined.contains("/*")
    }

    fn row(&self, form: FormId) -> Option<(RowId, &Row)> {
        self.rows[usize::from(form.0)].map(|id| (id, &self.table.rows[id]))
    }

    fn part(&self, id: PartId, beside: Neighbours, tasks: &mut Vec<Task>) {
        let part: &Part = &self.excerpt.parts[id];
        let is_loop: bool =
            part.term.form().is_some_and(|form| self.definition.loops.contains(&form));
        let marks = || part.marks.iter().copied().chain(is_loop.then_some(Mark::Loop));
        let is_among_commas = |map: &Map| {
            self.has_commas(map) && map.len() > 0 && (id > 0 || self.spelling(map).is_beside_comma)
        };
        let has_brackets: bool = !part.is_folded
            && (self.needs_brackets(part, beside)
                || part.term.as_map().is_some_and(is_among_commas));
        tasks.extend(has_brackets.then(|| token("(")));
        tasks.extend(marks().map(|mark| Task::Token(Token::Mark(mark))));
        match &part.term {
            _ if part.is_folded => tasks.push(word(Class::Elision, "…")),
            Term::Followed(_) => tasks.push(word(Class::Elision, "…")),
            Term::Integer(value) => tasks.push(word(Class::Number, value.to_string())),
            Term::Large(number) => {
                tasks.push(word(Class::Number, abbreviate(&number.value, self.print)))
            }
            Term::Name { symbol, .. } if part.is_abbreviated => {
                tasks.push(word(class_of_name(*symbol), symbol.text()))
            }
            Term::Name { symbol, .. } | Term::Opaque { symbol, .. } => {
                tasks.push(word(Class::Variable, symbol.text()))
            }
            Term::String(text) => tasks.push(word(Class::String, quote(&text.value))),
            Term::Location(number) => {
                tasks.push(word(Class::Location(*number), format!("ℓ{number}")))
            }
            Term::Map(map) => self.map(part, map, tasks),
            Term::Constant { form: LIST_END, .. }
                if !self.print.core && self.definition.syntax.has_empty_sets =>
            {
                tasks.push(token("∅"))
            }
            &Term::Constant { form, is_alias, .. } => {
                let alias = is_alias.then(|| self.definition.syntax.alias_of(form)).flatten();
                for (index, symbol) in alias
                    .map_or(self.definition.syntax.symbols(form), |alias| &alias.symbols)
                    .iter()
                    .enumerate()
                {
                    tasks.extend(
                        (index > 0 && symbol.is_spaced).then_some(Task::Token(Token::Space)),
                    );
                    tasks.push(word(
                        if is_word(symbol.text) { Class::Constant } else { class(symbol.text) },
                        symbol.text,
                    ));
                }
            }
            Term::Node(node) => self.node(
                part,
                node.form,
                if has_brackets { Neighbours::default() } else { beside },
                tasks,
            ),
        }
        tasks.extend(marks().map(|_| Task::Token(Token::EndMark)));
        tasks.extend(has_brackets.then(|| token(")")));
    }

    fn spelling(&self, map: &Map) -> &MapSpelling {
        &self.definition.grammar.sorts[map.sort.index()].spelling
    }

    /// A context is printed as its rules extend it, and keeps its braces in the core spelling unless a metavariable is part of it.
    fn has_commas(&self, map: &Map) -> bool {
        self.spelling(map).has_commas && !self.print.core || map.is_open()
    }

    fn map(&self, part: &Part, map: &Map, tasks: &mut Vec<Task>) {
        let (spelling, has_commas): (&MapSpelling, bool) =
            (self.spelling(map), self.has_commas(map));
        if has_commas && map.len() == 0 {
            return tasks.push(token("∅"));
        }
        let sign: Sign = (spelling.after_comma.filter(|_| has_commas).or(spelling.in_braces))
            .unwrap_or(Sign { text: "↦", spaces: [true; 2] });
        let [before, after] =
            sign.spaces.map(|is_spaced| move || is_spaced.then_some(Task::Token(Token::Space)));
        let is_rest = |key: &Term| matches!(key, Term::Opaque { sort, .. } if *sort == map.sort);
        let mut keys: Vec<PartId> = part.kids.clone().step_by(2).collect();
        if has_commas {
            let places: FxHashMap<&Term, usize> =
                map.in_order().map(|(key, _)| key).zip(0..).collect();
            keys.sort_by_key(|&key| places.get(&self.excerpt.parts[key].term));
        }
        let is_marked: bool = part.marks.iter().any(|mark| matches!(mark, Mark::Map(_)));
        tasks.extend((!has_commas).then(|| token("{")));
        tasks.push(Task::Token(Token::Group));
        for (place, key) in keys.into_iter().enumerate() {
            if place > 0 {
                tasks.extend([token(","), Task::Token(Token::Break)]);
            }
            let value =
                Task::Part(key + 1, Neighbours { before: Some(","), ..Neighbours::default() });
            let mark = |token: Token| is_marked.then_some(Task::Token(token));
            tasks.extend(
                [Mark::Entry, Mark::Key].into_iter().filter_map(|it| mark(Token::Mark(it))),
            );
            tasks.push(Task::Part(key, Neighbours::default()));
            tasks.extend(mark(Token::EndMark));
            // A set has only its keys, and a metavariable stands for entries of its own.
            if map.sort != SortId::ANY && !is_rest(&self.excerpt.parts[key].term) {
                tasks.extend(
                    [before(), Some(token(sign.text)), after(), Some(value)].into_iter().flatten(),
                );
            }
            tasks.extend(mark(Token::EndMark));
        }
        tasks.push(Task::Token(Token::EndGroup));
        tasks.extend((!has_commas).then(|| token("}")));
    }

    fn needs_brackets(&self, part: &Part, beside: Neighbours) -> bool {
        let Term::Node(node) = &part.term else {
            let is_negative: bool = matches!(part.term, Term::Integer(_) | Term::Large(_))
                && part.term.as_integer().is_some_and(|it| it < 0.into());
            return is_negative && beside.follows_operand;
        };
        let Some((id, row)) = self
            .row(node.form)
            .filter(|_| self.definition.syntax.kind(node.form) != FormKind::ListCell)
        else {
            return false;
        };
        let rows: &[Row] = &self.table.rows;
        let loses_first = |left: RowId| {
            rows[left].rivals.contains(id)
                && (row.not_last_of.contains(left) || !rows[left].not_first_of.contains(id))
        };
        let loses_last = |right: RowId| {
            row.rivals.contains(right)
                && (row.not_first_of.contains(right) || !rows[right].not_last_of.contains(id))
        };
        let is_open: bool = row.is_open_left() || row.is_open_right();
        let is_terminated: bool = self
            .definition
            .syntax
            .symbols(node.form)
            .last()
            .is_some_and(|it| it.is(";") || it.is("}"));
        let is_in_a_row: bool =
            beside.follows_operand && row.is_open_right() && row.rank.level != Level::Postfix
                || beside.precedes_operand && is_open && !is_terminated;
        // Books take implication to the right, so a reader would misread `p ⊃ q ⊃ r` even where it reads back the same.
        let is_antecedent: bool = beside.right == Some(id)
            && row.rank.level == Level::OtherInfix
            && matches!(self.definition.syntax.symbols(node.form), [_, sign, _] if matches!(sign.text, "⊃" | "⇒" | "⟹"));
        is_antecedent
            || (row.is_open_left() && beside.left.is_some_and(loses_first))
            || (row.is_open_right() && beside.right.is_some_and(loses_last))
            || is_in_a_row
            || (beside.follows_operand && self.could_go_on_a_term(row))
            || beside.before.is_some_and(|next| self.could_take(row, next))
    }

    /// Whether its first token could also follow an operand, as `[` does in `e [τ]`.
    fn could_go_on_a_term(&self, row: &Row) -> bool {
        let first = row.shape.symbols[0];
        first.is_some()
            && self
                .table
                .rows
                .iter()
                .any(|other| other.is_open_left() && other.shape.symbols.get(1) == Some(&first))
    }

    /// Whether the token after it could be read as more of it: the `else` after a short `if`, or the `;` between two of a list.
    fn could_take(&self, row: &Row, next: &str) -> bool {
        let symbols = &row.shape.symbols;
        let is_next = |symbol: Option<&Option<u32>>| {
            symbol.copied().flatten().is_some_and(|token| self.table.tokens[token as usize] == next)
        };
        let is_longer = |other: &Row| {
            other.shape.family == row.shape.family
                && other.shape.omitted.is_empty()
                && other.shape.symbols.starts_with(symbols)
                && is_next(other.shape.symbols.get(symbols.len()))
        };
        (row.is_open_left() && row.is_open_right() && is_next(symbols.get(1)) && next != ":")
            || row.is_open_right() && self.table.rows.iter().any(is_longer)
    }

    /// Whether another form starts with all the symbols of this one, as the long `if` does with the short.
    fn is_start_of(&self, row: &Row, longer: &Row) -> bool {
        longer.shape.symbols.len() > row.shape.symbols.len()
            && longer.shape.symbols.starts_with(&row.shape.symbols)
    }

    fn node(&self, part: &Part, form: FormId, beside: Neighbours, tasks: &mut Vec<Task>) {
        let syntax = &self.definition.syntax;
        let (mut symbols, own): (&[Symbol], Option<(RowId, &Row)>) =
            (syntax.symbols(form), self.row(form));
        let form_of = |id: PartId| self.excerpt.parts[id].term.form();
        let last: PartId = part.kids.end - 1;
        let is_list: bool = syntax.kind(form) == FormKind::ListCell;
        if self.drops_last(form, last) {
            symbols = &symbols[..1];
        }
        let mut kids = part.kids.clone();
        if self.silent_start == Some(part.kids.start) {
            (symbols, kids.start) = (&symbols[2..], kids.start + 1);
        }
        let level: Level = own.map_or(Level::Postfix, |(_, row)| row.rank.level);
        let is_sequence: bool = is_list || level == Level::Sequence;
        let is_grouped: bool = !beside.is_chained && part.kids.len() > 1;
        tasks.extend(is_grouped.then_some(Task::Token(Token::Group)));
        let mut follows_body: bool = false;
        let body: &Part = &self.excerpt.parts[last];
        let shares_opener: bool = !self.print.core
            && form_of(last) == Some(form)
            && !body.is_folded
            && lacks_opener(&body.term)
            && symbols.len() == 4;
        for (index, symbol) in symbols.iter().enumerate().skip(beside.lacks_opener.into()) {
            if shares_opener && index == 2 {
                let (right, before) = (beside.right, beside.before);
                let inner = Neighbours {
                    right,
                    before,
                    is_chained: true,
                    lacks_opener: true,
                    ..Neighbours::default()
                };
                tasks.extend([Task::Token(Token::Space), Task::Part(last, inner)]);
                break;
            }
            let (previous, next) =
                (index.checked_sub(1).map(|at| &symbols[at]), symbols.get(index + 1));
            let is_spaced: bool = index > beside.lacks_opener.into() && symbol.is_spaced;
            if symbol.sort.is_none() {
                let breaks: bool = is_word(symbol.text)
                    && std::mem::take(&mut follows_body)
                    && symbol.text != "in"
                    || index == 1
                        && symbols.len() == 3
                        && previous.is_some_and(|it| it.sort.is_some())
                        && !is_sequence
                        && level > Level::Statement;
                tasks.extend(is_spaced.then_some(Task::Token(if breaks {
                    Token::Break
                } else {
                    Token::Space
                })));
                tasks.push(token(symbol.text));
                continue;
            }
            let Some(kid) = kids.next() else {
                continue;
            };
            if form_of(kid) == Some(LIST_END) {
                continue;
            }
            let is_operand = |symbol: Option<&Symbol>| symbol.is_some_and(|it| it.sort.is_some());
            let id: Option<RowId> = own.map(|(id, _)| id).filter(|_| symbols.len() > 1);
            let is_juxtaposition: bool = symbols.len() == 2 && !is_list;
            let is_chained: bool = form_of(kid) == Some(form)
                && if is_sequence || level <= Level::Statement {
                    next.is_none()
                } else {
                    index == 0
                };
            let mut inner = Neighbours {
                left: if index == 0 { beside.left } else { id.filter(|_| next.is_none()) },
                right: if next.is_none() { beside.right } else { id.filter(|_| index == 0) },
                before: match next {
                    None => beside.before,
                    Some(next) => next.as_token().filter(|_| index > 0 || is_list),
                },
                follows_operand: if index == 0 {
                    beside.follows_operand
                } else {
                    is_operand(previous)
                },
                precedes_operand: is_operand(next) && !is_juxtaposition,
                is_chained,
                lacks_opener: false,
            };
            let kid_row: Option<&Row> =
                form_of(kid).and_then(|form| self.row(form)).map(|(_, row)| row);
            // After a short `if`, a long one could lose its `else`.
            inner.precedes_operand |= next.is_none()
                && own.zip(kid_row).is_some_and(|((_, row), kid)| self.is_start_of(row, kid));
            let is_negated_number: bool =
                index == 1 && symbols[0].is("-") && self.starts_with_digit(kid);
            let is_body: bool = is_spaced
                && !is_sequence
                && (kid > part.kids.start || next.is_none() && level == Level::Binder)
                && (level <= Level::Statement || level >= Level::Application || symbols.len() > 3);
            let is_indented: bool = is_body
                && !is_chained
                && !(next.is_none() && previous.is_some_and(|it| it.text == "in"));
            tasks.extend(is_indented.then_some(Task::Token(Token::Indent)));
            if is_spaced || is_negated_number {
                let breaks: bool = is_sequence
                    || is_body && (!is_chained || previous.is_some_and(|it| it.text == "in"));
                tasks.push(Task::Token(if breaks { Token::Break } else { Token::Space }));
            }
            tasks.push(Task::Part(kid, inner));
            tasks.extend(is_indented.then_some(Task::Token(Token::Dedent)));
            follows_body = is_body;
            // `(e,)` is a list of one, where `(e)` would only be in brackets.
            if symbols.len() == 3
                && symbols[0].is("(")
                && symbols[2].is(")")
                && let Some(cell) = form_of(kid).filter(|&it| syntax.kind(it) == FormKind::ListCell)
                && self.excerpt.parts[kid].term.kids()[1].form() == Some(LIST_END)
            {
                tasks.extend(syntax.symbols(cell)[1].as_token().map(token));
            }
        }
        tasks.extend(is_grouped.then_some(Task::Token(Token::EndGroup)));
    }

    /// Whether its last operand is the end of a list, or an `ε` that may be left out with its separator.
    fn drops_last(&self, form: FormId, last: PartId) -> bool {
        let Term::Constant { form: end, .. } = self.excerpt.parts[last].term else {
            return false;
        };
        let drops_it = |row: &Row| {
            row.is_silent()
                && row.shape.omitted == [(1, Omitted::Constant(end))]
                && row.typings.iter().any(|it| it.action == Action::Form(form))
        };
        (end == LIST_END || Some(end) == self.definition.syntax.epsilon())
            && self.excerpt.parts[last].marks.is_empty()
            && self.table.rows.iter().any(drops_it)
    }

    fn starts_with_digit(&self, mut id: PartId) -> bool {
        while let Part { term: Term::Node(node), kids, is_folded: false, .. } =
            &self.excerpt.parts[id]
            && self
                .row(node.form)
                .is_some_and(|(_, row)| row.is_open_left() && row.rank.level == Level::Postfix)
        {
            id = kids.start;
        }
        matches!(self.excerpt.parts[id].term, Term::Integer(_) | Term::Large(_))
    }
}

fn quote(text: &str) -> String {
    let escaped: String =
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t");
    format!("\"{escaped}\"")
}

/// One way of spelling terms: a grammar's own, or that of a file in a built-in language.
pub trait Notation {
    /// A term gets only the brackets that it needs to read back the same. Of `print`, the spelling counts, and whether
    /// a huge integer may be abbreviated. A mark covers its part without the brackets around it, and every loop is marked as one.
    fn print(&self, excerpt: &Excerpt, print: Print) -> Doc;

    /// The names that a program has for terms, in a language that can have any.
    fn glossary(&self) -> Option<&Glossary> {
        None
    }
}

//! What LaTeX and Typst output share. Terms are set as text, so that a name is never read as a command.

mod latex;
mod latex_characters;
mod markup;
mod metavariable;
mod metrics;
mod typst;

pub use metrics::{EM, label_width, width};

use super::formula::{Formula, Piece};
use super::{Format, Settings};
use crate::syntax::{ArrowKind, Class, printable};
use markup::{Face, Markup};
use metavariable::Metavariable;
use std::io::{self, Write};

const STEPS: [ArrowKind; 4] =
    [ArrowKind::Single, ArrowKind::Double, ArrowKind::Wavy, ArrowKind::Other];

/// A tree that fits on a page. Each judgement is a list of lines.
pub enum Proof {
    Leaf(Vec<Formula>),
    Inference { label: String, premises: Vec<Proof>, conclusion: Vec<Formula> },
}

impl Proof {
    pub fn pieces(&self) -> Vec<&Piece> {
        let (lines, premises): (&[Formula], &[Proof]) = match self {
            Proof::Leaf(lines) => (lines, &[]),
            Proof::Inference { premises, conclusion, .. } => (conclusion, premises),
        };
        let above = premises.iter().flat_map(Proof::pieces);
        lines.iter().flatten().chain(above).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Page {
    markup: &'static dyn Markup,
    fragment: bool,
}

impl Page {
    pub fn of(settings: Settings) -> Option<Page> {
        let markup: &dyn Markup = match settings.format {
            Format::Latex => &latex::Latex,
            Format::Typst => &typst::Typst,
            Format::Text | Format::Json | Format::Html => return None,
        };
        let fragment: bool = settings.fragment;
        Some(Page { markup, fragment })
    }

    pub fn width(self) -> usize {
        self.markup.line_width(self.fragment)
    }

    pub fn begin(self, out: &mut dyn Write, has_proofs: bool) -> io::Result<()> {
        write!(out, "{}", self.markup.preamble(self.fragment, has_proofs))
    }

    pub fn end(self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{}", self.markup.ending(self.fragment))
    }

    pub fn heading(
        self,
        out: &mut dyn Write,
        level: usize,
        title: &str,
        judgement: &[Piece],
    ) -> io::Result<()> {
        let (title, judgement) = (self.word(Face::Prose, title), self.set(judgement));
        writeln!(out, "{}", self.markup.heading(level, &title, &judgement))
    }

    pub fn prose(self, out: &mut dyn Write, sentence: &[Piece]) -> io::Result<()> {
        writeln!(out, "{}", self.markup.prose(&self.set(sentence)))
    }

    pub fn step(
        self,
        out: &mut dyn Write,
        arrow: &str,
        configuration: &[Piece],
        rules: &str,
    ) -> io::Result<()> {
        let is_short: bool = !rules.is_empty() && label_width(rules) + 4 * EM < self.width();
        let [arrow, rules] = [arrow, rules].map(|text| self.word(Face::Prose, text));
        let rules: String = if is_short { self.markup.unbroken(&rules) } else { rules };
        let body: String = self.set(configuration);
        writeln!(out, "{}", self.markup.entry(2, &arrow, &body, &rules))
    }

    pub fn production(
        self,
        out: &mut dyn Write,
        indent: usize,
        left: &[Piece],
        right: &[Piece],
    ) -> io::Result<()> {
        let entry: String = self.markup.entry(indent, &self.set(left), &self.set(right), "");
        writeln!(out, "{entry}")
    }

    /// Short equations share a line.
    pub fn definitions(self, out: &mut dyn Write, equations: &[Formula]) -> io::Result<()> {
        const INDENT: usize = 5;
        let room: usize = self.width() - INDENT * EM;
        let mut lines: Vec<Formula> = Vec::new();
        for equation in equations {
            match lines.last_mut() {
                Some(line) if width(line) + 2 * EM + width(equation) <= room => {
                    line.push(Piece::Gap);
                    line.extend_from_slice(equation);
                }
                _ => lines.push(equation.clone()),
            }
        }
        lines.iter().enumerate().try_for_each(|(index, line)| {
            let lead: &str = if index == 0 { "where" } else { "" };
            writeln!(out, "{}", self.markup.entry(INDENT, lead, &self.set(line), ""))
        })
    }

    pub fn proof(self, out: &mut dyn Write, name: Option<&Piece>, proof: &Proof) -> io::Result<()> {
        let name: Option<String> = name.map(|name| self.set(std::slice::from_ref(name)));
        let shown: String = match (proof, &name) {
            // A side condition that was too wide for its tree may be too wide for a line.
            (Proof::Leaf(lines), Some(name)) => {
                let body: String = self.set(&lines.concat());
                self.markup.entry(5, &format!("{name}:"), &body, "")
            }
            _ => self.markup.display(name.as_deref(), &self.tree(proof)),
        };
        writeln!(out, "{shown}")
    }

    pub fn gallery(self, out: &mut dyn Write, proofs: &[Proof]) -> io::Result<()> {
        let trees: Vec<String> = proofs.iter().map(|proof| self.tree(proof)).collect();
        writeln!(out, "{}", self.markup.gallery(&trees))
    }

    fn tree(self, proof: &Proof) -> String {
        let judgement = |lines: &[Formula]| match lines {
            [line] => self.set(line),
            _ => {
                let lines: Vec<String> = lines.iter().map(|line| self.set(line)).collect();
                self.markup.stack(&lines)
            }
        };
        match proof {
            Proof::Leaf(lines) => self.markup.hypothesis(&judgement(lines)),
            Proof::Inference { label, premises, conclusion } => {
                let premises: Vec<String> = premises.iter().map(|it| self.tree(it)).collect();
                let label: String = self.word(Face::Prose, label);
                self.markup.inference(&label, &premises, &judgement(conclusion))
            }
        }
    }

    fn set(self, formula: &[Piece]) -> String {
        /// TeX reads a line of its input into a buffer of fixed size.
        const LONGEST_LINE: usize = 2000;
        let mut text = String::new();
        let mut line_start: usize = 0;
        let is_maplet = |index: usize| formula.get(index).is_some_and(|it| it.text() == "↦");
        let mut arrow_head: Option<usize> = None;
        for (index, piece) in formula.iter().enumerate() {
            if text.len() - line_start > 2 * LONGEST_LINE && !matches!(piece, Piece::Space) {
                text.push_str(self.markup.continuation());
                line_start = text.len();
            }
            if arrow_head.take_if(|head| *head == index).is_some() {
                text.push_str(self.markup.labelled_arrow()[1]);
                continue;
            } else if let Some(head) = head_of_labelled_arrow(formula, index) {
                text.push_str(self.markup.labelled_arrow()[0]);
                arrow_head = Some(head);
                continue;
            }
            if let Some(letter) = Metavariable::of(piece) {
                text.push_str(&self.markup.metavariable(&letter));
                continue;
            }
            let previous: Option<&Piece> = formula.get(index.wrapping_sub(1));
            match piece {
                // Both languages spell so the space that keeps an entry of a store on one line.
                Piece::Space if is_maplet(index + 1) || is_maplet(index.wrapping_sub(1)) => {
                    text.push('~')
                }
                // As in `PUSH-n`.
                Piece::Word(_, sign)
                    if sign == "-"
                        && matches!(
                            previous,
                            Some(Piece::Word(Class::Keyword | Class::Plain, _))
                        ) =>
                {
                    text.push_str(&self.word(Face::Prose, sign))
                }
                Piece::Word(Class::Operator, sign) if is_starred_arrow(previous, sign) => {
                    text.push_str(&self.word(Face::Upright, sign.trim_end_matches('*')));
                    let [open, close] = self.markup.superscript();
                    text.extend([open, &self.word(Face::Upright, "*"), close]);
                }
                Piece::Word(class, word) => text.push_str(&self.word(Face::of(*class), word)),
                Piece::Code(quoted) => {
                    text.push_str(&self.word(Face::Typewriter, quoted.trim_matches('`')))
                }
                // TeX would join two hyphens into a dash.
                Piece::Prose(word) if previous == Some(piece) => {
                    text.extend([self.markup.joint(), &self.word(Face::Prose, word)])
                }
                Piece::Prose(word) => text.push_str(&self.word(Face::Prose, word)),
                Piece::Meta(name) | Piece::Defined(_, name) => {
                    text.push_str(&self.word(Face::Italic, name))
                }
                Piece::Space if text.len() - line_start > LONGEST_LINE => {
                    text.push('\n');
                    line_start = text.len();
                }
                Piece::Space => text.push(' '),
                Piece::ThickSpace => text.push_str(self.markup.thick_space()),
                Piece::StartSuperscript => text.push_str(self.markup.superscript()[0]),
                Piece::EndSuperscript => text.push_str(self.markup.superscript()[1]),
                Piece::Gap => text.push_str(self.markup.gap()),
                Piece::StartRedex => text.push_str(self.markup.underline()[0]),
                Piece::EndRedex => text.push_str(self.markup.underline()[1]),
            }
        }
        text
    }

    /// A word too long for a line, such as a huge integer, may break anywhere.
    fn word(self, face: Face, text: &str) -> String {
        const LONGEST: usize = 24;
        let text = printable(text);
        if text.is_empty() {
            return String::new();
        }
        if text.split(' ').all(|word| word.chars().count() <= LONGEST) {
            // A long text goes a few words at a time, to keep the lines of the markup short.
            let words: Vec<&str> = text.split_inclusive(' ').collect();
            let parts = words.chunks(40).map(|part| self.markup.word(face, &part.concat()));
            return parts.collect::<Vec<String>>().join(self.markup.joint());
        }
        let characters: Vec<char> = text.chars().collect();
        let chunks = characters.chunks(5);
        let chunks = chunks.map(|chunk| self.markup.word(face, &String::from_iter(chunk)));
        chunks.collect::<Vec<String>>().join(self.markup.joint())
    }
}

/// Where the `-a→` that starts here ends. It stands between blanks, and its label touches both its halves.
fn head_of_labelled_arrow(formula: &[Piece], start: usize) -> Option<usize> {
    const LONGEST: usize = 16;
    let is = |at: usize, sign: &str| matches!(formula.get(at), Some(Piece::Word(Class::Operator, it)) if it == sign);
    let is_blank = |at: usize| formula.get(at) == Some(&Piece::Space);
    if !is(start, "-") || !is_blank(start.checked_sub(1)?) || is_blank(start + 1) {
        return None;
    }
    let is_label = |at: usize| {
        matches!(formula.get(at), Some(Piece::Word(..) | Piece::Meta(_) | Piece::Space))
            && !is(at, "-")
            && !is(at, "→")
    };
    let head: usize = (start + 1..start + LONGEST).find(|&at| !is_label(at))?;
    (is(head, "→") && !is_blank(head - 1) && is_blank(head + 1)).then_some(head)
}

/// Whether a sign is `→*`, or the star of it.
fn is_starred_arrow(previous: Option<&Piece>, sign: &str) -> bool {
    let arrow: Option<&str> = match sign {
        "*" => previous.map(Piece::text),
        _ => sign.strip_suffix('*'),
    };
    arrow.is_some_and(|it| !it.is_ascii() && ArrowKind::spellings(&STEPS).any(|step| step == it))
}

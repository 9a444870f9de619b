//! One rule file that says all that a file and those it extends say.

use super::figure;
use super::grammar::{DeclaredFunction, later_files_first};
use super::outline::{Declaration, DeclarationKind, Text, WrittenRule};
use super::rules::bracketed;
use super::whole::{Definition, WrittenFile};
use unicode_width::UnicodeWidthStr;

impl Definition {
    /// Gives one rule file that reads back as the same definition.
    pub fn text(&self) -> String {
        self.text_with(&[])
    }

    /// Gives that file with brackets around every compound operand, to show how its rules were read.
    pub fn text_with_brackets(&self) -> String {
        let mut compounds: Vec<Text> = self.written.compounds.clone();
        compounds.sort_by_key(|it| it.span);
        self.text_with(&compounds)
    }

    fn text_with(&self, compounds: &[Text]) -> String {
        let WrittenFile { outline, rules, claims, .. } = &self.written;
        let declaration = |it: &Declaration| declaration(it, compounds);
        let rule = |it: &WrittenRule| rule(it, compounds);
        let lines = |kinds: &[DeclarationKind]| -> Vec<String> {
            let declarations = outline.declarations.iter().filter(|it| kinds.contains(&it.kind));
            declarations.map(declaration).collect()
        };
        let last = |kind: DeclarationKind| outline.all(kind).next_back().map(declaration);
        let (finals, has_usual) = self.syntax.final_texts(outline);
        let finals: Vec<String> = has_usual
            .then(|| "...".to_owned())
            .into_iter()
            .chain(finals.iter().map(Text::tidy))
            .collect();
        let finals = outline
            .all(DeclarationKind::Final)
            .next()
            .map(|_| format!("final {}", finals.join(" | ")));
        let mut paragraphs: Vec<Vec<String>> = vec![
            last(DeclarationKind::Language)
                .into_iter()
                .chain(last(DeclarationKind::Spellings))
                .chain(lines(&[DeclarationKind::Note]))
                .collect(),
            figure::grammar(&self.syntax),
            lines(&[
                DeclarationKind::Unordered,
                DeclarationKind::Binds,
                DeclarationKind::VariableForm,
                DeclarationKind::Means,
                DeclarationKind::Statement,
                DeclarationKind::Loop,
                DeclarationKind::Call,
            ]),
            lines(&[DeclarationKind::Also]),
            if self.has_numerals() { lines(&[DeclarationKind::Numeral]) } else { Vec::new() },
            self.declared_comments().map(declaration).collect(),
            lines(&[DeclarationKind::Precedence]),
        ];
        for id in 0..self.functions.len() {
            let declarations: Vec<&DeclaredFunction> =
                self.syntax.functions.iter().filter(|it| it.function == id).collect();
            paragraphs.push(
                later_files_first(&declarations)
                    .into_iter()
                    .map(|it| declaration(&it.declaration))
                    .collect(),
            );
        }
        paragraphs.push(
            lines(&[
                DeclarationKind::SmallSteps,
                DeclarationKind::BigSteps,
                DeclarationKind::Judgement,
            ])
            .into_iter()
            .chain(last(DeclarationKind::Start))
            .chain(finals)
            .collect(),
        );
        let aliases = self.aliases.iter();
        paragraphs.push(
            aliases.map(|it| format!("alias {} = {}", it.name, it.others.join(", "))).collect(),
        );
        paragraphs.extend(rules.iter().map(rule));
        paragraphs.extend((!claims.is_empty()).then(|| vec!["claims".to_owned()]));
        paragraphs.extend(claims.iter().map(rule));
        let paragraphs = paragraphs.iter().filter(|lines| !lines.is_empty());
        paragraphs.map(|lines| lines.join("\n") + "\n").collect::<Vec<String>>().join("\n")
    }
}

fn declaration(
    Declaration { kind, head, body, block }: &Declaration,
    compounds: &[Text],
) -> String {
    let (head, body) = (head.tidy(), body.tidy());
    let first: String = match kind {
        DeclarationKind::Binds => format!("{head} binds {body}"),
        DeclarationKind::Means => format!("{head} means {body}"),
        DeclarationKind::Also => format!("also {head} means {body}"),
        _ => format!("{head} {body}").trim_end().to_owned(),
    };
    let block: Vec<String> = block.iter().map(|text| bracketed(text, compounds)).collect();
    let further = block.iter().flat_map(|text| text.lines()).filter(|line| !line.trim().is_empty());
    further.fold(first, |text, line| format!("{text}\n  {}", line.trim()))
}

fn rule(written: &WrittenRule, compounds: &[Text]) -> Vec<String> {
    const WIDTH: usize = 100;
    let mut above: Vec<String> = Vec::new();
    for premise in written.premises.iter().chain(&written.conditions) {
        let premise: String = bracketed(premise, compounds);
        match above.last_mut().filter(|line| line.width() + premise.width() < WIDTH) {
            Some(line) => *line += &format!("    {premise}"),
            None => above.push(premise),
        }
    }
    let below: Vec<String> = (bracketed(&written.conclusion, compounds).lines().map(str::trim))
        .filter(|line| !line.is_empty())
        .map(str::to_owned)
        .collect();
    let width: usize =
        above.iter().chain(&below).map(|line| line.width()).max().unwrap_or(0).max(3);
    let centred = |line: String| format!("{}{line}", " ".repeat((width - line.width()) / 2));
    let is_plain: bool = !written.name.contains(' ') && !written.name.starts_with(['(', '[']);
    let name: String = if is_plain { written.name.clone() } else { format!("[{}]", written.name) };
    let bar: String =
        format!("{} {name}{}", "─".repeat(width), if written.is_ours { " †" } else { "" });
    above.into_iter().map(centred).chain([bar]).chain(below.into_iter().map(centred)).collect()
}

//! The bottom line: where the run stands, and the keys that are of use now.

use super::state::{App, Mode, SPEEDS};
use crate::debugger::Debugger;
use crate::history::{End, Outcome};
use crate::report::reply::{inference, words};
use crate::semantics::Machine;
use crate::tui::hints::{Hint, hint_row, with_hints};
use crate::tui::keys::{key_named, key_of, name};
use crate::tui::prompt::Purpose;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};

/// A narrow window has no room for all the hints beside the status.
pub fn has_second_row(window: Rect) -> bool {
    window.width < 170 && window.height >= 20
}

/// The status line, and the row of hints above it if that is shown.
pub fn rows(app: &App) -> (Row, Option<Row>) {
    let (theme, width) = (app.settings.theme, usize::from(app.window.width));
    let (mut first, more): (Vec<Hint>, Vec<Hint>) = hints(app);
    if !has_second_row(app.window) {
        let way_out: usize = first.len().saturating_sub(2);
        first.splice(way_out..way_out, more);
        return (with_hints(theme, lead(app), &first, width), None);
    }
    let mut second: Vec<Row> = more.iter().map(|hint| hint_row(theme, hint)).collect();
    while second.iter().map(Row::width).sum::<usize>() > width + 1 {
        second.pop();
    }
    let mut second: Row = second.into_iter().flat_map(|hint| hint.spans).collect();
    if let Some(last) = second.spans.last_mut() {
        last.content = last.content.trim_end().to_owned().into();
    }
    let is_shown: bool = !more.is_empty() && app.message.is_none();
    (with_hints(theme, lead(app), &first, width), is_shown.then_some(second))
}

fn lead(app: &App) -> Row {
    let (theme, debugger): (Theme, &Debugger) = (app.settings.theme, &app.debugger);
    let history = debugger.history();
    let total: String = match history.outcome() {
        Some(Outcome { steps, end: End::Value(_) | End::Stuck(_) | End::Limit(_) }) => {
            format!(" of {steps}")
        }
        Some(Outcome { end: End::Endless(_), .. }) => String::new(),
        _ if history.known() > debugger.step() => format!(" of {}+", history.known()),
        _ => String::new(),
    };
    let mut row: Row = vec![
        theme.span(format!(" step {}", debugger.step()), theme::STRONG),
        theme.span(total, theme::FAINT),
    ]
    .into();
    let mut add = |words: String, style| {
        row.spans.extend([theme.span(" · ", theme::FAINT), theme.span(words, style)])
    };
    let ending: Option<&End> =
        history.outcome().filter(|ended| ended.steps <= debugger.step()).map(|ended| &ended.end);
    if let Some(end) = ending {
        let words: String = match app.has_finished_statements {
            _ if let Some(it) = &debugger.loaded().inference => inference::verdict(it).to_owned(),
            true => "finished".to_owned(),
            false => words::ending(end),
        };
        let cut: &str = text::fitting(&words, 32);
        let style = if matches!(end, End::Value(_)) { theme.success() } else { theme.stuck() };
        add(
            format!(" {cut}{} ", if cut.len() < words.len() { "…" } else { "" }),
            style.patch(theme::STRONG),
        );
    }
    let options = &debugger.loaded().options;
    let rules: Vec<&str> = options
        .rules
        .iter()
        .map(|name| name.rsplit(std::path::is_separator).next().unwrap_or(name))
        .chain(options.unset_zero.then_some("unset zero"))
        .collect();
    if !rules.is_empty() {
        add(rules.join(", "), theme::ACCENT);
    }
    match debugger.hidden().rules() {
        [] => {}
        [only] => add(format!("hiding {}", only.name), theme::ACCENT),
        several => add(format!("hiding {} rules", several.len()), theme::ACCENT),
    }
    if debugger.branch() > 0 {
        add(format!("branch {}", debugger.branch()), theme::WARNING);
    }
    match debugger.at().loops(2)[..] {
        _ if ending.is_some() => {}
        [only] => add(format!("iteration {}", only.iteration), theme::PLAIN),
        [inner, outer] => {
            add(format!("iteration {} within {}", inner.iteration, outer.iteration), theme::PLAIN)
        }
        _ => {}
    }
    if app.is_playing {
        add(format!("playing {}/s", SPEEDS[app.speed]), theme::GOOD);
    }
    if let Some(count) = app.count {
        add(format!("{count}×"), theme::POINTER);
    }
    row
}

/// The hints for moving and leaving, and those for looking into the run.
fn hints(app: &App) -> (Vec<Hint>, Vec<Hint>) {
    let literal = |hints: &[(&str, &'static str)]| {
        let hints = hints.iter().map(|&(key, does)| (key.to_owned(), does));
        (hints.collect(), Vec::new())
    };
    let debugger: &Debugger = &app.debugger;
    if let Some(prompt) = &app.prompt {
        let keys: [(&str, &str); 3] = [("Tab", "complete"), ("Enter", "accept"), ("Esc", "cancel")];
        return literal(&keys[usize::from(prompt.purpose != Purpose::Command)..]);
    }
    let moves: &[&'static str] = match &app.mode {
        Mode::View(view) => return literal(view.hints()),
        Mode::Quiz(quiz) => return literal(quiz.hints()),
        Mode::Panes if app.is_playing => return literal(&[("+ -", "speed"), ("Space", "pause")]),
        Mode::Panes if debugger.ending().is_some() => &["reverse-continue"],
        Mode::Panes if debugger.at().nondeterminism().is_some_and(|at| at.choice_count() > 1) => {
            &["choose", "outcomes"]
        }
        Mode::Panes if !debugger.at().loops(1).is_empty() => &["iteration", "finish"],
        Mode::Panes if debugger.loaded().lacks_variables() => &["play"],
        Mode::Panes => &["next", "play"],
    };
    let loaded = debugger.loaded();
    let is_of_use = |command: &&str| match *command {
        _ if loaded.inference.is_some() => ["why", "watch", "continue", "layout"].contains(command),
        "loop" => !loaded.program.loops().is_empty(),
        "why" | "watch" | "set" | "display" => !loaded.lacks_variables(),
        "names" => loaded.glossary().is_some(),
        "derivation" => loaded.program.big_steps().is_some() || debugger.typed_program().is_ok(),
        "rules" => !loaded.has_own_rules() || loaded.has_strategies(),
        "calls" => !debugger.functions().is_empty(),
        "outcomes" => {
            let met = |at: &dyn Machine| at.nondeterminism().map(|at| at.choices_met());
            !moves.contains(command) && met(debugger.at()) < met(debugger.history().frontier())
        }
        "backtrace" => debugger.at().call().is_some(),
        _ => true,
    };
    let others = [
        "names",
        "why",
        "calls",
        "backtrace",
        "outcomes",
        "watch",
        "set",
        "break",
        "continue",
        "print",
        "loop",
        "layout",
        "derivation",
        "display",
        "rules",
        "edit",
    ];
    let others = others.into_iter().filter(is_of_use);
    let named = |command: &'static str| (key_of(command), command);
    let stepping: Hint =
        (stepping_keys(app), if app.moves_by_statements() { "statement" } else { "step" });
    let moves = moves.iter().copied().chain(["help", "quit"]).map(named);
    ([stepping].into_iter().chain(moves).collect(), others.map(named).collect())
}

/// The key whose hint is at a place in the window.
pub fn key_at(app: &App, position: Position) -> Option<KeyCode> {
    let ((status, second), column) = (rows(app), usize::from(position.x));
    let spans = match app.window.height.checked_sub(position.y)? {
        1 => status.spans,
        2 => second?.spans,
        _ => return None,
    };
    let mut end: usize = 0;
    let index: usize = spans.iter().position(|span| {
        end += span.width();
        column < end
    })?;
    let is_key: bool = spans[index].style == theme::HEADING;
    let keys: &str = spans[..=index]
        .iter()
        .rev()
        .take(2)
        .find(|span| span.style == theme::HEADING)?
        .content
        .trim();
    // The hint for stepping has two keys, of which the one on the left goes back.
    let stepping: KeyCode = if is_key && end - column > spans[index].width() / 2 {
        KeyCode::Left
    } else {
        KeyCode::Right
    };
    key_named(keys).or((keys == app.settings.theme.span(stepping_keys(app), theme::PLAIN).content)
        .then_some(stepping))
}

fn stepping_keys(app: &App) -> String {
    [KeyCode::Left, KeyCode::Right].map(name).join(if app.settings.theme.is_ascii {
        " "
    } else {
        ""
    })
}

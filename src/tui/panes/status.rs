//! The bottom line: where the run stands, and the keys that are of use now.

use crate::debugger::Debugger;
use crate::history::{End, Outcome};
use crate::report::reply::words;
use crate::tui::app::{App, Mode, SPEEDS};
use crate::tui::keys::{key_named, key_of};
use crate::tui::layout::Pane;
use crate::tui::prompt::Purpose;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use crossterm::event::KeyCode;

pub type Hint = (String, &'static str);

pub fn row(app: &App, width: usize) -> Row {
    let (theme, debugger): (Theme, &Debugger) = (app.settings.theme, &app.debugger);
    let history = debugger.history();
    let total: String = match history.outcome() {
        Some(Outcome {
            steps,
            end: End::Value(_) | End::Stuck(_) | End::Limit(_),
        }) => format!(" of {steps}"),
        Some(Outcome {
            end: End::Endless(_),
            ..
        }) => String::new(),
        _ if history.known() > debugger.step() => format!(" of {}+", history.known()),
        _ => String::new(),
    };
    let mut row: Row = vec![
        theme.span(format!(" step {}", debugger.step()), theme::STRONG),
        theme.span(total, theme::FAINT),
    ]
    .into();
    let mut add = |words: String, style| {
        row.spans
            .extend([theme.span(" · ", theme::FAINT), theme.span(words, style)])
    };
    let ending: Option<&End> = history
        .outcome()
        .filter(|ended| ended.steps <= debugger.step())
        .map(|ended| &ended.end);
    if let Some(end) = ending {
        let words: String = words::ending(end);
        let cut: &str = text::fitting(&words, 32);
        let style = if matches!(end, End::Value(_)) {
            theme.success()
        } else {
            theme.stuck()
        };
        add(
            format!(" {cut}{} ", if cut.len() < words.len() { "…" } else { "" }),
            style.patch(theme::STRONG),
        );
    }
    let options = &debugger.loaded().options;
    let rules: Vec<&str> = options
        .rules
        .iter()
        .copied()
        .chain(options.unset_zero.then_some("unset zero"))
        .collect();
    if !rules.is_empty() {
        add(rules.join(", "), theme::ACCENT);
    }
    if debugger.branch() > 0 {
        add(format!("branch {}", debugger.branch()), theme::WARNING);
    }
    match debugger.at().loops(2)[..] {
        _ if ending.is_some() => {}
        [only] => add(format!("iteration {}", only.iteration), theme::PLAIN),
        [inner, outer] => add(
            format!("iteration {} within {}", inner.iteration, outer.iteration),
            theme::PLAIN,
        ),
        _ => {}
    }
    if app.is_playing {
        add(format!("playing {}/s", SPEEDS[app.speed]), theme::GOOD);
    }
    if let Some(count) = app.count {
        add(format!("{count}×"), theme::POINTER);
    }
    with_hints(theme, row, &hints(app), width)
}

/// Hints that do not fit are left out from the middle, so that the first and the way out stay.
pub fn with_hints(theme: Theme, lead: Row, hints: &[Hint], width: usize) -> Row {
    let mut hints: Vec<Row> = hints
        .iter()
        .map(|(key, does)| {
            vec![
                theme.span(format!(" {key} "), theme::HEADING),
                theme.span(format!("{does} "), theme::FAINT),
            ]
            .into()
        })
        .collect();
    let used = |hints: &[Row]| lead.width() + hints.iter().map(Row::width).sum::<usize>();
    while !hints.is_empty() && used(&hints) >= width {
        hints.remove(hints.len().saturating_sub(3));
    }
    let gap = text::spaces(width.saturating_sub(used(&hints)));
    lead.spans
        .into_iter()
        .chain([gap])
        .chain(hints.into_iter().flat_map(|hint| hint.spans))
        .collect()
}

fn hints(app: &App) -> Vec<Hint> {
    let literal = |hints: &[(&str, &'static str)]| {
        hints
            .iter()
            .map(|&(key, does)| (key.to_owned(), does))
            .collect::<Vec<Hint>>()
    };
    let debugger: &Debugger = &app.debugger;
    if let Some(prompt) = &app.prompt {
        let keys: [(&str, &str); 3] = [("Tab", "complete"), ("Enter", "accept"), ("Esc", "cancel")];
        return literal(&keys[usize::from(prompt.purpose == Purpose::Input)..]);
    }
    let commands: &[&'static str] = match &app.mode {
        Mode::View(view) => return literal(view.hints()),
        Mode::Quiz(quiz) => return literal(quiz.hints()),
        Mode::Panes if app.is_playing => return literal(&[("+ -", "speed"), ("Space", "pause")]),
        Mode::Panes if app.focus == Pane::Store => &["why", "watch", "set", "print"],
        Mode::Panes if debugger.ending().is_some() => &["reverse-continue", "derivation", "why"],
        Mode::Panes if !debugger.at().loops(1).is_empty() => {
            &["iteration", "loop", "finish", "continue", "break", "play"]
        }
        Mode::Panes => &["next", "continue", "break", "play", "derivation"],
    };
    let stepping: Hint = (stepping_keys(app), "step");
    let named = commands
        .iter()
        .chain(&["help", "quit"])
        .map(|&command| (key_of(command), command));
    [stepping].into_iter().chain(named).collect()
}

/// The key whose hint is at a column of the status line.
pub fn key_at(app: &App, width: usize, column: usize) -> Option<KeyCode> {
    let spans = row(app, width).spans;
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
    key_named(keys).or((keys
        == app
            .settings
            .theme
            .span(stepping_keys(app), theme::PLAIN)
            .content)
        .then_some(stepping))
}

fn stepping_keys(app: &App) -> String {
    [key_of("back"), key_of("step")].join(if app.settings.theme.is_ascii { " " } else { "" })
}

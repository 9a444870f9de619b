//! What the screen remembers.

use crate::debugger::Debugger;
use crate::load::{Loaded, Loader};
use crate::semantics::Input;
use crate::tui::layout::{Areas, Layout, Pane, SpaceWanted};
use crate::tui::panes::Panes;
use crate::tui::prompt::Prompt;
use crate::tui::quiz::Quiz;
use crate::tui::theme::Theme;
use crate::tui::views::View;
use crate::tui::watcher::Watcher;
use clap::ValueEnum;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::path::PathBuf;

#[derive(Clone, Copy)]
pub struct Settings {
    pub theme: Theme,
    /// Without UTF-8, even the user's own text is drawn in ASCII.
    pub has_utf8: bool,
    pub most_steps: u64,
    pub layout: Layout,
    /// PgDn and PgUp step.
    pub is_presenting: bool,
    /// Gives a waiting program its input, where that does not come from the user.
    pub feed: Option<fn(&Input)>,
    /// Whether the command line gave input, which every program then reads.
    pub has_given_input: bool,
}

impl Settings {
    /// The flags that open the screen as it is now.
    pub fn flags(&self) -> Vec<String> {
        let layout = self.layout.to_possible_value().filter(|_| self.layout != Layout::default());
        layout.iter().flat_map(|it| ["--layout", it.get_name()]).map(str::to_owned).collect()
    }
}

/// What has the keyboard, besides a prompt.
pub enum Mode {
    Panes,
    View(View),
    Quiz(Box<Quiz>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Warning,
    Error,
}

/// What takes the terminal, or leaves this program.
#[derive(Clone, PartialEq, Eq)]
pub enum Request {
    /// Opens a file in the editor, at a line.
    Edit(PathBuf, usize),
    /// Edits the program on the screen.
    Type,
    Open(String),
    Save {
        file: Option<String>,
        overwrite: bool,
    },
    Share,
    List,
    Quit,
}

/// The speeds of `play`, in steps a second.
pub const SPEEDS: [u32; 10] = [1, 2, 3, 5, 10, 20, 50, 100, 1000, 10_000];

pub struct App {
    pub debugger: Debugger,
    pub loader: Loader,
    pub settings: Settings,
    pub watcher: Watcher,
    pub panes: Panes,
    pub areas: Areas,
    pub window: Rect,
    /// The run has ended here with a statement, so its value is not shown.
    pub has_finished_statements: bool,
    pub focus: Pane,
    pub is_zoomed: bool,
    pub mode: Mode,
    pub prompt: Option<Prompt>,
    /// The screen before the prompt closed a view, for a picture of it.
    pub before_prompt: Option<Buffer>,
    pub typed_before: Vec<String>,
    pub message: Option<(Tone, String)>,
    /// The number typed before a key.
    pub count: Option<u64>,
    pub is_playing: bool,
    /// An index into `SPEEDS`.
    pub speed: usize,
    pub request: Option<Request>,
    /// Counts the times that the run became another: a new branch, or a new program.
    pub generation: u64,
    pub quiz_result: Vec<String>,
}

impl App {
    pub fn new(loaded: Loaded, loader: Loader, settings: Settings) -> App {
        App {
            message: rule_warning(&loaded).map(|warning| (Tone::Warning, warning)),
            panes: Panes::new(&loaded),
            focus: match settings.layout == Layout::Lecture || loaded.inference.is_some() {
                true => Pane::Term,
                false => Pane::Source,
            },
            watcher: Watcher::new(loaded.source.path()),
            debugger: Debugger::new(loaded, settings.most_steps),
            loader,
            settings,
            areas: Areas::default(),
            window: Rect::default(),
            has_finished_statements: false,
            is_zoomed: false,
            mode: Mode::Panes,
            prompt: None,
            before_prompt: None,
            typed_before: Vec::new(),
            count: None,
            is_playing: false,
            speed: 2,
            request: None,
            generation: 0,
            quiz_result: Vec::new(),
        }
    }

    pub fn say(&mut self, tone: Tone, message: impl Into<String>) {
        self.message = Some((tone, message.into()));
    }

    pub fn space_wanted(&self) -> SpaceWanted {
        let space_wanted: SpaceWanted = self.panes.space_wanted();
        SpaceWanted {
            store: space_wanted.store.saturating_add(self.debugger.displayed().len()),
            has_finished: self.has_finished_statements,
            has_store: space_wanted.has_store || self.debugger.displayed().len() > 0,
            ..space_wanted
        }
    }

    pub fn moves_by_statements(&self) -> bool {
        self.settings.layout == Layout::Debug
            && !self.debugger.loaded().program.statements().is_empty()
    }
}

/// The first of the rule files' warnings, which have no place in the Source pane.
pub fn rule_warning(loaded: &Loaded) -> Option<String> {
    let [(file, warning), others @ ..] = loaded.language.warnings() else {
        return None;
    };
    let more: String = match others.len() {
        0 => String::new(),
        count => format!(" (`whilst rules` lists {count} more)"),
    };
    let line: usize = file.line_of(warning.span.start);
    Some(format!("{}, line {line}: {}{more}", file.short_name(0), warning.message))
}

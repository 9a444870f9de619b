//! What the screen remembers, and what it does with a command's reply. It touches no terminal.

use super::layout::{Areas, Pane};
use super::panes::Panes;
use super::prompt::{Prompt, Purpose};
use super::quiz::Quiz;
use super::reload::Watcher;
use super::theme::Theme;
use super::views::View;
use crate::debugger::{Command, Debugger, Effect, Refused, Reply, Stop};
use crate::history::Pulse;
use crate::load::{Loaded, Loader};
use crate::report::export;
use crate::report::reply::words;
use crate::semantics::{Input, grouped};
use ratatui::layout::Rect;
use std::path::Path;

#[derive(Clone, Copy)]
pub struct Settings {
    pub theme: Theme,
    /// Without it, even the user's own text is drawn in ASCII.
    pub has_utf8: bool,
    pub most_steps: u64,
    /// PgDn and PgUp step.
    pub is_presenting: bool,
    /// Gives a waiting program its input, where that does not come from the user.
    pub feed: Option<fn(&Input)>,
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

/// What only the event loop can do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    Edit,
    Quit,
}

/// Steps a second.
pub const SPEEDS: [u32; 10] = [1, 2, 3, 5, 10, 20, 50, 100, 1000, 10_000];

pub struct App {
    pub debugger: Debugger,
    pub loader: Loader,
    pub settings: Settings,
    pub watcher: Watcher,
    pub panes: Panes,
    pub areas: Areas,
    pub status_line: Rect,
    pub focus: Pane,
    pub is_zoomed: bool,
    pub mode: Mode,
    pub prompt: Option<Prompt>,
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
    pub fn new(loaded: Loaded, loader: Loader, path: Option<&Path>, settings: Settings) -> App {
        App {
            panes: Panes::new(&loaded),
            debugger: Debugger::new(loaded, settings.most_steps),
            loader,
            settings,
            watcher: Watcher::new(path),
            areas: Areas::default(),
            status_line: Rect::default(),
            focus: Pane::Source,
            is_zoomed: false,
            mode: Mode::Panes,
            prompt: None,
            typed_before: Vec::new(),
            message: None,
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

    pub fn run_typed(&mut self, text: &str, pulse: Pulse<'_>) {
        match Command::parse(text) {
            Ok(command) => self.run(command, pulse),
            Err(message) => self.say(Tone::Error, message),
        }
    }

    pub fn run(&mut self, command: Command, pulse: Pulse<'_>) {
        let (printed, branch): (Option<String>, usize) = match &command {
            Command::Print(expression) => (Some(expression.clone()), self.debugger.branch()),
            _ => (None, self.debugger.branch()),
        };
        match (self.debugger.execute(command, pulse), printed) {
            (Ok(Reply::Value(value)), Some(expression)) => {
                self.say(Tone::Plain, format!("{expression} = {}", value.brief()))
            }
            (result, _) => self.show(result, pulse),
        }
        if self.debugger.branch() != branch {
            self.generation += 1;
            self.say(Tone::Plain, words::branched(&self.debugger));
        }
    }

    /// Gives the waiting program what the user typed; nothing at all ends its input.
    pub fn supply(&mut self, text: &str, pulse: Pulse<'_>) {
        let input: &Input = &self.debugger.loaded().options.input;
        match text
            .split_whitespace()
            .find(|word| word.parse::<i64>().is_err())
        {
            Some(word) => {
                self.say(Tone::Error, format!("`{word}` is not an integer"));
                self.prompt = Some(Prompt::new(Purpose::Input, text));
                return;
            }
            None if text.is_empty() => input.close(),
            None => input.supply(text),
        }
        self.generation += 1;
        let result: Result<Reply, Refused> = self.debugger.resume(pulse);
        self.show(result, pulse);
    }

    fn show(&mut self, mut result: Result<Reply, Refused>, pulse: Pulse<'_>) {
        while let (Ok(Reply::Moved(Stop::NeedsInput)), Some(feed)) = (&result, self.settings.feed) {
            feed(&self.debugger.loaded().options.input);
            result = self.debugger.resume(pulse);
        }
        let debugger: &mut Debugger = &mut self.debugger;
        match result {
            Err(Refused(message)) => self.say(Tone::Error, message),
            Ok(Reply::Moved(stop)) => self.moved(stop),
            Ok(Reply::Added { id, warning: None }) => {
                self.say(Tone::Plain, words::added(&self.debugger, id))
            }
            Ok(Reply::Added {
                id,
                warning: Some(warning),
            }) => self.say(
                Tone::Warning,
                format!("{}, but {warning}", words::added(&self.debugger, id)),
            ),
            Ok(Reply::Deleted(count)) => self.say(Tone::Plain, words::deleted(count)),
            Ok(Reply::Value(value)) => self.say(Tone::Plain, value.brief()),
            Ok(Reply::Branched) => {}
            Ok(Reply::Breakpoints) => {
                self.mode = Mode::View(View::page("Breakpoints", words::breakpoints(debugger)))
            }
            Ok(Reply::Branches) => {
                self.mode = Mode::View(View::page("Branches", words::branches(debugger)))
            }
            Ok(Reply::Diff(comparison)) => {
                self.mode = Mode::View(View::page("Diff", words::comparison(debugger, &comparison)))
            }
            Ok(Reply::Origin(provenance)) => {
                self.mode = Mode::View(View::why(provenance, debugger, pulse))
            }
            Ok(Reply::Table(table)) => self.mode = Mode::View(View::table(table, debugger)),
            Ok(Reply::Derivation(root)) => match View::derivation(root, debugger, pulse) {
                Some(view) => self.mode = Mode::View(view),
                None => self.say(Tone::Plain, "interrupted"),
            },
            Ok(Reply::Effect(effect)) => self.perform(effect),
        }
    }

    fn moved(&mut self, stop: Stop) {
        self.panes.follow();
        self.is_playing &= stop == Stop::Step;
        if let Some(message) = words::stop(&mut self.debugger, stop) {
            self.say(Tone::Plain, message);
        }
        if stop == Stop::NeedsInput {
            self.prompt = Some(Prompt::new(Purpose::Input, ""));
        }
    }

    fn perform(&mut self, effect: Effect) {
        match effect {
            Effect::Export { file, overwrite } => match export::to_file(
                &mut self.debugger,
                &file,
                overwrite,
                self.settings.theme.is_ascii,
            ) {
                Ok(()) => self.say(
                    Tone::Plain,
                    format!(
                        "wrote steps 0 to {} to {file}",
                        grouped(self.debugger.step())
                    ),
                ),
                Err(message) => self.say(Tone::Error, message),
            },
            Effect::Play => self.is_playing = !self.is_playing,
            Effect::Edit if self.file_to_edit().is_none() => self.say(
                Tone::Error,
                "this program is in no file, so there is nothing to edit",
            ),
            Effect::Edit => self.request = Some(Request::Edit),
            Effect::Quiz => self.start_quiz(),
            Effect::Help => self.mode = Mode::View(View::help()),
            Effect::Quit => self.request = Some(Request::Quit),
        }
    }
}

//! Runs a command, and shows its reply.

use super::state::{App, Mode, Request, Tone};
use crate::debugger::{Command, Debugger, Effect, Refused, Reply, Stop, usage_of};
use crate::history::Pulse;
use crate::report::reply::{calls, causes, choices, inference, types, words};
use crate::report::script;
use crate::semantics::{Input, Portion};
use crate::tui::layout::{Layout, Pane};
use crate::tui::panes::Panes;
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::views::View;
use clap::ValueEnum;

impl App {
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
        let generation: u64 = self.generation;
        match (self.debugger.execute(command, pulse), printed) {
            (Ok(Reply::Value(value)), Some(expression)) => {
                self.say(Tone::Plain, format!("{expression} = {}", value.brief()))
            }
            (result, _) => self.show(result, pulse),
        }
        if self.debugger.branch() != branch && self.generation == generation {
            self.generation += 1;
            self.say(Tone::Plain, words::branched(&self.debugger));
        }
    }

    /// Gives the waiting program what the user typed; nothing at all ends its input.
    pub fn supply(&mut self, text: &str, pulse: Pulse<'_>) {
        let input: &Input = &self.debugger.loaded().options.input;
        match text
            .split_whitespace()
            .find(|word| input.awaited() == Portion::Word && word.parse::<i64>().is_err())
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
            Ok(Reply::Moved(stop) | Reply::Chosen(stop)) => self.moved(stop),
            Ok(Reply::Choices) => {
                self.mode = Mode::View(View::page("Choices", choices::choices(debugger)))
            }
            Ok(Reply::Outcomes(outcomes)) => self.mode = Mode::View(View::outcomes(outcomes)),
            Ok(Reply::Added { id, warning: None }) => {
                self.say(Tone::Plain, words::added(&self.debugger, id))
            }
            Ok(Reply::Added { id, warning: Some(warning) }) => self
                .say(Tone::Warning, format!("{}, but {warning}", words::added(&self.debugger, id))),
            Ok(Reply::Deleted(count)) => self.say(Tone::Plain, words::deleted(count)),
            Ok(Reply::Value(value)) => self.say(Tone::Plain, value.brief()),
            Ok(Reply::Branched | Reply::Exported { .. } | Reply::Shared(_)) => {}
            Ok(Reply::Enabled(count, is_enabled)) => {
                self.say(Tone::Plain, words::enabled(count, is_enabled))
            }
            Ok(Reply::Hidden) => self.say(Tone::Plain, words::hidden(&self.debugger)),
            Ok(Reply::Backtrace(frames)) if frames.is_empty() => {
                self.say(Tone::Plain, calls::outermost(&frames))
            }
            Ok(Reply::Backtrace(frames)) => self.mode = Mode::View(View::backtrace(frames)),
            Ok(Reply::Calls(rows)) if rows.is_empty() => {
                self.say(Tone::Plain, calls::none(&self.debugger))
            }
            Ok(Reply::Calls(rows)) => {
                self.mode = Mode::View(View::calls(rows, self.window, debugger, pulse))
            }
            Ok(Reply::Breakpoints) => {
                self.mode = Mode::View(View::page("Breakpoints", words::breakpoints(debugger)))
            }
            Ok(Reply::Branches) => {
                self.mode = Mode::View(View::page("Branches", words::branches(debugger)))
            }
            Ok(Reply::Diff(comparison)) => {
                self.mode = Mode::View(View::page("Diff", words::comparison(debugger, &comparison)))
            }
            Ok(Reply::Displays) => match words::displays(debugger).join("; ") {
                none if none.is_empty() => self.say(Tone::Plain, words::NO_DISPLAYS),
                all => self.say(Tone::Plain, all),
            },
            Ok(Reply::Origin(cause)) => {
                let title = ("Why", causes::sentence(&debugger.loaded().source, &cause));
                self.mode = Mode::View(View::why(title, vec![cause], self.window, debugger, pulse))
            }
            Ok(Reply::WhyNot(statement, found)) if found.is_empty() => {
                let message: String = causes::not_reached(&debugger.loaded().source, statement);
                self.say(Tone::Plain, message)
            }
            Ok(Reply::WhyNot(statement, found)) => {
                let title = ("Why not", words::excerpt(&debugger.loaded().source, statement));
                self.mode = Mode::View(View::why(title, found, self.window, debugger, pulse))
            }
            Ok(Reply::WhyNotRule(_, reason)) => self.say(Tone::Plain, reason),
            Ok(Reply::Names(are_shown)) => self.say(Tone::Plain, words::names(are_shown)),
            Ok(Reply::RuleSets) if debugger.loaded().has_strategies() => {
                self.mode = Mode::View(View::strategies(debugger))
            }
            Ok(Reply::RuleSets) => {
                let mut lines: Vec<String> = words::rule_sets(debugger);
                lines.extend([
                    String::new(),
                    "`:rules NAME` starts the program again under another set.".to_owned(),
                ]);
                self.mode = Mode::View(View::page("Rule sets", lines))
            }
            Ok(Reply::Switched(lost)) => {
                self.panes = Panes::new(debugger.loaded());
                self.generation += 1;
                let tone: Tone = if lost.is_empty() { Tone::Plain } else { Tone::Warning };
                self.say(tone, words::switched(&self.debugger, &lost))
            }
            Ok(Reply::Table(table)) => self.mode = Mode::View(View::table(table, debugger)),
            Ok(Reply::Derivation(root)) => match View::derivation(root, debugger, pulse) {
                Some(view) => self.mode = Mode::View(view),
                None => self.say(Tone::Plain, "interrupted"),
            },
            Ok(Reply::Tree(inferred)) => {
                self.mode = Mode::View(View::page(
                    "Derivation",
                    inference::tree(&inferred, debugger.step()),
                ))
            }
            Ok(Reply::Solutions(inferred, unknown)) => match inferred.unknowns[unknown]
                .is_solved_at(debugger.step())
            {
                true => self.mode = Mode::View(View::solutions(inferred, unknown, debugger.step())),
                false => {
                    let message: String = inference::heading(&inferred, unknown, debugger.step());
                    self.say(Tone::Plain, message)
                }
            },
            Ok(Reply::Type(here)) => {
                let lines: Vec<String> = types::lines(&debugger.loaded().source, &here);
                self.mode = Mode::View(View::prose("Type", &lines, self.window))
            }
            Ok(Reply::Effect(effect)) => self.perform(effect, pulse),
        }
    }

    fn moved(&mut self, stop: Stop) {
        self.panes.follow();
        self.is_playing &= stop == Stop::Step;
        if let Some(message) = words::stop(&mut self.debugger, stop) {
            self.say(Tone::Plain, message);
        }
        if stop == Stop::NeedsInput {
            let purpose: Purpose = match self.debugger.loaded().options.input.awaited() {
                Portion::Word => Purpose::Input,
                Portion::Line => Purpose::Line,
            };
            self.prompt = Some(Prompt::new(purpose, ""));
        }
    }

    fn choose_layout(&mut self, name: Option<&str>) {
        let layout =
            name.map_or(Ok(self.settings.layout.next()), |name| Layout::from_str(name, true));
        let Ok(layout) = layout else {
            return self.say(Tone::Error, "the layouts are `full`, `debug` and `lecture`");
        };
        let panes: &[Pane] = layout.panes(self.space_wanted());
        (self.settings.layout, self.is_zoomed) = (layout, false);
        if !panes.contains(&self.focus) {
            self.focus = panes[0];
        }
        if let Some(value) = layout.to_possible_value() {
            let shows: String = value.get_help().unwrap_or_default().to_string().to_lowercase();
            self.say(Tone::Plain, format!("layout {}: {shows}", value.get_name()));
        }
    }

    /// A command that is refused does not keep the later ones from running.
    fn source(&mut self, file: &str, pulse: Pulse<'_>) {
        let lines: Vec<script::Line> = match script::read(file) {
            Ok(lines) => lines,
            Err(cause) => return self.say(Tone::Error, cause),
        };
        let mut errors: Vec<String> = Vec::new();
        for line in &lines {
            self.message = None;
            self.run_typed(&line.text, pulse);
            if let Some((Tone::Error, cause)) = &self.message {
                errors.push(format!("{}: {cause}", line.place));
            }
            if self.request.is_some() || self.prompt.is_some() || !pulse(self.debugger.at()) {
                return;
            }
        }
        let count: String = crate::semantics::counted(lines.len() as u64, "command");
        match errors.is_empty() {
            true => self.say(Tone::Plain, format!("ran {count} from {file}")),
            false => self.say(Tone::Error, errors.join("; ")),
        }
    }

    fn perform(&mut self, effect: Effect, pulse: Pulse<'_>) {
        match effect {
            Effect::Export { file, overwrite } => self.export(&file, overwrite, pulse),
            Effect::Share => self.request = Some(Request::Share),
            Effect::EditHere => self.request = Some(Request::Type),
            Effect::Open(file) => self.request = Some(Request::Open(file)),
            Effect::Save { file, overwrite } => {
                self.request = Some(Request::Save { file, overwrite })
            }
            Effect::Examples => self.request = Some(Request::List),
            Effect::Source(file) => self.source(&file, pulse),
            Effect::SaveBreakpoints { file, overwrite } => {
                match script::save(&self.debugger, &file, overwrite) {
                    Ok(()) => self.say(Tone::Plain, script::saved(&self.debugger, &file)),
                    Err(cause) => self.say(Tone::Error, cause),
                }
            }
            Effect::Play => self.is_playing = !self.is_playing,
            // Rules that do not load are mended first.
            Effect::EditRule(name) if self.panes.source.broken().is_none() => {
                match self.debugger.rule_place(name.as_deref()) {
                    Ok((file, line)) => self.request = Some(Request::Edit(file, line)),
                    Err(message) => self.say(Tone::Error, message),
                }
            }
            Effect::Edit | Effect::EditRule(_) => {
                let line: Option<usize> = self.panes.source.error_line().or(self.debugger.line());
                let in_file =
                    self.file_to_edit().map(|file| Request::Edit(file, line.unwrap_or(1)));
                self.request = in_file.or(Some(Request::Type));
            }
            Effect::Quiz(tree) => self.start_quiz(tree.as_deref()),
            Effect::Rules { names, goes_on } => {
                let result = self.debugger.switch_rules(&mut self.loader, &names, goes_on);
                self.show(result, pulse)
            }
            Effect::Layout(name) => self.choose_layout(name.as_deref()),
            Effect::Help(topic) => {
                let page = topic.and_then(usage_of).map(|usage| View::page("Help", usage.manual()));
                self.mode = Mode::View(page.unwrap_or_else(View::help))
            }
            Effect::Quit => self.request = Some(Request::Quit),
        }
    }
}

//! From keys and clicks to commands. The topmost thing on screen gets them first.

use super::state::{App, Mode, Request, SPEEDS, Tone};
use super::status;
use crate::debugger::{Command, Direction, Motion};
use crate::history::Pulse;
use crate::semantics::counted;
use crate::tui::keys::{Action, action_for, chord};
use crate::tui::layout::Pane;
use crate::tui::panes::Click;
use crate::tui::prompt::{Prompt, Purpose};
use crate::tui::text::Frame;
use crate::tui::views::Answer;
use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Position;

impl App {
    /// Returns whether the screen may have changed.
    pub fn handle(&mut self, event: Event, pulse: Pulse<'_>) -> bool {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key, pulse),
            Event::Mouse(mouse) => return self.point(mouse, pulse),
            Event::Paste(text) => match &mut self.prompt {
                Some(prompt) => prompt.paste(&text),
                None => self.say(
                    Tone::Warning,
                    "the paste was not used: press E to edit the program, or `:` for a command",
                ),
            },
            Event::Resize(..) => self.panes.follow(),
            _ => return false,
        }
        true
    }

    fn press(&mut self, key: KeyEvent, pulse: Pulse<'_>) {
        self.message = None;
        match chord(key) {
            Some('c') => {
                self.end_quiz();
                return self.request = Some(Request::Quit);
            }
            _ if self.prompt.is_some() => return self.type_at_prompt(key, pulse),
            Some(_) => return,
            None => {}
        }
        let opens_prompt: bool = matches!(action_for(key.code), Some(Action::Ask(_)));
        let closes_view: bool = opens_prompt && matches!(self.mode, Mode::View(_));
        self.before_prompt = closes_view.then(|| self.frame());
        let answer: Answer = match &mut self.mode {
            Mode::Quiz(_) => return self.press_in_quiz(key.code, pulse),
            Mode::View(view) => view.press(key.code, &mut self.debugger, pulse),
            Mode::Panes => Answer::Unused,
        };
        if !self.take(answer, pulse) {
            self.press_in_panes(key.code, pulse);
        }
    }

    /// Acts on a view's answer. Returns whether the view used the key.
    fn take(&mut self, answer: Answer, pulse: Pulse<'_>) -> bool {
        if !matches!(answer, Answer::Used | Answer::PassOn) {
            self.mode = Mode::Panes;
        }
        if let Answer::Run(command) = &answer {
            self.run(command.clone(), pulse);
        }
        !matches!(answer, Answer::Unused | Answer::PassOn)
    }

    fn press_in_panes(&mut self, key: KeyCode, pulse: Pulse<'_>) {
        const MOST_COUNT: u64 = 1 << 50;
        let count: Option<u64> = self.count.take();
        if let Some(digit) = key.as_char().and_then(|character| character.to_digit(10)) {
            self.count = Some((count.unwrap_or(0) * 10 + u64::from(digit)).min(MOST_COUNT));
            return;
        }
        let Some(action) = action_for(key) else {
            return;
        };
        self.is_playing &= matches!(
            action,
            Action::Run("play") | Action::Speed(_) | Action::Focus(_) | Action::Zoom
        );
        let times: isize = count.unwrap_or(1).min(1 << 20) as isize;
        match action {
            Action::Run(text) => match (Command::parse(text), count) {
                (Ok(Command::Move(motion, direction, _)), Some(count)) => {
                    self.run(Command::Move(motion, direction, count), pulse)
                }
                (Ok(Command::Goto(_)), Some(step)) => self.run(Command::Goto(Some(step)), pulse),
                _ => self.run_typed(text, pulse),
            },
            Action::Ask("choose ") if count.is_some() => {
                self.run(Command::Choose(Some(times as usize)), pulse)
            }
            Action::Stride(by) => self.step_by(by * count.unwrap_or(1) as isize, pulse),
            Action::Ask(text) => self.prompt = Some(Prompt::new(Purpose::Command, text)),
            Action::OnVariable(command) => self.on_variable(command, pulse),
            Action::ToggleBreakpoint => {
                let line: Option<usize> = count
                    .map(|line| line as usize)
                    .or(self.panes.source.cursor)
                    .or_else(|| self.pointed_line());
                self.toggle_breakpoint(line, pulse);
            }
            Action::Speed(by) => {
                self.speed = self.speed.saturating_add_signed(by * times).min(SPEEDS.len() - 1);
                self.say(
                    Tone::Plain,
                    format!("play takes {} a second", counted(SPEEDS[self.speed].into(), "step")),
                );
            }
            Action::Focus(by) => {
                let panes: &[Pane] = self.settings.layout.panes(self.space_wanted());
                let from: usize = panes.iter().position(|&pane| pane == self.focus).unwrap_or(0);
                self.focus =
                    panes[(from as isize + by * times).rem_euclid(panes.len() as isize) as usize];
            }
            Action::Page(by) if self.settings.is_presenting => self.step_by(by * times, pulse),
            Action::Page(by) => {
                let height: u16 = Frame::inside(self.areas.of_pane(self.focus)).height;
                self.scroll(
                    self.focus,
                    by * times * height.saturating_sub(1).max(1) as isize,
                    pulse,
                );
            }
            Action::Scroll(by) => self.scroll(self.focus, by * times, pulse),
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Cancel => self.is_zoomed &= count.is_some(),
        }
    }

    fn pointed_line(&mut self) -> Option<usize> {
        let span = self.debugger.pointer(self.moves_by_statements())?;
        Some(self.debugger.loaded().source.line_of(span.start))
    }

    pub fn step_by(&mut self, steps: isize, pulse: Pulse<'_>) {
        let direction: Direction = if steps < 0 { Direction::Backward } else { Direction::Forward };
        let motion: Motion = if self.moves_by_statements() { Motion::Next } else { Motion::Step };
        self.run(Command::Move(motion, direction, steps.unsigned_abs() as u64), pulse);
    }

    /// Away from the Store pane, the prompt offers the variable, so that another can be named.
    fn on_variable(&mut self, command: &str, pulse: Pulse<'_>) {
        self.panes.store.refresh(&mut self.debugger, self.focus == Pane::Store);
        let place: Option<String> = match &self.panes.inference {
            Some(panes) => panes.chosen(self.debugger.step(), self.focus == Pane::Store),
            None => self.panes.store.chosen_place(self.focus == Pane::Store),
        };
        let watch = self
            .debugger
            .breakpoints()
            .iter()
            .find(|watch| watch.watched().is_some() && watch.watched() == place.as_deref());
        match (place, command, watch) {
            (Some(place), "set", _) if self.focus == Pane::Store => {
                self.prompt = Some(Prompt::new(Purpose::Command, &format!("set {place} = ")))
            }
            (Some(_), "watch", Some(watch)) if self.focus == Pane::Store => {
                self.run(Command::Delete(Some(watch.id)), pulse)
            }
            (Some(place), ..) if self.focus == Pane::Store => {
                self.run_typed(&format!("{command} {place}"), pulse)
            }
            (place, ..) => self.prompt = Some(Prompt::suggesting(&format!("{command} "), place)),
        }
    }

    fn toggle_breakpoint(&mut self, line: Option<usize>, pulse: Pulse<'_>) {
        match self.debugger.breakpoints().iter().find(|breakpoint| {
            breakpoint.file() == Some(self.debugger.file()) && breakpoint.line() == line
        }) {
            Some(breakpoint) => self.run(Command::Delete(Some(breakpoint.id)), pulse),
            None => self
                .run_typed(&line.map_or("break".to_owned(), |line| format!("break {line}")), pulse),
        }
    }

    fn scroll(&mut self, pane: Pane, by: isize, pulse: Pulse<'_>) {
        match pane {
            Pane::Term | Pane::Store | Pane::Rule
                if let Some(panes) = &mut self.panes.inference =>
            {
                panes.scroll(pane, by)
            }
            Pane::Source => {
                let pointed: Option<usize> = self.pointed_line();
                self.panes.source.scroll(by, pointed)
            }
            Pane::Output => {
                self.panes.output.offset = self.panes.output.offset.saturating_add_signed(-by)
            }
            Pane::Term => self.panes.term.scroll(by),
            Pane::Store => self.panes.store.scroll(by),
            Pane::Rule => self.panes.rule.scroll(by),
            Pane::Timeline if by > 0 => self.step_by(by, pulse),
            Pane::Timeline => {
                let first: Option<u64> = self
                    .debugger
                    .past(by.unsigned_abs().min(100))
                    .first()
                    .map(|entry| entry.steps().0);
                self.run(Command::Goto(first.or(Some(self.debugger.step()))), pulse);
            }
        }
    }

    fn point(&mut self, mouse: MouseEvent, pulse: Pulse<'_>) -> bool {
        let position = Position::new(mouse.column, mouse.row);
        let pane: Option<Pane> = self.areas.pane_at(position);
        let wheel: isize = match mouse.kind {
            MouseEventKind::ScrollUp => -1,
            MouseEventKind::ScrollDown => 1,
            MouseEventKind::Down(MouseButton::Left) => 0,
            MouseEventKind::Drag(MouseButton::Left)
                if matches!(self.mode, Mode::Panes)
                    && self.panes.timeline.step_on_bar(position).is_some() =>
            {
                0
            }
            _ => return false,
        };
        if let Some(key) = status::key_at(self, position).filter(|_| wheel == 0) {
            self.press(key.into(), pulse);
            return true;
        }
        if wheel == 0 && position.y + 1 == self.window.height {
            return false;
        }
        (self.message, self.prompt) = (None, None);
        match (&mut self.mode, pane) {
            (Mode::View(view), _) => {
                let answer: Answer = if wheel == 0 {
                    view.click(position, &mut self.debugger, pulse)
                } else {
                    view.scroll(wheel)
                };
                self.take(answer, pulse);
            }
            (Mode::Quiz(_), _) if wheel == 0 => self.click_in_quiz(position, pulse),
            (Mode::Panes, Some(pane)) if wheel == 0 => {
                self.focus = pane;
                match self.panes.click(pane, position) {
                    Some(Click::Margin(line)) => self.toggle_breakpoint(Some(line), pulse),
                    Some(Click::Step(step)) => self.run(Command::Goto(Some(step)), pulse),
                    Some(Click::Choice(choice)) => self.run(Command::Choose(Some(choice)), pulse),
                    None => {}
                }
            }
            (Mode::Panes, Some(pane)) => self.scroll(pane, wheel, pulse),
            _ => {}
        }
        true
    }
}

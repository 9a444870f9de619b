//! The terminal's events and frames, and the debugger's event loop.

use super::app::{App, Mode, Request, SPEEDS, Settings, Tone};
use super::editor;
use super::keys::chord;
use super::layout::split_rows;
use super::terminal::{self, Frames, Guard};
use super::text::{self, Row};
use super::theme::{self, Theme};
use crate::debugger::Debugger;
use crate::history::Pulse;
use crate::load::Loaded;
use crate::report::outcome::{doubtful_loop, longest_running, name_loop};
use crate::semantics::{Machine, grouped};
use crate::syntax::printable;
use crossterm::event::{Event, KeyCode, KeyEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::widgets::{Clear, Widget};
use std::collections::VecDeque;
use std::io::{self, BufWriter};
use std::path::Path;
use std::time::{Duration, Instant};

/// How often to look at the file and at signals, and to show progress.
pub const TICK: Duration = Duration::from_millis(100);
const LULL: Duration = Duration::from_millis(20);

/// Explores the run unasked, between keys, so that the timeline knows how long it is.
struct LookAhead {
    left: Duration,
    /// The steps of one turn. A loop's are hundreds of times quicker than others, so it follows the clock.
    stride: u64,
}

impl LookAhead {
    const FRESH: LookAhead = LookAhead { left: Duration::from_secs(1), stride: 32 };
    /// About the longest that a key is to wait.
    const TURN: Duration = Duration::from_micros(100);

    fn is_over(&self) -> bool {
        self.left.is_zero()
    }

    fn advance(&mut self, debugger: &mut Debugger) {
        const LONGEST_STRIDE: u64 = 1 << 16;
        let started = Instant::now();
        let has_more: bool = debugger.look_ahead(self.stride);
        let took: Duration = started.elapsed();
        self.left = self.left.saturating_sub(if has_more { took } else { self.left });
        self.stride = match took < LookAhead::TURN {
            true => (self.stride * 2).min(LONGEST_STRIDE),
            false => (self.stride / 2).max(LookAhead::FRESH.stride),
        };
    }
}

pub struct Console {
    terminal: Terminal<CrosstermBackend<BufWriter<Frames>>>,
    pub theme: Theme,
    has_utf8: bool,
    /// While text is being edited, Ctrl-Z is a key like any other.
    pub is_typing: bool,
    /// What was typed during a long command.
    queued: VecDeque<Event>,
    last_frame: Buffer,
    guard: Guard,
}

fn backend() -> io::Result<Terminal<CrosstermBackend<BufWriter<Frames>>>> {
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, Frames)))
}

impl Console {
    pub fn open(settings: Settings) -> io::Result<Console> {
        let guard = Guard::new()?;
        Ok(Console {
            terminal: backend()?,
            theme: settings.theme,
            has_utf8: settings.has_utf8,
            is_typing: false,
            queued: VecDeque::new(),
            last_frame: Buffer::default(),
            guard,
        })
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Buffer) -> Option<Position>) -> io::Result<()> {
        let frame = self.terminal.draw(|frame| {
            if let Some(cursor) = draw(frame.buffer_mut()) {
                frame.set_cursor_position(cursor);
            }
            if !self.has_utf8 {
                // What is left is the user's own text, whose bytes would break the columns.
                let cells = frame.buffer_mut().content.iter_mut();
                for cell in cells.filter(|cell| !cell.symbol().is_ascii()) {
                    cell.set_char('?');
                }
            }
        })?;
        self.last_frame.clone_from(frame.buffer);
        Ok(())
    }

    /// Draws the last frame again, with some rows at its foot. The cursor's column is in the last row but one.
    pub fn draw_over(
        &mut self,
        foot: impl FnOnce(usize) -> (Vec<Row>, Option<usize>),
    ) -> io::Result<()> {
        let (theme, earlier): (Theme, Buffer) = (self.theme, self.last_frame.clone());
        self.draw(|buffer| {
            if earlier.area == buffer.area {
                buffer.clone_from(&earlier);
            }
            let (rows, column) = foot(usize::from(buffer.area.width));
            let [_, foot] =
                split_rows(buffer.area, buffer.area.height.saturating_sub(rows.len() as u16));
            Clear.render(foot, buffer);
            text::paint(buffer, foot, rows);
            theme.restrict(buffer);
            column.map(|column| Position::new(column as u16, foot.bottom().saturating_sub(2)))
        })?;
        self.last_frame = earlier;
        Ok(())
    }

    pub fn must_end(&self) -> bool {
        self.guard.must_end()
    }

    /// The next event within `wait`. A screen that has been wiped counts as resized.
    pub fn next_event(&mut self, wait: Duration) -> io::Result<Option<Event>> {
        if self.queued.is_empty() {
            let event: Option<Event> = self.read(wait)?;
            self.queued.extend(event);
        }
        Ok(self.queued.pop_front())
    }

    /// Reads an event, and itself handles those that mean the same on every screen.
    fn read(&mut self, wait: Duration) -> io::Result<Option<Event>> {
        let event: Option<Event> = terminal::read(wait)?;
        match event.as_ref().and_then(Event::as_key_press_event).and_then(chord) {
            Some('z') if !self.is_typing => self.guard.lend(terminal::stop_job)??,
            Some('l') => terminal::clear()?,
            _ if event.is_none() && self.guard.take_suspension() => {
                self.guard.lend(terminal::stop)??
            }
            _ => return Ok(event),
        }
        self.start_afresh().map(|()| None)
    }

    fn start_afresh(&mut self) -> io::Result<()> {
        self.terminal = backend()?;
        self.queued.push_front(Event::Resize(0, 0));
        Ok(())
    }

    /// Runs until the debugger asks for something, or whilst must end.
    pub fn debug(&mut self, app: &mut App, commands: &[String]) -> io::Result<Option<Request>> {
        self.begin(app, commands)?;
        let (mut is_stale, mut drawn, mut checked, mut played) =
            (true, Instant::now(), Instant::now(), Instant::now());
        let (mut generation, mut look_ahead) = (app.generation, LookAhead::FRESH);
        while !self.must_end() {
            if let Some(request) = app.request.take() {
                // A question may be asked over the last frame.
                self.draw(|buffer| app.draw(buffer))?;
                return Ok(Some(request));
            }
            // Keys that are waiting come before a frame, unless the screen would fall behind.
            let mut event: Option<Event> = self.next_event(Duration::ZERO)?;
            if is_stale && (event.is_none() || drawn.elapsed() > TICK / 4) {
                self.draw(|buffer| app.draw(buffer))?;
                (is_stale, drawn) = (false, Instant::now());
            }
            if std::mem::replace(&mut generation, app.generation) != generation {
                look_ahead = LookAhead::FRESH;
            }
            let period: Duration = (Duration::from_secs(1) / SPEEDS[app.speed]).max(TICK / 5);
            if event.is_none() && look_ahead.is_over() {
                // The survey of a large run takes a few milliseconds, so it waits for a lull in the keys.
                let has_rested: bool = drawn.elapsed() >= LULL;
                is_stale =
                    (has_rested || app.is_playing) && app.panes.timeline.survey(&mut app.debugger);
                let wait: Duration = match () {
                    _ if is_stale => Duration::ZERO,
                    _ if app.is_playing => period.saturating_sub(played.elapsed()).min(TICK),
                    _ if has_rested => TICK,
                    _ => LULL,
                };
                event = self.next_event(wait)?;
            } else if event.is_none() {
                look_ahead.advance(&mut app.debugger);
                is_stale = look_ahead.is_over() || drawn.elapsed() > TICK;
            }
            if let Some(event) = event {
                is_stale |= self.attend(app, |app, pulse| app.handle(event, pulse));
            } else if app.is_playing && played.elapsed() >= period {
                let steps: f64 = (f64::from(SPEEDS[app.speed]) * period.as_secs_f64()).round();
                self.attend(app, |app, pulse| app.step_by(steps as isize, pulse));
                (is_stale, played) = (true, Instant::now());
            }
            if checked.elapsed() >= TICK {
                is_stale |= self.attend(app, App::reload_if_saved);
                checked = Instant::now();
            }
        }
        Ok(None)
    }

    fn begin(&mut self, app: &mut App, commands: &[String]) -> io::Result<()> {
        app.window = self.terminal.get_frame().area();
        // The watcher's first look reads the whole file, which no key should wait for.
        self.attend(app, App::reload_if_saved);
        // Nor for the first listing of the statements.
        app.debugger.loaded().program.statements();
        // One slice is enough for the first frame to know the whole of a short run.
        app.debugger.look_ahead(u64::MAX);
        let mut errors: Vec<String> = Vec::new();
        for command in commands {
            app.mode = Mode::Panes;
            self.attend(app, |app, pulse| app.run_typed(command, pulse));
            errors.extend(
                app.message.take_if(|(tone, _)| *tone == Tone::Error).map(|(_, error)| error),
            );
        }
        if !errors.is_empty() {
            app.say(Tone::Error, errors.join("; "));
        }
        // Lays the panes out, for a click that comes before the next frame.
        self.draw(|buffer| app.draw(buffer))
    }

    /// Only on the terminal's own screen can a long line be selected whole, and it stays there afterwards.
    pub fn show_to_copy(&mut self, note: &str, line: &str) -> io::Result<()> {
        let text: String = format!("\n{}\n\n{line}\n\nPress any key to go back.", printable(note));
        self.guard.lend(|| terminal::print_and_wait(&text, || self.guard.must_end()))??;
        self.start_afresh()
    }

    pub fn edit(&mut self, app: &mut App, path: &Path, line: usize) -> io::Result<()> {
        if let Err(message) = self.guard.lend(|| editor::open(path, line))? {
            app.say(Tone::Error, message);
        }
        self.start_afresh()
    }

    /// Does something that may take long, showing its progress and watching for Esc.
    fn attend<T>(&mut self, app: &mut App, work: impl FnOnce(&mut App, Pulse<'_>) -> T) -> T {
        const KEYBOARD: Duration = Duration::from_millis(5);
        let (loaded, had_message): (Loaded, bool) =
            (app.debugger.loaded().clone(), app.message.is_some());
        let (mut polled, mut shown, mut goes_on) = (Instant::now(), Instant::now(), true);
        work(app, &mut |at: &dyn Machine| {
            let now = Instant::now();
            if goes_on && now - polled >= KEYBOARD {
                polled = now;
                goes_on = !self.must_end()
                    && self.is_interrupted().is_ok_and(|is_interrupted| !is_interrupted);
            }
            if now - shown >= TICK {
                shown = now;
                goes_on &= self.show_progress(&loaded, at, had_message).is_ok();
            }
            goes_on
        })
    }

    fn is_interrupted(&mut self) -> io::Result<bool> {
        while let Some(event) = self.read(Duration::ZERO)? {
            match event {
                Event::Key(key) if key.kind == KeyEventKind::Release => {}
                Event::Key(key) if key.code == KeyCode::Esc => return Ok(true),
                Event::Key(key)
                    if chord(key) == Some('c')
                        || (key.code == KeyCode::Char('q')
                            && !self.queued.iter().any(Event::is_key)) =>
                {
                    self.queued.push_front(Event::Key(key));
                    return Ok(true);
                }
                Event::Mouse(_) => {}
                other => self.queued.push_back(other),
            }
        }
        Ok(false)
    }

    fn show_progress(
        &mut self,
        loaded: &Loaded,
        at: &dyn Machine,
        had_message: bool,
    ) -> io::Result<()> {
        let theme: Theme = self.theme;
        let place: String = longest_running(at)
            .map_or(String::new(), |running| format!(" · {}", name_loop(loaded, running)));
        let mut rows: Vec<Row> = doubtful_loop(loaded, at)
            .map(|warning| theme.span(format!("▌ {}", warning.message), theme::WARNING).into())
            .into_iter()
            .collect();
        // The last frame may hold a message that no longer applies.
        rows.resize(rows.len().max(usize::from(had_message)), Row::default());
        let progress = [
            (" running ".to_owned(), theme.redex()),
            (format!(" Esc stops · step {}", grouped(at.step())), theme::STRONG),
            (place, theme::FAINT),
        ];
        rows.push(progress.into_iter().map(|(words, style)| theme.span(words, style)).collect());
        self.draw_over(|_| (rows, None))
    }
}

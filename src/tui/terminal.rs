//! Takes the terminal over, and gives it back on every way out.

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
    Event,
};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use std::io::{self, IsTerminal, Write, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

fn take() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::SeqCst);
    execute!(stdout(), EnterAlternateScreen, Clear(ClearType::All), EnableMouseCapture)?;
    // An old Windows console lacks it, and pasting then arrives as typing.
    let _ = execute!(stdout(), EnableBracketedPaste);
    Ok(())
}

/// Each part is tried, whatever became of the others.
pub fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableBracketedPaste);
        let _ = execute!(stdout(), DisableMouseCapture, LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

#[derive(Default)]
pub struct Guard {
    /// The signal that asks the process to end, or 0.
    ending: Arc<AtomicUsize>,
    must_suspend: Arc<AtomicBool>,
    /// While another program has the terminal, Ctrl-Z stops this one with it.
    is_lent: Arc<AtomicBool>,
}

impl Guard {
    pub fn new() -> io::Result<Guard> {
        let guard = Guard::default();
        #[cfg(unix)]
        {
            use signal_hook::consts::SIGTSTP;
            use signal_hook::flag;
            guard.watch_for_the_end()?;
            flag::register_conditional_default(SIGTSTP, guard.is_lent.clone())?;
            flag::register(SIGTSTP, guard.must_suspend.clone())?;
        }
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
        // The theme decides about colour, NO_COLOR included.
        crossterm::style::force_color_output(true);
        take()?;
        Ok(guard)
    }

    /// A signal asks the event loop to end. If that is held up, as by a pipe that says nothing, it ends all the same.
    #[cfg(unix)]
    fn watch_for_the_end(&self) -> io::Result<()> {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
        const PATIENCE: Duration = Duration::from_millis(500);
        let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
        let (ending, is_lent) = (self.ending.clone(), self.is_lent.clone());
        std::thread::Builder::new().spawn(move || {
            // Ctrl-C and Ctrl-\ are meant for whichever program has the terminal.
            let is_ours = |signal: &i32| {
                !(matches!(*signal, SIGINT | SIGQUIT) && is_lent.load(Ordering::SeqCst))
            };
            if let Some(signal) = signals.forever().find(is_ours) {
                ending.store(signal as usize, Ordering::SeqCst);
                std::thread::sleep(2 * PATIENCE);
                // The terminal itself may be what holds things up.
                std::thread::spawn(give_back);
                std::thread::sleep(PATIENCE);
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        Ok(())
    }

    pub fn must_end(&self) -> bool {
        self.ending.load(Ordering::Relaxed) != 0
    }

    pub fn take_suspension(&self) -> bool {
        self.must_suspend.swap(false, Ordering::Relaxed)
    }

    /// Gives the terminal back for as long as `user` takes.
    pub fn lend<T>(&self, user: impl FnOnce() -> T) -> io::Result<T> {
        give_back();
        self.is_lent.store(true, Ordering::SeqCst);
        let result: T = user();
        // Ctrl-Z was meant for the other program.
        self.take_suspension();
        take()?;
        self.is_lent.store(false, Ordering::SeqCst);
        Ok(result)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        give_back();
        // Whoever sent the signal is told that it ended the process.
        #[cfg(unix)]
        if let signal @ 1.. = self.ending.load(Ordering::SeqCst) {
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }
}

/// Stops this process until the shell brings it back. The terminal must have been lent.
pub fn stop() -> io::Result<()> {
    #[cfg(unix)]
    signal_hook::low_level::raise(signal_hook::consts::SIGTSTP)?;
    Ok(())
}

/// As `stop`, with the rest of the job, such as `cargo run` or a script: the shell waits for all of it.
pub fn stop_job() -> io::Result<()> {
    #[cfg(unix)]
    rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
    Ok(())
}

/// Prints on the terminal's own screen, which must have been lent, and waits for a key unless `must_end`.
pub fn print_and_wait(text: &str, must_end: impl Fn() -> bool) -> io::Result<()> {
    const PATIENCE: Duration = Duration::from_millis(100);
    // A key that comes as soon as the text shows must not wait for Enter.
    terminal::enable_raw_mode()?;
    let wait = || -> io::Result<()> {
        write!(stdout(), "{}", text.replace('\n', "\r\n"))?;
        stdout().flush()?;
        while !must_end() && !read(PATIENCE)?.is_some_and(|event| event.is_key_press()) {}
        execute!(stdout(), cursor::MoveToColumn(0), Clear(ClearType::CurrentLine))
    };
    wait().and(terminal::disable_raw_mode())
}

pub fn clear() -> io::Result<()> {
    execute!(stdout(), Clear(ClearType::All))
}

/// The next event within `wait`. It is an error if the terminal has closed.
pub fn read(wait: Duration) -> io::Result<Option<Event>> {
    // crossterm does not look at all if it is given no time, and spins through any part of a millisecond.
    const GLANCE: Duration = Duration::from_micros(50);
    if event::poll(Duration::from_millis(wait.as_micros().div_ceil(1000) as u64) + GLANCE)? {
        return event::read().map(Some);
    }
    match stdout().is_terminal() {
        true => Ok(None),
        false => Err(io::Error::other("it has closed")),
    }
}

/// Where frames go. It hides errors, since ratatui panics over one when it is dropped; `read` reports a closed terminal.
pub struct Frames;

impl Write for Frames {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _ = stdout().write_all(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let _ = stdout().flush();
        Ok(())
    }
}

//! Takes the terminal over, and gives it back on every way out.

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use std::io::{self, stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

fn take() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::SeqCst);
    execute!(
        stdout(),
        EnterAlternateScreen,
        Clear(ClearType::All),
        EnableMouseCapture
    )?;
    // An old Windows console lacks it, and pasting then arrives as typing.
    let _ = execute!(stdout(), EnableBracketedPaste);
    Ok(())
}

/// Each part is tried, whatever became of the others.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableBracketedPaste);
        let _ = execute!(
            stdout(),
            DisableMouseCapture,
            LeaveAlternateScreen,
            cursor::Show
        );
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
            use signal_hook::consts::{SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
            use signal_hook::flag;
            for signal in [SIGTERM, SIGINT, SIGQUIT] {
                flag::register_usize(signal, guard.ending.clone(), signal as usize)?;
            }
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
        self.is_lent.store(false, Ordering::SeqCst);
        // Ctrl-Z and Ctrl-C were meant for the other program.
        self.take_suspension();
        #[cfg(unix)]
        let _ = self.ending.compare_exchange(
            signal_hook::consts::SIGINT as usize,
            0,
            Ordering::SeqCst,
            Ordering::SeqCst,
        );
        take()?;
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

/// Stops the process until the shell brings it back.
pub fn suspend() -> io::Result<()> {
    #[cfg(unix)]
    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)?;
    Ok(())
}

//! Where results and messages go, and how they look.

use super::{Exit, Failure};
use crate::files::{Destination, cause};
use crate::report::diagnostic::{self, Severity};
use crate::report::{Format, Settings, ascii};
use crate::syntax::{Diagnostic, Source, printable};
use anstream::{AutoStream, ColorChoice, StripStream};
use clap::Args;
use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

#[derive(Args, Clone, Copy)]
pub struct Look {
    /// When to use colour; NO_COLOR is honoured
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: clap::ColorChoice,

    /// Draw with ASCII alone
    #[arg(long, global = true)]
    pub ascii: bool,
}

impl Look {
    fn choice(self) -> ColorChoice {
        match self.color {
            clap::ColorChoice::Auto => ColorChoice::Auto,
            clap::ColorChoice::Always => ColorChoice::Always,
            clap::ColorChoice::Never => ColorChoice::Never,
        }
    }

    /// Writes to standard error. If that fails there is nowhere left to say so.
    pub fn tell(self, text: &str) {
        let text = if self.ascii { ascii(text) } else { text.into() };
        let _ = AutoStream::new(io::stderr(), self.choice()).write_all(text.as_bytes());
    }

    pub fn diagnose(self, source: &Source, diagnostic: &Diagnostic, severity: Severity) {
        self.tell(&diagnostic::render(source, diagnostic, severity));
    }

    pub fn refuse(self, message: &str) -> Exit {
        self.tell(&format!("\x1b[1;31merror\x1b[0m: {}\n", printable(message)));
        Exit::Refused
    }
}

/// Ends the program with clap's help or complaint, which may quote an argument.
pub fn exit_with(error: &clap::Error) -> ! {
    let has_controls: bool = std::env::args_os()
        .map(|word| word.to_string_lossy().into_owned())
        .any(|word| printable(&word) != word);
    if !error.use_stderr() || !has_controls {
        error.exit();
    }
    for line in error.to_string().lines() {
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }
    std::process::exit(Exit::Refused as i32)
}

#[derive(Args, Clone, Default)]
pub struct Output {
    /// LaTeX and Typst are for trace, derive and rules, and HTML for the first two [default: the extension of -o, else text]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// For LaTeX and Typst: only the body, to paste into another document
    #[arg(long)]
    fragment: bool,

    /// The columns that text may take [default: the terminal's]
    #[arg(long, value_name = "COLUMNS")]
    width: Option<u16>,

    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Output {
    pub fn of(format: Option<Format>, width: Option<u16>, output: Option<PathBuf>) -> Output {
        Output { format, fragment: false, width, output }
    }

    fn extension(&self) -> Option<&str> {
        self.output.as_deref()?.extension()?.to_str()
    }

    pub fn format(&self) -> Format {
        self.format.or(self.extension().and_then(Format::of_extension)).unwrap_or(Format::Text)
    }

    /// Text under a picture's name would open nowhere, and might replace the picture.
    fn refuse_pictures(&self) -> Result<(), Failure> {
        let extension: String = self.extension().unwrap_or_default().to_ascii_lowercase();
        let instead: &str = match extension.as_str() {
            _ if self.format.is_some() => return Ok(()),
            "pdf" => "write a .tex or a .typ file, and compile that",
            "svg" | "png" | "jpg" | "jpeg" | "gif" => {
                "the debugger's `export screen.svg` draws the screen, and a .typ file compiles to a picture"
            }
            _ => return Ok(()),
        };
        Err(Failure::Usage(format!("`-o` writes no .{extension} file: {instead}")))
    }

    /// For a subcommand that typesets nothing.
    pub fn refuse_typesetting(&self, subcommand: &str) -> Result<(), Failure> {
        match self.format() {
            Format::Text | Format::Json => Ok(()),
            _ => Err(Failure::Usage(format!(
                "`{subcommand}` writes text or json; LaTeX and Typst are for `trace`, `derive` and `rules`, and HTML for the first two"
            ))),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.output.as_deref().is_none_or(|path| path == Path::new("-"))
            && io::stdout().is_terminal()
    }

    pub fn settings(&self, look: Look) -> Settings {
        const USUAL_WIDTH: u16 = 100;
        let is_terminal: bool = self.output.is_none() && io::stdout().is_terminal();
        let of_terminal: Option<u16> = is_terminal
            .then(crossterm::terminal::size)
            .and_then(Result::ok)
            .map(|(columns, _)| columns);
        let of_shell: Option<u16> =
            std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let width: u16 = self
            .width
            .or(of_terminal)
            .or(of_shell)
            .filter(|&width| width > 0)
            .unwrap_or(USUAL_WIDTH);
        Settings {
            format: self.format(),
            fragment: self.fragment,
            width: usize::from(width),
            ascii: look.ascii,
        }
    }

    /// Runs `body` on the output. The file of `-o` changes only if `body` gets to its result.
    ///
    /// Once the reader of a pipe has gone, what is written is dropped, so that `body` still finds
    /// out its exit code. The flag that it is given is then set.
    pub fn write<T>(
        &self,
        look: Look,
        body: impl FnOnce(&mut dyn Write, &Cell<bool>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.refuse_pictures()?;
        let path: Option<&Path> = self.output.as_deref().filter(|it| *it != Path::new("-"));
        let failed = |error: io::Error| match path {
            Some(path) => {
                Failure::Usage(format!("cannot write {}: {}", path.display(), cause(&error)))
            }
            None => Failure::Output(error),
        };
        let open = |path: &Path| Destination::open(path, true).map_err(failed);
        let destination: Option<Destination> = path.map(open).transpose()?;
        let file = destination.as_ref().map(|it| it.file().try_clone());
        let is_closed = Cell::new(false);
        let mut out = BufWriter::new(Outlasting {
            stream: self.stream(file.transpose().map_err(failed)?, look),
            is_closed: &is_closed,
        });
        let result: T = body(&mut out, &is_closed).map_err(|failure| match failure {
            Failure::Output(error) => failed(error),
            other => other,
        })?;
        out.flush().map_err(failed)?;
        destination.map_or(Ok(()), Destination::keep).map_err(failed)?;
        Ok(result)
    }

    fn stream(&self, file: Option<File>, look: Look) -> Box<dyn Write> {
        let is_text: bool = self.format() == Format::Text;
        match file {
            Some(file) if is_text && look.color != clap::ColorChoice::Always => {
                Box::new(StripStream::new(Box::new(BufWriter::new(file)) as Box<dyn Write>))
            }
            Some(file) => Box::new(file),
            None if is_text && !io::stdout().is_terminal() => {
                let choice: ColorChoice = if look.color == clap::ColorChoice::Auto {
                    AutoStream::choice(&io::stdout())
                } else {
                    look.choice()
                };
                Box::new(AutoStream::new(
                    Box::new(BufWriter::new(io::stdout())) as Box<dyn Write>,
                    choice,
                ))
            }
            None if is_text => Box::new(AutoStream::new(io::stdout(), look.choice())),
            None if self.format() == Format::Json => Box::new(Escaping(io::stdout())),
            None => Box::new(io::stdout()),
        }
    }
}

/// A stream for which a closed pipe is no error.
struct Outlasting<'a> {
    stream: Box<dyn Write>,
    is_closed: &'a Cell<bool>,
}

impl Outlasting<'_> {
    fn attempt(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if !self.is_closed.get() {
            match action(&mut self.stream) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_closed.set(true),
                result => result?,
            }
        }
        Ok(())
    }
}

impl Write for Outlasting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|stream| stream.write_all(bytes))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|stream| stream.flush())
    }
}

/// JSON lets DEL and the C1 controls stand raw in a string, but a terminal would act on them.
struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    /// Formatting writes whole characters, and a buffer only joins such writes.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes);
        let mut start: usize = 0;
        for (index, control) in
            text.char_indices().filter(|(_, character)| ('\x7f'..='\u{9f}').contains(character))
        {
            write!(self.0, "{}\\u{:04x}", &text[start..index], u32::from(control))?;
            start = index + control.len_utf8();
        }
        self.0.write_all(text[start..].as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

//! The command line: arguments in, an exit code out.

mod arguments;
mod batch;
mod check;
mod debug;
mod derive;
mod environment;
mod goal;
mod inquiry;
mod output;
mod progress;
mod rules;
mod run;
mod source;
mod stores;
mod submissions;
mod trace;

use crate::history::End;
use arguments::{Arguments, Subcommand};
use std::io::{self, Write};
use std::process::ExitCode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success = 0,
    /// Stuck, a wrong trace, a refuted claim or a difference.
    Wrong = 1,
    /// Bad usage, or a file that cannot be read or parsed.
    Refused = 2,
    Limit = 3,
}

impl Exit {
    fn of(end: &End) -> Exit {
        match end {
            End::Value(_) => Exit::Success,
            End::Stuck(_) => Exit::Wrong,
            End::Endless(_) | End::StepLimit | End::Limit(_) => Exit::Limit,
        }
    }
}

/// Why a subcommand did not get to its result.
pub enum Failure {
    Usage(String),
    /// Its cause has been printed.
    Reported(Exit),
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

pub fn main() -> ExitCode {
    let arguments: Arguments = Arguments::read().unwrap_or_else(|error| output::exit_with(&error));
    let mut look: output::Look = arguments.look;
    look.ascii |= !environment::has_utf8();
    let result: Result<Exit, Failure> = match arguments.subcommand {
        Some(_) if arguments.screen.is_used() => Err(Failure::Usage(
            "the subcommand comes first, as in `whilst run FILE --rules NAME`".to_owned(),
        )),
        None => debug::open(&arguments.screen, &[], look),
        Some(Subcommand::Quiz(quiz)) => debug::quiz(&quiz, look),
        Some(Subcommand::Run(run)) => run::run(&run, look),
        Some(Subcommand::Trace(trace)) => trace::trace(&trace, look),
        Some(Subcommand::Derive(derive)) => derive::derive(&derive, look),
        Some(Subcommand::Debug(debug)) => debug::debug(&debug, look),
        Some(Subcommand::Rules(rules)) => rules::rules(&rules, look),
        Some(Subcommand::Check(check)) => check::check(&check, look),
        Some(Subcommand::Explore(explore)) => inquiry::explore::explore(&explore, look),
        Some(Subcommand::Test(test)) => inquiry::test::test(&test, look),
        Some(Subcommand::Compare(compare)) => inquiry::compare::compare(&compare, look),
        Some(Subcommand::Completions { shell }) => completions(shell),
    };
    let exit: Exit = result.unwrap_or_else(|failure| match failure {
        // Only what cannot fail otherwise writes past `Output::write`, which outlasts a closed pipe.
        Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => Exit::Success,
        Failure::Output(error) => {
            look.refuse(&format!("cannot write the output: {}", crate::files::cause(&error)))
        }
        Failure::Usage(message) => look.refuse(&message),
        Failure::Reported(exit) => exit,
    });
    ExitCode::from(exit as u8)
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics if it cannot write, as into a closed pipe.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Arguments::for_completion(), "whilst", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Exit::Success)
}

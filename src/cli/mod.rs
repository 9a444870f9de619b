//! The command line: arguments in, an exit code out.

mod arguments;
mod batch;
mod calculator;
mod check;
mod completion;
mod debug;
mod derive;
mod environment;
mod exit;
mod goal;
mod inquiry;
mod output;
mod progress;
mod rules;
mod run;
mod solved;
mod source;
mod stores;
mod submissions;
mod trace;
mod tree_size;

use arguments::{Arguments, Subcommand};
use exit::{Exit, Failure};
use std::io;
use std::process::ExitCode;

pub fn main() -> ExitCode {
    completion::answer_if_asked();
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
        Some(Subcommand::Completions { shell }) => completion::print_script(shell),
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

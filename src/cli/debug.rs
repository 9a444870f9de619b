//! `whilst debug`

use super::output::{Look, Output};
use super::source::Program;
use super::{Exit, Failure, batch};

#[derive(clap::Args)]
pub struct Debug {
    #[command(flatten)]
    program: Program,

    /// A debugger command to run first; may be repeated
    #[arg(short = 'x', long = "execute", value_name = "CMD")]
    commands: Vec<String>,

    /// Print the commands' results and exit
    #[arg(long)]
    batch: bool,

    #[command(flatten)]
    output: Output,
}

pub fn debug(arguments: &Debug, look: Look) -> Result<Exit, Failure> {
    batch::batch(
        &arguments.program,
        &arguments.commands,
        &arguments.output,
        look,
    )
}

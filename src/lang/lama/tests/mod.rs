mod generate;
mod meaning;
mod pictures;
mod properties;
mod refusals;
mod views;

use super::Lama;
use crate::semantics::{Datum, Language, Machine, Options, Pause, Program, Status};
use crate::syntax::{Diagnostic, Source};
use std::rc::Rc;

const INPUT: &str = "3 -1 4 0";

fn try_load(text: &str) -> Result<Rc<dyn Program>, Diagnostic> {
    let options = Options::default();
    options.input.supply(INPUT);
    options.input.close();
    Lama.load(&Source::new("test.lama", text), &options)
}

#[track_caller]
fn load(text: &str) -> Rc<dyn Program> {
    try_load(text).unwrap_or_else(|error| panic!("{text}\n{error:?}"))
}

fn run_to(program: &dyn Program, step: u64) -> Box<dyn Machine> {
    let mut machine = program.start();
    while machine.step() < step && machine.advance(step, Pause::NEVER) {}
    machine
}

fn value(machine: &dyn Machine) -> Option<Datum> {
    match machine.status() {
        Status::Finished(value) => Some(value),
        _ => None,
    }
}

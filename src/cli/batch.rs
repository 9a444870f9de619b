//! `whilst debug --batch`

use super::output::{Look, Output};
use super::progress::Progress;
use super::source::{Program, feed};
use super::{Exit, Failure};
use crate::debugger::{Command, Debugger, Effect, Refused, Reply, Stop};
use crate::load::Loader;
use crate::report::{Format, export, reply, script, share};
use crate::semantics::Machine;
use crate::tui;

pub fn batch(
    program: &Program,
    screen: tui::Settings,
    commands: &[String],
    output: &Output,
    look: Look,
) -> Result<Exit, Failure> {
    output.refuse_typesetting("debug")?;
    let mut debugger = Debugger::new(program.load(output, look)?, screen.most_steps);
    let mut loader: Loader = program.loader();
    loader.input = debugger.loaded().options.input.clone();
    output.write(look, |out, _| {
        let mut exit: Exit = Exit::Success;
        // Each command, with its place if a file has it.
        let mut pending: Vec<(String, Option<String>)> =
            commands.iter().rev().map(|text| (text.clone(), None)).collect();
        while let Some((text, place)) = &pending.pop() {
            let mut result: Result<Reply, Refused> =
                carry_out(&mut debugger, &mut loader, text, screen, output, look);
            if let Ok(Reply::Effect(Effect::Source(file))) = &result {
                match script::read(file) {
                    Ok(lines) => {
                        pending.extend(lines.into_iter().rev().map(|it| (it.text, Some(it.place))))
                    }
                    Err(cause) => result = Err(cause.into()),
                }
            }
            if let (Err(Refused(cause)), Some(place)) = (&mut result, place) {
                *cause = format!("{place}: {cause}");
            }
            let quits: bool = matches!(result, Ok(Reply::Effect(Effect::Quit)));
            if result.is_err() {
                exit = Exit::Refused;
            }
            match result {
                _ if output.format() == Format::Json => {
                    writeln!(out, "{}", reply::json::line(&mut debugger, text, result))?
                }
                Ok(result) => {
                    reply::text::lines(&mut debugger, text, result, output.settings(look))
                        .iter()
                        .try_for_each(|line| writeln!(out, "{line}"))?
                }
                Err(Refused(message)) => drop(look.refuse(&message)),
            }
            out.flush()?;
            if quits {
                break;
            }
        }
        Ok(exit)
    })
}

fn carry_out(
    debugger: &mut Debugger,
    loader: &mut Loader,
    text: &str,
    screen: tui::Settings,
    output: &Output,
    look: Look,
) -> Result<Reply, Refused> {
    let mut progress = Progress::new(debugger.loaded(), look);
    let mut pulse = |at: &dyn Machine| {
        progress.beat(at);
        true
    };
    let mut result: Result<Reply, Refused> = debugger.execute(Command::parse(text)?, &mut pulse);
    while matches!(result, Ok(Reply::Moved(Stop::NeedsInput))) {
        feed(&debugger.loaded().options.input);
        result = debugger.resume(&mut pulse);
    }
    progress.clear();
    match &result {
        Ok(Reply::Effect(Effect::Export { file, overwrite })) => {
            let columns: u16 = output.settings(look).width as u16;
            let message: String = match export::is_picture(file) {
                true => tui::export_screen(debugger, screen, columns, file, *overwrite)?,
                false => export::to_file(debugger, file, *overwrite, look.ascii, &mut |_| true)?,
            };
            return Ok(Reply::Exported { file: file.clone(), message });
        }
        Ok(Reply::Effect(Effect::Share)) => {
            return Ok(Reply::Shared(share::share(debugger, loader, &screen.flags())?));
        }
        Ok(Reply::Effect(Effect::Rules { names, goes_on })) => {
            return debugger.switch_rules(loader, names, *goes_on);
        }
        Ok(Reply::Effect(Effect::SaveBreakpoints { file, overwrite })) => {
            script::save(debugger, file, *overwrite)?
        }
        Ok(Reply::Effect(
            Effect::Play
            | Effect::EditHere
            | Effect::Open(_)
            | Effect::Save { .. }
            | Effect::Examples
            | Effect::Edit
            | Effect::EditRule(_)
            | Effect::Quiz(_)
            | Effect::Layout(_),
        )) => {
            return Err(format!("`{}` needs the screen: leave out `--batch`", text.trim()).into());
        }
        _ => {}
    }
    result
}

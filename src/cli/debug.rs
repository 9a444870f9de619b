//! `whilst`, `whilst debug` and `whilst quiz`

use super::output::{Look, Output};
use super::source::{Program, feed};
use super::{Exit, Failure, batch, environment, goal};
use crate::exercise::Builder;
use crate::exercise::quiz::covers;
use crate::history::MOST_STEPS;
use crate::load::{Loaded, Loader};
use crate::report::ascii;
use crate::tui::{self, Layout, Settings, Theme};
use std::io::{self, IsTerminal, Write};

#[derive(clap::Args, Clone)]
pub struct Screen {
    #[command(flatten)]
    program: Program,

    /// PgDn and PgUp step, as a lecture clicker needs
    #[arg(long)]
    present: bool,

    /// The panes to start with; v goes round them [default: full]
    #[arg(long, value_enum)]
    layout: Option<Layout>,
}

impl Screen {
    pub fn is_used(&self) -> bool {
        self.program.is_given() || self.program.has_flags() || self.present || self.layout.is_some()
    }

    fn settings(&self, has_colour: bool, look: Look) -> Settings {
        Settings {
            theme: Theme { has_colour, is_ascii: look.ascii },
            has_utf8: environment::has_utf8(),
            most_steps: self.program.max_steps.unwrap_or(MOST_STEPS),
            layout: self.layout.unwrap_or_default(),
            is_presenting: self.present,
            feed: (!io::stdin().is_terminal() && !self.program.is_piped()).then_some(feed),
            has_given_input: self.program.has_input(),
        }
    }
}

#[derive(clap::Args)]
pub struct Quiz {
    #[command(flatten)]
    screen: Screen,

    /// Build the program's big-step tree from the root up, by its rules and results
    #[arg(long)]
    tree: bool,

    /// Build the tree of this judgement, with ? for a result; it needs no program
    #[arg(long, value_name = "JUDGEMENT", allow_hyphen_values = true)]
    goal: Option<String>,
}

#[derive(clap::Args)]
pub struct Debug {
    #[command(flatten)]
    screen: Screen,

    /// Step through the inference of this judgement, with ? for what is unknown
    #[arg(long, value_name = "JUDGEMENT", allow_hyphen_values = true, conflicts_with_all = ["file", "text"])]
    goal: Option<String>,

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
    let (Debug { commands, output, .. }, mut screen) = (arguments, arguments.screen.clone());
    screen.program.inferred = arguments.goal.clone();
    match arguments.batch {
        true => batch::batch(&screen.program, screen.settings(true, look), commands, output, look),
        false => open(&screen, commands, look),
    }
}

pub fn open(screen: &Screen, commands: &[String], look: Look) -> Result<Exit, Failure> {
    show(screen, load(screen, look)?, commands, look)
}

pub fn quiz(Quiz { screen, tree, goal }: &Quiz, look: Look) -> Result<Exit, Failure> {
    let loaded: Option<Loaded> = load(screen, look)?;
    if let (None, Some(goal)) = (&loaded, goal) {
        let assignment =
            goal::assignment(goal, &screen.program.loader(), &Output::default(), look)?;
        let builder: Builder = Builder::of_goal(&assignment).map_err(Failure::Usage)?;
        return on_screen(screen, look, |settings| tui::quiz_tree(builder, settings));
    }
    if let Some(loaded) = &loaded {
        covers(&*loaded.language).map_err(Failure::Usage)?;
    }
    let command: String = match goal {
        Some(goal) => format!("quiz tree {goal}"),
        None => if *tree { "quiz tree" } else { "quiz" }.to_owned(),
    };
    show(screen, loaded, &[command], look)
}

fn load(screen: &Screen, look: Look) -> Result<Option<Loaded>, Failure> {
    screen.program.is_given().then(|| screen.program.load(&Output::default(), look)).transpose()
}

fn show(
    screen: &Screen,
    loaded: Option<Loaded>,
    commands: &[String],
    look: Look,
) -> Result<Exit, Failure> {
    let mut loader: Loader = screen.program.loader();
    if let Some(loaded) = &loaded {
        // What the program has read is kept when it is loaded again.
        loader.input = loaded.options.input.clone();
    }
    on_screen(screen, look, |settings| tui::open(loaded, loader, settings, commands))
}

/// `run` has the terminal to itself, and gives the lines to leave behind there.
fn on_screen(
    screen: &Screen,
    look: Look,
    run: impl FnOnce(Settings) -> io::Result<Vec<String>>,
) -> Result<Exit, Failure> {
    if !io::stdout().is_terminal() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
        return Err(Failure::Usage("the debugger needs a terminal; `whilst trace FILE` prints the steps, and `whilst debug --batch` runs its commands".to_owned()));
    }
    let settings: Settings = screen.settings(environment::screen_has_colour(look.color), look);
    let parting: Vec<String> = run(settings).map_err(|error| {
        Failure::Usage(format!("the terminal failed: {}", crate::files::cause(&error)))
    })?;
    for line in parting {
        writeln!(io::stdout(), "{}", if look.ascii { ascii(&line) } else { line.as_str().into() })?;
    }
    Ok(Exit::Success)
}

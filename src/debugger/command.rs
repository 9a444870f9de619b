//! The commands, and how they are typed.

use crate::semantics::{closest, parse_count};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Step,
    Next,
    Iteration,
    Finish,
    Continue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Move(Motion, Direction, u64),
    /// Goes to a step, or with `None` to the end.
    Goto(Option<u64>),
    Break(Request),
    /// Sets a breakpoint that is disabled from the first.
    BreakDisabled(Request),
    /// Switches a breakpoint on or off, or with no number all of them.
    Enable(Option<usize>, bool),
    /// With no names, `hide` lists the hidden rules and `unhide` shows them all.
    Hide(Option<String>),
    Unhide(Option<String>),
    Backtrace(Option<usize>),
    Calls,
    Delete(Option<usize>),
    Breakpoints,
    Print(String),
    /// With no expression, `display` lists those that are shown.
    Display(Option<String>),
    Undisplay(Option<usize>),
    Why(String),
    WhyNot(usize),
    WhyNotRule(String),
    RuleSets,
    /// Shows terms with their names or in full; with `None`, the other way than now.
    Names(Option<bool>),
    Loop(Option<usize>),
    Set {
        place: String,
        value: String,
    },
    Branch(Option<usize>),
    Diff(Option<usize>, Option<usize>),
    /// With no number, `choose` and `outcomes` list what there is.
    Choose(Option<usize>),
    /// The choices for the next configurations that have several steps.
    ChooseInTurn(Vec<usize>),
    Outcomes(Option<usize>),
    Derivation,
    Type,
    Effect(Effect),
}

/// Where to stop, as typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    /// A line of the source. With no file or no line, it is that of the redex.
    Line {
        file: Option<String>,
        line: Option<usize>,
        column: Option<usize>,
        condition: Option<String>,
    },
    /// `break ^1`, with its condition.
    Label(String, Option<String>),
    /// A function, with its condition.
    Function(String, Option<String>),
    Rule(String),
    Condition(String),
    Watch(String),
}

/// What only the debugger's caller can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Export {
        file: String,
        overwrite: bool,
    },
    Share,
    /// Edits the program on the screen.
    EditHere,
    Open(String),
    /// With no file, it goes to the program's own.
    Save {
        file: Option<String>,
        overwrite: bool,
    },
    Examples,
    SaveBreakpoints {
        file: String,
        overwrite: bool,
    },
    /// Runs the commands in a file.
    Source(String),
    Play,
    Edit,
    /// Edits the rule of this name, or else the one that is about to fire.
    EditRule(Option<String>),
    /// Starts a quiz. One about a tree has the judgement to derive, which is empty for the program's own.
    Quiz(Option<String>),
    /// Switches rule sets. The caller does that with `Debugger::switch_rules`.
    Rules {
        names: String,
        /// Whether the new run starts from the present term.
        goes_on: bool,
    },
    /// Changes to the layout of this name, or else to the next.
    Layout(Option<String>),
    /// Shows the help, with the full name of a command, if it is about one.
    Help(Option<&'static str>),
    Quit,
}

pub struct Usage {
    pub name: &'static str,
    /// Several forms have ` | ` between them, here and in `does`.
    pub arguments: &'static str,
    does: &'static str,
    parse: fn(&str) -> Result<Command, String>,
}

impl Usage {
    /// The arguments of each form, and what it does.
    pub fn forms(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.arguments.split(" | ").zip(self.does.split(" | "))
    }
}

const fn usage(
    name: &'static str,
    arguments: &'static str,
    does: &'static str,
    parse: fn(&str) -> Result<Command, String>,
) -> Usage {
    Usage { name, arguments, does, parse }
}

use Direction::{Backward, Forward};

pub static COMMANDS: &[Usage] = &[
    usage("step", "[N]", "one small step", |rest| moves(Motion::Step, Forward, rest)),
    usage("back", "[N]", "one small step back", |rest| moves(Motion::Step, Backward, rest)),
    usage("next", "[N]", "to the next statement, over calls", |rest| {
        moves(Motion::Next, Forward, rest)
    }),
    usage("reverse-next", "[N]", "to the statement before", |rest| {
        moves(Motion::Next, Backward, rest)
    }),
    usage("iteration", "[N]", "to the loop's next unfolding", |rest| {
        moves(Motion::Iteration, Forward, rest)
    }),
    usage("reverse-iteration", "[N]", "to its unfolding before", |rest| {
        moves(Motion::Iteration, Backward, rest)
    }),
    usage("finish", "[N]", "out of the innermost loop or call", |rest| {
        moves(Motion::Finish, Forward, rest)
    }),
    usage("reverse-finish", "[N]", "back to where that began", |rest| {
        moves(Motion::Finish, Backward, rest)
    }),
    usage("continue", "[N]", "to a breakpoint, a watch or the end", |rest| {
        moves(Motion::Continue, Forward, rest)
    }),
    usage("reverse-continue", "[N]", "the same, backward", |rest| {
        moves(Motion::Continue, Backward, rest)
    }),
    usage("goto", "N|start|end", "to a step by its number", goto),
    usage("play", "", "step by itself; + and - set the speed", |rest| {
        bare(rest, Command::Effect(Effect::Play))
    }),
    usage(
        "break",
        "[FILE:]LINE[:COLUMN] [if COND] | FUNCTION [if COND] | ^LABEL | rule NAME | if COND",
        "stop at a statement | where a call has its parameters | at a labelled one | where a rule is used | where COND turns true",
        breakpoint,
    ),
    usage("watch", "EXPR", "stop when its value changes", |rest| {
        Ok(Command::Break(Request::Watch(given(rest, "a variable or an expression")?)))
    }),
    usage("delete", "[K]", "remove a breakpoint, or all", |rest| {
        Ok(Command::Delete(optional(rest)?))
    }),
    usage("disable", "[K]", "switch a breakpoint off, or all", disable),
    usage("enable", "[K]", "switch it on again", |rest| Ok(Command::Enable(optional(rest)?, true))),
    usage(
        "breakpoints",
        " | save [--force] FILE",
        "list breakpoints and watches | write them as commands",
        |rest| match first_word(rest) {
            ("save", rest) => {
                let (file, overwrite) = file_to_write(rest);
                let file: String = given(file, "the file's name")?;
                Ok(Command::Effect(Effect::SaveBreakpoints { file, overwrite }))
            }
            _ => bare(rest, Command::Breakpoints),
        },
    ),
    usage("source", "FILE", "run the commands in a file", |rest| {
        Ok(Command::Effect(Effect::Source(given(unquoted(rest), "the file's name")?)))
    }),
    usage("hide", "[RULE…]", "pass over the steps of a rule", |rest| {
        Ok(Command::Hide(any(rest)))
    }),
    usage("unhide", "[RULE…]", "stop at them again", |rest| Ok(Command::Unhide(any(rest)))),
    usage("backtrace", "[N]", "the calls that are running", |rest| match optional(rest)? {
        Some(0) => Err("N must be at least 1".to_owned()),
        most => Ok(Command::Backtrace(most)),
    }),
    usage("calls", "", "the tree of calls, with results", |rest| bare(rest, Command::Calls)),
    usage("print", "EXPR", "evaluate, and change nothing", |rest| {
        Ok(Command::Print(given(rest, "an expression")?))
    }),
    usage("display", "[EXPR]", "show its value at every step", |rest| {
        Ok(Command::Display(any(rest)))
    }),
    usage("undisplay", "[K]", "remove a display, or all", |rest| {
        Ok(Command::Undisplay(optional(rest)?))
    }),
    usage(
        "why",
        "X | not LINE | not RULE",
        "how X got its value | what kept LINE from running | why RULE does not apply",
        why,
    ),
    usage("loop", "[LINE]", "a table of the loop's iterations", |rest| {
        Ok(Command::Loop(optional(rest)?))
    }),
    usage("set", "X = EXPR", "what if: branch with X changed", set),
    usage("branch", "[K]", "switch to a branch, or list them", |rest| {
        Ok(Command::Branch(optional(rest)?))
    }),
    usage("diff", "[K [L]]", "compare two branches", diff),
    usage(
        "choose",
        "[K] | K,L,…",
        "branch by one of several steps | by these choices in turn",
        choose,
    ),
    usage("outcomes", "[K]", "list every ending, or go to one", |rest| {
        Ok(Command::Outcomes(optional(rest)?))
    }),
    usage("rules", "[NAME [here]]", "list the rule sets, or switch to one", |rest| {
        let here: Option<&str> = rest.strip_suffix(" here");
        let switch = |names| Command::Effect(Effect::Rules { names, goes_on: here.is_some() });
        Ok(any(here.unwrap_or(rest).trim()).map_or(Command::RuleSets, switch))
    }),
    usage("names", "[on|off]", "definitions by name, or in full", |rest| match rest {
        "on" | "off" => Ok(Command::Names(Some(rest == "on"))),
        _ => bare(rest, Command::Names(None)),
    }),
    usage("layout", "[full|debug|lecture]", "choose the panes", |rest| {
        Ok(Command::Effect(Effect::Layout(any(rest))))
    }),
    usage("derivation", "", "open the tree of big steps, or of the type", |rest| {
        bare(rest, Command::Derivation)
    }),
    usage("type", "", "the type of the current term", |rest| bare(rest, Command::Type)),
    usage("export", "[--force] FILE", "write .html .svg .txt .json .tex .typ", export),
    usage("share", "", "the command that reopens this step", |rest| {
        bare(rest, Command::Effect(Effect::Share))
    }),
    usage("quiz", "[tree [JUDGEMENT]]", "guess each step, or a tree", |rest| {
        match rest.strip_prefix("tree").filter(|goal| goal.is_empty() || goal.starts_with(' ')) {
            Some(goal) => Ok(Command::Effect(Effect::Quiz(Some(goal.trim().to_owned())))),
            None => bare(rest, Command::Effect(Effect::Quiz(None))),
        }
    }),
    usage("save", "[--force] [FILE]", "write the program to a file", |rest| {
        let (file, overwrite) = file_to_write(rest);
        Ok(Command::Effect(Effect::Save { file: any(file), overwrite }))
    }),
    usage("open", "FILE", "step through another program", |rest| {
        Ok(Command::Effect(Effect::Open(given(unquoted(rest), "the file's name")?)))
    }),
    usage("examples", "", "back to the list of programs", |rest| {
        bare(rest, Command::Effect(Effect::Examples))
    }),
    usage(
        "edit",
        "[rule [NAME]] | here",
        "open your editor at the redex, or a rule | edit the program on this screen",
        edit,
    ),
    usage("help", "[COMMAND]", "keys and commands, or one with an example", |rest| {
        let topic = any(first_word(rest).0).map(|word| command_named(&word));
        Ok(Command::Effect(Effect::Help(topic.transpose()?.map(|usage| usage.name))))
    }),
    usage("quit", "", "leave", |rest| bare(rest, Command::Effect(Effect::Quit))),
];

/// Short forms that other debuggers have taught.
const ALIASES: [(&str, &str); 15] = [
    ("bt", "backtrace"),
    ("where", "backtrace"),
    ("s", "step"),
    ("n", "next"),
    ("i", "iteration"),
    ("c", "continue"),
    ("rn", "reverse-next"),
    ("ri", "reverse-iteration"),
    ("rc", "reverse-continue"),
    ("reverse-step", "back"),
    ("b", "break"),
    ("w", "watch"),
    ("p", "print"),
    ("q", "quit"),
    ("exit", "quit"),
];

pub fn usage_of(word: &str) -> Option<&'static Usage> {
    let name: &str =
        ALIASES.iter().find(|(alias, _)| *alias == word).map_or(word, |(_, name)| name);
    COMMANDS.iter().find(|usage| usage.name == name)
}

fn command_named(word: &str) -> Result<&'static Usage, String> {
    let names = || COMMANDS.iter().map(|usage| usage.name);
    usage_of(word).ok_or_else(|| {
        match closest(word, names()).or(names().find(|name| name.starts_with(word))) {
            _ if word.is_empty() => "no command was given; `help` lists them".to_owned(),
            Some(meant) => format!("there is no command `{word}`: did you mean `{meant}`?"),
            None => format!("there is no command `{word}`; `help` lists them"),
        }
    })
}

impl Command {
    pub fn parse(text: &str) -> Result<Command, String> {
        let (word, rest) = first_word(text.trim().trim_start_matches(':'));
        if word == "export!" {
            return export(&format!("--force {rest}"));
        }
        let usage: &Usage = command_named(word)?;
        (usage.parse)(rest).map_err(|cause| {
            let arguments: &str = usage.arguments.trim_start_matches(" | ");
            format!("{cause}: write `{}`", [usage.name, arguments].join(" ").trim_end())
        })
    }
}

fn first_word(text: &str) -> (&str, &str) {
    let text: &str = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

fn bare(rest: &str, command: Command) -> Result<Command, String> {
    if rest.is_empty() { Ok(command) } else { Err(format!("`{rest}` is one word too many")) }
}

fn given(rest: &str, what: &str) -> Result<String, String> {
    if rest.is_empty() { Err(format!("{what} is missing")) } else { Ok(rest.to_owned()) }
}

fn any(rest: &str) -> Option<String> {
    (!rest.is_empty()).then(|| rest.to_owned())
}

fn number(text: &str) -> Result<usize, String> {
    usize::try_from(parse_count(text)?).map_err(|_| format!("{text} is too large"))
}

fn optional(rest: &str) -> Result<Option<usize>, String> {
    (!rest.is_empty()).then(|| number(rest)).transpose()
}

fn moves(motion: Motion, direction: Direction, rest: &str) -> Result<Command, String> {
    Ok(Command::Move(motion, direction, if rest.is_empty() { 1 } else { parse_count(rest)? }))
}

fn goto(rest: &str) -> Result<Command, String> {
    Ok(Command::Goto(match given(rest, "the step")?.as_str() {
        "start" => Some(0),
        "end" => None,
        step => Some(parse_count(step)?),
    }))
}

fn breakpoint(rest: &str) -> Result<Command, String> {
    let after_if = |text: &str| {
        let condition: &str =
            text.strip_prefix("if").filter(|rest| !rest.starts_with(char::is_alphanumeric))?;
        Some(given(condition.trim(), "the condition"))
    };
    if let Some(condition) = after_if(rest) {
        return Ok(Command::Break(Request::Condition(condition?)));
    }
    let condition_in = |rest: &str| match after_if(rest) {
        None if !rest.is_empty() => Err(format!("`if` is missing before `{rest}`")),
        condition => condition.transpose(),
    };
    Ok(Command::Break(match first_word(rest) {
        ("rule", name) => Request::Rule(given(name, "the rule's name")?),
        (label, rest) if label.starts_with('^') => {
            Request::Label(given(&label[1..], "the label")?, condition_in(rest)?)
        }
        // Lama calls an operator's function `infix +`.
        ("infix", rest) if !rest.is_empty() => {
            let (operator, rest) = first_word(rest);
            Request::Function(format!("infix {operator}"), condition_in(rest)?)
        }
        (name, rest) if is_function(name) => {
            Request::Function(name.trim_end_matches("()").to_owned(), condition_in(rest)?)
        }
        (place, rest) => {
            let (file, place) = file_and_line(place)?;
            let (line, column) = place.split_once(':').unwrap_or((place, ""));
            let (line, column) = (optional(line)?, optional(column)?);
            let condition: Option<String> = condition_in(rest)?;
            Request::Line { file, line, column, condition }
        }
    }))
}

/// Lama calls a function with no name by its place, as in `fun@List:12`.
fn is_function(word: &str) -> bool {
    word.starts_with("fun@")
        || (word.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && !word.contains([':', '.']))
}

/// A file of saved breakpoints has `disable break 7` for one that is off.
fn disable(rest: &str) -> Result<Command, String> {
    match usage_of(first_word(rest).0).filter(|it| matches!(it.name, "break" | "watch")) {
        Some(usage) => (usage.parse)(first_word(rest).1).map(|command| match command {
            Command::Break(request) => Command::BreakDisabled(request),
            other => other,
        }),
        None => Ok(Command::Enable(optional(rest)?, false)),
    }
}

/// Splits `List.lama:12:5` before its numbers.
fn file_and_line(place: &str) -> Result<(Option<String>, &str), String> {
    let is_numbers = |text: &str| text.split(':').all(|part| parse_count(part).is_ok());
    let colons = place.match_indices(':').map(|(at, _)| at);
    let mut splits = colons.map(|at| (&place[..at], &place[at + 1..]));
    match splits.find(|(_, line)| is_numbers(line)) {
        Some((file, line)) if !file.is_empty() && !is_numbers(file) => {
            Ok((Some(file.to_owned()), line))
        }
        None if place.contains('.') && place.starts_with(char::is_alphabetic) => {
            Err(format!("`{place}` names no line"))
        }
        _ => Ok((None, place)),
    }
}

fn why(rest: &str) -> Result<Command, String> {
    match first_word(rest) {
        ("not", what) if !what.is_empty() => match first_word(what) {
            ("line", line) if !line.is_empty() => Ok(Command::WhyNot(number(line)?)),
            ("rule", name) if !name.is_empty() => Ok(Command::WhyNotRule(name.to_owned())),
            // A book may number its rules, as in `10.4d`.
            _ if what.starts_with(|first: char| first.is_ascii_digit()) && !what.contains('.') => {
                Ok(Command::WhyNot(number(what)?))
            }
            _ => Ok(Command::WhyNotRule(what.to_owned())),
        },
        _ => Ok(Command::Why(given(rest, "a variable")?)),
    }
}

fn edit(rest: &str) -> Result<Command, String> {
    match first_word(rest) {
        ("here", rest) => bare(rest, Command::Effect(Effect::EditHere)),
        ("rule", name) => Ok(Command::Effect(Effect::EditRule(any(name)))),
        _ => bare(rest, Command::Effect(Effect::Edit)),
    }
}

fn set(rest: &str) -> Result<Command, String> {
    let (place, value) = rest.split_once(['=', '≔']).ok_or("`=` is missing")?;
    if value.starts_with('=') {
        return Err("`==` compares, and one `=` sets".to_owned());
    }
    Ok(Command::Set {
        place: given(place.trim_end_matches(':').trim(), "the variable")?,
        value: given(value.trim(), "the value")?,
    })
}

fn choose(rest: &str) -> Result<Command, String> {
    if !rest.contains(',') {
        return Ok(Command::Choose(optional(rest)?));
    }
    let numbers = rest.split_terminator(',').map(|word| number(word.trim()));
    Ok(Command::ChooseInTurn(numbers.collect::<Result<_, _>>()?))
}

fn diff(rest: &str) -> Result<Command, String> {
    let (first, second) = first_word(rest);
    Ok(Command::Diff(optional(first)?, optional(second)?))
}

fn unquoted(file: &str) -> &str {
    file.trim().trim_matches(['"', '\''])
}

/// Its name, and whether `--force` stands before or after that.
fn file_to_write(rest: &str) -> (&str, bool) {
    let forced: Option<&str> = rest.strip_prefix("--force").or(rest.strip_suffix(" --force"));
    (unquoted(forced.unwrap_or(rest)), forced.is_some())
}

fn export(rest: &str) -> Result<Command, String> {
    let (file, overwrite) = file_to_write(rest);
    Ok(Command::Effect(Effect::Export { file: given(file, "the file's name")?, overwrite }))
}

//! The flags that choose a language and start a run.

use crate::lang::{LANGUAGES, Language};
use crate::semantics::{Choices, Datum};
use crate::syntax::starts_name;
use crate::term::Term;
use clap::{Args, ValueEnum};
use dashu_int::IBig;
use serde_json::Value;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Unset {
    Stuck,
    Zero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum OpenBody {
    One,
    Rest,
}

/// The flags that a `whilst:` comment can carry too.
#[derive(Args, Clone, Debug, Default)]
pub struct Flags {
    /// The language [default: the file's extension, else while]
    #[arg(long, value_name = "LANG", ignore_case = true, value_parser = language_names())]
    pub lang: Option<String>,

    /// A rule file, or rule sets such as textbook or lambda; `whilst rules LANG` lists them
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub rules: Vec<String>,

    /// What reading a variable that has no value does [default: stuck]
    #[arg(long, value_enum)]
    pub unset: Option<Unset>,

    /// How far a WHILE body with no brackets and no closer runs: one statement, or on past `;` [default: one]
    #[arg(long, value_enum, value_name = "EXTENT")]
    pub open_body: Option<OpenBody>,

    /// A variable of the initial store, as in x=3 or a=[1,2], or for run and compare x=0..5; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_binding)]
    pub set: Vec<(String, Initial)>,

    /// Decides all that is random; the same seed gives the same run [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// Which step to take each time that there are several, as in 2,1,3; or random [default: the first]
    #[arg(long, value_name = "K,K", value_parser = parse_choices)]
    pub choices: Option<Choices>,
}

#[derive(Clone, Debug)]
pub enum Initial {
    Integer(IBig),
    Boolean(bool),
    Array(Vec<Initial>),
    /// It is for a subcommand to take each in turn.
    Range(RangeInclusive<i64>),
}

impl Initial {
    pub fn of(term: &Term) -> Option<Initial> {
        (term.as_truth().map(Initial::Boolean)).or_else(|| term.as_integer().map(Initial::Integer))
    }

    pub fn of_datum(datum: &Datum) -> Option<Initial> {
        match datum {
            Datum::Integer(number) => Some(Initial::Integer(number.clone())),
            Datum::Boolean(truth) => Some(Initial::Boolean(*truth)),
            Datum::Array(all) => {
                all.iter().map(Initial::of_datum).collect::<Option<_>>().map(Initial::Array)
            }
            Datum::Text(_) | Datum::Named(_) | Datum::Nothing => None,
        }
    }

    fn of_json(json: &Value) -> Option<Initial> {
        match json {
            Value::Bool(truth) => Some(Initial::Boolean(*truth)),
            Value::Number(number) => number.to_string().parse().ok().map(Initial::Integer),
            Value::Array(all) => {
                all.iter().map(Initial::of_json).collect::<Option<_>>().map(Initial::Array)
            }
            _ => None,
        }
    }

    /// A range has none.
    pub(super) fn datum(&self) -> Option<Datum> {
        match self {
            Initial::Integer(number) => Some(Datum::Integer(number.clone())),
            Initial::Boolean(truth) => Some(Datum::Boolean(*truth)),
            Initial::Array(all) => {
                all.iter().map(Initial::datum).collect::<Option<_>>().map(Datum::Array)
            }
            Initial::Range(_) => None,
        }
    }
}

fn parse_choices(text: &str) -> Result<Choices, String> {
    let number = |word: &str| word.trim().parse().ok().filter(|&number: &usize| number > 0);
    match text.trim() {
        "random" => Some(Choices::Random),
        "" => Some(Choices::default()),
        list => list.split(',').map(number).collect::<Option<_>>().map(Choices::Fixed),
    }
    .ok_or_else(|| "write numbers from 1 on, as in 2,1,3, or the word random".to_owned())
}

fn parse_range(first: &str, last: &str) -> Result<Initial, String> {
    match (first.trim().parse(), last.trim_start_matches('=').trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(Initial::Range(first..=last)),
        (Ok(first), Ok(last)) => Err(format!("this range is empty: write it as {last}..{first}")),
        _ => {
            Err("a range has an integer of at most 18 digits at each end, as in x=0..5".to_owned())
        }
    }
}

pub fn language_names() -> clap::builder::PossibleValuesParser {
    LANGUAGES.iter().map(|language| language.name()).collect::<Vec<&str>>().into()
}

pub fn language_named(name: &str) -> Option<&'static dyn Language> {
    LANGUAGES.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
}

fn parse_binding(text: &str) -> Result<(String, Initial), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, as in x=3")?;
    let (name, value) =
        (name.trim().trim_end_matches(':').trim_end(), value.trim().replace('−', "-"));
    let is_plain = |character: char| {
        !character.is_whitespace()
            && (!character.is_ascii() || character.is_alphanumeric() || "_'".contains(character))
    };
    if !name.starts_with(starts_name) || !name.chars().all(is_plain) {
        return Err("what stands before `=` is not a variable's name".to_owned());
    }
    if let Some((first, last)) = value.split_once("..") {
        return Ok((name.to_owned(), parse_range(first, last)?));
    }
    let initial: Initial = (value.parse().ok().map(Initial::Integer))
        .or_else(|| Initial::of_json(&serde_json::from_str(&value).ok()?))
        .ok_or("the value must be an integer, true or false, or an array such as [1,2]")?;
    Ok((name.to_owned(), initial))
}

impl Flags {
    /// These flags, and where they are silent, the `weaker`.
    pub(super) fn over(&self, weaker: Flags) -> Flags {
        Flags {
            lang: self.lang.clone().or(weaker.lang),
            rules: if self.rules.is_empty() { weaker.rules } else { self.rules.clone() },
            unset: self.unset.or(weaker.unset),
            open_body: self.open_body.or(weaker.open_body),
            seed: self.seed.or(weaker.seed),
            choices: self.choices.clone().or(weaker.choices),
            set: weaker.set.into_iter().chain(self.set.iter().cloned()).collect(),
        }
    }

    pub fn with_choices(&self, choices: &[usize]) -> Flags {
        Flags { choices: Some(Choices::Fixed(choices.to_vec())), ..self.clone() }
    }

    /// Removes the ranges from `set`, and gives those that no later `--set` overrides.
    pub fn take_ranges(&mut self) -> Vec<(String, RangeInclusive<i64>)> {
        let mut ranges: Vec<(String, RangeInclusive<i64>)> = Vec::new();
        for (name, initial) in std::mem::take(&mut self.set) {
            ranges.retain(|(earlier, _)| *earlier != name);
            self.set.retain(|(earlier, _)| *earlier != name);
            match initial {
                Initial::Range(range) => ranges.push((name, range)),
                single => self.set.push((name, single)),
            }
        }
        ranges
    }

    /// The flags as a command line has them.
    pub fn words(&self) -> Vec<String> {
        let binding = |(name, initial): &(String, Initial)| match initial {
            Initial::Range(range) => format!("{name}={}..{}", range.start(), range.end()),
            single => format!("{name}={}", single.datum().unwrap_or(Datum::Nothing)),
        };
        let choices = self.choices.as_ref().map(|choices| match choices {
            Choices::Fixed(numbers) => {
                numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
            }
            Choices::Random => "random".to_owned(),
        });
        let single = [
            ("--lang", self.lang.clone()),
            ("--rules", (!self.rules.is_empty()).then(|| self.rules.join(","))),
            ("--unset", self.unset.map(|unset| format!("{unset:?}").to_lowercase())),
            ("--open-body", self.open_body.map(|extent| format!("{extent:?}").to_lowercase())),
            ("--seed", self.seed.map(|seed| seed.to_string())),
            ("--choices", choices),
        ];
        let set = self.set.iter().map(|it| ("--set", Some(binding(it))));
        let given = single
            .into_iter()
            .chain(set)
            .filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
        given.flatten().collect()
    }
}

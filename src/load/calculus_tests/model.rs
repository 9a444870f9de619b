//! The λ-calculus once more, with de Bruijn indices. It shares no code with the engine, nor with its reader.

use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nameless {
    Bound(usize),
    Free(String),
    Lambda(Rc<Nameless>),
    Apply(Rc<Nameless>, Rc<Nameless>),
}

use Nameless::{Apply, Bound, Free, Lambda};

fn lambda(body: Nameless) -> Nameless {
    Lambda(Rc::new(body))
}

fn apply(function: Nameless, argument: Nameless) -> Nameless {
    Apply(Rc::new(function), Rc::new(argument))
}

pub type Definitions = HashMap<String, Nameless>;

pub fn read(text: &str, definitions: &Definitions) -> Nameless {
    let spaced =
        "λ.()".chars().fold(text.to_owned(), |text, it| text.replace(it, &format!(" {it} ")));
    let mut words: Vec<&str> = spaced.split_whitespace().rev().collect();
    let term = read_term(&mut words, &mut Vec::new(), definitions);
    assert!(words.is_empty(), "{text}");
    term
}

fn read_term<'t>(
    words: &mut Vec<&'t str>,
    bound: &mut Vec<&'t str>,
    definitions: &Definitions,
) -> Nameless {
    let mut parts = Vec::new();
    while let Some(word) = words.pop_if(|it| *it != ")") {
        parts.push(match word {
            "(" => {
                let inner = read_term(words, bound, definitions);
                assert_eq!(words.pop(), Some(")"));
                inner
            }
            "λ" => {
                let outer = bound.len();
                bound.extend(std::iter::from_fn(|| words.pop().filter(|it| *it != ".")));
                let body = read_term(words, bound, definitions);
                bound.drain(outer..).fold(body, |body, _| lambda(body))
            }
            name => match (bound.iter().rev().position(|it| *it == name), name.parse::<usize>()) {
                (Some(index), _) => Bound(index),
                _ if definitions.contains_key(name) => definitions[name].clone(),
                (_, Ok(count)) => {
                    lambda(lambda((0..count).fold(Bound(0), |it, _| apply(Bound(1), it))))
                }
                _ => Free(name.to_owned()),
            },
        });
    }
    parts.into_iter().reduce(apply).unwrap()
}

impl Nameless {
    /// `change` gets each index, with the number of binders around it.
    fn map(&self, depth: usize, change: &dyn Fn(usize, usize) -> Nameless) -> Nameless {
        match self {
            Bound(index) => change(*index, depth),
            Free(_) => self.clone(),
            Lambda(body) => lambda(body.map(depth + 1, change)),
            Apply(left, right) => apply(left.map(depth, change), right.map(depth, change)),
        }
    }

    fn raised(&self, by: usize) -> Nameless {
        self.map(0, &|index, depth| Bound(if index < depth { index } else { index + by }))
    }

    /// A body, with a term for its binder's index.
    fn opened(&self, argument: &Nameless) -> Nameless {
        self.map(0, &|index, depth| match index == depth {
            true => argument.raised(depth),
            false => Bound(index - usize::from(index > depth)),
        })
    }

    pub fn size(&self) -> usize {
        match self {
            Lambda(body) => 1 + body.size(),
            Apply(left, right) => 1 + left.size() + right.size(),
            _ => 1,
        }
    }

    pub fn is_lambda(&self) -> bool {
        matches!(self, Lambda(_))
    }

    pub fn is_normal(&self) -> bool {
        match self {
            Lambda(body) => body.is_normal(),
            Apply(left, right) => !left.is_lambda() && left.is_normal() && right.is_normal(),
            _ => true,
        }
    }

    /// Every term that one step leads to, under rules such as `lambda-value` or `lambda,eta`.
    pub fn steps(&self, rules: &str) -> Vec<Nameless> {
        let strategy = rules.trim_end_matches(",eta");
        let mut found = Vec::new();
        match self {
            Lambda(body) if !["lambda-name", "lambda-value"].contains(&strategy) => {
                found.extend(body.steps(rules).into_iter().map(lambda));
                if let Apply(function, last) = &**body
                    && **last == Bound(0)
                    && strategy != rules
                {
                    let outside = function.opened(&Free("unused".to_owned()));
                    found.extend((outside.raised(1) == **function).then_some(outside));
                }
            }
            Apply(left, right) => {
                let (reduces, goes_left, goes_right) = match strategy {
                    "lambda" => (true, !left.is_lambda(), !left.is_lambda() && left.is_normal()),
                    "lambda-applicative" => {
                        (left.is_normal() && right.is_normal(), true, left.is_normal())
                    }
                    "lambda-name" => (true, true, false),
                    "lambda-value" => (right.is_lambda(), true, left.is_lambda()),
                    _ => (true, true, true),
                };
                if let (Lambda(body), true) = (&**left, reduces) {
                    found.push(body.opened(right));
                }
                if goes_left {
                    found.extend(
                        left.steps(rules).into_iter().map(|it| Apply(Rc::new(it), right.clone())),
                    );
                }
                if goes_right {
                    found.extend(
                        right.steps(rules).into_iter().map(|it| Apply(left.clone(), Rc::new(it))),
                    );
                }
            }
            _ => {}
        }
        found
    }
}

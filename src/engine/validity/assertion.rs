//! A term read as a statement about integers, and its truth under given values.

use crate::definition::{Grammar, operator};
use crate::term::{Operator, Symbol, Term, deep};

/// The values that a quantifier is tried on.
const FEW: [i64; 9] = [0, 1, -1, 2, -2, 3, -3, 4, -4];

pub enum Number {
    Literal(Term),
    /// An index into the assertion's names.
    Variable(usize),
    Operation(Operator, Box<[Number; 2]>),
}

pub enum Formula {
    Truth(bool),
    Comparison(Operator, [Number; 2]),
    Not(Box<Formula>),
    And(Box<[Formula; 2]>),
    ForAll(usize, Box<Formula>),
}

pub struct Assertion {
    pub formula: Formula,
    /// Each variable's name. One that a quantifier binds has none.
    pub names: Vec<Option<Symbol>>,
    pub divides: bool,
}

struct AssertionReader<'g> {
    grammar: &'g Grammar,
    names: Vec<Option<Symbol>>,
    /// The names that the quantifiers around this place bind, the innermost last.
    bound: Vec<(Symbol, usize)>,
    divides: bool,
}

fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

fn and(left: Formula, right: Formula) -> Formula {
    Formula::And(Box::new([left, right]))
}

/// The tokens of a term's form, with `_` for each operand.
fn tokens<'g>(grammar: &'g Grammar, term: &Term) -> Vec<&'g str> {
    let key = |form: crate::term::FormId| grammar.forms[usize::from(form.0)].key.split(' ');
    term.form().into_iter().flat_map(key).collect()
}

/// The two sides of an implication.
pub fn implication<'t>(grammar: &Grammar, term: &'t Term) -> Option<&'t [Term]> {
    // A key has `⇓` for every spelling of `⇒`.
    let is_arrow = |it: &str| ["⇓", "→", "⊃", "implies"].contains(&it);
    matches!(tokens(grammar, term)[..], ["_", sign, "_"] if is_arrow(sign)).then(|| term.kids())
}

impl Assertion {
    /// The error is a part that is no arithmetic, comparison or logic.
    pub fn read(grammar: &Grammar, term: &Term) -> Result<Assertion, Term> {
        let mut reader =
            AssertionReader { grammar, names: Vec::new(), bound: Vec::new(), divides: false };
        let formula: Formula = reader.formula(term)?;
        Ok(Assertion { formula, names: reader.names, divides: reader.divides })
    }

    /// The variables that no quantifier binds.
    pub fn free(&self) -> Vec<usize> {
        (0..self.names.len()).filter(|&id| self.names[id].is_some()).collect()
    }

    pub fn has_quantifier(&self) -> bool {
        self.names.contains(&None)
    }
}

impl AssertionReader<'_> {
    fn formula(&mut self, term: &Term) -> Result<Formula, Term> {
        if let Some(truth) = term.as_truth() {
            return Ok(Formula::Truth(truth));
        }
        deep(|| {
            Ok(match (&tokens(self.grammar, term)[..], term.kids()) {
                (["¬" | "not" | "!" | "~", "_"], [inner]) => not(self.formula(inner)?),
                (_, [left, right]) if implication(self.grammar, term).is_some() => {
                    not(and(self.formula(left)?, not(self.formula(right)?)))
                }
                ([word @ ("∀" | "∃"), ..], [Term::Name { symbol, .. }, body]) => {
                    let id: usize = self.names.len();
                    self.names.push(None);
                    self.bound.push((*symbol, id));
                    let body: Formula = self.formula(body)?;
                    self.bound.pop();
                    match *word {
                        "∀" => Formula::ForAll(id, Box::new(body)),
                        _ => not(Formula::ForAll(id, Box::new(not(body)))),
                    }
                }
                (["_", sign, "_"], [left, right]) => match operator(sign) {
                    Some(Operator::And) => and(self.formula(left)?, self.formula(right)?),
                    Some(Operator::Or) => {
                        not(and(not(self.formula(left)?), not(self.formula(right)?)))
                    }
                    Some(sign) if sign.compares() => {
                        Formula::Comparison(sign, [self.number(left)?, self.number(right)?])
                    }
                    _ => return Err(term.clone()),
                },
                _ => return Err(term.clone()),
            })
        })
    }

    fn number(&mut self, term: &Term) -> Result<Number, Term> {
        let operation =
            |sign: Operator, left, right| Number::Operation(sign, Box::new([left, right]));
        deep(|| {
            Ok(match (term, &tokens(self.grammar, term)[..], term.kids()) {
                (Term::Integer(_) | Term::Large(_), ..) => Number::Literal(term.clone()),
                (Term::Name { symbol, .. }, ..) => Number::Variable(self.variable(*symbol)),
                (_, ["-", "_"], [inner]) => operation(
                    Operator::Subtract,
                    Number::Literal(Term::small(0)),
                    self.number(inner)?,
                ),
                (_, ["_", sign, "_"], [left, right])
                    if let Some(sign) = operator(sign)
                        && !sign.compares()
                        && !matches!(sign, Operator::And | Operator::Or) =>
                {
                    self.divides |= matches!(sign, Operator::Divide | Operator::Remainder);
                    operation(sign, self.number(left)?, self.number(right)?)
                }
                _ => return Err(term.clone()),
            })
        })
    }

    fn variable(&mut self, name: Symbol) -> usize {
        let bound = self.bound.iter().rfind(|(own, _)| *own == name).map(|&(_, id)| id);
        bound.or_else(|| self.names.iter().position(|it| *it == Some(name))).unwrap_or_else(|| {
            self.names.push(Some(name));
            self.names.len() - 1
        })
    }
}

/// Values for an assertion's variables.
pub struct Valuation {
    pub values: Vec<Term>,
    /// How many more parts may be worked out.
    pub fuel: u64,
}

impl Valuation {
    /// It gives nothing if the truth rests on a division by zero, or on more values of a quantifier than were tried.
    pub fn truth(&mut self, formula: &Formula) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(1)?;
        deep(|| match formula {
            Formula::Truth(truth) => Some(*truth),
            Formula::Comparison(sign, operands) => self.apply(*sign, operands)?.as_truth(),
            Formula::Not(inner) => self.truth(inner).map(|it| !it),
            Formula::And(both) => match self.truth(&both[0]) {
                Some(false) => Some(false),
                Some(true) => self.truth(&both[1]),
                None => self.truth(&both[1]).filter(|it| !it),
            },
            Formula::ForAll(id, body) => FEW.into_iter().find_map(|value| {
                self.values[*id] = Term::small(value);
                self.truth(body).filter(|it| !it)
            }),
        })
    }

    fn apply(&mut self, sign: Operator, [left, right]: &[Number; 2]) -> Option<Term> {
        let (left, right, mut work) = (self.number(left)?, self.number(right)?, 1);
        let result: Option<Term> = sign.apply(&left, &right, &mut work).ok();
        self.fuel = self.fuel.saturating_sub(work);
        result
    }

    fn number(&mut self, number: &Number) -> Option<Term> {
        match number {
            Number::Literal(term) => Some(term.clone()),
            Number::Variable(id) => Some(self.values[*id].clone()),
            Number::Operation(sign, operands) => deep(|| self.apply(*sign, operands)),
        }
    }
}

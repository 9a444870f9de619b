//! Random rule files whose rules ask each other in circles, and what a naive bottom-up closure makes of them.

use std::collections::BTreeSet;

pub const TERMS: [&str; 4] = ["A", "B", "C", "D"];
/// `low` uses only itself, and so the others may deny it.
pub const RELATIONS: [&str; 3] = ["low", "mid", "=>"];

/// A relation, its input and its result, each by its place above.
pub type Fact = (usize, usize, usize);

#[derive(Clone, Copy)]
enum Slot {
    Constant(usize),
    Variable(usize),
}

#[derive(Clone, Copy)]
struct Atom(usize, Slot, Slot);

enum Premise {
    Holds(Atom),
    Fails(Atom),
    Differ(Slot, Slot),
}

struct Rule {
    premises: Vec<Premise>,
    conclusion: Atom,
    variables: usize,
}

pub struct File(Vec<Rule>);

impl File {
    pub fn new(seed: u64) -> File {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut rules: Vec<Rule> =
            (0..12).map(|index| Rule::new(random, index % 3, index < 6)).collect();
        random.shuffle(&mut rules);
        File(rules)
    }

    pub fn text(&self) -> String {
        let mut text = "t ::= A | B | C | D\nv ::= A | B | C | D\nbig steps t => t′\n\
            judgement t low t′ gives t′\njudgement t mid t′ gives t′\n"
            .to_owned();
        for (index, rule) in self.0.iter().enumerate() {
            let premises = rule.premises.iter().map(|premise| match premise {
                Premise::Holds(atom) => atom.text(),
                Premise::Fails(atom) => format!("not ({})", atom.text()),
                Premise::Differ(a, b) => format!("{} ≠ {}", a.text(), b.text()),
            });
            let premises = premises.collect::<Vec<_>>().join("    ");
            text += &format!("\n{premises}\n--- R{index}\n{}\n", rule.conclusion.text());
        }
        text
    }

    /// Adds every instance of every rule until nothing is new, for `low` first.
    pub fn closure(&self) -> BTreeSet<Fact> {
        let mut facts = BTreeSet::new();
        for highest in [0, 2] {
            loop {
                let known = facts.len();
                for rule in self.0.iter().filter(|rule| rule.conclusion.0 <= highest) {
                    for values in 0..4usize.pow(rule.variables as u32) {
                        let holds = |premise: &Premise| match premise {
                            Premise::Holds(atom) => facts.contains(&atom.fact(values)),
                            Premise::Fails(atom) => !facts.contains(&atom.fact(values)),
                            Premise::Differ(a, b) => a.value(values) != b.value(values),
                        };
                        if rule.premises.iter().all(holds) {
                            facts.insert(rule.conclusion.fact(values));
                        }
                    }
                }
                if facts.len() == known {
                    break;
                }
            }
        }
        facts
    }
}

pub fn judgement((relation, input, result): Fact) -> String {
    format!("{} {} {}", TERMS[input], RELATIONS[relation], TERMS[result])
}

impl Rule {
    fn new(random: &mut fastrand::Rng, relation: usize, is_axiom: bool) -> Rule {
        let known = |random: &mut fastrand::Rng, variables: usize| match random.usize(..5) {
            _ if variables == 0 => Slot::Constant(random.usize(..4)),
            0 => Slot::Constant(random.usize(..4)),
            1 => Slot::Variable(random.usize(..variables)),
            _ => Slot::Variable(variables - 1),
        };
        let mut variables = usize::from(!is_axiom && random.usize(..4) > 0);
        let input = if variables > 0 { Slot::Variable(0) } else { known(random, 0) };
        let mut premises = Vec::new();
        for _ in 0..if is_axiom { 0 } else { random.usize(1..=3) } {
            let from = known(random, variables);
            let asked = if relation == 0 { 0 } else { random.usize(..3) };
            premises.push(match random.usize(..10) {
                0 if relation > 0 => Premise::Fails(Atom(0, from, known(random, variables))),
                1 if variables > 0 => Premise::Differ(Slot::Variable(0), from),
                2 => Premise::Holds(Atom(asked, from, known(random, variables))),
                _ => {
                    variables += 1;
                    Premise::Holds(Atom(asked, from, Slot::Variable(variables - 1)))
                }
            });
        }
        Rule { premises, conclusion: Atom(relation, input, known(random, variables)), variables }
    }
}

impl Atom {
    fn text(self) -> String {
        format!("{} {} {}", self.1.text(), RELATIONS[self.0], self.2.text())
    }

    fn fact(self, values: usize) -> Fact {
        (self.0, self.1.value(values), self.2.value(values))
    }
}

impl Slot {
    fn text(self) -> String {
        match self {
            Slot::Constant(term) => TERMS[term].to_owned(),
            Slot::Variable(number) => format!("t{number}"),
        }
    }

    /// `values` has a digit in base 4 for each variable.
    fn value(self, values: usize) -> usize {
        match self {
            Slot::Constant(term) => term,
            Slot::Variable(number) => values >> (2 * number) & 3,
        }
    }
}

//! The terms that digits stand for. A rule file gives 0 and 1, and each further one is made from the last as 1 is from 0.

use crate::definition::outline::DeclarationKind;
use crate::definition::problem::Problem;
use crate::definition::whole::Definition;
use crate::syntax::{Source, Span};
use crate::term::{Origin, Signature, Term, Terms};
use std::cell::RefCell;

/// The largest numeral that is read or recognised.
pub const MOST_NUMERAL: usize = 100_000;

/// Of `λf. λx. x` and `λf. λx. f x`, the part that grows is the `x`, and it grows by `f □`.
pub struct Numerals {
    zero: Term,
    to_part: Vec<usize>,
    /// That part of 1, and the way in it to that part of 0.
    growth: (Term, Vec<usize>),
    /// That part of 0, of 1, and so on, as far as they have been needed.
    parts: RefCell<Vec<Term>>,
}

impl Definition {
    /// Says what is wrong with a rule file's own `numeral` lines.
    pub fn check_numerals(&self, signature: &Signature) -> Result<(), Problem> {
        let mut declared = self.written.outline.all(DeclarationKind::Numeral);
        match declared.find(|it| !it.head.is_built_in()) {
            None => Ok(()),
            Some(own) if !self.has_numerals() => Err(own.head.error(
                "this grammar has numbers of its own",
                "take the `numeral` lines out, since digits cannot mean both",
            )),
            Some(_) => Numerals::of(self, signature).map(drop),
        }
    }
}

impl Numerals {
    pub fn of(definition: &Definition, signature: &Signature) -> Result<Option<Numerals>, Problem> {
        const EXAMPLE: &str =
            "write them as in `numeral 0 = λf. λx. x` and `numeral 1 = λf. λx. f x`";
        let declared = || definition.written.outline.all(DeclarationKind::Numeral);
        let Some(last) = declared().next_back().filter(|_| definition.has_numerals()) else {
            return Ok(None);
        };
        let read = |digit: char| {
            let line = (declared().rfind(|it| it.head.str().contains(digit))).ok_or_else(|| {
                last.head.error(format!("the numeral {digit} is missing"), EXAMPLE)
            })?;
            let source = Source::new("", line.body.str());
            let term = definition.parse(signature, &source, definition.program_sort());
            term.map(|term| unplaced(signature, &term))
                .map_err(|error| line.body.problem(error.moved(line.body.span.start)))
        };
        let (zero, one): (Term, Term) = (read('0')?, read('1')?);
        if let Some(name) = one.names().into_iter().find(|&it| one.has_free(it)) {
            let message: String = format!("`{}` is free in a numeral", name.text());
            return Err(last.head.error(message, EXAMPLE));
        }
        let (mut small, mut large, mut to_part): (&Term, &Term, Vec<usize>) =
            (&zero, &one, Vec::new());
        loop {
            if let Some(hole) = way_to(large, small).filter(|it| !it.is_empty()) {
                let (growth, parts) = ((large.clone(), hole), RefCell::new(vec![small.clone()]));
                return Ok(Some(Numerals { zero, to_part, growth, parts }));
            }
            let pairs = small.kids().iter().zip(large.kids()).enumerate();
            let differing: Vec<_> = pairs.filter(|(_, (a, b))| a != b).collect();
            let (&[(operand, parts)], true) = (&differing[..], small.form() == large.form()) else {
                let message: &str =
                    "the numeral 1 must be 0 with something put around one part of it";
                return Err(last.head.error(message, EXAMPLE));
            };
            to_part.push(operand);
            (small, large) = parts;
        }
    }

    pub fn term(&self, signature: &Signature, value: usize) -> Term {
        let (mut parts, (around, hole)) = (self.parts.borrow_mut(), &self.growth);
        while parts.len() <= value {
            let next: Term = with_part(signature, around, hole, &parts[parts.len() - 1]);
            parts.push(next);
        }
        with_part(signature, &self.zero, &self.to_part, &parts[value])
    }

    /// Only one numeral has a term's size, so one comparison decides.
    pub fn value_of(&self, signature: &Signature, term: &Term) -> Option<usize> {
        let stride: u32 = self.growth.0.size() - self.parts.borrow()[0].size();
        let grown: u32 = term.size().checked_sub(self.zero.size())?;
        let value: usize = (grown / stride) as usize;
        let has_form: bool = term.form() == self.zero.form() || self.to_part.is_empty();
        (has_form
            && grown.is_multiple_of(stride)
            && value <= MOST_NUMERAL
            && *term == self.term(signature, value))
        .then_some(value)
    }
}

fn way_to(term: &Term, part: &Term) -> Option<Vec<usize>> {
    let within = |(operand, kid): (usize, &Term)| {
        term.bound_in(operand)?;
        Some([vec![operand], way_to(kid, part)?].concat())
    };
    (term == part).then(Vec::new).or_else(|| term.kids().iter().enumerate().rev().find_map(within))
}

fn with_part(signature: &Signature, term: &Term, way: &[usize], part: &Term) -> Term {
    let (Term::Node(node), Some((&operand, rest))) = (term, way.split_first()) else {
        return part.clone();
    };
    signature.with_kid(node, operand, with_part(signature, &node.kids()[operand], rest, part))
}

/// The term without its places, which are in the rule file.
fn unplaced(signature: &Signature, term: &Term) -> Term {
    let kids: Terms = term.kids().iter().map(|kid| unplaced(signature, kid)).collect();
    match (term.as_name(), term.form()) {
        (Some(symbol), _) => Term::Name { symbol, span: Span::default() },
        (_, Some(form)) => signature.node(form, kids, Span::default(), Origin::Made),
        _ => term.clone(),
    }
}

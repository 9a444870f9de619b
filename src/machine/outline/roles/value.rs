//! What is known of a term when rules are followed for a form whose operands are unknown.

use crate::term::{FormId, Operator};

/// The way from a term to a part of it: at each level, the form that must stand there and which operand to go into.
pub type Place = Vec<(FormId, usize)>;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A part of the term, as it is written.
    Code(Place),
    Data(Data),
    Integer(i64),
    Node(FormId, Vec<Value>),
    /// One of the configuration's maps.
    Store,
}

/// Something that is computed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Data {
    /// The parts of the term that it depends on.
    pub from: Vec<Place>,
    /// Whether it is just what its one part evaluates to.
    pub is_whole: bool,
    /// It is true if those parts are true as they are written, or with `false` if they are not.
    pub sense: Option<bool>,
    /// Whether it may be a term that has more to do, as the body of a closure has.
    pub may_run: bool,
}

impl Value {
    pub fn truth(holds: bool) -> Value {
        Value::Node(if holds { FormId::TRUE } else { FormId::FALSE }, Vec::new())
    }

    /// What a part of the term evaluates to.
    pub fn of(place: &Place) -> Value {
        let (from, sense) = (vec![place.clone()], (place.len() == 1).then_some(true));
        Value::Data(Data { from, is_whole: true, sense, may_run: false })
    }

    /// Something that depends on these, in a way that is not followed.
    pub fn computed(from: &[Value], may_run: bool) -> Value {
        let from: Vec<Place> = from.iter().flat_map(Value::places).cloned().collect();
        Value::Data(Data { from, may_run, ..Data::default() })
    }

    pub fn places(&self) -> Vec<&Place> {
        match self {
            Value::Code(place) => vec![place],
            Value::Data(data) => data.from.iter().collect(),
            Value::Node(_, kids) => kids.iter().flat_map(Value::places).collect(),
            Value::Integer(_) | Value::Store => Vec::new(),
        }
    }

    /// The operands that it depends on, in order and each once.
    pub fn operands(&self) -> Vec<usize> {
        let mut operands: Vec<usize> = self.places().iter().map(|place| place[0].1).collect();
        operands.sort_unstable();
        operands.dedup();
        operands
    }

    /// Orders values as the parts that they come from stand in the term.
    fn position(&self) -> Option<Vec<usize>> {
        Some(self.places().first()?.iter().map(|&(_, operand)| operand).collect())
    }

    pub fn as_truth(&self) -> Option<bool> {
        [true, false].into_iter().find(|&holds| *self == Value::truth(holds))
    }

    pub fn sense(&self) -> Option<bool> {
        match self {
            Value::Data(data) => data.sense,
            _ => None,
        }
    }

    pub fn is_whole(&self) -> bool {
        matches!(self, Value::Data(Data { is_whole: true, .. }))
    }

    pub fn negated(&self) -> Value {
        match self.as_truth() {
            Some(holds) => Value::truth(!holds),
            None => sensed(std::slice::from_ref(self), self.sense().map(|sense| !sense)),
        }
    }

    /// `written` is the comparison that the term itself has between the parts that these two come from.
    pub fn apply(
        operator: Operator,
        left: &Value,
        right: &Value,
        written: Option<Operator>,
    ) -> Value {
        use Operator::*;
        let is_known = |value: &Value| match value {
            Value::Node(_, kids) => kids.is_empty(),
            other => matches!(other, Value::Integer(_)),
        };
        if matches!(operator, Equal | NotEqual) && is_known(left) && is_known(right) {
            return Value::truth((left == right) == (operator == Equal));
        }
        let (operator, left, right) =
            match is_known(left) || (!is_known(right) && left.position() > right.position()) {
                true => (mirrored(operator), right, left),
                false => (operator, left, right),
            };
        // As in C, a number counts as true unless it is 0.
        let keeps_sense: Option<bool> = match (operator, right, right.as_truth()) {
            (Equal | NotEqual, _, Some(truth)) => Some(truth == (operator == Equal)),
            (NotEqual | Greater, Value::Integer(0), _) | (Equal, Value::Integer(1), _) => {
                Some(true)
            }
            (Equal | LessOrEqual, Value::Integer(0), _) | (NotEqual, Value::Integer(1), _) => {
                Some(false)
            }
            _ => None,
        };
        let as_written = || match written? {
            written if written == operator => Some(true),
            written => (complement(written) == Some(operator)).then_some(false),
        };
        let sense: Option<bool> = match is_known(right) {
            true => keeps_sense.zip(left.sense()).map(|(keeps, sense)| keeps == sense),
            false => as_written(),
        };
        sensed(&[left.clone(), right.clone()], sense)
    }
}

fn sensed(from: &[Value], sense: Option<bool>) -> Value {
    let from: Vec<Place> = from.iter().flat_map(Value::places).cloned().collect();
    Value::Data(Data { from, sense, ..Data::default() })
}

/// The comparison that says the same with its operands exchanged.
fn mirrored(operator: Operator) -> Operator {
    use Operator::*;
    match operator {
        Less => Greater,
        Greater => Less,
        LessOrEqual => GreaterOrEqual,
        GreaterOrEqual => LessOrEqual,
        other => other,
    }
}

fn complement(operator: Operator) -> Option<Operator> {
    use Operator::*;
    let pairs = [(Less, GreaterOrEqual), (Greater, LessOrEqual), (Equal, NotEqual)];
    let mut both_ways = pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]);
    both_ways.find(|&(one, _)| one == operator).map(|(_, other)| other)
}

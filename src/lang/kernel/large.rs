//! Integers past 64 bits, whose digits are worked out only when someone asks for them.
//!
//! A runaway loop such as `x := x * 2` takes millions of turns to reach the limit on digits, and a pass over
//! the digits at each turn would take minutes. So a sum or a small multiple of huge integers is kept as
//! `a·A + b·B + c`, and a turn changes only the small `a`, `b` and `c`.

use super::{Op, Value};
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;
use std::rc::Rc;

/// Below this, working the digits out costs less than putting it off.
const LEAST_BASE_BITS: usize = 1 << 15;
const MOST_FACTOR_BITS: usize = 1 << 13;
const MOST_BASES: usize = 4;

/// Holds its digits or else a pending sum, never both.
#[derive(Debug)]
pub struct Large {
    digits: OnceCell<IBig>,
    pending: RefCell<Option<Box<Sum>>>,
}

/// The multiples all have one sign and dwarf the offset, so the sum's sign and rough size are known.
#[derive(Clone, Debug)]
struct Sum {
    /// A factor, and a base that has its digits.
    multiples: Vec<(IBig, Rc<Large>)>,
    offset: IBig,
}

/// Bounds on an integer's length in bits, negated for a negative one, so that they are ordered as integers are.
#[derive(Clone, Copy)]
pub struct Size {
    least: isize,
    most: isize,
}

impl Large {
    pub fn new(number: IBig) -> Large {
        Large {
            digits: number.into(),
            pending: RefCell::default(),
        }
    }

    pub fn digits(&self) -> &IBig {
        self.digits.get_or_init(|| {
            let sum: Box<Sum> = self.pending.take().expect("it has digits or a sum");
            let multiples = sum.multiples.iter();
            multiples.fold(sum.offset, |total, (factor, base)| {
                total + factor * base.digits()
            })
        })
    }

    pub fn size(&self) -> Size {
        match &*self.pending.borrow() {
            Some(sum) => sum.size(),
            None => Size::of(self.digits()),
        }
    }

    /// What it keeps alive, at most.
    pub fn bytes(&self) -> usize {
        let pending = self.pending.borrow();
        let copies: usize = pending.as_ref().map_or(1, |sum| sum.multiples.len());
        size_of::<Large>() + copies * self.size().most_bits() / 8
    }
}

impl PartialEq for Large {
    fn eq(&self, other: &Large) -> bool {
        self.size().order(other.size()).is_none() && self.digits() == other.digits()
    }
}

impl Eq for Large {}

impl Size {
    pub fn of(number: &IBig) -> Size {
        let bits: isize = number.bit_len() as isize;
        Size::signed(*number < IBig::ZERO, bits, bits)
    }

    fn signed(is_negative: bool, least: isize, most: isize) -> Size {
        let (least, most) = if is_negative {
            (-most, -least)
        } else {
            (least, most)
        };
        Size { least, most }
    }

    pub fn most_bits(self) -> usize {
        self.least.unsigned_abs().max(self.most.unsigned_abs())
    }

    /// How two integers compare, if their sizes alone tell.
    pub fn order(self, other: Size) -> Option<Ordering> {
        let is_less: Option<Ordering> = (self.most < other.least).then_some(Ordering::Less);
        is_less.or((self.least > other.most).then_some(Ordering::Greater))
    }
}

/// `left op right` without its digits, if it is a sum or a small multiple of huge integers, of under `most_bits`.
pub fn put_off(op: Op, left: &Value, right: &Value, most_bits: usize) -> Option<Value> {
    let is_huge =
        |value: &Value| matches!(value, Value::Big(it) if it.size().most_bits() >= LEAST_BASE_BITS);
    if !matches!(op, Op::Add | Op::Subtract | Op::Multiply) || !(is_huge(left) || is_huge(right)) {
        return None;
    }
    let attempt = || {
        let sum: Sum = Sum::of(left)?.combined(op, Sum::of(right)?)?;
        (sum.is_in_shape() && sum.size().most_bits() < most_bits).then_some(sum)
    };
    let sum: Sum = attempt().or_else(|| {
        // With their digits worked out, the operands are bases, and the factors start again from 1.
        for operand in [left, right] {
            if let Value::Big(large) = operand {
                large.digits();
            }
        }
        attempt()
    })?;
    Some(Value::Big(Rc::new(Large {
        digits: OnceCell::new(),
        pending: Some(Box::new(sum)).into(),
    })))
}

impl Sum {
    fn of(value: &Value) -> Option<Sum> {
        let (multiples, offset) = match value {
            Value::Small(number) => (Vec::new(), IBig::from(*number)),
            Value::Big(large) => match large.digits.get() {
                None => return large.pending.borrow().as_deref().cloned(),
                Some(number) if number.bit_len() >= LEAST_BASE_BITS => {
                    (vec![(IBig::ONE, large.clone())], IBig::ZERO)
                }
                Some(number) => (Vec::new(), number.clone()),
            },
            _ => return None,
        };
        Some(Sum { multiples, offset })
    }

    fn combined(self, op: Op, other: Sum) -> Option<Sum> {
        match op {
            Op::Add => Some(self.plus(other)),
            Op::Subtract => Some(self.plus(other.times(&IBig::NEG_ONE))),
            Op::Multiply if other.multiples.is_empty() => Some(self.times(&other.offset)),
            Op::Multiply if self.multiples.is_empty() => Some(other.times(&self.offset)),
            _ => None,
        }
    }

    fn plus(mut self, other: Sum) -> Sum {
        self.offset += other.offset;
        for (factor, base) in other.multiples {
            match (self.multiples.iter_mut()).find(|(_, own)| Rc::ptr_eq(own, &base)) {
                Some((own, _)) => *own += factor,
                None => self.multiples.push((factor, base)),
            }
        }
        self
    }

    fn times(mut self, by: &IBig) -> Sum {
        self.offset *= by;
        for (factor, _) in &mut self.multiples {
            *factor *= by;
        }
        self
    }

    fn is_in_shape(&self) -> bool {
        let is_small = |number: &IBig| number.bit_len() <= MOST_FACTOR_BITS;
        (1..=MOST_BASES).contains(&self.multiples.len())
            && is_small(&self.offset)
            && self.multiples.iter().all(|multiple| {
                let has_one_sign: bool = is_negative(multiple) == is_negative(&self.multiples[0]);
                !multiple.0.is_zero() && is_small(&multiple.0) && has_one_sign
            })
    }

    fn size(&self) -> Size {
        let lengths = (self.multiples.iter())
            .map(|(factor, base)| factor.bit_len() + base.digits().bit_len());
        let longest: isize = lengths.max().unwrap_or(0) as isize;
        // A product may be a bit shorter than its parts, four multiples add two bits, and the offset one either way.
        Size::signed(is_negative(&self.multiples[0]), longest - 2, longest + 3)
    }
}

fn is_negative((factor, base): &(IBig, Rc<Large>)) -> bool {
    factor.sign() != base.digits().sign()
}

#[cfg(test)]
mod tests {
    use super::super::{Cause, Meter, apply};
    use super::*;
    use crate::seeded::for_all;
    use proptest::prelude::*;

    fn is_pending(value: &Value) -> bool {
        matches!(value, Value::Big(large) if large.digits.get().is_none())
    }

    #[test]
    fn arithmetic_that_is_put_off_agrees_with_plain_arithmetic() {
        use Op::*;
        let huge = IBig::ONE << LEAST_BASE_BITS;
        let constants = [0, 1, -1, 2, -3, i64::MAX].map(IBig::from);
        let wide = [MOST_FACTOR_BITS / 3, MOST_FACTOR_BITS + 9].map(|bits| (IBig::ONE << bits) - 1);
        let variables = [huge.clone(), &huge - 1, -&huge, 3 * &huge + 7, huge.clone()];
        let start: Vec<IBig> = variables.into_iter().chain(constants).chain(wide).collect();
        let ops = vec![
            Add,
            Add,
            Add,
            Subtract,
            Multiply,
            Multiply,
            Less,
            GreaterOrEqual,
            Equal,
        ];
        let operand = || prop_oneof![2 => 0..5usize, 1 => 5..start.len()];
        let step = (0..5usize, operand(), prop::sample::select(ops), operand());
        let put_off = std::cell::Cell::new(0);
        for_all(150, prop::collection::vec(step, 60), |steps| {
            let mut plain = start.clone();
            let mut values: Vec<Value> = plain.iter().cloned().map(Value::integer).collect();
            for (target, left, op, right) in steps {
                let (a, b) = (&plain[left], &plain[right]);
                if op == Multiply && a.bit_len() + b.bit_len() > 2 * LEAST_BASE_BITS {
                    continue;
                }
                let found = apply(op, &values[left], &values[right], &Meter::default());
                let found = found.ok().unwrap();
                let expected = match op {
                    Add => a + b,
                    Subtract => a - b,
                    Multiply => a * b,
                    _ => {
                        let truth = [(Less, a < b), (GreaterOrEqual, a >= b), (Equal, a == b)];
                        assert!(truth.contains(&(op, found.truth().unwrap())));
                        assert_eq!(values[left] == values[right], a == b);
                        continue;
                    }
                };
                if let Value::Big(large) = &found {
                    let Size { least, most } = large.size();
                    assert!((least..=most).contains(&Size::of(&expected).most));
                }
                put_off.set(put_off.get() + usize::from(is_pending(&found)));
                (plain[target], values[target]) = (expected, found);
            }
            assert!(values.iter().map(|it| it.number().unwrap()).eq(plain));
        });
        assert!(put_off.get() > 1_000, "only {} were put off", put_off.get());
    }

    #[test]
    fn a_growing_product_is_refused_at_exactly_its_first_digit_too_many() {
        let times_ten = |it: &Value| apply(Op::Multiply, it, &Value::Small(10), &Meter::default());
        let mut power = Value::integer(IBig::from(10).pow(999_990));
        for exponent in 999_991..1_000_000 {
            power = times_ten(&power).ok().unwrap();
            assert!(exponent > 999_995 || is_pending(&power));
        }
        assert!(matches!(times_ten(&power), Err(Cause::TooLarge)));
    }
}

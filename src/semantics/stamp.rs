//! What a stored value carries of its origin: the step that wrote it, with the top bit set if `set` did so there.
//! One word keeps a slot small, and the rules write a plain step number.

use super::{Binding, Datum};

const BY_USER: u64 = 1 << 63;

pub fn by_user(step: u64) -> u64 {
    step | BY_USER
}

pub fn step(stamp: u64) -> u64 {
    stamp & !BY_USER
}

pub fn binding(value: Datum, stamp: u64) -> Binding {
    Binding { value, written: step(stamp), is_by_user: stamp & BY_USER != 0 }
}

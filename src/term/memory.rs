//! Counts the memory that terms hold, so that a run can meet a limit instead of the machine's.

use std::cell::Cell;
use std::rc::Rc;

thread_local!(static LIVE: Cell<usize> = const { Cell::new(0) });

/// About how many bytes all the terms of this thread hold.
pub fn live_bytes() -> usize {
    LIVE.get()
}

#[inline]
pub fn claim(bytes: usize) {
    LIVE.set(LIVE.get() + bytes);
}

#[inline]
pub(super) fn release(bytes: usize) {
    LIVE.set(LIVE.get() - bytes);
}

/// Some bytes that count for as long as it lives. A clone's count too.
#[derive(Default)]
pub struct Counter(usize);

impl Counter {
    #[inline]
    pub fn add(&mut self, bytes: usize) {
        claim(bytes);
        self.0 += bytes;
    }
}

impl Clone for Counter {
    fn clone(&self) -> Counter {
        claim(self.0);
        Counter(self.0)
    }
}

impl Drop for Counter {
    #[inline]
    fn drop(&mut self) {
        release(self.0);
    }
}

/// A value whose bytes count for as long as it lives.
#[derive(Debug)]
pub struct Counted<T> {
    pub value: T,
    bytes: usize,
}

impl<T> Counted<T> {
    pub(super) fn size(&self) -> u32 {
        1 + (self.bytes / 128) as u32
    }

    pub(super) fn new(value: T, bytes: usize) -> Rc<Counted<T>> {
        let bytes: usize = bytes + size_of::<Counted<T>>();
        claim(bytes);
        Rc::new(Counted { value, bytes })
    }
}

impl<T> Drop for Counted<T> {
    fn drop(&mut self) {
        release(self.bytes);
    }
}

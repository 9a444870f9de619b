//! A store as it was last printed, so that the next costs only what has changed.

use super::Printer;
use crate::semantics::{Bindings, Datum};
use crate::term::Term;
use std::cell::RefCell;

#[derive(Default)]
pub struct StoreCache(RefCell<(Option<Term>, Bindings)>);

impl StoreCache {
    /// Empty for what is no map. `datum` is to be the same at each call.
    pub fn bindings(
        &self,
        printer: &Printer,
        store: &Term,
        datum: fn(&Printer, &Term) -> Datum,
    ) -> Bindings {
        let Some(now) = store.as_map() else {
            return Bindings::new();
        };
        let (known, bindings) = &mut *self.0.borrow_mut();
        let changed: Vec<Term> = match known.as_ref().and_then(Term::as_map) {
            Some(before) => now.differences(before),
            None => now.iter().map(|(key, _)| key.clone()).collect(),
        };
        for key in changed {
            let value: Option<&Term> = now.get(&key).map(|entry| &entry.value);
            match value.filter(|value| !printer.engine.is_function(value)) {
                Some(value) => bindings.insert(printer.key(&key), datum(printer, value)),
                None => bindings.remove(&printer.key(&key)),
            };
        }
        *known = Some(store.clone());
        bindings.clone()
    }
}

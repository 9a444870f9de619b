//! Follows the explored part of a run with its annotations.

use super::{History, Probe};
use crate::semantics::{Auditor, Breach, Machine, Pause, Standing};
use std::cell::OnceCell;
use std::rc::Rc;

pub struct Audit {
    machine: Box<dyn Machine>,
    probe: Once,
}

/// A scan may come to rest twice at one step.
struct Once {
    auditor: Box<dyn Auditor>,
    last: Option<u64>,
}

impl Probe for Once {
    type Hit = Breach;

    fn pause(&self) -> Pause {
        self.auditor.pause()
    }

    fn test(&mut self, at: &dyn Machine) -> Option<Breach> {
        let is_new: bool = self.last.replace(at.step()) != Some(at.step());
        is_new.then(|| self.auditor.audit(at)).flatten()
    }
}

/// Stops where the breach is, once that is known, and wherever another probe does.
pub struct AlsoAtBreach<P: Probe> {
    pub probe: P,
    pub hit: P::Hit,
    pub watch: BreachWatch,
}

/// A run's first breach, for a scan to ask about while the run is explored.
#[derive(Clone)]
pub struct BreachWatch {
    pub(super) found: Rc<OnceCell<Breach>>,
    pub(super) pause: Pause,
}

impl<P: Probe<Hit: Copy>> Probe for AlsoAtBreach<P> {
    type Hit = P::Hit;

    fn pause(&self) -> Pause {
        self.probe.pause().or(self.watch.pause)
    }

    fn prime(&mut self, at: &dyn Machine) {
        self.probe.prime(at);
    }

    fn test(&mut self, at: &dyn Machine) -> Option<P::Hit> {
        let is_breach: bool = self.watch.found.get().is_some_and(|it| it.step == at.step());
        let other: Option<P::Hit> = self.probe.test(at);
        is_breach.then_some(self.hit).or(other)
    }
}

impl History {
    /// The first annotation that fails in the explored part of the run.
    pub fn breach(&self) -> Option<&Breach> {
        self.breach_watch.as_ref()?.found.get()
    }

    /// How each annotation has fared in the explored part of the run.
    pub fn standings(&self) -> Vec<Standing> {
        self.audit.as_ref().map_or(Vec::new(), |audit| audit.probe.auditor.standings())
    }

    /// Absent if the program has no annotation.
    pub fn breach_watch(&self) -> Option<BreachWatch> {
        self.breach_watch.clone()
    }

    pub(super) fn start_audit(&mut self) {
        let Some(auditor) = self.program.auditor() else {
            return;
        };
        self.breach_watch = Some(BreachWatch { found: Rc::default(), pause: auditor.pause() });
        self.audit =
            Some(Audit { machine: self.machine_at(0), probe: Once { auditor, last: None } });
        self.audit_to(0);
    }

    /// Goes on to a known step.
    pub(super) fn audit_to(&mut self, step: u64) {
        let Some(mut audit) = self.audit.take() else {
            return;
        };
        while let Some(breach) = audit.probe.test(&*audit.machine).or_else(|| {
            self.scan(&mut *audit.machine, step, &mut audit.probe, &mut |_| true).ok().flatten()
        }) {
            if let Some(watch) = &self.breach_watch {
                watch.found.get_or_init(|| breach);
            }
        }
        self.audit = Some(audit);
    }
}

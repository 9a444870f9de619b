//! A configuration. Once frozen it is cheap to clone, and a clone is a checkpoint.

use crate::lang::lama::code::{Code, Home, Redex, Site, SiteId};
use crate::lang::lama::loaded::Loaded;
use crate::lang::lama::runtime::{Collection, Footprint, MOST_SLOTS, Memory, Paged, Slot, World};
use crate::lang::lama::tree::VariableId;
use crate::lang::lama::value::{Address, Builtin};

/// The memory may grow by this many slots between collections, however little is live.
const LEAST_GROWTH: usize = if cfg!(test) { 8 } else { 8 << 10 };

/// A running call. Its function is on the stack just under its base.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    pub call: SiteId,
    pub caller_base: u32,
    pub entered: u64,
}

#[derive(Clone, Copy, Default)]
pub struct LoopRun {
    pub index: u32,
    pub call_depth: u32,
    pub entered: u64,
    pub unfolded: u64,
    pub iteration: u64,
}

#[derive(Clone, Copy)]
pub struct Applied {
    pub builtin: Builtin,
    pub step: u64,
    pub has_allocated: bool,
}

#[derive(Clone, Default)]
pub struct State {
    /// The next redex.
    pub at: SiteId,
    /// Where the last step led, before constants were passed.
    pub arrived: SiteId,
    /// The last step's redex; after a return, its call.
    pub last: SiteId,
    pub step: u64,
    /// What dear steps cost beyond their count.
    pub extra_work: u64,
    /// The last step was dear, or left the memory due for collection.
    pub needs_rest: bool,
    pub base: u32,
    /// For each call its function, its arguments, and then its locals and waiting values as they nest.
    pub stack: Paged<Slot>,
    pub frames: Paged<Frame>,
    pub loops: Paged<LoopRun>,
    pub globals: Paged<Slot>,
    pub memory: Memory,
    pub world: World,
    /// The last element of the memory that was assigned.
    pub assigned: Option<(Address, u32)>,
    /// The variable that the last `:=` assigned, if it was no element.
    pub wrote: Option<VariableId>,
    /// The last call of a built-in function.
    pub applied: Option<Applied>,
    pub collect_at: usize,
}

impl State {
    pub fn start(program: &Loaded) -> State {
        let mut state = State { collect_at: LEAST_GROWTH, ..State::default() };
        (0..program.tree.global_count).for_each(|_| state.globals.push(Slot::default()));
        state.refocus(&program.code, 0);
        state.freeze();
        state
    }

    /// Moves to the first redex from `site` on. Constants are values already, and take no step.
    #[inline(always)]
    pub fn refocus(&mut self, code: &Code, mut site: SiteId) {
        self.arrived = site;
        while let &Site { redex: Redex::Const(value), next, .. } = code.site(site) {
            self.stack.push(Slot { value, written: 0 });
            site = next;
        }
        self.at = site;
    }

    #[inline(always)]
    pub fn read(&self, home: Home) -> Slot {
        self.read_from(self.base, home)
    }

    #[inline(always)]
    pub fn read_from(&self, base: u32, home: Home) -> Slot {
        match home {
            Home::Local(offset) => self.stack.get((base + offset) as usize),
            Home::Global(index) => self.globals.get(index as usize),
            Home::Captured(index) => self.memory.get(self.closure(base), index),
        }
    }

    #[inline(always)]
    pub fn write(&mut self, home: Home, slot: Slot) {
        match home {
            Home::Local(offset) => self.stack.set((self.base + offset) as usize, slot),
            Home::Global(index) => self.globals.set(index as usize, slot),
            Home::Captured(index) => self.memory.set(self.closure(self.base), index, slot),
        }
    }

    fn closure(&self, base: u32) -> Address {
        self.stack.get(base as usize - 1).value.as_cell().unwrap_or_default()
    }

    /// Counts the cost of a step that handled many slots.
    #[inline]
    pub fn charge(&mut self, slots: usize) {
        if slots >= 16 {
            self.extra_work += slots as u64;
            self.needs_rest |= slots >= 256;
        }
        self.needs_rest |= self.memory.size() > self.collect_at;
    }

    /// Collects at the same steps on every replay, so that addresses and `work` are the same too.
    pub fn rest(&mut self) {
        self.needs_rest = false;
        if self.memory.size() <= self.collect_at {
            return;
        }
        let collection = Collection::run(&mut self.memory, [&mut self.stack, &mut self.globals]);
        self.assigned =
            self.assigned.and_then(|(cell, index)| Some((collection.kept(cell)?, index)));
        let live: usize = self.memory.size() + self.stack.len() + self.globals.len();
        self.extra_work += live as u64;
        let room: usize = MOST_SLOTS.saturating_sub(live).max(MOST_SLOTS / 16);
        self.collect_at = self.memory.size() + (2 * live).max(LEAST_GROWTH).min(room);
    }

    #[inline]
    pub fn freeze(&mut self) {
        self.stack.freeze();
        self.frames.freeze();
        self.loops.freeze();
        self.globals.freeze();
        self.memory.freeze();
        self.world.output.freeze();
    }

    pub fn footprint(&self) -> Footprint {
        let mut footprint = Footprint { fresh: size_of::<State>(), total: size_of::<State>() };
        self.stack.add_footprint(&mut footprint);
        self.frames.add_footprint(&mut footprint);
        self.loops.add_footprint(&mut footprint);
        self.globals.add_footprint(&mut footprint);
        self.memory.add_footprint(&mut footprint);
        self.world.add_footprint(&mut footprint);
        footprint
    }

    pub fn repeats(&self, earlier: &State, code: &Code) -> bool {
        // A loop about to unfold is the same term the first time as later.
        let same_term: bool = match (code.site(self.at).redex, code.site(earlier.at).redex) {
            (Redex::Unfold { index: ours, .. }, Redex::Unfold { index: theirs, .. }) => {
                ours == theirs
            }
            _ => self.at == earlier.at,
        };
        same_term
            && self.memory.made() == earlier.memory.made()
            && self.world.equals(&earlier.world)
            && self.stack.equals(&earlier.stack, Slot::same_value)
            && self.globals.equals(&earlier.globals, Slot::same_value)
            && self.frames.equals(&earlier.frames, |ours, theirs| ours.call == theirs.call)
            && self.memory.equals(&earlier.memory)
    }
}

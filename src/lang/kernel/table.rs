//! An array that is quick to write and cheap to freeze: a write-back cache over a persistent map.

use im::ordmap::DiffItem;

/// Entries that were never written are absent.
pub type Frozen<T> = im::OrdMap<u32, T>;

#[derive(Clone, Default)]
struct Entry<T> {
    item: T,
    is_dirty: bool,
}

pub struct Table<T: Clone> {
    entries: Vec<Entry<T>>,
    /// The entries that may differ from `frozen`.
    dirty: Vec<u32>,
    frozen: Frozen<T>,
}

impl<T: Clone + Default + PartialEq> Table<T> {
    pub fn new(length: usize) -> Table<T> {
        Table {
            entries: vec![Entry::default(); length],
            dirty: Vec::new(),
            frozen: Frozen::new(),
        }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: u32) -> &mut T {
        let entry: &mut Entry<T> = &mut self.entries[index as usize];
        if !entry.is_dirty {
            entry.is_dirty = true;
            self.dirty.push(index);
        }
        &mut entry.item
    }

    /// Each entry written since the last freeze, as it was and as it is.
    pub fn changes(&self) -> impl Iterator<Item = (Option<&T>, &T)> {
        self.dirty
            .iter()
            .map(|&index| (self.frozen.get(&index), &self[index]))
    }

    /// As `freeze`, at the cost of doing the work again next time.
    pub fn peek(&self) -> Frozen<T> {
        let mut frozen: Frozen<T> = self.frozen.clone();
        frozen.extend(self.dirty.iter().map(|&index| (index, self[index].clone())));
        frozen
    }

    pub fn freeze(&mut self) -> Frozen<T> {
        self.frozen = self.peek();
        for index in self.dirty.drain(..) {
            self.entries[index as usize].is_dirty = false;
        }
        self.frozen.clone()
    }

    pub fn restore(&mut self, target: &Frozen<T>) {
        for index in self.dirty.drain(..) {
            let item: T = target.get(&index).cloned().unwrap_or_default();
            self.entries[index as usize] = Entry {
                item,
                is_dirty: false,
            };
        }
        for difference in self.frozen.diff(target) {
            let (index, item) = match difference {
                DiffItem::Add(index, item)
                | DiffItem::Update {
                    new: (index, item), ..
                } => (index, item.clone()),
                DiffItem::Remove(index, _) => (index, T::default()),
            };
            self.entries[*index as usize].item = item;
        }
        self.frozen = target.clone();
    }

    /// About how many bytes a freeze would add, and how many the frozen map holds in all.
    pub fn bytes(&self) -> (usize, usize) {
        // A changed entry copies the whole leaf that holds it.
        const LEAF: usize = 16;
        let entry: usize = size_of::<(u32, T)>();
        let length: usize = self.frozen.len() + self.dirty.len();
        let total: usize = if length == 0 {
            0
        } else {
            (2 * length + LEAF) * entry
        };
        (total.min(self.dirty.len() * 2 * LEAF * entry), total)
    }
}

impl<T: Clone> std::ops::Index<u32> for Table<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: u32) -> &T {
        &self.entries[index as usize].item
    }
}

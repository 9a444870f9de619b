//! A persistent vector whose end is as quick as a plain one.

use std::rc::Rc;

/// Items in a page, and pages in a chapter.
const PAGE: usize = if cfg!(test) { 4 } else { 128 };
const CHAPTER: usize = PAGE * PAGE;

type Page<T> = [T; PAGE];
type Chapter<T> = Vec<Rc<Page<T>>>;

/// A mutable tail over frozen pages. A clone copies the tail and shares the pages until they are written.
#[derive(Clone, Default)]
pub struct Paged<T> {
    chapters: Rc<Vec<Rc<Chapter<T>>>>,
    /// How many items the pages hold.
    frozen: usize,
    tail: Vec<T>,
}

#[derive(Clone, Copy, Default)]
pub struct Footprint {
    /// The bytes that no clone shares.
    pub fresh: usize,
    pub total: usize,
}

impl<T: Copy> Paged<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.frozen + self.tail.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> T {
        match self.tail.get(index.wrapping_sub(self.frozen)) {
            Some(&item) => item,
            None => self.get_frozen(index),
        }
    }

    #[inline(never)]
    fn get_frozen(&self, index: usize) -> T {
        self.page(index)[index % PAGE]
    }

    #[inline]
    fn page(&self, index: usize) -> &Rc<Page<T>> {
        &self.chapters[index / CHAPTER][index / PAGE % PAGE]
    }

    /// The item with `above` others after it.
    #[inline]
    pub fn peek(&self, above: usize) -> T {
        match self.tail.get(self.tail.len().wrapping_sub(above + 1)) {
            Some(&item) => item,
            None => self.get_frozen(self.len() - above - 1),
        }
    }

    pub fn last(&self) -> Option<T> {
        (self.len() > 0).then(|| self.peek(0))
    }

    #[inline]
    pub fn set(&mut self, index: usize, item: T) {
        match self.tail.get_mut(index.wrapping_sub(self.frozen)) {
            Some(place) => *place = item,
            None => self.set_frozen(index, item),
        }
    }

    #[inline(never)]
    fn set_frozen(&mut self, index: usize, item: T) {
        let chapter = Rc::make_mut(&mut Rc::make_mut(&mut self.chapters)[index / CHAPTER]);
        Rc::make_mut(&mut chapter[index / PAGE % PAGE])[index % PAGE] = item;
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.tail.push(item);
    }

    pub fn extend(&mut self, items: &[T]) {
        self.tail.extend_from_slice(items);
    }

    /// The items from `start` on.
    pub fn copy_from(&self, start: usize) -> Vec<T> {
        let mut items: Vec<T> = Vec::with_capacity(self.len().saturating_sub(start));
        while let index = start + items.len()
            && index < self.frozen
        {
            items.extend_from_slice(&self.page(index)[index % PAGE..]);
        }
        items.extend_from_slice(
            self.tail.get(start.saturating_sub(self.frozen)..).unwrap_or_default(),
        );
        items
    }

    #[inline]
    pub fn pop(&mut self) -> T {
        let item: T = self.peek(0);
        self.discard(1);
        item
    }

    #[inline]
    pub fn discard(&mut self, count: usize) {
        match self.tail.len().checked_sub(count) {
            Some(kept) => self.tail.truncate(kept),
            None => self.thaw(self.len() - count),
        }
    }

    /// Puts `item` in the place of the last `count`, which is at least 1.
    #[inline]
    pub fn replace(&mut self, count: usize, item: T) {
        let first: usize = self.tail.len().wrapping_sub(count);
        if let Some(place) = self.tail.get_mut(first) {
            *place = item;
            self.tail.truncate(first + 1);
        } else {
            self.thaw(self.len() - count);
            self.tail.push(item);
        }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.discard(self.len() - len);
    }

    /// Cuts to `len`, which is among the frozen items.
    #[cold]
    fn thaw(&mut self, len: usize) {
        let page: Rc<Page<T>> = self.page(len).clone();
        self.tail.clear();
        self.tail.extend_from_slice(&page[..len % PAGE]);
        self.frozen = len - len % PAGE;
        let chapters = Rc::make_mut(&mut self.chapters);
        chapters.truncate(self.frozen.div_ceil(CHAPTER));
        if let Some(partial) = chapters.get_mut(self.frozen / CHAPTER) {
            Rc::make_mut(partial).truncate(self.frozen % CHAPTER / PAGE);
        }
    }

    /// Makes cloning cheap, by moving all but the end of a long tail into pages.
    #[inline]
    pub fn freeze(&mut self) {
        if self.tail.len() >= 2 * PAGE {
            self.freeze_pages();
        }
    }

    fn freeze_pages(&mut self) {
        // Half a page stays, so that a stack does not thaw at its next pop.
        let count: usize = (self.tail.len() - PAGE / 2) / PAGE * PAGE;
        let chapters = Rc::make_mut(&mut self.chapters);
        for page in self.tail[..count].as_chunks::<PAGE>().0 {
            if self.frozen.is_multiple_of(CHAPTER) {
                chapters.push(Rc::default());
            }
            Rc::make_mut(&mut chapters[self.frozen / CHAPTER]).push(Rc::new(*page));
            self.frozen += PAGE;
        }
        self.tail.drain(..count);
        self.tail.shrink_to(8 * CHAPTER);
    }

    /// Compares from the end, where changes are likeliest, and skips what the two share.
    pub fn equals(&self, other: &Paged<T>, same: impl Fn(T, T) -> bool) -> bool {
        let both_frozen: usize = self.frozen.min(other.frozen);
        let same_pages = |(ours, theirs): (&Rc<Page<T>>, &Rc<Page<T>>)| {
            Rc::ptr_eq(ours, theirs) || ours.iter().zip(theirs.iter()).all(|(&a, &b)| same(a, b))
        };
        let mut chapters = self.chapters.iter().zip(other.chapters.iter());
        self.len() == other.len()
            && (both_frozen..self.len()).rev().all(|index| same(self.get(index), other.get(index)))
            && chapters.all(|(ours, theirs)| {
                Rc::ptr_eq(ours, theirs) || ours.iter().zip(theirs.iter()).all(same_pages)
            })
    }

    pub fn add_footprint(&self, footprint: &mut Footprint) {
        let pointer: usize = size_of::<usize>();
        let page: usize = size_of::<Page<T>>() + 4 * pointer;
        let tail: usize = self.tail.len() * size_of::<T>();
        footprint.total += tail + self.frozen / PAGE * (page + pointer);
        footprint.fresh += tail;
        if Rc::strong_count(&self.chapters) > 1 {
            return;
        }
        footprint.fresh += self.chapters.len() * pointer;
        for chapter in self.chapters.iter().filter(|chapter| is_unshared(chapter)) {
            let pages: usize = chapter.iter().filter(|page| is_unshared(page)).count();
            footprint.fresh += chapter.len() * pointer + pages * page;
        }
    }
}

fn is_unshared<T>(pointer: &Rc<T>) -> bool {
    Rc::strong_count(pointer) == 1
}

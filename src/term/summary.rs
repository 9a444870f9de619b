//! The hashes, size and free names that a term keeps of itself.

/// What is known of a tree without walking it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub(super) hash: u32,
    /// A hash that no name affects, which is what a binder takes for its own.
    pub(super) nameless: u32,
    pub(super) size: u32,
    /// The bits of the names that may be free in it.
    pub(super) names: u64,
    /// Whether the tree has a followed integer or map. Then its hashes say nothing about what it may equal.
    pub(super) has_followed: bool,
}

impl Summary {
    /// The bit of `names` that no name has.
    pub(super) const METAVARIABLE: u64 = 1 << 63;

    pub(super) const LEAF: Summary =
        Summary { hash: 0, nameless: 0, size: 1, names: 0, has_followed: false };
}

#[inline(always)]
pub(super) fn mix(hash: u32, word: u32) -> u32 {
    let product: u64 = (u64::from(hash) << 32 | u64::from(word))
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((product ^ (product >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
}

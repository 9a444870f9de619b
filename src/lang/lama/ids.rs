//! Indices into the vectors of a program's tree. A value names a function or a variable by one.

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);
    )*};
}

ids!(NodeId, VariableId, FunctionId, PatternId, LevelId);

/// The precedence levels that every program starts with.
impl LevelId {
    pub const ASSIGN: LevelId = LevelId(0);
    pub const CONS: LevelId = LevelId(1);
    pub const OR: LevelId = LevelId(2);
    pub const AND: LevelId = LevelId(3);
    pub const COMPARE: LevelId = LevelId(4);
    pub const SUM: LevelId = LevelId(5);
    pub const PRODUCT: LevelId = LevelId(6);
}

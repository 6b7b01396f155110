//! The soft consistencies. The `wcsp` crate has their definitions and sources.

/// A local consistency for weighted networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// NC\*.
    Node,
    /// AC\*.
    Arc,
    /// DAC\*.
    Directional,
    /// FDAC\*.
    FullDirectional,
    /// EDAC\*.
    ExistentialDirectional,
    /// VAC.
    Virtual,
}

impl Consistency {
    /// Every consistency, from the weakest.
    pub const ALL: &[Self] =
        &[Self::Node, Self::Arc, Self::Directional, Self::FullDirectional, Self::ExistentialDirectional, Self::Virtual];
}

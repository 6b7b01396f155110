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

    /// Whether it includes AC\*.
    pub(crate) fn has_supports(self) -> bool {
        !matches!(self, Self::Node | Self::Directional)
    }

    /// Whether it includes DAC\*.
    pub(crate) fn has_full_supports(self) -> bool {
        !matches!(self, Self::Node | Self::Arc)
    }

    /// Whether it includes EAC\*.
    pub(crate) fn has_existential_supports(self) -> bool {
        matches!(self, Self::ExistentialDirectional | Self::Virtual)
    }
}

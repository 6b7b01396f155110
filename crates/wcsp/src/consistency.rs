//! The soft consistencies.

/// A local consistency for weighted networks.
///
/// Each moves costs between terms without changing the cost of any assignment, until a lower bound stands alone. The
/// first four are those of Larrosa and Schiex, *In the quest of the best form of local consistency for weighted CSP*
/// (IJCAI 2003). Times are for n variables, e binary terms and d values; all take O(ed) space beside the tables.
///
/// On a binary network those four run the [paper's code](crate::paper), which counts its checks. Everything else runs in
/// the vector engine, which finds the supports of a whole domain at once. There a table of arity 3 or more takes part
/// through a hidden variable for its tuples, and a term too large for that is left as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Consistency {
    /// NC\*: each variable has a value that costs nothing, and no value reaches the top with the bound. O(nd).
    Node,
    /// AC\*: NC\*, and each value has a partner in each neighbour with which it costs nothing. O(n²d² + ed³).
    Arc,
    /// DAC\*: NC\*, and each value has a *full support* in each later neighbour: a partner with which it costs nothing,
    /// and which costs nothing itself. O(ed²).
    Directional,
    /// FDAC\*: AC\* and DAC\*. O(end³).
    FullDirectional,
    /// EDAC\* (de Givry, Heras, Zytnicki and Larrosa, IJCAI 2005): FDAC\*, and each variable has a value that costs
    /// nothing and has a full support in every neighbour. O(ed² max(nd, top)).
    ExistentialDirectional,
    /// VAC (Cooper and others, AAAI 2008): EDAC\*, and the hard network of all that costs nothing has an arc consistent
    /// closure. Costs stay whole numbers, so it stops short where only a fraction of a unit could move.
    Virtual,
}

impl Consistency {
    /// Every consistency, from the weakest.
    pub const ALL: &[Self] =
        &[Self::Node, Self::Arc, Self::Directional, Self::FullDirectional, Self::ExistentialDirectional, Self::Virtual];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Node => "nc-star",
            Self::Arc => "ac-star",
            Self::Directional => "dac-star",
            Self::FullDirectional => "fdac-star",
            Self::ExistentialDirectional => "edac-star",
            Self::Virtual => "vac",
        }
    }

    /// The consistency with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|consistency| consistency.name() == name)
    }

    pub(crate) fn for_engine(self) -> arcwise_weighted::Consistency {
        match self {
            Self::Node => arcwise_weighted::Consistency::Node,
            Self::Arc => arcwise_weighted::Consistency::Arc,
            Self::Directional => arcwise_weighted::Consistency::Directional,
            Self::FullDirectional => arcwise_weighted::Consistency::FullDirectional,
            Self::ExistentialDirectional => arcwise_weighted::Consistency::ExistentialDirectional,
            Self::Virtual => arcwise_weighted::Consistency::Virtual,
        }
    }
}

//! The six searches, and what each guarantees.

use std::fmt;

/// A search for the assignment that violates the fewest constraints. Each one proves the optimum.
///
/// The *distance* of a partial assignment is the number of constraints that it violates. Times and spaces are for n
/// variables, d values and e constraints, each on its own pair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Depth-first branch and bound, whose lower bound is the distance.
    ///
    /// From Freuder and Wallace, *Partial constraint satisfaction*, 1992. A value is checked against the assigned
    /// variables, oldest first, until the distance reaches the best one.
    ///
    /// O(n) time per node and O(e + nd) space.
    ///
    /// ```
    /// # use maxcsp::{Algorithm, Options};
    /// let network = csp_generate::queens(3)?.to_max_csp();
    /// let outcome = maxcsp::solve(&network, &Options::new().algorithm(Algorithm::BranchAndBound))?;
    /// assert_eq!(outcome.cost(), Some(1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    BranchAndBound,
    /// Partial forward checking. Each value of an unassigned variable has an *inconsistency count*: its violations with
    /// the assigned ones. The bound adds each such variable's least count to the distance, and values that would
    /// take it to the best distance are pruned.
    ///
    /// P-EFC3 of Freuder and Wallace, as in Figure 1 of Larrosa and Meseguer, *Partial lazy forward checking*. Where
    /// the figure's pruning tests print a minimum over the other variables, we take the sum of their minima. Under a
    /// static order the look-ahead visits only neighbours, and other values are pruned when next met, which costs no
    /// check.
    ///
    /// O(nd) time per node and O(ed + nd) space.
    ///
    /// ```
    /// # use maxcsp::{Algorithm, Options};
    /// let network = csp_generate::queens(3)?.to_max_csp();
    /// let outcome = maxcsp::solve(&network, &Options::new().algorithm(Algorithm::Pfc))?;
    /// assert_eq!(outcome.cost(), Some(1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Pfc,
    /// PFC with *directed arc-inconsistency counts*: each value also counts the constraints towards later variables in
    /// which it has no support.
    ///
    /// From Wallace, 1994, as improved by Larrosa and Meseguer, *Exploiting the use of DAC in Max-CSP*, 1996. The test
    /// before each check adds the current value's directed count, so we give it the minima from before the look-ahead.
    /// With the raised ones it would count a violation twice and miss optima. Under a dynamic order the constraints
    /// keep the directions of [`VariableOrder::ForwardDegree`](crate::VariableOrder::ForwardDegree).
    ///
    /// O(ed²) time at the start, O(nd) per node, and O(ed + nd) space.
    ///
    /// ```
    /// # use maxcsp::{Algorithm, Options};
    /// let network = csp_generate::queens(3)?.to_max_csp();
    /// let outcome = maxcsp::solve(&network, &Options::new().algorithm(Algorithm::PfcDac))?;
    /// assert_eq!(outcome.cost(), Some(1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    PfcDac,
    /// Partial lazy forward checking: PFC's bound from fewer checks. It prunes no value ahead, and brings a count up to
    /// date only while that is the least of its variable, or when its value is tried.
    ///
    /// From Larrosa and Meseguer, *Partial lazy forward checking*, Figure 2, whose lines 21 and 36 have the test
    /// backwards. The paper does not say how to backtrack: we undo only the checks against the variable that loses its
    /// value. Among equal counts we first try the value that was least before. It needs a static order.
    ///
    /// O(ed) time per node, though no more along a whole branch than PFC with no pruning, and O(ed + nd) space.
    ///
    /// ```
    /// # use maxcsp::{Algorithm, Options};
    /// let network = csp_generate::queens(3)?.to_max_csp();
    /// let outcome = maxcsp::solve(&network, &Options::new().algorithm(Algorithm::Plfc))?;
    /// assert_eq!(outcome.cost(), Some(1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Plfc,
    /// PLFC with the directed counts of PFC-DAC.
    ///
    /// From Larrosa and Meseguer, *Partial lazy forward checking*, section 4.3, with the departures of
    /// [`Plfc`](Self::Plfc). It needs a static order.
    ///
    /// O(ed²) time at the start, and then the time and space of PLFC.
    ///
    /// ```
    /// # use maxcsp::{Algorithm, Options};
    /// let network = csp_generate::queens(3)?.to_max_csp();
    /// let outcome = maxcsp::solve(&network, &Options::new().algorithm(Algorithm::PlfcDac))?;
    /// assert_eq!(outcome.cost(), Some(1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    PlfcDac,
    /// PFC with reversible directed counts. Either end of a constraint may count it, and at each node constraints are
    /// turned greedily to raise the bound.
    ///
    /// From Larrosa, Meseguer and Schiex, *Maintaining reversible DAC for Max-CSP*, 1999. The counts are
    /// maintained: a value whose last support is pruned gets one more. The details are ours. A constraint is turned when
    /// the best value of its other end has no support in it, that of its counting end has one, and the bound does not
    /// fall. Passes over the constraints repeat until one gains nothing.
    ///
    /// O(ed²) checks for supports along a whole branch, O(ed + nd) time per pass, and O(ed + nd) space besides the
    /// record of the changes.
    ///
    /// ```
    /// # use maxcsp::{Algorithm, Options};
    /// let network = csp_generate::queens(3)?.to_max_csp();
    /// let outcome = maxcsp::solve(&network, &Options::new().algorithm(Algorithm::PfcRdac))?;
    /// assert_eq!(outcome.cost(), Some(1.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[default]
    PfcRdac,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::BranchAndBound, Self::Pfc, Self::PfcDac, Self::Plfc, Self::PlfcDac, Self::PfcRdac];

    /// Its name on the command line, such as `plfc-dac`.
    pub fn name(self) -> &'static str {
        match self {
            Self::BranchAndBound => "bb",
            Self::Pfc => "pfc",
            Self::PfcDac => "pfc-dac",
            Self::Plfc => "plfc",
            Self::PlfcDac => "plfc-dac",
            Self::PfcRdac => "pfc-rdac",
        }
    }

    /// The algorithm with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

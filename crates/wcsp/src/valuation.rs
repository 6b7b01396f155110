//! The valuation structure S(k).

use csp_core::Cost;

/// The paper's S(k): the costs from 0 to a top k, in which a sum stops at k and k absorbs every subtraction.
///
/// The consistencies of this crate are defined in it, with the network's [top](csp_core::Network::top) as k.
///
/// ```
/// use wcsp::{Valuation, csp_core::Cost};
///
/// let s4 = Valuation::new(Cost::new(4));
/// assert_eq!(s4.add(Cost::new(3), Cost::new(2)), s4.top());
/// assert_eq!(s4.subtract(s4.top(), Cost::new(3)), Some(s4.top()));
/// assert_eq!(s4.subtract(Cost::new(1), Cost::new(3)), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Valuation {
    top: Cost,
}

impl Valuation {
    /// S(`top`).
    pub fn new(top: Cost) -> Self {
        Self { top }
    }

    /// The cost of what is forbidden.
    #[inline]
    pub fn top(&self) -> Cost {
        self.top
    }

    /// `a ⊕ b`.
    #[inline]
    pub fn add(&self, a: Cost, b: Cost) -> Cost {
        (a + b).min(self.top)
    }

    /// `a ⊖ b`, which is defined unless `b` is the greater.
    #[inline]
    pub fn subtract(&self, a: Cost, b: Cost) -> Option<Cost> {
        if a >= self.top { Some(self.top) } else { a.get().checked_sub(b.get()).map(Cost::new) }
    }
}

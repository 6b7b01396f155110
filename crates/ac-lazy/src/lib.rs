//! Lazy arc consistency, for large domains and dear checks.
//!
//! Full arc consistency looks at every value. To learn whether it would empty a domain, it is enough to find *some*
//! arc consistent sub-domain, and on a loose network a few values make one. These algorithms grow it from nothing, and
//! leave each value [active, unchecked or deleted](ValueStatus).
//!
//! ```
//! use ac_lazy::{ValueStatus, csp_core::Network, lac7_plus};
//!
//! let mut network = Network::new();
//! let a = network.add_variable("A", 0..1_000_000_000)?;
//! let b = network.add_variable("B", 0..1_000_000_000)?;
//! network.require([a, b], |[a, b]| a + 3 < b)?;
//!
//! let found = lac7_plus(&network)?;
//! assert!(found.is_consistent());
//! assert!(found.active(b).eq([4]));
//! assert_eq!((found.status(b, 0), found.checks()), (ValueStatus::Unchecked, 5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Which algorithm
//!
//! | To | Use |
//! | --- | --- |
//! | learn whether arc consistency would wipe out | [`lac7_plus`] |
//! | learn also which variable it would leave smallest | [`min_lac7`] |
//! | compare with the paper's first algorithm | [`lac7`] |
//! | go on to ask about values, delete them or add constraints | [`LazySession`] |
//! | search with one of them | [`Algorithm::propagator`] |
//!
//! All are from Schiex, Régin, Gaspin and Verfaillie, *Lazy arc consistency*, 1996. With *e* constraints and *d* values
//! they take O(ed²) checks at worst. Memory is taken for a value only once it is activated, beside one bit for each
//! value of a variable up to its last hole. A variable's neighbours are visited in the order in which the network lists
//! their constraints, which gives the paper's counts on the CELAR instances to the digit.
//!
//! Every function here fails with a [`FilterError`] that names the term if one is weighted or has more than two
//! variables. Which sub-domain is found, and the check count, may change between releases.

mod engine;
mod lac7;
mod lac7_plus;
mod min_lac7;
mod options;
mod session;
mod store;
mod sub_domain;

pub use csp_core;
#[doc(no_inline)]
pub use csp_core::binary::FilterError;

pub use lac7::lac7;
pub use lac7_plus::lac7_plus;
pub use min_lac7::{Criterion, min_lac7};
pub use options::{Algorithm, Options};
pub use session::{LazySession, filter};
pub use sub_domain::{SubDomain, ValueStatus};

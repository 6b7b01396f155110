//! Soft arc consistency, and a fast exact solver for weighted constraint networks.
//!
//! ```
//! use wcsp::csp_core::{Cost, Network, Status};
//!
//! // Three transmitters want channels two apart. There is room for two.
//! let mut network = Network::new();
//! let [a, b, c] = network.add_variables(["a", "b", "c"], 1..=4)?;
//! for (pair, interference) in [([a, b], 30), ([b, c], 20), ([a, c], 10)] {
//!     network.prefer(pair, interference, |[x, y]| (x - y).abs() >= 2)?;
//! }
//!
//! let outcome = wcsp::solve(&network, &wcsp::Options::new())?;
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.cost(), Some(Cost::new(10)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | You want | Call |
//! | --- | --- |
//! | The optimum, soon | [`solve`] with the default [`Options`] |
//! | MNC\*, MAC\*, MDAC\* or MFDAC\* as published | [`solve`] with [`Options::maintaining`] |
//! | A lower bound and an equivalent network, with no search | [`enforce`] with a [`Consistency`] |
//! | To move costs by hand, or search with a consistency of your own | [`paper`] |
//! | The width and the components of a network | [`analyse`] |
//!
//! For a network with only hard constraints, the `csp-search` crate is faster.

mod analyse;
mod consistency;
mod enforce;
mod error;
mod options;
pub mod paper;
mod solve;
mod valuation;

pub use analyse::{Analysis, analyse};
pub use consistency::Consistency;
pub use csp_core;
pub use csp_parallel;
pub use enforce::{Enforced, enforce};
pub use error::Error;
pub use options::{Options, Technique};
pub use solve::{solve, work};
pub use valuation::Valuation;

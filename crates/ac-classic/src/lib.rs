//! Arc consistency as published, with check counts.
//!
//! A network is *arc consistent* when each value has, in each neighbouring variable, a *support*: a value with which it
//! meets the constraint between the two. Values with no support are in no solution, and these algorithms remove them.
//!
//! ```
//! use ac_classic::{ac3, csp_core::Network};
//!
//! let mut network = Network::new();
//! let a = network.add_variable("A", 3..=7)?;
//! let b = network.add_variable("B", 1..=5)?;
//! network.require([a, b], |[a, b]| a < b)?;
//! assert!(ac3(&network)?.integers(a).eq([3, 4]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Which algorithm
//!
//! All but the last two rows leave the same values. Here there are *n* variables, *e* constraints and *d* values.
//!
//! | Algorithm | Time | Space | Pick it for |
//! | --- | --- | --- | --- |
//! | [`ac3bit`] | ed³/64 + ed² | ed²/64 | speed, above all in search |
//! | [`ac3d`] | ed³ | e + d | few checks in little memory |
//! | [`ac7`] | ed² | ed | dear checks: it never repeats one |
//! | [`ac3_1`], [`ac2001`], [`ac6`] | ed² | ed | the optimal worst case |
//! | [`ac5`] | down to ed | nd | constraints whose meaning you know |
//! | [`ac1`], [`ac2`], [`ac3`], [`ac4`], [`ac8`] | | | teaching and comparison |
//! | [`dac`], [`tree`] | ed² | e + n | graphs with no cycle |
//! | [`nc`] | nd | | unary constraints alone |
//!
//! The space is beside the domains, which take a bit per value. [`Algorithm`] picks at run time. To learn only whether
//! filtering would empty a domain, the `ac-lazy` crate does less work.
//!
//! Every function here fails with a [`FilterError`] that names the term if one is weighted or has more than two
//! variables. Those that keep something for each value refuse a network on which that would pass 8 GiB. The values left
//! are promised; the order of events, and check counts where the papers leave a tie, may change between releases.
//!
//! # Choose, propagate, undo
//!
//! Each function has a [`Propagator`] of the same name, which a [`Session`] keeps at work.
//!
//! ```
//! use ac_classic::{Ac3Bit, Session, csp_core::Network};
//!
//! let mut network = Network::new();
//! let a = network.add_variable("A", 0..4)?;
//! let b = network.add_variable("B", 0..4)?;
//! network.require([a, b], |[a, b]| a < b)?;
//!
//! let mut session = Session::new(&network, Ac3Bit::new())?;
//! session.save();
//! session.assign(a, 2)?;
//! assert!(session.domains().integers(b).eq([3]));
//! session.restore();
//! assert!(session.domains().integers(b).eq([1, 2, 3]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Watch each step
//!
//! ```
//! use ac_classic::{Ac3, Session, csp_core::Network};
//!
//! let mut network = Network::new();
//! let a = network.add_variable("A", 1..=2)?;
//! let b = network.add_variable("B", 1..=2)?;
//! network.require([a, b], |[a, b]| a < b)?;
//!
//! let mut lines = Vec::new();
//! Session::new(&network, Ac3::new())?.observe(|event| lines.push(event.describe(&network).to_string())).finish();
//! assert_eq!(lines[..2], ["revise A against B", "remove A = 2: no support in B"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

/// The example on the page of `$filter`, which takes `$checks` checks.
macro_rules! example {
    ($filter:ident, $checks:literal) => {
        concat!(
            "```\n",
            "let mut network = ac_classic::csp_core::Network::new();\n",
            "let a = network.add_variable(\"A\", 3..=7)?;\n",
            "let b = network.add_variable(\"B\", 1..=5)?;\n",
            "network.require([a, b], |[a, b]| a < b)?;\n\n",
            "let filtered = ac_classic::",
            stringify!($filter),
            "(&network)?;\n",
            "assert!(filtered.integers(a).eq([3, 4]) && filtered.integers(b).eq([4, 5]));\n",
            "assert_eq!(filtered.checks(), ",
            $checks,
            ");\n",
            "# Ok::<(), Box<dyn std::error::Error>>(())\n",
            "```"
        )
    };
}

mod ac1;
mod ac2;
mod ac2001;
mod ac3;
mod ac3_1;
mod ac3bit;
mod ac3d;
mod ac4;
mod ac5;
mod ac6;
mod ac7;
mod ac8;
mod algorithm;
mod arc_queue;
mod dac;
mod domain_heuristic;
mod nc;
mod removed_stack;
mod revise;
mod slots;
mod support_lists;
pub mod tree;
mod variable_queue;

pub use csp_core;
#[doc(no_inline)]
pub use csp_core::binary::{FilterError, Filtered, Propagator, Session};

pub use ac1::{Ac1, ac1};
pub use ac2::{Ac2, ac2};
pub use ac3::{Ac3, ac3};
pub use ac3_1::{Ac3_1, ac3_1};
pub use ac3bit::{Ac3Bit, ac3bit};
pub use ac3d::{Ac3d, ac3d};
pub use ac4::{Ac4, ac4};
pub use ac5::{Ac5, ArcRule, ac5};
pub use ac6::{Ac6, ac6};
pub use ac7::{Ac7, ac7};
pub use ac8::{Ac8, ac8};
pub use ac2001::{Ac2001, ac2001};
pub use algorithm::Algorithm;
pub use arc_queue::ArcHeuristic;
pub use dac::{Dac, dac};
pub use domain_heuristic::{DomainHeuristic, Supports};
pub use nc::{Nc, nc};
pub use revise::revise;

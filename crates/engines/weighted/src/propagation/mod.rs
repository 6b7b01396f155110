//! Soft arc consistency: one state, three cost moves, and a small file for each consistency.
//!
//! The state is generic over its lanes. [`Propagator`] hides them, so that the searches are written and compiled once.
//!
//! | Module | Job |
//! | --- | --- |
//! | `interface`, `dispatch` | What the searches see, and its implementation |
//! | `build`, `layout`, `dac_order` | From a problem to a binary network in lanes |
//! | `state`, `adjacency`, `summaries` | What a node holds, and how it is undone |
//! | `moves` | Project, extend, and project to the bound |
//! | `node`, `arc`, `directional`, `existential` | NC\*, AC\*, DAC\* and EAC\* |
//! | `assign`, `eliminate`, `wide_terms` | Taking variables out, and the terms that have no edges |
//! | `fixpoint`, `audit` | The loop that runs all of those, and the check of its result in tests |
//! | `lookahead` | Cores at a node |
//! | `averaging`, `virtual_arc` | Stronger moves for the root |
//! | `branching` | The variable and value orders |

mod adjacency;
mod arc;
mod assign;
#[cfg(test)]
mod audit;
mod averaging;
mod branching;
mod build;
mod dac_order;
mod directional;
mod dispatch;
mod eliminate;
mod existential;
mod fixpoint;
mod interface;
mod layout;
mod lookahead;
mod moves;
mod node;
mod state;
mod summaries;
mod virtual_arc;
mod wide_terms;

pub(crate) use build::{Width, build, build_root};
pub(crate) use dac_order::dac_order;
#[cfg(test)]
pub(crate) use interface::VirtualStep;
pub(crate) use interface::{Decision, Propagator, RootPropagator, Settings, Test};
pub(crate) use virtual_arc::enforce_virtual;

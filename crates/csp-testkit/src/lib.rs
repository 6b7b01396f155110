//! What the workspace's tests hold algorithms against: seeded random networks, brute force, and each consistency's
//! definition as a slow checker.

pub mod binary;
pub mod brute_force;
pub mod globals;
pub mod mixed;
mod property;
mod shrinking;
pub mod soft;
pub mod splitting;
pub mod weighted;

pub use property::{Draw, check, for_seeds};
pub use shrinking::check_networks;

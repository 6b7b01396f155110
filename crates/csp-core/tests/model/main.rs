//! The model, through its public API.

mod building;
mod costs;
mod derived;
mod expressions;
mod monitor;
mod symbols;
mod tables;
mod threads;
mod trail;

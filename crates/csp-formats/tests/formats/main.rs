//! The readers and writers of every format but XCSP3, through the public interface.

mod archives;
mod celar;
mod cfn;
mod common;
mod files;
mod keywords;
mod limits;
mod mutations;
mod oddities;
mod pseudo_boolean;
mod round_trip;
mod saved;
mod solutions;
mod uai;
mod wcnf;
mod wcsp;

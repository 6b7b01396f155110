//! Scripts written against each release, which every later release must pass unedited. A release adds a module.

mod v0_1;

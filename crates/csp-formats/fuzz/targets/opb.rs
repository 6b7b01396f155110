//! Fuzzes the reader of OPB and WBO.
#![no_main]

use csp_formats::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| csp_formats_fuzz::read(Format::Opb, data));

//! Fuzzes the UAI reader in both scales and every layout, and evidence.
#![no_main]

use csp_formats::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if data.contains(&b'|') {
        csp_formats_fuzz::read_files(Format::Uai, &["model.uai", "model.uai.evid"], data);
    } else {
        for format in [Format::Uai, Format::UaiLog, Format::UaiPgmpy, Format::UaiPyagrum] {
            csp_formats_fuzz::read(format, data);
        }
    }
});

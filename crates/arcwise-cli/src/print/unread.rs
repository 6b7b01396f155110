//! The answer of a run that was stopped before its network was read.

use std::io::{self, Write};

use arcwise::Stop;

use super::{message, stop_name, text};

/// How to say that nothing is known.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unread {
    Text,
    /// The command's own keys with their empty values, as they stand in JSON between `status` and `stopped`.
    Json(&'static str),
    Competition,
}

impl Unread {
    pub(crate) fn new(as_json: bool, keys: &'static str) -> Self {
        if as_json { Self::Json(keys) } else { Self::Text }
    }

    pub(crate) fn print(self, stop: Stop, out: &mut impl Write) -> io::Result<()> {
        const STATISTICS: &str = r#"{"nodes":0,"checks":null,"seconds":0.0}"#;
        message::warning("the run was stopped before the input was read to its end");
        let stopped = stop_name(stop);
        match self {
            Self::Text => text::row(out, "status", "unknown").and_then(|()| text::row(out, "stopped", stopped)),
            Self::Json(keys) => {
                writeln!(out, r#"{{"status":"unknown",{keys},"stopped":"{stopped}","stats":{STATISTICS}}}"#)
            }
            Self::Competition => writeln!(out, "s UNKNOWN"),
        }
    }
}

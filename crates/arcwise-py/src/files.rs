//! Reading and writing files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use arcwise::Network;
use arcwise::csp_formats::{self, Format, Limit, Problem, ReadError, ReadErrorKind, ReadOptions, Warning, WriteError};
use pyo3::exceptions::{PyFileNotFoundError, PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::error::FormatError;
use crate::job::Job;
use crate::model::Model;
use crate::options::one_of;
use crate::predicate::Exceptions;

pub(crate) fn format_named(name: &str) -> PyResult<Format> {
    name.parse().map_err(|error| PyValueError::new_err(format!("{error}")))
}

pub(crate) fn read_error(error: ReadError) -> PyErr {
    let (message, position) = (error.to_string(), error.position());
    match error.kind() {
        ReadErrorKind::Io if error.path().is_some_and(|path| !path.exists()) => PyFileNotFoundError::new_err(message),
        ReadErrorKind::Io => PyOSError::new_err(message),
        _ => FormatError::new_err((message, position.map(|at| at.line()), position.map(|at| at.column()))),
    }
}

pub(crate) fn write_error(error: WriteError) -> PyErr {
    match &error {
        WriteError::Io { error: cause, .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => FormatError::new_err(error.to_string()),
    }
}

pub(crate) fn texts<'a>(warnings: impl IntoIterator<Item = &'a Warning>) -> Vec<String> {
    warnings.into_iter().map(Warning::to_string).collect()
}

/// The keyword arguments of `arcwise.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Reading {
    format: Option<String>,
    evidence: Option<PathBuf>,
    limits: BTreeMap<String, u64>,
    max_csp: bool,
    harden: bool,
}

impl Reading {
    /// A job that gives the model and the warnings.
    fn start(self, read: impl FnOnce(&ReadOptions) -> Result<Problem, ReadError> + Send + 'static) -> PyResult<Job> {
        let format = self.format.as_deref().map(format_named).transpose()?;
        let mut options = format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        options = self.evidence.into_iter().fold(options, ReadOptions::evidence);
        for (name, most) in self.limits {
            options = options.limit(one_of("limit", Limit::ALL, Limit::name, &name)?, most);
        }
        let derive: fn(Network) -> Network = match (self.max_csp, self.harden) {
            (false, false) => |network| network,
            (true, false) => |network| network.to_max_csp(),
            (false, true) => |network| network.to_hard(),
            (true, true) => return Err(PyValueError::new_err("`max_csp` and `harden` exclude each other")),
        };
        Job::start(Exceptions::default(), move |_| {
            let problem = read(&options).map_err(read_error)?;
            let warnings = texts(problem.warnings());
            Ok((Model::from(derive(problem.into_network())), warnings))
        })
    }
}

#[pyfunction]
pub(crate) fn read(path: PathBuf, reading: Reading) -> PyResult<Job> {
    reading.start(|options| csp_formats::read_path(path, options))
}

#[pyfunction]
pub(crate) fn read_bytes(content: Vec<u8>, reading: Reading) -> PyResult<Job> {
    reading.start(move |options| csp_formats::read(&content[..], options))
}

//! One JSON object, written key by key so that a long answer is never held in memory.

use std::fmt::Display;
use std::io::{self, Write};

use arcwise::{Network, Statistics, Value, VarId};
use serde::{Serialize, Serializer};

/// An object that is being written.
#[derive(Debug)]
pub(crate) struct Object<'a, W: Write> {
    out: &'a mut W,
    opened: bool,
    in_list: bool,
}

impl<'a, W: Write> Object<'a, W> {
    /// Writes nothing until the first key.
    pub(crate) fn new(out: &'a mut W) -> Self {
        Self { out, opened: false, in_list: false }
    }

    fn key(&mut self, key: &str) -> io::Result<&mut W> {
        let separator = if std::mem::replace(&mut self.opened, true) { ',' } else { '{' };
        write!(self.out, "{separator}\"{key}\":")?;
        Ok(self.out)
    }

    /// The stream, for a command that prints text in place of the object.
    pub(crate) fn stream(&mut self) -> &mut W {
        self.out
    }

    pub(crate) fn field(&mut self, key: &str, value: impl Serialize) -> io::Result<()> {
        Ok(serde_json::to_writer(self.key(key)?, &value)?)
    }

    /// Adds to the list under `key`, which the first item opens.
    pub(crate) fn item(&mut self, key: &str, item: impl Serialize) -> io::Result<()> {
        if std::mem::replace(&mut self.in_list, true) {
            self.out.write_all(b",")
        } else {
            self.key(key)?.write_all(b"[")
        }?;
        Ok(serde_json::to_writer(&mut *self.out, &item)?)
    }

    /// Ends the list under `key`, which may have had no item.
    pub(crate) fn end_list(&mut self, key: &str) -> io::Result<()> {
        if std::mem::take(&mut self.in_list) { self.out.write_all(b"]") } else { self.key(key)?.write_all(b"[]") }
    }

    /// A number with exactly the digits that it prints, or null.
    pub(crate) fn number(&mut self, key: &str, number: Option<impl Display>) -> io::Result<()> {
        match number {
            Some(number) => write!(self.key(key)?, "{number}"),
            None => self.field(key, ()),
        }
    }

    /// A list of such numbers.
    pub(crate) fn numbers(&mut self, key: &str, numbers: impl Iterator<Item = Option<impl Display>>) -> io::Result<()> {
        self.key(key)?.write_all(b"[")?;
        for (position, number) in numbers.enumerate() {
            let separator = if position == 0 { "" } else { "," };
            match number {
                Some(number) => write!(self.out, "{separator}{number}"),
                None => write!(self.out, "{separator}null"),
            }?;
        }
        self.out.write_all(b"]")
    }

    /// Ends the object and its line.
    pub(crate) fn end(self) -> io::Result<()> {
        self.out.write_all(b"}\n")
    }
}

/// A value: a number or a string.
#[derive(Debug)]
pub(crate) struct Json<'a>(pub(crate) Value<'a>);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Integer(integer) => serializer.serialize_i64(integer),
            other => serializer.collect_str(&other),
        }
    }
}

/// An object from each variable's name, in the network's order, to what the closure gives.
pub(crate) struct ByVariable<'a, F>(pub(crate) &'a Network, pub(crate) F);

impl<T: Serialize, F: Fn(VarId) -> T> Serialize for ByVariable<'_, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(network, entry) = self;
        serializer.collect_map(network.variables().map(|variable| (network.variable_name(variable), entry(variable))))
    }
}

/// An object from keys to values, in the order given.
pub(crate) struct Entries<I>(pub(crate) I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Entries<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

/// The work of a search.
pub(crate) fn statistics(work: &Statistics) -> impl Serialize {
    serde_json::json!({"nodes": work.nodes(), "checks": work.checks(), "seconds": seconds(work.elapsed())})
}

/// Seconds, to the microsecond.
pub(crate) fn seconds(time: std::time::Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

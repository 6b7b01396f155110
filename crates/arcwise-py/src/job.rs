//! Long work on a thread of its own.
//!
//! Python runs signal handlers only on its main thread, and only when asked. So the caller's thread does nothing but
//! wait without the GIL, look for Ctrl-C, and hand the worker's events to Python code. Callbacks thus run on the thread
//! that called `solve`, and their exceptions never pass through an engine.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use arcwise::CancelToken;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::predicate::Exceptions;

/// How often the waiting thread looks for signals.
const POLL_EVERY: Duration = Duration::from_millis(20);
/// How many events the worker may be ahead.
const MOST_QUEUED: usize = 256;
/// At least what the command's main thread has. Pages that are not touched cost nothing.
const STACK_BYTES: usize = 64 << 20;

/// A value that becomes a Python object on the waiting thread.
type Deferred = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

fn defer(value: impl for<'py> IntoPyObject<'py> + Send + 'static) -> Deferred {
    Box::new(|py| value.into_py_any(py))
}

enum Message {
    /// The worker waits until the receipt, if there is one, is dropped.
    Event(Deferred, Option<SyncSender<()>>),
    Done(PyResult<Deferred>),
}

/// The worker's side of a job.
#[derive(Clone)]
pub(crate) struct Link {
    sender: SyncSender<Message>,
    pub(crate) token: CancelToken,
}

impl Link {
    /// Queues an event, and says whether the next one is still wanted.
    pub(crate) fn send(&self, event: impl for<'py> IntoPyObject<'py> + Send + 'static) -> bool {
        self.sender.send(Message::Event(defer(event), None)).is_ok() && !self.token.is_cancelled()
    }

    /// Sends an event and waits until Python has dealt with it, so that a callback can stop the search right there.
    pub(crate) fn send_and_wait(&self, event: impl for<'py> IntoPyObject<'py> + Send + 'static) {
        let (receipt, dropped) = mpsc::sync_channel(0);
        if self.sender.send(Message::Event(defer(event), Some(receipt))).is_ok() {
            _ = dropped.recv();
        }
    }
}

struct Inbox {
    receiver: Receiver<Message>,
    receipt: Option<SyncSender<()>>,
    result: Option<PyResult<Deferred>>,
}

/// An iterator over the events of some work. Once it ends, `result` gives what the work gave. To drop it is to cancel it.
#[pyclass(frozen, module = "arcwise._native")]
pub(crate) struct Job {
    inbox: Mutex<Inbox>,
    token: CancelToken,
}

impl Job {
    pub(crate) fn start<T: for<'py> IntoPyObject<'py> + Send + 'static>(
        exceptions: Exceptions,
        work: impl FnOnce(&Link) -> PyResult<T> + Send + 'static,
    ) -> PyResult<Self> {
        let ((sender, receiver), token) = (mpsc::sync_channel(MOST_QUEUED), CancelToken::new());
        let link = Link { sender, token: token.clone() };
        thread::Builder::new().name("arcwise".into()).stack_size(STACK_BYTES).spawn(move || {
            // Attaching once keeps a thread state, which each call of a Python relation would otherwise make anew.
            let result = Python::try_attach(|py| py.detach(|| exceptions.catch(|| work(&link))));
            _ = result.map(|result| link.sender.send(Message::Done(result.map(defer))));
        })?;
        Ok(Self { inbox: Mutex::new(Inbox { receiver, receipt: None, result: None }), token })
    }

    fn inbox(&self) -> PyResult<MutexGuard<'_, Inbox>> {
        self.inbox.try_lock().map_err(|_| PyRuntimeError::new_err("another thread is waiting for this search"))
    }
}

#[pymethods]
impl Job {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        let inbox = &mut *self.inbox()?;
        inbox.receipt = None;
        while inbox.result.is_none() {
            py.check_signals()?;
            let receiver = &mut inbox.receiver;
            match receiver.try_recv().or_else(|_| py.detach(move || receiver.recv_timeout(POLL_EVERY))) {
                Ok(Message::Event(event, receipt)) => {
                    inbox.receipt = receipt;
                    return event(py).map(Some);
                }
                Ok(Message::Done(result)) => inbox.result = Some(result),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(None)
    }

    /// Asks the work to end with what it has.
    fn cancel(&self) {
        self.token.cancel();
    }

    /// Cancels the work, and lets it end unheard.
    fn abandon(&self) -> PyResult<()> {
        self.cancel();
        *self.inbox()? = Inbox { receiver: mpsc::channel().1, receipt: None, result: None };
        Ok(())
    }

    /// Waits for the end, skipping any events. It can be called once.
    fn result(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        while self.__next__(py)?.is_some() {}
        let result = self.inbox()?.result.take();
        result.ok_or_else(|| PyRuntimeError::new_err("the search has no result left"))??(py)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
    }
}

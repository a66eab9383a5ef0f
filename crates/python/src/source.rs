//! A run from Python's arrays and files, a slice at a time.

use std::cell::Cell;
use std::io::{self, Cursor, Read};

use cvrate_formats::{FileRole, Input};
use cvrate_study::query::Settings;
use cvrate_study::run::Tally;
use pyo3::prelude::{Py, PyAny, PyAnyMethods, PyErr, PyResult, Python};
use pyo3::pybacked::PyBackedBytes;

/// A Python iterator over `bytes`, as a reader.
struct Slices<'a> {
    iterator: Py<PyAny>,
    unread: Option<Cursor<PyBackedBytes>>,
    /// What Python raised, which an `io::Error` would reduce to words.
    raised: &'a Cell<Option<PyErr>>,
}

impl Slices<'_> {
    /// The iterator's next item, unless Ctrl+C was pressed.
    fn next_slice(&self, py: Python) -> PyResult<Option<PyBackedBytes>> {
        py.check_signals()?;
        let slice = self.iterator.bind(py).try_iter()?.next().transpose()?;
        slice.map(|slice| Ok(slice.extract()?)).transpose()
    }
}

impl Read for Slices<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.as_ref().is_none_or(|unread| unread.position() == unread.get_ref().len() as u64) {
            match Python::attach(|py| self.next_slice(py)) {
                Ok(Some(slice)) => self.unread = Some(Cursor::new(slice)),
                Ok(None) => return Ok(0),
                Err(error) => {
                    self.raised.set(Some(error));
                    return Err(io::Error::other("Python raised an exception"));
                }
            }
        }
        self.unread.as_mut().map_or(Ok(0), |unread| unread.read(buffer))
    }
}

/// Counts a run's `sources`, and lets other Python threads work meanwhile.
pub fn tally(py: Python, settings: &Settings, sources: Vec<(String, String, Py<PyAny>)>) -> PyResult<Tally> {
    py.detach(|| {
        let raised = Cell::new(None);
        let input = |(role, name, iterator): (String, String, Py<PyAny>)| {
            let given = match role.as_str() {
                "alice" => FileRole::Alice,
                "bob" => FileRole::Bob,
                "test" => FileRole::Test,
                "vacuum" => FileRole::Vacuum,
                "dark" => FileRole::Dark,
                "plan" => FileRole::Plan,
                _ => FileRole::Data,
            };
            Input { name, given, reader: Box::new(Slices { iterator, unread: None, raised: &raised }) }
        };
        let tally = Tally::read(settings, sources.into_iter().map(input).collect());
        raised.take().map_or_else(|| tally.map_err(crate::refusal), Err)
    })
}

//! Terms as Python's strings.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

const SLOTS: usize = 1 << 14;
/// With its length and its string, a term of this many bytes fills half a cache line.
const MAX_SHARED_BYTES: usize = 23;

/// The terms of one text, end to end. Gathering them needs no GIL.
pub struct Terms {
    text: String,
    ends: Vec<usize>,
}

impl Terms {
    /// With room for what such a text usually gives.
    pub fn for_text(text: &str) -> Terms {
        Terms {
            text: String::with_capacity(2 * text.len()),
            ends: Vec::with_capacity(text.len() / 3),
        }
    }

    pub fn push(&mut self, term: &str) {
        self.text.push_str(term);
        self.ends.push(self.text.len());
    }
}

/// The strings of recent terms. Most terms recur, and sharing a string saves time and memory.
pub struct Strings(Vec<Slot>);

#[derive(Default)]
#[repr(align(32))]
struct Slot {
    len: u8,
    bytes: [u8; MAX_SHARED_BYTES],
    string: Option<Py<PyString>>,
}

impl Default for Strings {
    fn default() -> Strings {
        Strings(std::iter::repeat_with(Slot::default).take(SLOTS).collect())
    }
}

impl Strings {
    pub fn list<'py>(&mut self, py: Python<'py>, terms: &Terms) -> PyResult<Bound<'py, PyList>> {
        let mut start = 0;
        let ranges = terms.ends.iter().map(|&end| std::mem::replace(&mut start, end)..end);
        PyList::new(py, ranges.map(|bytes| self.get(py, &terms.text[bytes])))
    }

    fn get<'py>(&mut self, py: Python<'py>, term: &str) -> Bound<'py, PyString> {
        if term.len() > MAX_SHARED_BYTES {
            return PyString::new(py, term);
        }
        let slot = &mut self.0[FixedState::default().hash_one(term) as usize % SLOTS];
        if let Some(string) = &slot.string
            && &slot.bytes[..slot.len.into()] == term.as_bytes()
        {
            return string.bind(py).clone();
        }
        let string = PyString::new(py, term);
        slot.len = term.len() as u8;
        slot.bytes[..term.len()].copy_from_slice(term.as_bytes());
        if let Some(old) = slot.string.replace(string.clone().unbind()) {
            old.drop_ref(py);
        }
        string
    }
}

//! A pattern of terms, as an automaton for a term dictionary.

use tantivy_fst::Automaton;

/// The terms that hold some text.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern {
    pub start: String,
    /// What follows one more character. `None` if anything may follow the start.
    pub end: Option<String>,
    /// Only a pattern at the start of a term may have an `end`, or serve as an automaton.
    pub anchor: Anchor,
}

/// Where in a term a pattern stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    #[default]
    Start,
    End,
    Anywhere,
}

impl Pattern {
    pub fn prefix(start: &str) -> Pattern {
        Pattern { start: start.to_owned(), ..Pattern::default() }
    }

    pub fn fits(&self, term: &str) -> bool {
        match self.anchor {
            Anchor::Start => self.is_match(
                &term.bytes().fold(self.start(), |state, byte| self.accept(&state, byte)),
            ),
            Anchor::End => term.ends_with(&self.start),
            Anchor::Anywhere => term.contains(&self.start),
        }
    }
}

/// Term dictionaries feed an automaton bytes, so it tracks the bytes of the free character itself.
#[derive(Clone, Copy)]
pub enum State {
    /// So many bytes of the start have been read.
    Start(usize),
    /// So many bytes of the free character are still to come.
    Free(u32),
    End(usize),
    Dead,
}

impl Automaton for Pattern {
    type State = State;

    fn start(&self) -> State {
        State::Start(0)
    }

    fn is_match(&self, state: &State) -> bool {
        match (*state, &self.end) {
            (State::Start(read), None) => read == self.start.len(),
            (State::End(read), Some(end)) => read == end.len(),
            _ => false,
        }
    }

    fn can_match(&self, state: &State) -> bool {
        !matches!(state, State::Dead)
    }

    fn accept(&self, state: &State, byte: u8) -> State {
        let free = |left: u32| if left == 0 { State::End(0) } else { State::Free(left) };
        let has = |text: &str, at: usize| text.as_bytes().get(at) == Some(&byte);
        match (*state, &self.end) {
            (State::Start(read), _) if has(&self.start, read) => State::Start(read + 1),
            (State::Start(read), None) if read == self.start.len() => *state,
            (State::Start(read), _) if read == self.start.len() => {
                free(byte.leading_ones().max(1) - 1)
            }
            (State::Free(left), _) => free(left - 1),
            (State::End(read), Some(end)) if has(end, read) => State::End(read + 1),
            _ => State::Dead,
        }
    }
}

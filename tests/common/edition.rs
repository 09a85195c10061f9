//! The edition under test.

use std::process::Command;

use tantivy_linky::{Edition, LinkyTokenizer, LinkyTokenizerBuilder};

const VARIABLE: &str = "LINKY_TEST_EDITION";

/// The edition that `LINKY_TEST_EDITION` names, or else the first.
pub fn under_test() -> Edition {
    std::env::var(VARIABLE).map_or(Edition::V1, |number| number.parse().unwrap())
}

pub fn builder() -> LinkyTokenizerBuilder {
    LinkyTokenizer::builder().edition(under_test())
}

pub fn tokenizer() -> LinkyTokenizer {
    LinkyTokenizer::new(under_test())
}

/// Adds a test that runs all the others of its file again on each other edition.
macro_rules! test_every_edition {
    () => {
        #[test]
        fn on_the_other_editions() {
            common::edition::run_on_the_others("on_the_other_editions");
        }
    };
}
pub(crate) use test_every_edition;

/// Runs this program's tests, but for `caller`, in a process for each other edition.
pub fn run_on_the_others(caller: &str) {
    let editions = (1..).map_while(|number: u8| number.to_string().parse::<Edition>().ok());
    for other in editions.filter(|&it| it != under_test()) {
        let mut tests = Command::new(std::env::current_exe().unwrap());
        let run = tests.args(["--skip", caller]).env(VARIABLE, other.to_string()).output().unwrap();
        let [out, err] = [&run.stdout, &run.stderr].map(|it| String::from_utf8_lossy(it));
        assert!(run.status.success(), "with {VARIABLE}={other}:\n{out}{err}");
    }
}

//! Tables of documents and queries with the right answer.

use super::{Library, analyses};

/// The query of a row that gets the wrong answer, and the names of the [`analyses`] where it does.
pub type KnownFailure<'a> = (&'a str, &'a [&'a str]);

pub const EVERYWHERE: &[&str] = &["edition 1", "edition 2", "edition 3", "morphemes"];

/// Puts a table's documents in one index for each analysis. The known failures must fail, and no
/// other row may. A row has a kind, a document, a query, `hit` or `miss`, and perhaps `--prefix`.
pub fn check(table: &str, known_failures: &[KnownFailure]) {
    check_on(EVERYWHERE, table, known_failures);
}

/// The cells of each row, in which `\n` is a line break.
pub fn rows(table: &str) -> Vec<Vec<String>> {
    let cell = |cell: &str| cell.replace("\\n", "\n").replace("\\r", "\r");
    table.lines().skip(1).map(|line| line.split('\t').map(cell).collect()).collect()
}

/// [`check`] for some of the analyses.
pub fn check_on(names: &[&str], table: &str, known_failures: &[KnownFailure]) {
    let cells = rows(table);
    let rows =
        Vec::from_iter(cells.iter().map(|row| Vec::from_iter(row.iter().map(String::as_str))));
    let mut report = String::new();
    for (name, tokenizer) in analyses().into_iter().filter(|it| names.contains(&it.0)) {
        let library = Library::with(tokenizer, &Vec::from_iter(rows.iter().map(|row| row[1])));
        let mut expected = Vec::from_iter(known_failures.iter().filter(|it| it.1.contains(&name)));
        for row in &rows {
            let parser = library.parser.clone().prefix(row.get(4) == Some(&"--prefix"));
            let query = parser.parse(&library.searcher, row[2]).unwrap();
            if library.run(&query).contains(&row[1]) == (row[3] == "hit") {
                continue;
            }
            match expected.iter().position(|it| it.0 == row[2]) {
                Some(known) => _ = expected.remove(known),
                None => {
                    report +=
                        &format!("{name}: {}\n{query}{:?}\n", row.join(" "), query.suggestions())
                }
            }
        }
        report.extend(expected.iter().map(|it| format!("{name}: {} no longer fails\n", it.0)));
    }
    assert!(report.is_empty(), "{report}");
}

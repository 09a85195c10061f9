//! An error keeps its cause, and the commands print that once.

mod common;

use std::error::Error;

use tantivy_linky::LinkyTokenizer;

#[test]
fn a_missing_file_has_the_system_s_error_as_its_source() {
    let missing = common::fixture("missing");
    let error = LinkyTokenizer::builder().user_dictionary(missing).build().unwrap_err();
    let source = error.source().and_then(|it| it.downcast_ref::<std::io::Error>());
    assert_eq!(source.unwrap().kind(), std::io::ErrorKind::NotFound);
}

#[test]
#[cfg(feature = "query")]
fn a_missing_index_has_tantivy_s_error_as_its_source() {
    let (folder, others) = (tempfile::tempdir().unwrap(), Default::default());
    let error = LinkyTokenizer::default().reindex(&folder, &others, |_, _| {}).unwrap_err();
    assert!(error.source().unwrap().is::<tantivy::TantivyError>());
}

#[test]
#[cfg(feature = "cli")]
fn the_command_prints_each_cause_once() {
    let folder = common::Folder::of_fixture("edition-1");
    let cause = std::fs::read(common::fixture("missing")).unwrap_err();
    assert_eq!(
        folder.error("explain 猫 --user-dict missing"),
        format!("error: missing: {cause}\n")
    );
    std::fs::remove_file(folder.0.path().join("command/linky.json")).unwrap();
    let error = folder.error("search command 猫");
    assert!(error.contains("settings are lost"), "{error}");
    assert_eq!(error.matches(&cause.to_string()).count(), 1, "{error}");
}

//! Runs the `linky` command.

use std::process::Command;

/// A working folder.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    /// A copy of a folder of tests/fixtures/.
    pub fn of_fixture(name: &str) -> Folder {
        let folder = Folder::with(&[]);
        super::copy_folder(&super::fixture(name), folder.0.path());
        folder
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_linky"));
        command.current_dir(&self.0).args(args.split(' '));
        command
    }

    /// Standard output and standard error of a run that must end with `code`.
    pub fn run(&self, args: &str, code: i32) -> (String, String) {
        let output = self.command(args).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(code), "linky {args}: {err}");
        (out, err)
    }

    pub fn ok(&self, args: &str) -> String {
        self.run(args, 0).0
    }

    pub fn error(&self, args: &str) -> String {
        self.run(args, 1).1
    }

    /// The ids that a search of `ix` finds, best first.
    pub fn find(&self, query: &str) -> Vec<String> {
        let hits = self.ok(&format!("search ix {query} --format trec"));
        hits.lines().map(|hit| hit.split(' ').nth(2).unwrap().to_owned()).collect()
    }
}

//! Japanese tokenizing and search from the command line.

fn main() -> std::process::ExitCode {
    tantivy_linky::cli::main()
}

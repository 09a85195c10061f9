//! Rebuilds and evaluates the embedded data.

fn main() -> std::process::ExitCode {
    tantivy_linky::train::main()
}

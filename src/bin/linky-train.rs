//! Rebuilds and evaluates the embedded data.

fn main() -> anyhow::Result<()> {
    tantivy_linky::train::main()
}

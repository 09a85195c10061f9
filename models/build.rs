//! Sums the files that src/lib.rs embeds, so that no program has to read them all to learn which
//! data it has.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src/lib.rs");
    let mut sum = crc32fast::Hasher::new();
    for rest in std::fs::read_to_string("src/lib.rs")?.split("(\"../").skip(1) {
        let file = rest.split('"').next().unwrap_or_default();
        println!("cargo::rerun-if-changed={file}");
        sum.update(&std::fs::read(file)?);
    }
    println!("cargo::rustc-env=DATA_CHECKSUM={:08x}", sum.finalize());
    Ok(())
}

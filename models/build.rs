//! Sums the files that src/lib.rs embeds, so that no program has to read them all to learn which
//! data it has. Also lays out the indexes of src/tables.rs.

#[allow(dead_code, reason = "only the library reads the slots")]
#[path = "src/slots.rs"]
mod slots;

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use slots::{Slots, digest};

fn main() -> Result<(), Box<dyn Error>> {
    let mut sum = crc32fast::Hasher::new();
    for file in named("src/lib.rs", "(\"../")? {
        sum.update(&read(&file)?);
    }
    println!("cargo::rustc-env=DATA_CHECKSUM={:08x}", sum.finalize());

    let links = fst::Map::new(read("links.bin")?)?.stream().into_byte_vec();
    let number = |key: &[u8]| key.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
    lay_out::<8>("links.bin", links.iter().map(|(key, level)| (number(key), *level as u32)))?;
    for module in ["src/typo.rs", "src/written.rs"] {
        for file in named(module, "word_table!(\"")? {
            let (text, mut tabs, mut start) = (String::from_utf8(read(&file)?)?, Vec::new(), 0);
            for line in text.split_inclusive('\n') {
                let (key, _) = line.split_once('\t').ok_or("a line has no tab")?;
                tabs.push((digest(key), (start + key.len()) as u32));
                start += line.len();
            }
            lay_out::<22>(&file, tabs.into_iter())?;
        }
    }
    Ok(())
}

fn read(file: &str) -> std::io::Result<Vec<u8>> {
    println!("cargo::rerun-if-changed={file}");
    fs::read(file)
}

/// The strings that follow `opening` in a module.
fn named(module: &str, opening: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let source = String::from_utf8(read(module)?)?;
    let names = source.split(opening).skip(1).filter_map(|rest| rest.split('"').next());
    Ok(names.map(str::to_owned).collect())
}

fn lay_out<const VALUE_BITS: u32>(
    file: &str,
    entries: impl ExactSizeIterator<Item = (u64, u32)>,
) -> Result<(), Box<dyn Error>> {
    let mut slots = vec![[0; 4]; 2 * entries.len() + 1];
    for (key, value) in entries {
        assert!((1..1 << VALUE_BITS).contains(&value), "a value of {file} does not fit");
        let (mut place, check) = Slots::<VALUE_BITS>(&slots).home(key);
        while slots[place] != [0; 4] {
            place = (place + 1) % slots.len();
        }
        slots[place] = (check | value).to_le_bytes();
    }
    let path = PathBuf::from(std::env::var("OUT_DIR")?).join(file);
    fs::create_dir_all(path.parent().ok_or("a file has a folder")?)?;
    Ok(fs::write(path, slots.as_flattened())?)
}

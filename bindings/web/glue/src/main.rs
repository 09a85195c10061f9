//! `glue MODULE OUT_DIR` does the work of the `wasm-bindgen` command. That command must be of
//! exactly the library's version; this one shares its lock file, and needs no installing.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, out_dir] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("usage: glue MODULE OUT_DIR".into());
    };
    // A page that is opened as a file may not import modules.
    Ok(wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .no_modules(true)?
        .remove_name_section(true)
        .generate(out_dir)?)
}

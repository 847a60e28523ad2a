//! Writes the JavaScript bindings of a WebAssembly file into a folder.
//!
//! The `wasm-bindgen` command does the same, but takes minutes to install, and must match the crate's version by hand.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, input, folder] = &Vec::from_iter(std::env::args())[..] else {
        return Err("give a .wasm file and a folder".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen
        .input_path(input)
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .omit_default_module_path(true);
    Ok(bindgen.generate(folder)?)
}

//! Lists the grammar's files for `include_str!`, so that a new file needs no change in the code.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=grammar");
    let mut names = Vec::new();
    for entry in fs::read_dir("grammar")? {
        names.extend(entry?.file_name().into_string().ok().filter(|name| name.ends_with(".gram")));
    }
    names.sort();
    let entry = |name: &String| {
        format!(
            "(\"grammar/{name}\", include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/grammar/{name}\"))),"
        )
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("grammar_files.rs"), format!("[{}]", names.iter().map(entry).collect::<String>()))
}

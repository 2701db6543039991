//! The layers of `src/` use only those below them. Tests are exempt: they may build their inputs with any layer.

use std::fs;
use std::path::{Path, PathBuf};

/// Lowest first.
const LAYERS: [&str; 9] =
    ["base", "engine", "network", "dutch", "formats", "parser", "tools", "training", "frontends"];
/// What the root of the crate offers to every layer. Its other names come from high layers.
const FROM_THE_ROOT: [&str; 2] = ["Error", "Result"];

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The files below a folder that are not tests, each with its code before any module of tests.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.file_stem().unwrap().to_string_lossy().ends_with("tests") {
            continue;
        }
        if path.is_dir() {
            found.extend(sources(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.lines().take_while(|line| *line != "mod tests {");
            let without_comments = code.filter(|line| !line.trim_start().starts_with("//"));
            found.push((path, without_comments.collect::<Vec<_>>().join("\n")));
        }
    }
    found
}

fn leading_name(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// The names that code takes from the root of the crate. `depth` is the number of `super`s that lead there.
fn names_from_root(code: &str, depth: usize) -> Vec<&str> {
    let mut names = Vec::new();
    for root in ["crate::".to_owned(), "super::".repeat(depth)] {
        for (at, _) in code.match_indices(&root) {
            let path = &code[at + root.len()..];
            match path.strip_prefix('{') {
                Some(list) => names.extend(list.split(';').next().unwrap().split(',').map(leading_name)),
                None => names.push(leading_name(path)),
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn imports_are_found_in_every_notation() {
    let code =
        "use crate::base::x;\nuse crate::{Error, parser::Y};\nsuper::super::tools::z(); super::near();";
    assert_eq!(names_from_root(code, 2), ["base", "Error", "parser", "tools"]);
}

#[test]
fn every_folder_is_a_layer() {
    for entry in fs::read_dir(source_folder()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            LAYERS.contains(&&*name) || ["lib.rs", "main.rs"].contains(&&*name),
            "src/{name} is in no layer"
        );
    }
}

#[test]
fn no_import_runs_upward() {
    let mut faults = Vec::new();
    for (height, layer) in LAYERS.into_iter().enumerate() {
        for (path, code) in sources(&source_folder().join(layer)) {
            let folders = path.strip_prefix(source_folder()).unwrap().iter().count() - 1;
            let depth = folders + usize::from(!path.ends_with("mod.rs"));
            let is_allowed = |name: &&str| LAYERS[..=height].contains(name) || FROM_THE_ROOT.contains(name);
            let upward = names_from_root(&code, depth).into_iter().filter(|name| !is_allowed(name));
            faults.extend(upward.map(|name| format!("{} uses {name}", path.display())));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn clap_stays_in_the_command_line() {
    for (path, code) in sources(&source_folder()) {
        let is_command_line = path.starts_with(source_folder().join("frontends/cli"));
        assert!(is_command_line || !code.contains("clap::"), "{} uses clap", path.display());
    }
}

#[test]
fn the_engine_names_no_dutch_tag_or_category() {
    for (path, code) in sources(&source_folder().join("engine")) {
        for name in ["WW(", "N(", "VZ", "ADJ", "LET", "MWU", "mwu", "smain", "ssub", "np\"", "obj1", "su\""] {
            assert!(!code.contains(&format!("\"{name}")), "{} has {name}", path.display());
        }
    }
}

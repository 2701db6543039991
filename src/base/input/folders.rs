//! Which files of a folder count, and in what order.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// What Windows and macOS leave in folders, in lower case.
const SYSTEM_FILES: [&str; 7] = [
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    "icon\r",
    "__macosx",
    "$recycle.bin",
    "system volume information",
];
/// How the backups and scratch files of editors end.
const BACKUP_ENDINGS: [&str; 7] = ["~", ".bak", ".orig", ".swp", ".swo", ".tmp", ".wbk"];

/// A file below a folder.
pub(crate) struct Found {
    pub path: PathBuf,
    /// The way to it from that folder, with `/` between the parts.
    pub inner: String,
}

/// Whether a file or folder of this name is hidden, or was left by a file manager or an editor.
pub(super) fn is_clutter(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_lock_or_autosave = name.starts_with("~$") || name.starts_with('#') && name.ends_with('#');
    name.starts_with('.') && name != "." && name != ".."
        || is_lock_or_autosave
        || SYSTEM_FILES.contains(&name.as_str())
        || BACKUP_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

/// The files below a folder that are no clutter, in natural order. A folder that cannot be read is an error
/// in its place.
pub(crate) fn files_below(folder: &Path) -> Vec<Result<Found>> {
    let mut found = Vec::new();
    walk(folder, "", &mut Vec::new(), &mut found);
    found
}

/// `ancestors` holds the folders being walked, so that a link back to one of them is not followed.
fn walk(folder: &Path, prefix: &str, ancestors: &mut Vec<PathBuf>, found: &mut Vec<Result<Found>>) {
    let (real, children) = match fs::canonicalize(folder).and_then(|real| Ok((real, children(folder)?))) {
        Ok((real, _)) if ancestors.contains(&real) => return,
        Ok(listed) => listed,
        Err(source) => return found.push(Err(Error::io(folder.display(), source))),
    };
    ancestors.push(real);
    for (name, path) in children.into_iter().filter(|(name, _)| !is_clutter(name)) {
        match fs::metadata(&path) {
            Ok(child) if child.is_dir() => walk(&path, &format!("{prefix}{name}/"), ancestors, found),
            // Opening a named pipe would wait for ever.
            Ok(child) if !child.is_file() => {}
            _ => found.push(Ok(Found { path, inner: format!("{prefix}{name}") })),
        }
    }
    ancestors.pop();
}

fn children(folder: &Path) -> std::io::Result<Vec<(String, PathBuf)>> {
    let mut children = Vec::new();
    for child in fs::read_dir(folder)? {
        let child = child?;
        children.push((child.file_name().to_string_lossy().into_owned(), child.path()));
    }
    children.sort_by_cached_key(|(name, path)| (natural_order(name), path.clone()));
    Ok(children)
}

/// Pads numbers, so that `2.xml` sorts before `10.xml`.
fn natural_order(name: &str) -> Vec<u8> {
    let mut padded = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            padded.resize(padded.len() + 20usize.saturating_sub(run.len()), b'0');
        }
        padded.extend(run);
    }
    padded
}

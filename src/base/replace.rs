//! Replacing a file so that a failure or a kill leaves the old one, and never replacing an input.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use hashbrown::HashSet;

/// How many links are followed to a file that does not exist yet.
const MAX_LINKS: usize = 40;

static INPUTS: OnceLock<HashSet<FileId>> = OnceLock::new();

/// A regular file, whatever name or link leads to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

#[cfg(unix)]
impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        Self::from_metadata(&fs::metadata(path).ok()?)
    }

    pub fn of_standard_input() -> Option<Self> {
        Self::of_stream(io::stdin())
    }

    pub fn of_standard_output() -> Option<Self> {
        Self::of_stream(io::stdout())
    }

    fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        Self::from_metadata(&File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?)
    }

    fn from_metadata(metadata: &fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        metadata.is_file().then(|| Self((metadata.dev(), metadata.ino())))
    }
}

#[cfg(not(unix))]
impl FileId {
    pub fn of(path: &Path) -> Option<Self> {
        path.canonicalize().ok().filter(|real| real.is_file()).map(Self)
    }

    pub fn of_standard_input() -> Option<Self> {
        None
    }

    pub fn of_standard_output() -> Option<Self> {
        None
    }
}

/// Makes it an error to replace these files. The command line names its inputs here, since it cannot know
/// beforehand what the files in an output folder will be called.
pub(crate) fn protect(inputs: HashSet<FileId>) {
    _ = INPUTS.set(inputs);
}

/// The absolute path without links, also of a file that does not exist yet.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    let resolved = |start: &Path| {
        let mut real = start.canonicalize().ok()?;
        real.extend(path.strip_prefix(start).ok()?);
        Some(real)
    };
    path.ancestors().find_map(resolved).unwrap_or_else(|| path.clone())
}

/// Whether the path names a device, a pipe or an open stream such as `/dev/stdout`, which can only be written in place.
pub(crate) fn is_stream(path: &Path) -> bool {
    let is_open_stream =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it));
    is_open_stream || fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// A new file beside its place. Dropping it before [`Replacement::commit`] removes it.
pub(crate) struct Replacement {
    /// Where it is and where it goes; `None` if it is in its place.
    paths: Option<(PathBuf, PathBuf)>,
}

impl Replacement {
    /// Through a symbolic link it replaces what the link points at. The new file gets the old one's permissions.
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        if is_stream(path) {
            return Ok((Self { paths: None }, File::create(path)?));
        }
        if FileId::of(path).is_some_and(|id| INPUTS.get().is_some_and(|inputs| inputs.contains(&id))) {
            return Err(io::Error::other("this file is part of the input; write elsewhere"));
        }
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let target = if path.is_symlink() { real_path(path) } else { path.to_owned() };
        // Hidden, so that it is never read as part of a corpus. A later run takes over what a kill left.
        let mut name = std::ffi::OsString::from(".");
        name.push(target.file_name().ok_or(io::ErrorKind::InvalidFilename)?);
        name.push(".partial");
        let partial = target.with_file_name(name);
        _ = fs::remove_file(&partial);
        let file = File::create_new(&partial)?;
        // Some file systems have no permissions.
        _ = old.map(|old| file.set_permissions(old.permissions()));
        Ok((Self { paths: Some((partial, target)) }, file))
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.paths.iter().try_for_each(|(partial, target)| fs::rename(partial, target))?;
        self.paths = None;
        Ok(())
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if let Some((partial, _)) = &self.paths {
            _ = fs::remove_file(partial);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn the_old_file_stays_until_the_new_one_is_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, "old").unwrap();
        for (commits, expected) in [(false, "old"), (true, "new")] {
            let (replacement, mut file) = Replacement::create(&path).unwrap();
            file.write_all(b"new").unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap(), "old");
            if commits {
                replacement.commit().unwrap()
            } else {
                drop(replacement)
            }
            assert_eq!(fs::read_to_string(&path).unwrap(), expected);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_a_device_a_device() {
        let folder = tempfile::tempdir().unwrap();
        let (link, file) = (folder.path().join("link"), folder.path().join("file"));
        std::os::unix::fs::symlink("file", &link).unwrap();
        crate::base::store::write_file(&link, b"new").unwrap();
        assert!(link.is_symlink() && fs::read(file).unwrap() == b"new");
        assert!(is_stream(Path::new("/dev/null")));
    }
}

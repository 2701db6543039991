//! A folder that clients can take for `ALPINO_HOME`.

use std::fs;
use std::path::Path;

use super::Tool;
use crate::base::choice::Choice;
use crate::{Error, Result};

const VERSION: &str = concat!("ontleed-", env!("CARGO_PKG_VERSION"), "\n");

/// Writes `version`, and scripts that call this binary by its full path, since some clients clear `PATH`.
pub(crate) fn lay_out_home(folder: &Path) -> Result<()> {
    let version = folder.join("version");
    let is_ours = fs::read_to_string(&version).is_ok_and(|text| text.starts_with("ontleed-"));
    if !is_ours && fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::format(folder.display(), "holds other files; name a new or empty folder"));
    }
    let binary = std::env::current_exe().map_err(|source| Error::io("the path of ontleed", source))?;
    let binary = binary.to_str().ok_or_else(|| Error::format(binary.display(), "the path is not UTF-8"))?;
    let script =
        |command: &str| format!("#!/bin/sh\nexec '{}' {command} \"$@\"\n", binary.replace('\'', r"'\''"));
    write(&version, VERSION, false)?;
    write(&folder.join("bin/Alpino"), &script("alpino"), true)?;
    for name in Tool::ALL.iter().map(|tool| tool.name()) {
        write(&folder.join("Tokenization").join(name), &script(&format!("alpino-tool {name}")), true)?;
    }
    Ok(())
}

fn write(file: &Path, text: &str, is_program: bool) -> Result<()> {
    let attempt = || {
        fs::create_dir_all(file.parent().unwrap_or(file))?;
        fs::write(file, text)?;
        #[cfg(unix)]
        if is_program {
            fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
        }
        Ok(())
    };
    attempt().map_err(|source| Error::io(file.display(), source))
}

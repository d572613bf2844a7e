//! Writes a file whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The bytes go to a new file beside the old one, which it replaces only when it is complete.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = match fs::metadata(path) {
        // A pipe or a device has no content to lose, and must stay what it is.
        Ok(old) if !old.is_file() => return fs::write(path, bytes),
        Ok(old) => Some(old),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if old.is_some() {
        // A renaming would replace even a file that is read-only.
        File::options().write(true).open(path)?;
    }
    let path = behind_links(path);
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut new =
        tempfile::Builder::new().prefix(".tickbound").make_in(folder, |at| File::create_new(at))?;
    if let Some(old) = old {
        keep_access(new.as_file(), &old)?;
    }
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

/// Unlike `canonicalize`, it also follows a link to a file that is not there yet. `metadata` has
/// already refused a circle of links.
fn behind_links(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    while let Ok(target) = fs::read_link(&path) {
        path.pop();
        path.push(target);
    }
    path
}

fn keep_access(new: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Not every user may give a file to its group, and only root to another owner.
        _ = fchown(new, None, Some(old.gid()));
        _ = fchown(new, Some(old.uid()), None);
    }
    new.set_permissions(old.permissions())
}

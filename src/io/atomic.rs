//! Writing a file so that a failure leaves the old one whole.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::beside::suffixed;
use crate::error::{Error, Result};

/// Writes a file atomically, as every `save` of this crate does: a failure leaves an existing file unchanged.
///
/// `write` fills a temporary file beside `path`, which is renamed to `path` once it is complete and on disk.
///
/// # Errors
/// If `write` fails, or the file cannot be written. The error names the file.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    replace(path, write).map_err(|error| error.in_file(path))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // Renaming would put a file in the place of a pipe or device.
        return buffered(&File::create(path)?, write);
    }
    if old.is_some() {
        // Renaming would not ask whether the old file may be written.
        File::options().append(true).open(path)?;
    }
    let (target, is_replacing) = (through_links(path)?, old.is_some());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let (file, name) = create(folder, is_replacing).map_err(|cause| {
        let message = format!(
            "cannot make a file in the folder {}: {cause}; write to a folder that exists and may be \
             changed",
            folder.display()
        );
        Error::from(cause).reworded(message)
    })?;
    buffered(&file, write)?;
    if let Some(old) = old {
        take_over(&file, &old)?;
    }
    file.sync_all()?;
    let name = name.map_or_else(|| unnamed::link(&file, folder), Ok)?;
    name.persist(&target).map_err(io::Error::from)?;
    // What GDAL kept beside the old file would be taken for the new one's.
    let suffixes = [".msk", ".aux.xml", ".ovr", ".msk.ovr"].into_iter().filter(|_| is_replacing);
    let mut stale = suffixes.flat_map(|suffix| [path, &target].map(|own| suffixed(own, suffix)));
    stale.try_for_each(|own| remove_stale(&own))
}

/// Removes a sidecar file that described a raster which has now been replaced, if the sidecar exists.
pub(super) fn remove_stale(stale: &Path) -> Result<()> {
    if !stale.is_file() {
        return Ok(());
    }
    fs::remove_file(stale).map_err(|cause| {
        let name = stale.display();
        let message = format!("it was written, but {name} is of the old file, and cannot be removed: {cause}; remove it by hand");
        Error::from(cause).reworded(message)
    })
}

/// Follows symbolic links from `path` to the final target, which need not exist. The links must not be replaced.
fn through_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("the symbolic links here form a loop; remove one"))
}

fn temporary_names() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".quadmask-");
    builder
}

/// Creates an empty file in `folder`, and returns its temporary name unless it is unnamed. With `is_private`, which is
/// for a file that will replace another, only the owner may read it for now.
fn create(folder: &Path, is_private: bool) -> io::Result<(File, Option<TempPath>)> {
    let mode = if is_private { 0o600 } else { 0o666 };
    if let Some(file) = unnamed::create(folder, mode) {
        return Ok((file, None));
    }
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.write(true).create_new(true);
    let (file, name) = temporary_names().make_in(folder, |path| options.open(path))?.into_parts();
    Ok((file, Some(name)))
}

/// Gives `file` the owner and permissions of the one that it replaces, as far as that is allowed.
fn take_over(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let (owner, group) = (Some(old.uid()), Some(old.gid()));
        if fchown(file, owner, group).or_else(|_| fchown(file, None, group)).is_err()
            && file.metadata()?.gid() != old.gid()
        {
            // Another group gets no more than everyone had.
            let mode = old.mode() & (!0o070 | old.mode() << 3);
            return file.set_permissions(fs::Permissions::from_mode(mode));
        }
    }
    file.set_permissions(old.permissions())
}

/// Files with no name until they are complete, so that a killed process leaves nothing.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::*;

    /// `None` if the file system has no such files, or there would be no way to name it.
    pub(super) fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?.into();
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, folder: &Path) -> io::Result<TempPath> {
        let link = |name: &Path| {
            Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
        };
        Ok(temporary_names().make_in(folder, link)?.into_temp_path())
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::*;

    pub(super) fn create(_folder: &Path, _mode: u32) -> Option<File> {
        None
    }

    pub(super) fn link(_file: &File, _folder: &Path) -> io::Result<TempPath> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

fn buffered(file: &File, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    Ok(out.flush()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("map.qmk");
        fs::write(&path, "old").unwrap();
        let error = write_file(&path, |out| {
            out.write_all(&[0; 1 << 20])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert_eq!(error.unwrap_err().path(), Some(&*path));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

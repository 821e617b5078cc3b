//! Whole files in and out.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::formats::gis::{GEODATABASE, split_layers};
use crate::{Reader, memory};

/// The largest file that is read: 2 GiB.
const MAX_FILE_BYTES: u64 = 2 << 30;

/// Contents that stand in for files, by path.
pub(crate) type MemoryFiles = HashMap<PathBuf, Arc<[u8]>>;

impl Reader {
    /// Takes `contents` for the file at `path`, wherever that is named, and never opens it.
    pub fn provide(&mut self, path: impl Into<PathBuf>, contents: &[u8]) -> &mut Self {
        self.memory_files.insert(path.into(), contents.into());
        self
    }

    pub(crate) fn bytes_of(&self, path: &Path) -> Result<Vec<u8>> {
        self.memory_files.get(path).map_or_else(|| read_bytes(path), |bytes| Ok(bytes.to_vec()))
    }
}

/// The extension of `path` in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if path.is_dir() && extension(path) == "gdb" {
        return Err(Error::new(GEODATABASE).in_file(path));
    }
    let read = || {
        let too_large = || io::Error::other("it is over the size limit of 2 GiB");
        let file = File::open(split_layers(path).0)?;
        let length = file.metadata()?.len();
        if length > MAX_FILE_BYTES {
            return Err(too_large());
        }
        // A pipe does not tell its length.
        memory::ensure(length as usize).map_err(io::Error::other)?;
        let mut bytes = Vec::with_capacity(length as usize + 1);
        let length = file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if length as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
    };
    read().map_err(|error| Error::new(format_args!("cannot read the file: {error}")).in_file(path))
}

/// Replaces the file at `path` in one step: even after a crash it is the old one or the new.
///
/// A symbolic link is followed, and an existing file keeps its permissions.
pub fn write_atomically(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    let path = path.as_ref();
    replace(path, contents.as_ref())
        .map_err(|error| Error::new(format_args!("cannot write the file: {error}")).in_file(path))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // Renaming would put a file in the place of a pipe or a device.
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (temporary, mut file) = create_beside(&path)?;
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(contents))
        .and_then(|()| file.sync_data());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &path)).inspect_err(|_| {
        let _ = fs::remove_file(&temporary);
    })
}

/// A new file in the folder of `path`. A name that is taken is left alone: containers and cluster
/// nodes repeat process ids, so its writer may be dead or may be at work.
fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut serial = 0u64;
    loop {
        let temporary = path.with_file_name(format!(".gsp-{}-{serial}.tmp", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => serial += 1,
            created => return created.map(|file| (temporary, file)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leftover_temporary_files_neither_block_nor_are_touched() {
        let folder = tempfile::tempdir().unwrap();
        let leftover =
            |serial| folder.path().join(format!(".gsp-{}-{serial}.tmp", std::process::id()));
        (0..3).for_each(|serial| fs::write(leftover(serial), "old").unwrap());
        write_atomically(folder.path().join("a"), "new").unwrap();
        assert_eq!(fs::read(folder.path().join("a")).unwrap(), b"new");
        assert_eq!(fs::read(leftover(0)).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
    }
}

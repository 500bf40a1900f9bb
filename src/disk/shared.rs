//! Changes to a folder that other processes may be making at the same moment.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::reading::unless_absent;
use super::{
    Draft, Result, SystemCall, before_call, flush_folder, is_folder, is_present, parent,
    write_fault,
};

impl Draft {
    /// Writes and flushes at `path` what is to become `file`. It makes the folders of both.
    pub fn new<T>(
        path: PathBuf,
        file: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<(Self, T)> {
        make_folder(&parent(&path))?;
        make_folder(&parent(file))?;
        Self::write_and_flush(path, file, content).map_err(write_fault(file))
    }

    /// Gives the draft its final name, and replaces any file that has it.
    pub fn replace(&self) -> Result<()> {
        self.rename().map_err(write_fault(&self.file))
    }

    /// Gives the draft its final name if that is free, and returns whether it was. A hard link
    /// never replaces a file, so only one process succeeds even where locks do not reach other
    /// machines.
    pub fn add(&self) -> Result<bool> {
        let file = &self.file;
        match before_call(SystemCall::Link, file).and_then(|()| fs::hard_link(&self.path, file)) {
            Ok(()) => flush_names(&parent(file)).map(|()| true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists || is_present(file)? => {
                Ok(false)
            }
            // Some file systems have no links.
            Err(_) => self.replace().map(|()| true),
        }
    }
}

/// Makes the folder and those above it, so that they outlast a power cut.
pub(crate) fn make_folder(folder: &Path) -> Result<()> {
    let above = parent(folder);
    if above == folder || is_folder(folder)? {
        return Ok(());
    }
    make_folder(&above)?;
    match before_call(SystemCall::Create, folder).and_then(|()| fs::create_dir(folder)) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(write_fault(folder)(error)),
        _ => flush_names(&above),
    }
}

/// Makes what was named or removed in a folder outlast a power cut.
pub(crate) fn flush_names(folder: &Path) -> Result<()> {
    flush_folder(folder).map_err(write_fault(folder))
}

/// Removes a file. It is no error if the file is absent, since another process may have removed it.
pub(crate) fn remove(file: &Path) -> Result<()> {
    let removed = unless_absent(SystemCall::Remove, file, fs::remove_file);
    removed.map(drop).map_err(write_fault(file))
}

/// Removes a folder if it is empty.
pub(crate) fn remove_if_empty(folder: &Path) {
    unless_absent(SystemCall::Remove, folder, fs::remove_dir).unwrap_or_default();
}

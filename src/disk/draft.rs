//! A file that is written and flushed under a temporary name, and then gets its final name.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::{SystemCall, before_call, flush, flush_folder, parent};

/// Starts the name of every draft.
pub(crate) const DRAFT: &str = ".mushnet-draft";

/// A name that no other thread or machine takes. Process numbers repeat between machines.
pub(crate) fn draft_in(folder: &Path) -> PathBuf {
    let random = RandomState::new().hash_one(std::process::id());
    folder.join(format!("{DRAFT}-{random:016x}"))
}

/// The temporary file, which is removed on drop. If another process removes it first, it can never
/// get its final name. That is how a process stops an earlier writer where there are no locks.
pub(crate) struct Draft {
    pub(super) path: PathBuf,
    /// The name that it is to get.
    pub(super) file: PathBuf,
}

impl Draft {
    pub(super) fn write_and_flush<T>(
        path: PathBuf,
        file: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        before_call(SystemCall::Create, &path)?;
        let mut writer = BufWriter::with_capacity(1 << 16, File::create_new(&path)?);
        let file = file.to_owned();
        let draft = Self { path, file };
        let value = content(&mut writer)?;
        flush(&writer.into_inner()?, &draft.path)?;
        Ok((draft, value))
    }

    pub(super) fn rename(&self) -> io::Result<()> {
        before_call(SystemCall::Rename, &self.file)?;
        fs::rename(&self.path, &self.file)?;
        flush_folder(&parent(&self.file))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let removed =
            before_call(SystemCall::Remove, &self.path).and_then(|()| fs::remove_file(&self.path));
        removed.unwrap_or_default();
    }
}

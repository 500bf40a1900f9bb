//! The folder of a single run.

use std::fs;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::io::results::{
    DRAFT, Earlier, FRAMES, Lock, MARK, completed_case, failed, read_short, write_whole,
};
use crate::io::{Case, Result};

/// A folder that a case may write to. Nothing in it has changed yet.
pub(super) struct Claim<'a> {
    path: &'a Path,
    case: &'a Case,
    fingerprint: String,
    force: bool,
}

impl<'a> Claim<'a> {
    pub fn new(path: &'a Path, case: &'a Case, force: bool) -> Result<Self> {
        let claim = Self {
            path,
            case,
            fingerprint: case.fingerprint()?,
            force,
        };
        claim.replaceable(&read_short(&path.join(MARK), 64).unwrap_or_default())?;
        Ok(claim)
    }

    /// Locks the folder, removes the earlier results and writes the completed case.
    pub fn open(self) -> Result<Folder> {
        fs::create_dir_all(self.path).map_err(failed(self.path))?;
        let lock = Lock::mark(self.path, false)?;
        let (mut mark, mut owner) = (&lock.0, String::new());
        mark.take(64).read_to_string(&mut owner).unwrap_or_default();
        self.replaceable(&owner)?.remove()?;
        mark.set_len(0)
            .and_then(|()| mark.rewind())
            .and_then(|()| mark.write_all(self.fingerprint.as_bytes()))
            .map_err(failed(&self.path.join(MARK)))?;

        let mut folder = Folder {
            path: self.path.to_owned(),
            files: Vec::new(),
            _lock: lock,
        };
        let (name, text) = completed_case(self.path, self.case);
        folder.write(&name, |file| file.write_all(text.as_bytes()))?;
        Ok(folder)
    }

    /// The earlier results, if all of them may go. `owner` is the fingerprint that they carry.
    fn replaceable(&self, owner: &str) -> Result<Earlier<'a>> {
        let earlier = Earlier::find(self.path, self.case)?;
        if !self.force && owner != self.fingerprint {
            earlier.require_none()?;
        }
        Ok(earlier)
    }
}

/// A folder that one run has to itself.
pub(super) struct Folder {
    path: PathBuf,
    files: Vec<PathBuf>,
    _lock: Lock,
}

impl Folder {
    /// Writes a file whole or not at all, and gives its path.
    pub fn write(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<PathBuf> {
        let path = self.path.join(name);
        write_whole(&path, &self.path.join(DRAFT), content)?;
        if !name.starts_with(FRAMES) && !self.files.contains(&path) {
            self.files.push(path.clone());
        }
        Ok(path)
    }

    pub fn into_files(self) -> Vec<PathBuf> {
        self.files
    }
}

//! Output folders on a file system without locks, with a fault or a rival at every call in turn.

mod runs;
#[cfg(all(feature = "plot", unix))]
mod saving;
pub(super) mod seam;
mod sweeps;

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::{DRAFT, Step};

type Files = BTreeMap<PathBuf, String>;

/// Every file under a folder but the drafts, by its path from there.
fn files(folder: &Path) -> Files {
    let mut all = Files::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), PathBuf::from(entry.file_name()));
        if path.is_dir() {
            let below = files(&path).into_iter();
            all.extend(below.map(|(file, text)| (name.join(file), text)));
        } else if !is_draft(&path) {
            all.insert(name, fs::read_to_string(path).unwrap());
        }
    }
    all
}

fn folder_with(files: &Files) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
    folder
}

fn is_draft(path: &Path) -> bool {
    (path.file_name()).is_some_and(|name| name.to_string_lossy().starts_with(DRAFT))
}

/// As NFS over quota: the writes have passed, but only so many bytes have reached the server.
fn quota(bytes: u64) -> impl FnMut(Step, &Path) -> io::Result<()> {
    move |step, path| {
        if step == Step::Flush && path.is_file() && path.metadata()?.len() > bytes {
            fs::File::options().write(true).open(path)?.set_len(bytes)?;
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        Ok(())
    }
}

/// Asserts that a power cut can neither leave a cut file under its name, nor undo a name once
/// the process has gone on.
#[cfg(unix)]
fn assert_flushes(process: impl FnOnce()) {
    let (sender, calls) = std::sync::mpsc::channel();
    let record = move |step, path: &Path| {
        if step != Step::Read {
            sender.send((step, path.to_owned())).unwrap();
        }
        Ok(())
    };
    seam::hooked(record, process);
    let (calls, mut named) = (Vec::from_iter(calls), 0);
    for (index, (step, file)) in calls.iter().enumerate() {
        if matches!(step, Step::Link | Step::Rename) {
            let mut earlier = calls[..index].iter().rev();
            let is_flush = |(step, path): &(_, PathBuf)| *step == Step::Flush && is_draft(path);
            assert!(earlier.next().is_some_and(is_flush) || file.ends_with("statistics.csv"));
            let folder = file.parent().unwrap().to_owned();
            assert_eq!(calls[index + 1], (Step::Flush, folder));
            named += 1;
        }
        if *step == Step::Create && is_draft(file) {
            assert!(calls[index..].contains(&(Step::Flush, file.clone())));
        }
    }
    assert!(named > 0);
}

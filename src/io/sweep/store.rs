//! The folder of a sweep, which many processes on many machines may share.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Sweep;
use super::manifest::{FORMAT, Manifest};
use super::record::Record;
use crate::io::Result;
use crate::io::results::{
    DRAFT, Earlier, Lock, MANIFEST, MARK, RUNS, completed_case, entries, failed, needs_force,
    occupied, read_short, stored_run, write_whole,
};

/// Locked by the one process that is opening the folder or writing its tables.
const TURN: &str = ".mushnet-turn";
/// A draft of this age was left by a process that was killed.
const STALE: Duration = Duration::from_secs(24 * 3600);
/// More than any stored run takes, in bytes.
const LONGEST_RUN: u64 = 1 << 20;

/// The file of one run. It names its sweep and its number, so a stray copy counts for nothing.
#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    sweep: String,
    run: usize,
    results: Record,
}

pub(super) struct Store {
    pub folder: PathBuf,
    id: String,
    /// Shared among the shards. It keeps `--force` and single runs out.
    _mark: Lock,
}

enum Found<'a> {
    Same(Manifest),
    Replaceable(Earlier<'a>),
}

impl Store {
    /// Joins the same sweep in the folder, or starts it there.
    pub fn open(folder: &Path, sweep: &Sweep) -> Result<Self> {
        // A folder that is refused gets no lock file.
        survey(folder, sweep)?;
        fs::create_dir_all(folder).map_err(failed(folder))?;
        let _turn = turn(folder)?;
        let manifest = match survey(folder, sweep)? {
            Found::Same(manifest) => manifest,
            Found::Replaceable(earlier) => {
                let mark = Lock::mark(folder, false)?;
                earlier.remove()?;
                mark.0.set_len(0).map_err(failed(&folder.join(MARK)))?;
                start(folder, sweep)?
            }
        };
        for draft in entries(&folder.join(RUNS), |name| name.starts_with(DRAFT)) {
            let changed = draft.metadata().and_then(|found| found.modified());
            if changed.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > STALE)) {
                fs::remove_file(draft).unwrap_or_default();
            }
        }
        Ok(Self {
            folder: folder.to_owned(),
            id: manifest.id,
            _mark: Lock::mark(folder, true)?,
        })
    }

    /// `None` also if the file is damaged, as after a power cut. The run is then done again.
    pub fn load(&self, run: usize) -> Option<Record> {
        let text = read_short(&stored_run(&self.folder, run), LONGEST_RUN)?;
        let stored: Stored = serde_json::from_str(&text).ok()?;
        (stored.sweep == self.id && stored.run == run).then_some(stored.results)
    }

    pub fn save(&self, run: usize, results: Record) -> Result<()> {
        let stored = Stored {
            format: FORMAT,
            sweep: self.id.clone(),
            run,
            results,
        };
        self.write(&stored_run(&self.folder, run), |file| {
            serde_json::to_writer(&mut *file, &stored)?;
            writeln!(file)
        })
    }

    /// Writes a file whole or not at all.
    pub fn write<T>(
        &self,
        file: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T> {
        write_whole(file, &draft(&self.folder)?, content)
    }

    /// Waits until no other process is writing the tables.
    pub fn turn(&self, sweep: &Sweep) -> Result<Lock> {
        let turn = turn(&self.folder)?;
        match Manifest::find(&self.folder, sweep) {
            Some(Ok(manifest)) if manifest.id == self.id => Ok(turn),
            _ => Err(occupied(
                &self.folder,
                format!("its {MANIFEST} changed during the sweep; give each case its own folder"),
            )),
        }
    }
}

fn survey<'a>(folder: &'a Path, sweep: &Sweep) -> Result<Found<'a>> {
    // In this order, results that another shard has just written come with their manifest.
    let earlier = Earlier::find(folder, &sweep.grid.whole)?;
    match Manifest::find(folder, sweep) {
        Some(Ok(manifest)) => return Ok(Found::Same(manifest)),
        _ if sweep.force => {}
        Some(Err(cause)) => return Err(needs_force(folder, &cause)),
        None => earlier.require_none()?,
    }
    Ok(Found::Replaceable(earlier))
}

/// Writes the manifest and the case, unless another shard is first.
fn start(folder: &Path, sweep: &Sweep) -> Result<Manifest> {
    let (manifest, file, own) = (Manifest::of(sweep), folder.join(MANIFEST), draft(folder)?);
    write_whole(&own, &draft(folder)?, |file| {
        serde_json::to_writer_pretty(&mut *file, &manifest)?;
        writeln!(file)
    })?;
    // A link never replaces a file, so one shard wins even where locks do not reach other machines.
    let placed = match fs::hard_link(&own, &file) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => fs::rename(&own, &file),
        linked => linked,
    };
    fs::remove_file(&own).unwrap_or_default();
    if let Err(error) = placed {
        return match Manifest::find(folder, sweep) {
            Some(found) => found.map_err(|cause| needs_force(folder, &cause)),
            None => Err(failed(&file)(error)),
        };
    }
    let (name, text) = completed_case(folder, &sweep.grid.whole);
    write_whole(&folder.join(name), &draft(folder)?, |file| {
        file.write_all(text.as_bytes())
    })?;
    Ok(manifest)
}

fn turn(folder: &Path) -> Result<Lock> {
    let lock = Lock::open(&folder.join(TURN))?;
    lock.0.lock().unwrap_or_default();
    Ok(lock)
}

/// A name that no other thread or machine takes. Process numbers repeat between machines.
fn draft(folder: &Path) -> Result<PathBuf> {
    let runs = folder.join(RUNS);
    fs::create_dir_all(&runs).map_err(failed(&runs))?;
    let random = RandomState::new().hash_one(std::process::id());
    Ok(runs.join(format!("{DRAFT}-{random:016x}")))
}

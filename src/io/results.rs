//! What in an output folder is a result, and how one is written or removed.

use std::fs::{self, File, TryLockError};
use std::hash::Hasher;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use fnv::FnvHasher;

use super::{Case, Error, Result};

pub(super) const HISTORY: &str = "history.csv";
pub(super) const SUMMARY: &str = "summary.json";
pub(super) const SERIES: &str = "series.pvd";
pub(super) const REPORT: &str = "report.html";
/// The folder of the frames, and the parts of each frame.
pub(super) const FRAMES: &str = "frames";
pub(super) const PARTS: [&str; 2] = ["grains", "channels"];
/// The names of the SVG files, without their extension.
const PICTURES: &str = "grains flow forces pressure stress strain widest_half_width min_pressure \
                        closed_channels shrinkage solidification residuals";

pub(super) const MANIFEST: &str = "sweep.json";
pub(super) const RUNS_TABLE: &str = "runs.csv";
pub(super) const STATISTICS: &str = "statistics.csv";
/// The folders of a sweep's stored runs, and of its charts.
pub(super) const RUNS: &str = "runs";
pub(super) const CHARTS: &str = "charts";

/// Holds the fingerprint of a single run's case, and is locked while the folder is in use.
pub(super) const MARK: &str = ".mushnet-run";
/// Where a file is written before it gets its name.
pub(super) const DRAFT: &str = ".mushnet-draft";
/// Starts a completed case, and is followed by the checksum of the other lines.
const HEADING: &str = "# Completed by mushnet, in SI units. Checksum ";
/// More than any completed case takes, in bytes.
pub(super) const LONGEST_CASE: u64 = 64 << 20;

/// The results in a folder, none of which is an input of the case that is to go there.
pub(super) struct Earlier<'a> {
    folder: &'a Path,
    files: Vec<PathBuf>,
}

impl<'a> Earlier<'a> {
    /// The names of a sweep count only if one is there, or is to go there.
    pub fn find(folder: &'a Path, case: &Case) -> Result<Self> {
        if folder.exists() && !folder.is_dir() {
            return Err(occupied(folder, "it is a file; choose a folder"));
        }
        let pictures = PICTURES.split(' ').map(|name| format!("{name}.svg"));
        let names = [SUMMARY, HISTORY, SERIES, REPORT].map(String::from);
        let mut files: Vec<_> = (names.into_iter().chain(pictures))
            .map(|name| folder.join(name))
            .chain(entries(&folder.join(FRAMES), is_frame))
            .collect();
        let sweeps = !case.sweep().is_empty() || holds_sweep(folder);
        if sweeps {
            files.extend([RUNS_TABLE, STATISTICS, MANIFEST].map(|name| folder.join(name)));
            files.extend(entries(&folder.join(CHARTS), is_chart));
        }
        files.retain(|file| is_present(file));

        // Comparing opens the files, which would wait for ever on a pipe.
        let inputs: Vec<_> = case.inputs().into_iter().filter(|i| i.is_file()).collect();
        let is_input = |file: &Path| {
            let is_same = |input| same_file::is_same_file(file, input).unwrap_or(false);
            file.is_file() && inputs.iter().any(is_same)
        };
        let own = [MARK, DRAFT].map(|name| folder.join(name));
        let stored = inputs.iter().filter_map(|input| {
            let number = run_number(input.canonicalize().ok()?.file_name()?.to_str()?)?;
            sweeps.then(|| stored_run(folder, number))
        });
        let mut at_risk = files.iter().cloned().chain(own).chain(stored);
        if let Some(input) = at_risk.find(|file| is_input(file)) {
            let input = input.display();
            let reason = format!("a result would replace the input {input}; choose another folder");
            return Err(occupied(folder, reason));
        }
        // A case that is the input, or that a person wrote or edited, is no result.
        let cases = (0..).map(|index| (index, folder.join(case_name(index))));
        let cases = cases.take_while(|(index, file)| *index < 2 || is_present(file));
        let cases = cases.map(|(_, file)| file);
        files.extend(cases.filter(|file| is_as_written(file) && !is_input(file)));
        Ok(Self { folder, files })
    }

    /// Refuses the folder unless it holds no result.
    pub fn require_none(&self) -> Result<()> {
        let first = self.files.first();
        match first.and_then(|file| file.strip_prefix(self.folder).ok()) {
            Some(name) => Err(needs_force(
                self.folder,
                &format!("its {} is not from this case", name.display()),
            )),
            None => Ok(()),
        }
    }

    /// Removes them, and leaves every other file.
    pub fn remove(self) -> Result<()> {
        let remove = |file: PathBuf| fs::remove_file(&file).map_err(failed(&file));
        // This fails, as it should, unless the folder is empty.
        let prune = |folder: PathBuf| fs::remove_dir(folder).unwrap_or_default();
        if holds_sweep(self.folder) {
            let runs = self.folder.join(RUNS);
            for batch in entries(&runs, |name| name.parse::<usize>().is_ok()) {
                entries(&batch, |name| run_number(name).is_some()).try_for_each(remove)?;
                prune(batch);
            }
            prune(runs);
        }
        self.files.into_iter().try_for_each(remove)?;
        prune(self.folder.join(FRAMES));
        prune(self.folder.join(CHARTS));
        Ok(())
    }
}

/// A lock file. Some network file systems have no locks, which is no reason to stop.
pub(super) struct Lock(pub File);

impl Lock {
    /// Opens the file, and locks nothing yet.
    pub fn open(file: &Path) -> Result<Self> {
        let mut options = File::options();
        options.read(true).write(true).create(true).truncate(false);
        options.open(file).map(Self).map_err(failed(file))
    }

    /// Locks the [`MARK`] of a folder, for this process alone or for the shards of one sweep.
    pub fn mark(folder: &Path, shared: bool) -> Result<Self> {
        let lock = Self::open(&folder.join(MARK))?;
        let locked = match shared {
            true => lock.0.try_lock_shared(),
            false => lock.0.try_lock(),
        };
        if let Err(TryLockError::WouldBlock) = locked {
            let reason = "another run is writing there; choose another folder";
            return Err(occupied(folder, reason));
        }
        Ok(lock)
    }
}

/// Closing is not enough: a child that another thread is starting holds a copy of the file.
impl Drop for Lock {
    fn drop(&mut self) {
        self.0.unlock().unwrap_or_default();
    }
}

/// Writes `file` whole or not at all, by way of `draft`.
pub(super) fn write_whole<T>(
    file: &Path,
    draft: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<T> {
    let attempt = || {
        match fs::remove_file(draft) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => fs::create_dir_all(file.parent().unwrap_or(Path::new("")))?,
        }
        let mut writer = BufWriter::with_capacity(1 << 16, File::create_new(draft)?);
        let value = content(&mut writer)?;
        drop(writer.into_inner()?);
        fs::rename(draft, file).map(|()| value)
    };
    attempt()
        .inspect_err(|_| fs::remove_file(draft).unwrap_or_default())
        .map_err(failed(file))
}

/// The first free name for the completed case, and its content.
pub(super) fn completed_case(folder: &Path, case: &Case) -> (String, String) {
    let is_free = |name: &String| !is_present(&folder.join(name));
    let name = (0..).map(case_name).find(is_free).unwrap_or_default();
    let text = case.to_toml();
    (name, format!("{}\n{text}", heading(&text)))
}

/// Where the run of this number is stored: a thousand to a folder, for network file systems.
pub(super) fn stored_run(folder: &Path, number: usize) -> PathBuf {
    let name = format!("{:03}/run_{number:06}.json", number / 1000);
    folder.join(RUNS).join(name)
}

pub(super) fn checksum(text: &str) -> String {
    let mut hasher = FnvHasher::default();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}

/// The text of a regular file of at most `limit` bytes.
pub(super) fn read_short(file: &Path, limit: u64) -> Option<String> {
    let found = file.metadata().ok()?;
    (found.is_file() && found.len() <= limit).then(|| fs::read_to_string(file).ok())?
}

/// The entries of a folder whose names pass a test.
pub(super) fn entries(
    folder: &Path,
    is_wanted: fn(&str) -> bool,
) -> impl Iterator<Item = PathBuf> + use<> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    all.filter(move |entry| entry.file_name().to_str().is_some_and(is_wanted))
        .map(|entry| entry.path())
}

pub(super) fn failed(file: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Write {
        file: file.to_owned(),
        cause,
    }
}

pub(super) fn occupied(folder: &Path, reason: impl Into<String>) -> Error {
    Error::Occupied {
        folder: folder.to_owned(),
        reason: reason.into(),
    }
}

pub(super) fn needs_force(folder: &Path, cause: &str) -> Error {
    let fix = "choose another folder, or replace the results with --force";
    occupied(folder, format!("{cause}; {fix}"))
}

/// The names for the completed case, in order of choice.
fn case_name(index: usize) -> String {
    match index {
        0 => "case.toml".to_owned(),
        1 => "case.full.toml".to_owned(),
        _ => format!("case.full.{index}.toml"),
    }
}

/// Unlike `exists`, this sees a link that leads nowhere.
fn is_present(file: &Path) -> bool {
    file.symlink_metadata().is_ok()
}

fn holds_sweep(folder: &Path) -> bool {
    folder.join(MANIFEST).is_file() && folder.join(RUNS).is_dir()
}

fn is_frame(name: &str) -> bool {
    let parts = name
        .strip_suffix(".vtu")
        .and_then(|stem| stem.split_once('_'));
    parts.is_some_and(|(part, row)| PARTS.contains(&part) && row.parse::<usize>().is_ok())
}

pub(super) fn is_chart(name: &str) -> bool {
    name.starts_with("sweep_") && name.ends_with(".svg")
}

fn run_number(name: &str) -> Option<usize> {
    name.strip_prefix("run_")?
        .strip_suffix(".json")?
        .parse()
        .ok()
}

fn heading(text: &str) -> String {
    format!("{HEADING}{}", checksum(text))
}

fn is_as_written(case: &Path) -> bool {
    let text = read_short(case, LONGEST_CASE).unwrap_or_default();
    text.split_once('\n')
        .is_some_and(|(first, rest)| first == heading(rest))
}

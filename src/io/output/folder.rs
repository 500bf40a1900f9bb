//! The output folder: whose results it holds, and what in it may be replaced.

use std::fs::{self, File, TryLockError};
use std::hash::Hasher;
use std::io::{self, BufWriter, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use fnv::FnvHasher;

use crate::io::{Case, Error, Result};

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

/// Holds the fingerprint of the case whose results these are, and is locked during a run.
const MARK: &str = ".mushnet-run";
/// Where a file is written before it gets its name.
const DRAFT: &str = ".mushnet-draft";
/// Starts a completed case, and is followed by the checksum of the other lines.
const HEADING: &str = "# Completed by mushnet, in SI units. Checksum ";
/// More than any completed case takes, in bytes.
const LONGEST_CASE: u64 = 64 << 20;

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
        if path.exists() && !path.is_dir() {
            return Err(claim.occupied("it is a file; choose a folder".to_owned()));
        }
        claim.replaceable(&read_short(&path.join(MARK), 64).unwrap_or_default())?;
        Ok(claim)
    }

    /// Locks the folder, removes the earlier results and writes the completed case.
    pub fn open(self) -> Result<Folder> {
        fs::create_dir_all(self.path).map_err(failed(self.path))?;
        let path = self.path.join(MARK);
        let options = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .clone();
        let mut mark = options.open(&path).map_err(failed(&path))?;
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = mark.try_lock() {
            return Err(
                self.occupied("another run is writing there; choose another folder".to_owned())
            );
        }
        let mut owner = String::new();
        (&mark)
            .take(64)
            .read_to_string(&mut owner)
            .unwrap_or_default();
        for file in self.replaceable(&owner)? {
            fs::remove_file(&file).map_err(failed(&file))?;
        }
        // This fails, as it should, unless the folder is empty.
        fs::remove_dir(self.path.join(FRAMES)).unwrap_or_default();
        mark.set_len(0)
            .and_then(|()| mark.rewind())
            .and_then(|()| mark.write_all(self.fingerprint.as_bytes()))
            .map_err(failed(&path))?;

        let mut folder = Folder {
            path: self.path.to_owned(),
            files: Vec::new(),
            _lock: mark,
        };
        let is_free = |name: &String| !is_present(&self.path.join(name));
        let name = (0..).map(case_name).find(is_free).unwrap_or_default();
        let text = self.case.to_toml();
        folder.write(&name, |file| write!(file, "{}\n{text}", heading(&text)))?;
        Ok(folder)
    }

    /// The earlier results, if all of them may go. `owner` is the fingerprint that they carry.
    fn replaceable(&self, owner: &str) -> Result<Vec<PathBuf>> {
        let inputs = self.case.inputs();
        let is_input = |file: &Path| {
            // Comparing opens the files, which would wait for ever on a pipe.
            let is_same = |input: &PathBuf| {
                input.is_file() && same_file::is_same_file(file, input).unwrap_or(false)
            };
            file.is_file() && inputs.iter().any(is_same)
        };
        let mut results = self.results();
        let own = [MARK, DRAFT].map(|name| self.path.join(name));
        if let Some(input) = results.iter().chain(&own).find(|file| is_input(file)) {
            let input = input.display();
            return Err(self.occupied(format!(
                "a result would replace the input {input}; choose another folder"
            )));
        }
        // A case that is the input, or that a person wrote or edited, is no result.
        let cases = (0..).map(|index| (index, self.path.join(case_name(index))));
        let cases = cases.take_while(|(index, file)| *index < 2 || is_present(file));
        results.extend(
            cases
                .map(|(_, file)| file)
                .filter(|file| is_as_written(file) && !is_input(file)),
        );

        match results.first().and_then(|file| file.strip_prefix(self.path).ok()) {
            Some(name) if !self.force && owner != self.fingerprint => Err(self.occupied(format!(
                "its {} is not from this case; choose another folder, or replace the results with --force",
                name.display()
            ))),
            _ => Ok(results),
        }
    }

    /// What is there under the name of a result.
    fn results(&self) -> Vec<PathBuf> {
        let pictures = PICTURES.split(' ').map(|name| format!("{name}.svg"));
        let names = [SUMMARY, HISTORY, SERIES, REPORT]
            .map(String::from)
            .into_iter()
            .chain(pictures);
        let frames = fs::read_dir(self.path.join(FRAMES))
            .into_iter()
            .flatten()
            .flatten();
        let frames = frames.filter(|entry| entry.file_name().to_str().is_some_and(is_frame));
        names
            .map(|name| self.path.join(name))
            .filter(|file| is_present(file))
            .chain(frames.map(|entry| entry.path()))
            .collect()
    }

    fn occupied(&self, reason: String) -> Error {
        Error::Occupied {
            folder: self.path.to_owned(),
            reason,
        }
    }
}

/// A folder that one run has to itself.
pub(super) struct Folder {
    path: PathBuf,
    files: Vec<PathBuf>,
    _lock: File,
}

impl Folder {
    /// Writes a file whole or not at all, and gives its path.
    pub fn write(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<PathBuf> {
        let (path, draft) = (self.path.join(name), self.path.join(DRAFT));
        let attempt = || {
            match fs::remove_file(&draft) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => fs::create_dir_all(path.parent().unwrap_or(&self.path))?,
            }
            let mut file = BufWriter::with_capacity(1 << 16, File::create_new(&draft)?);
            content(&mut file)?;
            drop(file.into_inner()?);
            fs::rename(&draft, &path)
        };
        if let Err(cause) = attempt() {
            fs::remove_file(&draft).unwrap_or_default();
            return Err(failed(&path)(cause));
        }
        if !name.starts_with(FRAMES) && !self.files.contains(&path) {
            self.files.push(path.clone());
        }
        Ok(path)
    }

    pub fn into_files(self) -> Vec<PathBuf> {
        self.files
    }
}

pub(super) fn failed(file: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Write {
        file: file.to_owned(),
        cause,
    }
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

fn is_frame(name: &str) -> bool {
    let parts = name
        .strip_suffix(".vtu")
        .and_then(|stem| stem.split_once('_'));
    parts.is_some_and(|(part, row)| PARTS.contains(&part) && row.parse::<usize>().is_ok())
}

fn heading(text: &str) -> String {
    let mut hasher = FnvHasher::default();
    hasher.write(text.as_bytes());
    format!("{HEADING}{:016x}", hasher.finish())
}

fn is_as_written(case: &Path) -> bool {
    let text = read_short(case, LONGEST_CASE).unwrap_or_default();
    text.split_once('\n')
        .is_some_and(|(first, rest)| first == heading(rest))
}

fn read_short(file: &Path, limit: u64) -> Option<String> {
    let found = file.metadata().ok()?;
    (found.is_file() && found.len() <= limit).then(|| fs::read_to_string(file).ok())?
}

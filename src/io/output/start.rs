//! Decides from what a folder holds whether a run may go there, and where it starts.

use std::fmt;

use super::{Output, Written, history};
use crate::disk;
use crate::error::CheckpointError::{Damaged, NotACheckpoint, OtherCase};
use crate::io::checkpoint::{Found, Identity};
use crate::io::results::{
    CHECKPOINT, EarlierResults, HISTORY, LOCK_FILE, LONGEST_CASE, SUMMARY, needs_force,
};
use crate::io::{Case, Error, Result};

/// Follows the fingerprint in the lock file, once every result of a run that has ended is there.
pub(super) const FINISHED: &str = "\nfinished";
/// More than a fingerprint and that word take, in bytes.
pub(super) const LONGEST_MARK: u64 = 64;

/// Where a run would start in its folder, from [`Output::find_start`]. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Start {
    /// The steps that it need not take again: 0 if it starts afresh.
    pub steps: usize,
    /// Whether it has finished already, so that nothing is left to do.
    pub is_finished: bool,
    /// Why a checkpoint that is in the folder will not be used. Empty as a rule.
    pub warnings: Vec<String>,
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.steps {
            _ if self.is_finished => f.write_str("The run has finished already: its results stay."),
            0 => f.write_str("There is no checkpoint to go on from: the run starts afresh."),
            steps => write!(
                f,
                "The run goes on from its checkpoint, after step {steps}."
            ),
        }
    }
}

/// A case, and the folder to which it is to go.
pub(super) struct Claimant<'a> {
    pub output: &'a Output,
    pub case: &'a Case,
    pub identity: Identity<'a>,
    pub fingerprint: String,
}

/// What a folder holds, if the case may go there.
pub(super) struct Survey<'a> {
    pub earlier: EarlierResults<'a>,
    /// One of this case, whether or not the run is to go on from it.
    pub checkpoint: Option<Found>,
    /// The results, if the run is to be resumed and has finished.
    pub finished: Option<Written>,
    pub warnings: Vec<String>,
}

impl<'a> Claimant<'a> {
    pub fn new(output: &'a Output, case: &'a Case) -> Result<Self> {
        Ok(Self {
            output,
            case,
            identity: Identity::new(case, |key, file| case.digest(key, file))?,
            fingerprint: case.fingerprint()?,
        })
    }

    /// Looks at the folder without locking it.
    pub fn glance(&self) -> Result<Survey<'a>> {
        let lock_file = self.output.folder.join(LOCK_FILE);
        self.survey(|| Ok(disk::read(&lock_file, LONGEST_MARK)?.unwrap_or_default()))
    }

    /// `mark` reads the text of the lock file.
    pub fn survey(&self, mark: impl FnOnce() -> Result<String>) -> Result<Survey<'a>> {
        let (folder, force, resume) = (&self.output.folder, self.output.force, self.output.resume);
        let mut survey = Survey {
            earlier: EarlierResults::find(folder, self.case)?,
            checkpoint: None,
            finished: None,
            warnings: Vec::new(),
        };
        if survey.earlier.holds_sweep {
            let refusal = || needs_force(folder, "it holds a sweep");
            return force.then_some(survey).ok_or_else(refusal);
        }
        let mark = mark()?;
        let after_fingerprint = mark.strip_prefix(&self.fingerprint);
        if resume && after_fingerprint == Some(FINISHED) {
            survey.finished = self.results(&survey.earlier)?;
            if survey.finished.is_some() {
                return Ok(survey);
            }
        }
        let is_own = after_fingerprint.is_some();
        match Found::at(&folder.join(CHECKPOINT), &self.identity) {
            // It proves the case, even where another machine would give another fingerprint.
            Ok(Some(found)) => survey.checkpoint = Some(found),
            Ok(None) if force || is_own || (resume && self.is_bare(&survey.earlier)?) => {}
            Ok(None) => survey.earlier.require_none()?,
            Err(Error::Checkpoint { file, fault }) => match fault {
                OtherCase { .. } if force && !resume => {}
                _ if force
                    || (is_own && !resume && matches!(fault, Damaged { .. } | NotACheckpoint)) =>
                {
                    (survey.warnings).push(format!("{} {fault}; it is discarded", file.display()));
                }
                _ => return Err(Error::Checkpoint { file, fault }),
            },
            Err(error) => return Err(error),
        }
        Ok(survey)
    }

    /// `None` if someone has removed or spoilt the main ones.
    fn results(&self, earlier: &EarlierResults<'_>) -> Result<Option<Written>> {
        let (folder, files) = (&self.output.folder, earlier.main_files());
        let text = disk::read(&folder.join(SUMMARY), LONGEST_CASE)?.unwrap_or_default();
        let summary = serde_json::from_str(&text).ok();
        let summary = summary.filter(|_| files.contains(&folder.join(HISTORY)));
        Ok(summary.map(|summary| Written { summary, files }))
    }

    /// Whether all there is, is a history with no row. A run that is killed before it has marked
    /// the folder leaves that.
    fn is_bare(&self, earlier: &EarlierResults<'_>) -> Result<bool> {
        let file = self.output.folder.join(HISTORY);
        let heading = history::heading(self.case.creeps());
        let text = disk::read(&file, heading.len() as u64 + 1)?;
        Ok(earlier.holds_only(&file) && text.is_some_and(|text| heading.starts_with(&text)))
    }
}

impl Survey<'_> {
    pub fn into_start(mut self, output: &Output) -> Start {
        let mut steps = self.checkpoint.map_or(0, |found| found.steps);
        if steps > 0 && !output.resume {
            self.warnings.push(format!(
                "{} has this run after step {steps}, but without --resume it starts afresh; the \
                 checkpoint stays until the run has passed it",
                output.folder.join(CHECKPOINT).display()
            ));
            steps = 0;
        }
        Start {
            steps: self.finished.as_ref().map_or(steps, |it| it.summary.steps),
            is_finished: self.finished.is_some(),
            warnings: self.warnings,
        }
    }
}

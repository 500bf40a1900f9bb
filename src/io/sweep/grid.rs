//! The combinations of a `[sweep]` table, and their numbers.

use crate::io::case::{Key, SweptKey, Value};
use crate::io::{Case, Error, Result};

/// Runs count from 1. The seed changes fastest, and then the keys from the last to the first. So
/// the runs that differ only in their seed follow each other, and make a group.
///
/// Stored runs are known by these numbers, so the order is part of format 1.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub whole: Case,
    /// Without the `[sweep]` table, which may be long, since each run makes a copy.
    base: Case,
    /// By axis: the number of runs after which it takes its next value.
    strides: Vec<usize>,
    /// The number of runs in a group.
    pub seeds: usize,
}

impl Grid {
    /// Refuses a case that has no sweep, or whose keys contradict each other in every run.
    pub fn new(case: &Case) -> Result<Self> {
        if case.sweep().is_empty() {
            let reason = "is missing or empty: `mushnet example sweep` shows one";
            return Err(Error::setting("the [sweep] table", reason));
        }
        let grid = Self::unchecked(case.clone());
        if grid.groups().all(|run| grid.case(run).check().is_err()) {
            grid.case(1).check()?;
        }
        Ok(grid)
    }

    pub fn unchecked(whole: Case) -> Self {
        let axes = whole.sweep();
        let seed = axes.iter().find(|axis| axis.key == Key::Seed);
        let seeds = seed.map_or(1, |axis| axis.values.len());
        let (mut strides, mut stride) = (vec![1; axes.len()], seeds);
        for (index, axis) in axes.iter().enumerate().rev() {
            if axis.key != Key::Seed {
                strides[index] = stride;
                stride *= axis.values.len();
            }
        }
        Self {
            base: whole.clone().without_sweep(),
            whole,
            strides,
            seeds,
        }
    }

    pub fn runs(&self) -> usize {
        self.whole.combinations()
    }

    /// In the order of the file.
    pub fn axes(&self) -> &[SweptKey] {
        self.whole.sweep()
    }

    /// The first run of each group.
    pub fn groups(&self) -> impl Iterator<Item = usize> + use<> {
        (1..=self.runs()).step_by(self.seeds)
    }

    /// Each axis with its value in a run.
    pub fn values(&self, run: usize) -> impl Iterator<Item = (&SweptKey, &Value)> {
        let axes = self.axes().iter().zip(&self.strides);
        axes.map(move |(axis, stride)| (axis, &axis.values[(run - 1) / stride % axis.values.len()]))
    }

    /// The values that the runs of a group share.
    pub fn settings(&self, run: usize) -> impl Iterator<Item = (&SweptKey, &Value)> {
        self.values(run).filter(|(axis, _)| axis.key != Key::Seed)
    }

    pub fn case(&self, run: usize) -> Case {
        let state = |case: Case, (axis, value): (&SweptKey, &Value)| {
            case.with_value(axis.key, value.clone(), Some(axis.line))
        };
        let case = self.values(run).fold(self.base.clone(), state);
        let has_both = |axis: &SweptKey| axis.key == Key::Dimensions && axis.values.len() > 1;
        match self.axes().iter().any(has_both) {
            true => case.without_keys_of_other_dimensions(),
            false => case,
        }
    }

    /// Of lines that were mended, and of keys that have no effect in any run.
    pub fn warnings(&self) -> Vec<String> {
        let first = self.case(1);
        let has_no_effect = |key| self.groups().all(|run| self.case(run).get(key).is_none());
        let mut warnings = first.warnings_where(has_no_effect);
        for axis in self.axes().iter().filter(|axis| axis.key.is_output()) {
            let reason = "changes no result, so sweeping it only repeats the runs";
            warnings.push(first.refuse(axis.key, reason).to_string());
        }
        warnings
    }
}

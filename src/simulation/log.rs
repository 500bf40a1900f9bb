//! The rows of a run, and what follows from them: the peak, the loss of feeding, the warnings.

use super::state::State;
use super::step::SolvedStep;
use super::{Assumption, Record, Warning, validity};
use crate::dimension::Space;
use crate::mush::MushIn;

/// A peak is known if the stress between the rows passes it by no more than this share.
const PEAK: f64 = 0.05;
/// Stresses that differ by less than this share are the same, as those of creep are.
const SAME: f64 = 1e-7;
/// A sample that stiffens and then softens by this factor has collapsed.
const COLLAPSE: f64 = 30.0;

#[derive(Debug)]
pub(super) struct Log {
    pub rows: Vec<Record>,
    pub warnings: Vec<Warning>,
    cooling: bool,
    /// The first row with the largest size of stress.
    peak: usize,
    /// The largest size of the stress between two rows, Pa, and the row after it.
    spike: (f64, usize),
    /// The largest size of the strain rate, 1/s.
    pub peak_rate: f64,
    /// The first and the largest resistance of the sample to strain.
    resistances: Option<[f64; 2]>,
    /// The first row in which some shrinkage cannot be fed.
    pub unfed_from: Option<usize>,
}

impl Log {
    pub fn new(mush: &MushIn<impl Space>, cooling: bool) -> Self {
        Self {
            rows: Vec::new(),
            warnings: validity::of_sample(mush),
            cooling,
            peak: 0,
            spike: (0.0, 0),
            peak_rate: 0.0,
            resistances: None,
            unfed_from: None,
        }
    }

    pub fn add_start(&mut self, state: &State<impl Space>) {
        self.add(state, Record::new(state, None));
    }

    pub fn add_step(&mut self, step: &SolvedStep<impl Space>) {
        if step.spike.stress > self.spike.0 {
            self.spike = (step.spike.stress, self.rows.len());
        }
        let since = self.rows.last().map(|last| (last, step));
        self.add(&step.end, Record::new(&step.end, since));
        if step.spike.cavitation == f64::MAX && step.end.mush.pores().is_empty() {
            // A pore may have opened in the state that was too stiff to solve.
            self.warn_of_unsure_end();
        }
    }

    fn add(&mut self, state: &State<impl Space>, row: Record) {
        let (index, pores) = (self.rows.len(), self.rows.last().map_or(0, |it| it.pores));
        self.rows.push(row);
        self.peak_rate = self.peak_rate.max(row.strain_rate.abs());
        if row.stress.abs() > self.largest_stress() * (1.0 + SAME) {
            self.peak = index;
        }
        // A small pocket can be cut off and freeze out within one step.
        if state.is_unfed() || row.porosity > 0.0 {
            self.unfed_from.get_or_insert(index);
        }
        for (assumption, value) in validity::of_row(state, &row, pores) {
            self.warn(index, assumption, value);
        }
        if self.has_collapsed(state) {
            self.warn_of_unsure_end();
        }
        // A later row may yet pass the spike, or open a pore in a film.
        self.warnings.retain(|warning| match warning.assumption {
            Assumption::ConvergedPeak => false,
            Assumption::NoPoreInPipes => row.pores == 0,
            _ => true,
        });
        if self.peak().is_none() {
            self.warn(self.spike.1, Assumption::ConvergedPeak, self.spike.0);
        }
    }

    /// Whether the sample has all but locked, and then given way. Nanometres decide which of its
    /// films weld then and which slide off, and so all that follows.
    fn has_collapsed(&mut self, state: &State<impl Space>) -> bool {
        let Some(resistance) = state.resistance().filter(|_| state.strain != 0.0) else {
            return false;
        };
        let [first, largest] = self.resistances.get_or_insert([resistance; 2]);
        *largest = largest.max(resistance);
        *largest > COLLAPSE * first.max(resistance)
    }

    /// Warns that what follows the last row may change with the steps.
    pub fn warn_of_unsure_end(&mut self) {
        let stress = self.rows.last().map_or(0.0, |row| row.stress);
        let last = self.rows.len().saturating_sub(1);
        self.warn(last, Assumption::ConvergedEnd, stress);
    }

    /// Keeps the first warning of each kind.
    fn warn(&mut self, row: usize, assumption: Assumption, value: f64) {
        if self.warnings.iter().all(|it| it.assumption != assumption) {
            self.warnings.push(match self.rows.get(row) {
                Some(row) => Warning::at(row, self.cooling, assumption, value),
                None => Warning::of_sample(assumption, value),
            });
        }
    }

    /// The largest size of the stress in any row, Pa.
    pub fn largest_stress(&self) -> f64 {
        self.rows.get(self.peak).map_or(0.0, |row| row.stress.abs())
    }

    pub fn peak(&self) -> Option<&Record> {
        let known = self.spike.0 <= self.largest_stress() * (1.0 + PEAK);
        self.rows.get(self.peak).filter(|_| known)
    }
}

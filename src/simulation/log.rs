//! The rows of a run, and what follows from them: the peak, the loss of feeding, the warnings.

use super::state::State;
use super::step::SolvedStep;
use super::{Assumption, Record, Warning, validity};
use crate::dimension::Space;
use crate::mush::MushIn;
use crate::stored::stored;

/// A peak is known if the stress between the rows passes it by no more than this share.
const PEAK: f64 = 0.05;
/// Stresses that differ by less than this share are the same, as those of creep are.
const SAME: f64 = 1e-7;
/// A sample that stiffens and then softens by this factor has collapsed.
const COLLAPSE: f64 = 30.0;
/// A torn sample bears less than this share of its peak.
pub(super) const TORN: f64 = 0.05;
/// The cap on the viscosity of creeping grains may take this share of the power.
const CAPPED: f64 = 0.02;

#[derive(Debug)]
pub(super) struct Log {
    pub rows: Vec<Record>,
    /// The last row, at the end of its step.
    pub latest: Option<Record>,
    pub warnings: Vec<Warning>,
    cooling: bool,
    /// The first row with the largest size of stress.
    peak: usize,
    /// The first row that may be the peak.
    first_borne: usize,
    /// The strain up to which the sample has borne more than a torn one does.
    pub last_loaded: f64,
    /// The largest size of the stress between two rows, Pa, and the row after it.
    spike: (f64, usize),
    /// The largest size of the strain rate, 1/s.
    pub peak_rate: f64,
    /// The largest stress per strain rate, Pa s.
    pub stiffest: f64,
    /// What the cap on the viscosity has dissipated, and all that has been dissipated, J.
    losses: [f64; 2],
    /// Its share of the power at the peak.
    capped_at_peak: f64,
    /// The first and the largest resistance of the sample to strain.
    resistances: Option<[f64; 2]>,
    /// The first row in which some shrinkage cannot be fed.
    pub unfed_from: Option<usize>,
}

stored!(Log {
    rows: Vec<Record>,
    latest: Option<Record>,
    warnings: Vec<Warning>,
    cooling: bool,
    peak: usize,
    first_borne: usize,
    last_loaded: f64,
    spike: (f64, usize),
    peak_rate: f64,
    stiffest: f64,
    losses: [f64; 2],
    capped_at_peak: f64,
    resistances: Option<[f64; 2]>,
    unfed_from: Option<usize>,
});

impl Log {
    pub fn new(mush: &MushIn<impl Space>, cooling: bool) -> Self {
        Self {
            rows: Vec::new(),
            warnings: validity::of_sample(mush),
            cooling,
            latest: None,
            peak: 0,
            first_borne: 0,
            last_loaded: 0.0,
            spike: (0.0, 0),
            peak_rate: 0.0,
            stiffest: 0.0,
            losses: [0.0, f64::MIN_POSITIVE],
            capped_at_peak: 0.0,
            resistances: None,
            unfed_from: None,
        }
    }

    /// Whether a log that has been read is one that a run could have made.
    pub fn names_own_rows(&self) -> bool {
        self.latest.is_none() == self.rows.is_empty()
            && self.unfed_from.is_none_or(|row| row < self.rows.len())
    }

    /// Adds the first row, and records its pores in the state.
    pub fn add_start(&mut self, state: &mut State<impl Space>) {
        let row = Record::new(state, None);
        // Pores relieve this stress at once, so the sample never bears it.
        self.first_borne = usize::from(state.mush.pores_grow() && state.cavitation > 1.0);
        self.add(state, row, row);
        if self.first_borne > 0 {
            self.warn(0, Assumption::NoCavitationAtStart, state.cavitation);
        }
    }

    /// The same for the row of a step.
    pub fn add_step(&mut self, step: &mut SolvedStep<impl Space>) {
        if step.spike.stress > self.spike.0 {
            self.spike = (step.spike.stress, self.rows.len());
        }
        let end = Record::new(&step.end, self.latest.as_ref().map(|last| (last, &*step)));
        let start = self.latest.filter(|_| step.end.mush.creeps());
        self.add(
            &mut step.end,
            start.map_or(end, |start| end.halfway_from(&start)),
            end,
        );
        if step.spike.cavitation == f64::MAX && step.end.mush.pores().is_empty() {
            // A pore may have opened in the state that was too stiff to solve.
            self.warn_of_unsure_end();
        }
    }

    /// Moves the last row of a run to the end of its step.
    pub fn close(&mut self) {
        if let Some((row, latest)) = self.rows.last_mut().zip(self.latest) {
            *row = latest;
        }
    }

    /// `end` is `row` at the end of its step.
    fn add(&mut self, state: &mut State<impl Space>, mut row: Record, end: Record) {
        let (index, pores) = (self.rows.len(), self.rows.last().map_or(0, |it| it.pores));
        let capped = state
            .solution
            .deformation()
            .map_or(0.0, |it| it.capped_share);
        let lost = row.dissipation.total() * (end.time - self.latest.map_or(0.0, |it| it.time));
        self.losses = [self.losses[0] + capped * lost, self.losses[1] + lost];
        state.open_pores(&row);
        row.pores = state.mush.pores().len();
        self.latest = Some(Record {
            pores: row.pores,
            ..end
        });
        self.rows.push(row);
        self.peak_rate = self.peak_rate.max(row.strain_rate.abs());
        if row.strain_rate > 0.0 {
            self.stiffest = self.stiffest.max(row.stress / row.strain_rate);
        }
        if index <= self.first_borne || row.stress.abs() > self.largest_stress() * (1.0 + SAME) {
            (self.peak, self.capped_at_peak) = (index, capped);
        }
        if row.stress.abs() >= TORN * self.largest_stress() {
            self.last_loaded = end.strain;
        }
        // A small pocket can be cut off and freeze out within one step.
        if self.cooling && (state.is_unfed() || row.porosity > 0.0) {
            self.unfed_from.get_or_insert(index);
        }
        for (assumption, value) in validity::of_row(state, &row, pores, self.peak == index) {
            self.warn(index, assumption, value);
        }
        if self.has_collapsed(state) {
            self.warn_of_unsure_end();
        }
        // A later row may yet pass the spike, or open a pore in a film, or outweigh the cap.
        self.warnings.retain(|warning| match warning.assumption {
            Assumption::ConvergedPeak | Assumption::ResolvedCreep => false,
            Assumption::NoPoreInPipes => row.pores == 0,
            _ => true,
        });
        let capped = self.capped_at_peak.max(self.losses[0] / self.losses[1]);
        if capped > CAPPED {
            self.warn(index, Assumption::ResolvedCreep, capped);
        }
        if let Some((stress, row)) = self.unresolved_spike() {
            self.warn(row, Assumption::ConvergedPeak, stress);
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

    /// The row with the largest stress that the sample has borne, converged or not.
    pub fn highest_row(&self) -> Option<&Record> {
        (self.rows.get(self.peak)).filter(|_| self.peak >= self.first_borne)
    }

    /// The same, if it has converged.
    pub fn peak(&self) -> Option<&Record> {
        self.highest_row()
            .filter(|_| self.unresolved_spike().is_none())
    }

    /// The size of a stress, Pa, that leaves the peak to depend on the steps, and its row.
    fn unresolved_spike(&self) -> Option<(f64, usize)> {
        let largest = self.largest_stress();
        if self.spike.0 > largest * (1.0 + PEAK) {
            return Some(self.spike);
        }
        // A row of creeping grains, which has a `work`, is the mean of its step. As films freeze
        // shut, one row alone can hold a spike, whose height is then set by the step's length.
        let [before, row, after] = self.rows.get(self.peak.checked_sub(1)?..)?.first_chunk()?;
        let beside = before.stress.abs().max(after.stress.abs());
        let stands_alone = self.cooling && row.work.is_some() && largest > beside * (1.0 + PEAK);
        stands_alone.then_some((largest, self.peak))
    }
}

//! Chooses the rows of a run that become frames.

use crate::view::RunView;

/// Hands out a bounded number of frames as the run advances, without knowing how many rows it
/// will have. Frames that sparse rows leave unused go to dense rows later.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    most: usize,
    taken: usize,
    /// The length of the history at the last frame.
    rows: Option<usize>,
}

impl Pace {
    /// The first and the last state are always frames, so `most` counts as at least 2.
    pub fn new(most: usize) -> Self {
        Self {
            most: most.max(2),
            taken: 0,
            rows: None,
        }
    }

    /// Whether the present state becomes a frame.
    pub fn takes(&mut self, run: &dyn RunView, last: bool) -> bool {
        let rows = Some(run.history().len());
        let earned = (run.progress() * (self.most - 1) as f64 + 1e-6) as usize;
        let takes = rows != self.rows && (last || self.taken <= earned.min(self.most - 2));
        if takes {
            (self.taken, self.rows) = (self.taken + 1, rows);
        }
        takes
    }
}

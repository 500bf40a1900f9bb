//! A prepared case and a started one, in any dimension.
//!
//! A reference or a box converts by itself from a known type of sample or run to the view.

use super::{Case, Key, Summary, Value};
use crate::io::{Reading, Result};
use crate::view::{RunView, SampleView};

/// By default all frames together hold at most this many grains.
const FRAME_GRAINS: usize = 2_000_000;
const FRAMES: usize = 100;

/// A case whose files are read and whose sample is frozen to its starting state.
#[derive(Clone, Debug)]
pub(crate) struct Prepared<S: ?Sized = dyn SampleView> {
    /// With the defaults that depend on the sample filled in.
    pub case: Case,
    pub readings: Vec<Reading<()>>,
    pub warnings: Vec<String>,
    pub sample: S,
}

impl<S: SampleView> Prepared<S> {
    /// Checks the case against its sample. `defaults` are those of keys that only this type of
    /// sample has.
    pub(super) fn new(
        case: &Case,
        sample: S,
        readings: Vec<Reading<()>>,
        defaults: impl IntoIterator<Item = (Key, Value)>,
    ) -> Result<Self> {
        let (sizes, path) = (sample.sizes(), sample.freezing_path());
        case.check_history(path)?;
        if let Some(last) = case.number(Key::FinalFraction) {
            path.time_at(last)
                .map_err(|error| case.attribute_to_key(error))?;
        }

        let mut warnings = case.warnings();
        if !case.sweep.is_empty() {
            warnings.push(
                "the [sweep] table has no effect on a single run: use `mushnet sweep`".into(),
            );
        }
        warnings.extend(readings.iter().flat_map(Reading::named_warnings));
        let mut case = case.clone().without_sweep();
        let frames = (FRAME_GRAINS / sizes.grains.max(1)).clamp(2, FRAMES);
        for (key, value) in defaults.into_iter().chain([
            (Key::Frames, Value::Integer(frames as u64)),
            (Key::Periodic, Value::Flag(sizes.is_periodic)),
        ]) {
            case.given.entry(key).or_insert((value, None));
        }
        Ok(Self {
            case,
            readings,
            warnings,
            sample,
        })
    }
}

/// A case whose starting state is solved.
#[derive(Debug)]
pub(crate) struct Started<R: ?Sized = dyn RunView> {
    /// What is known before the test.
    pub initial: Summary,
    pub run: R,
}

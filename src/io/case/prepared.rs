//! A prepared case and a started one, in any dimension.
//!
//! A reference or a box converts by itself from a known type of sample or run to the view.

use super::{Case, Key, Summary, Test, Value};
use crate::io::{Reading, Result};
use crate::view::{RunView, SampleView};

/// By default there are at most so many frames, and together they hold at most so many grains: in
/// the plane, and in space, where a grain takes over ten times the bytes.
const FRAMES: [usize; 2] = [100, 11];
const FRAME_GRAINS: [usize; 2] = [2_000_000, 50_000];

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
        if sizes.is_periodic && sizes.sides.len() == 3 && case.test() == Test::Biaxial {
            warnings.push(
                "the stress of a periodic cell is σxx − (σyy + σzz) / 2, which leaves out the mean \
                 stress: the test \"homogenize\" gives that too"
                    .into(),
            );
        }
        warnings.extend(readings.iter().flat_map(Reading::named_warnings));
        let mut case = case.clone().without_sweep();
        let space = usize::from(sizes.sides.len() == 3);
        let frames = (FRAME_GRAINS[space] / sizes.grains.max(1)).clamp(2, FRAMES[space]);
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

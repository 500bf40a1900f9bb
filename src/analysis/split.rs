//! Where a sealed sample starts to differ from a fed one.

use crate::simulation::Record;

/// The sealed stress over the fed one, at the split.
const SPLIT_RATIO: f64 = 1.5;

/// The strain at which the stress of a sealed run first reaches 1.5 times that of a fed run of
/// the same sample. From there on, the liquid inside can no longer make up for the strain.
///
/// The two histories need not share their steps: each is interpolated linearly. Strain and stress
/// count by their size, so compression gives a positive result too. `None` if the curves do not
/// split within the strain that both runs reached, or if a history is empty.
///
/// ```
/// use mushnet::{analysis::split_strain, prelude::*};
///
/// let mush = Mush::builder(RandomGrains::new(60, 100e-6)).solid_fraction(0.96).build()?;
/// let run = |feeding| {
///     let test = StandardTest::tension(4e-3).with_feeding(feeding);
///     Simulation::builder(mush.clone()).boundary(test).until_strain(0.02).run()
/// };
/// let (fed, sealed) = (run(Feeding::Ideal)?, run(Feeding::None)?);
/// assert!(split_strain(fed.history(), sealed.history()).is_some());
/// # Ok::<(), Error>(())
/// ```
pub fn split_strain(fed: &[Record], sealed: &[Record]) -> Option<f64> {
    let mut strains: Vec<f64> = (fed.iter().chain(sealed))
        .map(|row| row.strain.abs())
        .collect();
    strains.sort_by(f64::total_cmp);
    let mut below: Option<(f64, f64)> = None;
    for strain in strains {
        let (Some(fed), Some(sealed)) = (stress_at(fed, strain), stress_at(sealed, strain)) else {
            continue;
        };
        let excess = sealed - SPLIT_RATIO * fed;
        if excess >= 0.0 && sealed > 0.0 {
            return Some(match below {
                Some((last, shortfall)) if shortfall > 0.0 => {
                    last + (strain - last) * shortfall / (shortfall + excess)
                }
                Some((last, _)) => last,
                None => strain,
            });
        }
        below = Some((strain, -excess));
    }
    None
}

/// The size of the stress at a size of strain, if the history covers it.
fn stress_at(history: &[Record], strain: f64) -> Option<f64> {
    let point = |row: &Record| (row.strain.abs(), row.stress.abs());
    let next = history.partition_point(|row| row.strain.abs() < strain);
    let (to, high) = point(history.get(next)?);
    if to == strain {
        return Some(high);
    }
    let (from, low) = point(&history[next.checked_sub(1)?]);
    Some(low + (high - low) * (strain - from) / (to - from))
}

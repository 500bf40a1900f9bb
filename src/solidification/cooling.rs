//! The temperature at each place in the sample, with a pause for each isothermal reaction.
//!
//! A place is known by its offset: how much hotter it is than the centre, in K.

use super::schedule::Schedule;

/// A pause in cooling while solid forms at one temperature.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrest {
    /// In K.
    pub temperature: f64,
    /// In s.
    pub duration: f64,
}

/// The state of cooling at one place and time.
#[derive(Clone, Copy, Debug)]
pub(super) struct LocalState {
    /// The time in the schedule, in s. It stands still during an arrest.
    pub time: f64,
    pub temperature: f64,
    /// How many arrests are over.
    pub arrests_finished: usize,
    /// The fraction of the next arrest that is over.
    pub progress: f64,
}

/// The schedule of the centre, and the arrests that each place adds to it.
#[derive(Clone, Debug)]
pub(super) struct LocalCooling {
    pub schedule: Schedule,
    /// Hottest first.
    pub arrests: Vec<Arrest>,
}

impl LocalCooling {
    /// For each arrest that a place reaches, in s: its time in the schedule, and its start and end
    /// counting the earlier arrests.
    pub fn arrest_times(&self, offset: f64) -> impl Iterator<Item = (f64, f64, f64)> {
        let mut delay = 0.0;
        self.arrests.iter().map_while(move |arrest| {
            let arrival = self.schedule.arrival(arrest.temperature - offset)?;
            let start = arrival + delay;
            delay += arrest.duration;
            // An arrest shorter than round-off must still end after it starts.
            Some((arrival, start, (arrival + delay).max(start.next_up())))
        })
    }

    pub fn state_at(&self, offset: f64, time: f64) -> LocalState {
        let (mut arrests_finished, mut delay) = (0, 0.0);
        for (arrival, start, end) in self.arrest_times(offset).take_while(|pause| pause.1 < time) {
            let arrest = self.arrests[arrests_finished];
            if time < end {
                return LocalState {
                    time: arrival,
                    temperature: arrest.temperature,
                    arrests_finished,
                    progress: (time - start) / (end - start),
                };
            }
            arrests_finished += 1;
            delay += arrest.duration;
        }
        LocalState {
            time: time - delay,
            temperature: self.schedule.temperature(time - delay) + offset,
            arrests_finished,
            progress: 0.0,
        }
    }

    /// Adds to a time of the schedule the arrests that a place has had by then, including any that
    /// starts at that time.
    pub fn time_with_arrests(&self, offset: f64, time: f64) -> f64 {
        let last = self
            .arrest_times(offset)
            .take_while(|pause| pause.0 <= time)
            .last();
        last.map_or(time, |(arrival, _, end)| end + (time - arrival))
    }
}

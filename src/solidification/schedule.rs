//! A piecewise-linear temperature against time.

use super::lerp;

/// How many bands of temperature make up a mean cooling rate.
const BANDS: u32 = 32;

/// A time in s and a temperature in K.
pub(super) type Knot = (f64, f64);

/// The cooling rate from one knot to a later one, in K/s.
pub(super) fn rate(from: Knot, to: Knot) -> f64 {
    (from.1 - to.1) / (to.0 - from.0)
}

/// Whether the cooling rate changes so much that a time step must not straddle the change.
pub(super) fn is_kink(before: f64, after: f64) -> bool {
    before.max(after) > 1.25 * before.min(after)
}

/// At least two knots, in order of time, whose temperature never rises and falls somewhere.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    knots: Vec<Knot>,
}

impl Schedule {
    pub fn new(knots: Vec<Knot>) -> Self {
        Self { knots }
    }

    /// Prolongs the first cooling rate into the past, up to `temperature`.
    pub fn extended_back_to(mut self, temperature: f64) -> Self {
        let (start, first) = self.knots[0];
        if first < temperature {
            let time = start - (temperature - first) / self.first_rate();
            self.knots
                .insert(0, (time.min(start.next_down()), temperature));
        }
        self
    }

    fn first_rate(&self) -> f64 {
        let rates = self.knots.windows(2).map(|pair| rate(pair[0], pair[1]));
        rates
            .into_iter()
            .find(|&rate| rate > 0.0)
            .unwrap_or(f64::MIN_POSITIVE)
    }

    pub fn last(&self) -> Knot {
        self.knots[self.knots.len() - 1]
    }

    /// The temperature at a time. It is constant beyond either end.
    pub fn temperature(&self, time: f64) -> f64 {
        let next = self.knots.partition_point(|knot| knot.0 <= time);
        let from = self.knots[next.saturating_sub(1)];
        match self.knots.get(next) {
            Some(to) if next > 0 => lerp(from.1, to.1, (time - from.0) / (to.0 - from.0)).max(to.1),
            _ => from.1,
        }
    }

    /// When the temperature first falls to this value, if it does.
    pub fn arrival(&self, temperature: f64) -> Option<f64> {
        let next = self.knots.partition_point(|knot| knot.1 > temperature);
        let to = *self.knots.get(next)?;
        let Some(from) = self.knots[..next].last() else {
            return Some(to.0);
        };
        Some(lerp(from.0, to.0, (from.1 - temperature) / (from.1 - to.1)))
    }

    /// When the temperature first falls to this value, or else when the schedule ends.
    pub fn arrival_or_end(&self, temperature: f64) -> f64 {
        self.arrival(temperature).unwrap_or(self.last().0)
    }

    /// The cooling rate in K/s, averaged over temperature from `hot` to `cold`, so holds barely
    /// count. It is measured across bands of temperature, so the steps of a rounded log do not
    /// count either.
    pub fn mean_rate(&self, hot: f64, cold: f64) -> f64 {
        let cold = cold.max(self.last().1);
        let knot = |band: u32| {
            let temperature = lerp(hot, cold, f64::from(band) / f64::from(BANDS)).max(cold);
            (self.arrival_or_end(temperature), temperature)
        };
        let sum: f64 = (0..BANDS)
            .map(|band| rate(knot(band), knot(band + 1)))
            .sum();
        if sum.is_normal() {
            sum / f64::from(BANDS)
        } else {
            self.first_rate()
        }
    }

    /// The times of the kinks between `start` and `end`: the largest `count`, in no order.
    pub fn kinks(&self, start: f64, end: f64, count: usize) -> Vec<f64> {
        let mut kinks = Vec::new();
        for knots in self.knots.windows(3) {
            let (before, after) = (rate(knots[0], knots[1]), rate(knots[1], knots[2]));
            if start < knots[1].0 && knots[1].0 < end && is_kink(before, after) {
                kinks.push((knots[1].0, (before - after).abs()));
            }
        }
        kinks.sort_by(|a, b| b.1.total_cmp(&a.1));
        kinks.iter().take(count).map(|kink| kink.0).collect()
    }

    /// The part from `hot` to `cold`, with time counted from its start. Knots within
    /// `tolerance(temperature)` of a straight line are left out, so the cost of a log depends on
    /// its shape and not on its number of readings.
    pub fn thinned_between(
        &self,
        hot: f64,
        cold: f64,
        tolerance: impl Fn(f64) -> f64,
    ) -> Vec<Knot> {
        let (start, end) = (self.arrival_or_end(hot), self.arrival_or_end(cold));
        let inner = self
            .knots
            .iter()
            .filter(|knot| start < knot.0 && knot.0 < end);
        let last = (end > start).then(|| (end, self.temperature(end)));
        let (mut anchor, mut previous) = ((start, hot), (start, hot));
        let mut kept = vec![(0.0, hot)];
        // The rates from the anchor that pass close to every knot since.
        let mut allowed_rates = 0.0..=f64::INFINITY;
        for knot in inner.copied().chain(last) {
            if previous != anchor && !allowed_rates.contains(&rate(anchor, knot)) {
                anchor = previous;
                kept.push((anchor.0 - start, anchor.1));
                allowed_rates = 0.0..=f64::INFINITY;
            }
            let (direct, slack) = (rate(anchor, knot), tolerance(knot.1) / (knot.0 - anchor.0));
            allowed_rates =
                allowed_rates.start().max(direct - slack)..=allowed_rates.end().min(direct + slack);
            previous = knot;
        }
        kept.extend(last.map(|knot| (knot.0 - start, knot.1)));
        kept
    }
}

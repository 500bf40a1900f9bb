//! A number that may change in time.

use std::fmt;
use std::sync::Arc;

/// A number, or a function of time. An `f64` converts into one.
#[derive(Clone)]
pub struct Value(Arc<dyn Fn(f64) -> f64 + Send + Sync>);

impl Value {
    /// A function of the time, in s from the start of the run.
    pub fn of_time(function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(function))
    }

    /// The value at a time, in s.
    pub fn at(&self, time: f64) -> f64 {
        (self.0)(time)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::of_time(move |_| value)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Value").finish_non_exhaustive()
    }
}

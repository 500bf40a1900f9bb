//! Looks for the smallest input that breaks a law.

use std::any::Any;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::Error;
use crate::dimension::Space;
use crate::mush::{Mush, MushIn, three_d};

/// The most shrinking steps, which bounds the time that a failing check takes.
const MAX_SHRINKS: usize = 400;

/// A law that a plug-in breaks, and the smallest input found that shows it.
///
/// `Debug` prints the message too, so `unwrap` and `?` in a test read well.
#[derive(Clone)]
pub struct Violation(Box<Details>);

#[derive(Clone)]
struct Details {
    law: String,
    error: Option<Error>,
    input: String,
    mush: Option<Sample>,
}

/// A mush of either dimension.
type Sample = Arc<dyn Any + Send + Sync>;

/// An input in words, with its sample.
pub(super) fn with_sample<S: Space>(words: String, mush: MushIn<S>) -> (String, Option<Sample>) {
    (words, Some(Arc::new(mush)))
}

impl Violation {
    /// The law that is broken, and what to fix.
    pub fn law(&self) -> &str {
        &self.0.law
    }

    /// The smallest input found, in words.
    pub fn input(&self) -> &str {
        &self.0.input
    }

    /// The sample in that input, if there is one and it is plane.
    pub fn mush(&self) -> Option<&Mush> {
        self.0.mush.as_deref()?.downcast_ref()
    }

    /// As [`mush`](Self::mush), for a check [in three dimensions](crate::three_d::testing).
    pub fn mush_3d(&self) -> Option<&three_d::Mush> {
        self.0.mush.as_deref()?.downcast_ref()
    }

    /// The error that an ordinary run would give, if it would notice. This is also the `source`.
    pub fn error(&self) -> Option<&Error> {
        self.0.error.as_ref()
    }

    pub(super) fn new(law: impl Into<String>) -> Self {
        Self(Box::new(Details {
            law: law.into(),
            error: None,
            input: String::new(),
            mush: None,
        }))
    }

    /// For `map_err`: the law, followed by the error that shows it to be broken.
    pub(super) fn of(law: &str) -> impl FnOnce(Error) -> Self {
        move |error| {
            let mut violation = Self::new(format!("{law}, but: {error}"));
            violation.0.error = Some(error);
            violation
        }
    }

    fn of_panic(payload: Box<dyn Any + Send>) -> Self {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied());
        Self::new(format!(
            "a plug-in must return an error and not panic, but it panicked: {}",
            message.unwrap_or("no message")
        ))
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\nsmallest input found: {}", self.law(), self.input())
    }
}

impl fmt::Debug for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Violation {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.error()?)
    }
}

/// Tries `laws` on `cases` inputs, and shrinks the first that fails. `describe` gives the text for
/// an input, and its sample if it has one.
///
/// proptest's own runner would reduce the error to a string, and obey environment variables.
pub(super) fn find_violation<S: Strategy>(
    inputs: S,
    cases: usize,
    describe: impl Fn(S::Value) -> (String, Option<Sample>),
    mut laws: impl FnMut(&S::Value) -> Result<(), Violation>,
) -> Result<(), Violation> {
    let config = Config {
        failure_persistence: None,
        max_local_rejects: 1000,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let mut failure = |input: S::Value| {
        let outcome = catch_unwind(AssertUnwindSafe(|| laws(&input)));
        let violation = outcome.map_or_else(|panic| Some(Violation::of_panic(panic)), Result::err);
        violation.map(|violation| (violation, input))
    };
    for _ in 0..cases {
        let mut tree = inputs.new_tree(&mut runner).map_err(|reason| {
            Violation::new(format!("the strategy must give inputs, but: {reason}"))
        })?;
        let Some(mut smallest) = failure(tree.current()) else {
            continue;
        };
        let mut failed = true;
        for _ in 0..MAX_SHRINKS {
            let moved = if failed {
                tree.simplify()
            } else {
                tree.complicate()
            };
            if !moved {
                break;
            }
            failed = failure(tree.current())
                .map(|next| smallest = next)
                .is_some();
        }
        let (mut violation, input) = smallest;
        (violation.0.input, violation.0.mush) = describe(input);
        return Err(violation);
    }
    Ok(())
}

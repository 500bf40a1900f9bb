//! One part of a sweep's runs.

use std::fmt;
use std::str::FromStr;

use crate::io::error::quoted;
use crate::io::{Error, Result};

/// Part K of N of a sweep: the runs K, K + N, K + 2N and so on. It reads and prints as `K/N`.
///
/// The default, `1/1`, is the whole sweep. Shards of any N can share a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// The part of this number, from 1, among `count` parts.
    ///
    /// # Errors
    ///
    /// The number is 0 or above the count.
    pub fn new(number: usize, count: usize) -> Result<Self> {
        let shard = Self { number, count };
        match (1..=count).contains(&number) {
            true => Ok(shard),
            false => Err(refusal(&shard.to_string())),
        }
    }

    /// Its numbers among the runs from 1 to `all`.
    pub(super) fn runs(self, all: usize) -> impl Iterator<Item = usize> {
        (self.number..=all).step_by(self.count)
    }
}

fn refusal(text: &str) -> Error {
    let reason = "but must be K/N with K from 1 to N, such as 2/8";
    Error::setting("the shard", format!("is {}, {reason}", quoted(text)))
}

impl Default for Shard {
    fn default() -> Self {
        Self {
            number: 1,
            count: 1,
        }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once('/');
        let numbers = parts.and_then(|(k, n)| k.trim().parse().ok().zip(n.trim().parse().ok()));
        let (number, count) = numbers.ok_or_else(|| refusal(text))?;
        Self::new(number, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

//! What the table of keys says of each key.

use super::value::Type;
use super::{Case, Key};
use crate::solidification::Alloy;

/// What holds where a key is left out.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fallback {
    /// This value, as a user would type it.
    Text(&'static str),
    /// A property of the alloy preset.
    Preset(fn(&Alloy) -> f64),
    /// A value that follows from other keys, if there is one.
    Computed(fn(&Case) -> Option<&'static str>),
    /// No value. This example, in TOML, stands for one in the help.
    Unset(&'static str),
}

/// What another key must be for a key to take effect.
#[derive(Clone, Copy, Debug)]
pub(super) enum Condition {
    Is(Key, &'static [&'static str]),
    IsNot(Key, &'static str),
    NamesFile(Key),
    Absent(Key),
    Present(Key),
    /// To state the key for a sample of other dimensions is an error.
    Dimensions(usize),
}

/// A row of the table of keys.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spec {
    pub name: &'static str,
    pub values: Type,
    pub default: Fallback,
    pub scope: &'static [Condition],
    /// The lines of its help, to be wrapped anew. One that starts with `- ` starts a list item.
    pub help: &'static [&'static str],
}

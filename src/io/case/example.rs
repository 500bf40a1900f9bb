//! The built-in cases.

use super::Case;
use super::names::nearest;
use crate::io::error::quoted;
use crate::io::{Error, Result};

/// A commented case file that needs no other file.
///
/// ```
/// use mushnet::io::{Case, Example};
///
/// let case = Case::parse(Example::named("sealed")?.text())?;
/// assert!(case.to_toml().contains("feeding = \"none\""));
/// # Ok::<(), mushnet::io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    name: &'static str,
    text: String,
}

const DEFAULTS_HEADING: &str = "\
# Every key, with its meaning, the values that it takes, and its default if it has one.
# As it stands, this file is the default case: the tension test of Vernède, Dantzig and Rappaz (2009), which
# the comments call the paper. A bare number is in the unit named after \"Takes\"; a string may carry another.
# A key that is commented out shows a default that follows from other keys or that this case does not use.
# If it is marked \"(an example)\", the value is no default, and only shows how to write one.
";

macro_rules! files {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!("examples/", $name, ".toml")).to_owned())),*]
    };
}

impl Example {
    /// Every example. The last, `"defaults"`, explains every key.
    pub fn all() -> Vec<Self> {
        let files = files! {
            "tension" "sealed" "pore" "locking" "paper-method" "compression" "shear" "biaxial"
            "creep" "cooling" "homogenize" "honeycomb" "sweep"
            "tear" "ring-mould" "strength" "copper"
            "tension-3d" "cooling-3d" "homogenize-3d" "lattice-3d" "tear-3d"
        };
        let defaults = format!("{DEFAULTS_HEADING}\n{}", Case::reference());
        let all = files.into_iter().chain([("defaults", defaults)]);
        all.map(|(name, text)| Self { name, text }).collect()
    }

    /// The example of this name, in any letter case.
    ///
    /// # Errors
    ///
    /// There is none. The message gives the nearest name.
    pub fn named(name: &str) -> Result<Self> {
        let all = Self::all();
        let (near, edits) = nearest(name, all.iter().map(Self::name));
        all.into_iter()
            .find(|example| edits == 0 && example.name == near)
            .ok_or_else(|| {
                Error::setting(
                    "the example",
                    format!("{} does not exist: did you mean \"{near}\"?", quoted(name)),
                )
            })
    }

    /// One word, such as `"tension"`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it shows, in one line.
    pub fn description(&self) -> &str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("# ")
    }

    /// The case file.
    pub fn text(&self) -> &str {
        &self.text
    }
}

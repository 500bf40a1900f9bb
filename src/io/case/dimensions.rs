//! Keys and values that belong to the plane alone, or to space alone.

use super::choice::Grains;
use super::spec::Condition;
use super::{Case, Key, Value};
use crate::io::Result;
use crate::io::grains::max_grains;

/// Each word of a key that needs so many dimensions, and what to choose in the others.
const WORDS: &[(Key, &str, usize, &str)] = &[
    (Key::GrainsKind, Grains::Hexagonal.word(), 2, LATTICES),
    (Key::GrainsKind, Grains::Cubic.word(), 3, HONEYCOMB),
    (Key::GrainsKind, Grains::Bcc.word(), 3, HONEYCOMB),
    (Key::GrainsKind, Grains::Fcc.word(), 3, HONEYCOMB),
    (Key::FineWall, "back", 3, "another wall"),
    (Key::FineWall, "front", 3, "another wall"),
];
const LATTICES: &str = "\"cubic\", \"bcc\" or \"fcc\"";
const HONEYCOMB: &str = "\"hexagonal\"";

impl Case {
    /// `grains.dimensions`: 2 or 3. It chooses between [`prepare`](Self::prepare) and
    /// [`prepare_3d`](Self::prepare_3d).
    pub fn dimensions(&self) -> usize {
        self.count(Key::Dimensions).unwrap_or(2)
    }

    /// The same case without the keys of other dimensions, for a sweep that has runs of both.
    pub(crate) fn without_keys_of_other_dimensions(mut self) -> Self {
        let own = self.dimensions();
        (self.given).retain(|&key, _| needed_by(key).is_none_or(|needed| needed == own));
        self
    }

    /// Refuses a key or a value of other dimensions.
    pub(super) fn check_dimensions(&self) -> Result<()> {
        let (own, name) = (self.dimensions(), Key::Dimensions.name());
        let refuse = |key, what: &str, needed: usize, fix: &str| {
            let reason = format!(
                "{what} for {needed}D grains, but this sample is {own}D: \
                 {fix}, or set {name} = {needed}"
            );
            Err(self.refuse(key, reason))
        };
        for (&key, (value, _)) in &self.given {
            match (needed_by(key), value) {
                (Some(needed), _) if needed != own => {
                    let fix = match key {
                        Key::PipeRadius => "delete it, as the edges of the grains carry that flow",
                        _ => "delete it",
                    };
                    return refuse(key, "is", needed, fix);
                }
                (_, &Value::NumberIn(needed, _)) if needed != own => {
                    let fix = format!("give it in{}", key.unit(own));
                    return refuse(key, "has the unit", needed, &fix);
                }
                _ => {}
            }
        }
        for &(key, word, needed, others) in WORDS {
            if needed != own && self.word(key) == word {
                let (what, fix) = (
                    format!("is \"{word}\", which is"),
                    format!("choose {others}"),
                );
                return refuse(key, &what, needed, &fix);
            }
        }
        if own == 2 && self.gradient()[2] != 0.0 {
            let what = "has a part along z, which is";
            return refuse(Key::Gradient, what, 3, "give two numbers");
        }
        match (self.count(Key::Count), max_grains(own)) {
            (Some(count), most) if count > most => {
                let reason = format!("is {count}, but a {own}D sample holds at most {most} grains");
                Err(self.refuse(Key::Count, reason))
            }
            _ => Ok(()),
        }
    }

    /// The thermal gradient along x, y and z, in K/m.
    pub(super) fn gradient(&self) -> [f64; 3] {
        let stated = self.get(Key::Gradient);
        let along = |axis: usize| stated.as_ref()?.items().get(axis)?.number();
        [0, 1, 2].map(|axis| along(axis).unwrap_or_default())
    }
}

/// The dimensions that a key is for, unless it is for any.
fn needed_by(key: Key) -> Option<usize> {
    key.spec().scope.iter().find_map(|it| match *it {
        Condition::Dimensions(dimensions) => Some(dimensions),
        _ => None,
    })
}

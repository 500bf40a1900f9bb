//! Grains from a user's file: a table of nuclei, or a Neper tessellation.

mod axes;
mod checks;
mod neper;
mod nuclei;
mod sample;
mod tess;

use std::fmt::Display;
use std::path::Path;

use super::error::{Error, Key, Result};
use super::number::Scale;
use super::reading::{Log, Reading, reader_methods};
use super::table::Column;
use super::text::{SizeLimit, Text};
use crate::memory::{FEWER_GRAINS, Need};
use crate::microstructure::{Tessellation, three_d};
use sample::Sample;

/// The most grains that a file may hold.
pub(crate) const MAX_GRAINS: usize = 2_000_000;

/// The same in some number of dimensions. A polyhedron has 13 times the corners of a polygon.
pub(crate) const fn max_grains(dimensions: usize) -> usize {
    if dimensions == 2 { MAX_GRAINS } else { 200_000 }
}

const FILE: SizeLimit = SizeLimit {
    key: "grains.file",
    mebibytes: 512,
};
const UNIT: Key = Key {
    name: "grains.unit",
    example: "\"um\" or \"0.65 um\"",
};
const SIDE_KEYS: [&str; 3] = ["grains.width", "grains.height", "grains.depth"];
const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// Reads grains from a table of nuclei or from a Neper tessellation, told apart by content.
/// [`read`](Self::read) gives plane grains, and [`read_3d`](Self::read_3d) grains in space.
///
/// Each setter stands for the key of the same name in the `[grains]` table of a case file, and
/// errors name those keys.
///
/// ```
/// use mushnet::io::GrainsReader;
///
/// let file = "X (µm);Y (µm)\n50,5;50\n149,5;50\n";
/// let reader = GrainsReader::new().with_width(200e-6).with_height(100e-6);
/// let reading = reader.read_bytes("nuclei.csv", file.as_bytes())?;
/// assert_eq!(reading.value().grains()[0].apex().x, 50.5e-6);
/// assert!(reading.notes().iter().any(|note| note == "decimal commas"));
/// # Ok::<(), mushnet::io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GrainsReader {
    unit: Option<f64>,
    sides: [Option<f64>; 3],
    periodic: Option<bool>,
    columns: Option<Vec<Column>>,
    decimal_comma: Option<bool>,
}

impl GrainsReader {
    reader_methods!(
        Tessellation,
        FILE,
        "Also if it is past 512 MiB or 2 000 000 grains, or holds no 2D grains in a rectangle."
    );

    /// Reads a file of grains in space, as `grains.dimensions = 3` does.
    ///
    /// ```
    /// use mushnet::io::GrainsReader;
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let file = folder.path().join("nuclei.txt");
    /// std::fs::write(&file, "50 40 30\n150 60 70\n").unwrap();
    /// let grains = GrainsReader::new().with_unit(1e-6).read_3d(file)?.into_value();
    /// assert_eq!(grains.channels().len(), 1);
    /// # Ok::<(), mushnet::io::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, is damaged or ambiguous, or a setting does not fit it.
    /// Also if it is past 512 MiB or 200 000 grains, or holds no 3D grains in a cuboid.
    pub fn read_3d(&self, file: impl AsRef<Path>) -> Result<Reading<three_d::Tessellation>> {
        self.read_text_3d(&Text::load(file.as_ref(), FILE)?)
    }

    /// Reads the content of a file of grains in space. `name` stands for it in messages.
    ///
    /// # Errors
    /// Those of [`read_3d`](Self::read_3d).
    pub fn read_bytes_3d(
        &self,
        name: impl AsRef<Path>,
        bytes: &[u8],
    ) -> Result<Reading<three_d::Tessellation>> {
        self.read_text_3d(&Text::decode(name.as_ref(), bytes, FILE)?)
    }

    /// States the length of 1 in the file, in m. It overrules a unit in the file, with a warning.
    #[must_use]
    pub fn with_unit(mut self, unit: f64) -> Self {
        self.unit = Some(unit);
        self
    }

    /// Makes the box run from 0 to `width` along x, in m. Otherwise it is fitted to the nuclei.
    /// A tessellation has its own box, which must agree.
    #[must_use]
    pub fn with_width(mut self, width: f64) -> Self {
        self.sides[0] = Some(width);
        self
    }

    /// As [`with_width`](Self::with_width), along y.
    #[must_use]
    pub fn with_height(mut self, height: f64) -> Self {
        self.sides[1] = Some(height);
        self
    }

    /// As [`with_width`](Self::with_width), along z. Only grains in space have a depth.
    #[must_use]
    pub fn with_depth(mut self, depth: f64) -> Self {
        self.sides[2] = Some(depth);
        self
    }

    /// Joins the opposite sides of a box of nuclei. A tessellation stays as its file has it:
    /// `true` is an error for one with walls, and `false` a warning for a periodic one.
    #[must_use]
    pub fn with_periodic(mut self, periodic: bool) -> Self {
        self.periodic = Some(periodic);
        self
    }

    /// Chooses the columns of a table, by name or by number from 1.
    #[must_use]
    pub fn with_columns(mut self, x: impl Into<Column>, y: impl Into<Column>) -> Self {
        self.columns = Some(vec![x.into(), y.into()]);
        self
    }

    /// As [`with_columns`](Self::with_columns), for grains in space.
    #[must_use]
    pub fn with_columns_3d(
        mut self,
        x: impl Into<Column>,
        y: impl Into<Column>,
        z: impl Into<Column>,
    ) -> Self {
        self.columns = Some(vec![x.into(), y.into(), z.into()]);
        self
    }

    fn read_text(&self, text: &Text) -> Result<Reading<Tessellation>> {
        if self.sides[2].is_some() {
            return Err(Error::setting(SIDE_KEYS[2], "needs grains.dimensions = 3"));
        }
        self.read_sample(text)
    }

    fn read_text_3d(&self, text: &Text) -> Result<Reading<three_d::Tessellation>> {
        self.read_sample(text)
    }

    fn read_sample<const D: usize, T: Sample<D>>(&self, text: &Text) -> Result<Reading<T>> {
        let lengths = SIDE_KEYS.into_iter().zip(self.sides);
        for (key, length) in lengths.chain([(UNIT.name, self.unit)]) {
            if let Some(length) = length.filter(|length| !(1e-30..=1e30).contains(length)) {
                let reason = format!("is {length:?} m, but must be between 1e-30 and 1e30 m");
                return Err(Error::setting(key, reason));
            }
        }
        memory_to_read(text.lines().count()).require()?;
        let mut log = text.start_log()?;
        let sample: T = if text.opens_with(&["***tes"]) {
            neper::read(self, text, &mut log)?
        } else {
            nuclei::read(self, text, &mut log)?
        };
        describe(&sample, text, &mut log)?;
        Ok(Reading::new(sample, text.file(), log))
    }

    /// The length of 1 in the file, given what the file states and the extent of its numbers.
    fn scale(&self, stated: Option<f64>, extent: f64, text: &Text, log: &mut Log) -> Result<Scale> {
        // In any smaller unit, a sample this size would hold no more than a grain or two.
        const ONLY_METRES: f64 = 0.05;
        let unit = match log.unit(UNIT.name, [self.unit, stated], length) {
            Some(unit) => unit,
            None if extent <= ONLY_METRES => {
                let key = UNIT.name;
                log.warn(format!(
                    "the file states no unit, and m is assumed: set {key} to be sure"
                ));
                1.0
            }
            None => {
                let reason = format!("the file states no unit of length, and spans {extent:.4}");
                return Err(text.place().ambiguous(reason, UNIT));
            }
        };
        log.note(format!("1 in the file is {}", length(unit)));
        Ok(Scale::new(unit))
    }
}

/// 120 bytes a line: the numbers that a reader keeps, in lists that double as they grow.
fn memory_to_read(lines: usize) -> Need {
    Need {
        bytes: 120 * lines as u64,
        task: "reading",
        count: lines,
        items: "lines",
        advice: FEWER_GRAINS,
    }
}

/// Notes the size of the sample, and objects if it points to a wrong unit.
fn describe<const D: usize>(sample: &impl Sample<D>, text: &Text, log: &mut Log) -> Result<()> {
    let (bounds, (count, size)) = (sample.bounds(), sample.count_and_size());
    let (key, shown) = (UNIT.name, length(size));
    if !(1e-9..1.0).contains(&size) {
        let reason = format!("the grains come out {shown} across, so the unit is wrong");
        return Err(text.place().ambiguous(reason, UNIT));
    }
    if !(1e-6..=1e-2).contains(&size) {
        log.warn(format!(
            "grains {shown} across are unusual in a casting: check {key}"
        ));
    }
    let sides: Vec<String> = bounds.size.iter().copied().map(length).collect();
    log.note(format!(
        "{count} grain{}, {shown} across, in a {}box of {}",
        if count == 1 { "" } else { "s" },
        if bounds.is_periodic { "periodic " } else { "" },
        sides.join(" by "),
    ));
    Ok(())
}

/// `a, b and c`.
fn listed(items: impl Iterator<Item = impl Display>) -> String {
    let items: Vec<String> = items.map(|item| item.to_string()).collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

fn side_keys(dimensions: usize) -> String {
    listed(SIDE_KEYS[..dimensions].iter())
}

/// A length in m, to six digits and in a handy unit.
fn length(metres: f64) -> String {
    let rounded = format!("{metres:.5e}").parse().unwrap_or(metres);
    let units = [(0, "m"), (3, "mm"), (6, "µm"), (9, "nm")];
    let shifted = units.map(|(power, unit)| (super::number::shift(rounded, power), unit));
    match shifted
        .iter()
        .find(|(value, _)| (1.0..1e6).contains(&value.abs()))
    {
        Some((value, unit)) => format!("{value} {unit}"),
        None if rounded == 0.0 => "0 m".to_owned(),
        None => format!("{rounded:e} m"),
    }
}

//! Finds the columns of a table that hold the positions.

use crate::io::error::{Error, Result};
use crate::io::number::parse;
use crate::io::quantity::Quantity;
use crate::io::reading::Log;
use crate::io::table::{Column, Heading, Table, words};
use crate::io::text::Text;

/// The words that may stand beside the axis in the name of a position.
const POSITION: &str = "centroid centroids center centre position pos coordinate coordinates \
    coord coords location loc seed nucleus nuclei grain cell point points mean average avg of \
    gravity areashape c cg cog";
/// Words for a centre that is weighted by brightness, such as ImageJ's `XM`.
const WEIGHTED: &str = "m mass com weighted";
const AXES: &str = "x y z 0 1 2 3";
const WEIGHTS: &str = "r rad radius radii w weight weights";

/// The columns of the positions.
#[derive(Debug)]
pub(super) struct Axes {
    /// Those of x and y, and of z if there is one.
    pub(super) columns: Vec<usize>,
    /// The unit that the file states for each, in m.
    pub(super) units: Vec<Option<f64>>,
}

impl Axes {
    /// A sample in space gets three columns, and a plane one two or three.
    pub(super) fn find(
        text: &Text,
        table: &Table,
        chosen: Option<&[Column]>,
        dimensions: usize,
        log: &mut Log,
    ) -> Result<Self> {
        let described = described_by_oim(text, table)?;
        let columns = match (chosen, &described) {
            (Some(chosen), _) => table.resolve(chosen)?,
            (None, Some(oim)) => oim.columns.clone(),
            (None, None) => by_headings(table, dimensions)?,
        };
        if columns.len() < dimensions {
            let (key, fix) = (
                table.columns_key(),
                "for plane grains set grains.dimensions = 2",
            );
            return Err(match chosen {
                Some(_) => Error::setting(
                    key,
                    format!(
                        "names two columns, but grains.dimensions is 3: add that of z, or {fix}"
                    ),
                ),
                None => text.place().unsupported(format!(
                    "these are 2D positions, but grains.dimensions is 3: {fix}, \
                     or add a column z, or name three columns with {key}"
                )),
            });
        }
        let unit = |&column: &usize| table.heading(column).unit(Quantity::Length);
        let any = columns.iter().take(dimensions).find_map(unit);
        let units = match described {
            Some(oim) if oim.columns.iter().all(|c| columns.contains(c)) => {
                vec![oim.units[0]; columns.len()]
            }
            _ => columns.iter().map(|column| unit(column).or(any)).collect(),
        };
        // The z of a stack of images is often the number of a slice.
        if dimensions == 3 && unit(&columns[2]).is_none() && any.is_some() {
            let z = table.label(columns[2]);
            log.warn(format!(
                "{z} states no unit of length, and gets that of x and y"
            ));
        }
        Ok(Self { columns, units })
    }
}

fn by_headings(table: &Table, dimensions: usize) -> Result<Vec<usize>> {
    if table.is_bare(2) {
        return Ok(vec![0, 1]);
    }
    if dimensions == 3 && table.is_bare(3) {
        return match (0..3).find(|&column| counts_rows(table, column)) {
            None => Ok(vec![0, 1, 2]),
            Some(column) => Err(table.ambiguous(format!(
                "{} counts the rows, so these may be 2D positions, which need \
                 grains.dimensions = 2, and no x, y and z",
                table.label(column)
            ))),
        };
    }
    let mut sets = position_columns(table.headings());
    if dimensions == 3 && sets.iter().any(|set| set.len() == 3) {
        sets.retain(|set| set.len() == 3);
    }
    match <[_; 1]>::try_from(sets) {
        Ok([columns]) => Ok(columns),
        Err(_) if dimensions == 3 => Err(table.columns_not_found("x, y and z")),
        Err(_) if table.headings().is_empty() => Err(table.ambiguous(format!(
            "cannot tell x and y among {} (3D positions need grains.dimensions = 3)",
            table.describe_columns()
        ))),
        Err(_) => Err(table.columns_not_found("x and y")),
    }
}

/// Whether the top of a column is a rising list of whole numbers, as ids are.
fn counts_rows(table: &Table, column: usize) -> bool {
    let whole = |cell| parse(cell).map(|it| it.0).filter(|it| it.fract() == 0.0);
    let numbers: Option<Vec<f64>> = table.top_cells(column).map(whole).collect();
    numbers.is_some_and(|it| it.len() > 2 && it.is_sorted_by(|a, b| a < b) && it[0] <= 1.0)
}

/// The column that seems to hold the radii or weights of a Laguerre tessellation.
pub(super) fn weights(table: &Table, positions: &[usize]) -> Option<usize> {
    let is_named = |&column: &usize| {
        let heading = table.heading(column);
        let mut names = heading.names_and_units().map(|(name, _)| name);
        names.any(|name| WEIGHTS.split(' ').any(|word| word == name))
    };
    // Voro++ has rows of `id x y z r`, and Neper's seeds of `x y z w`.
    let last = table.width().checked_sub(1);
    let follows = |&last: &usize| positions.len() == 3 && positions[2] + 1 == last;
    let unnamed = last.filter(|last| table.headings().is_empty() && follows(last));
    unnamed.or_else(|| table.other_columns(positions).find(is_named))
}

/// How many coordinates of a position a row names.
pub(super) fn count_known(headings: &[Heading]) -> usize {
    position_columns(headings).first().map_or(0, Vec::len)
}

/// The name of a coordinate, in two parts.
#[derive(Debug)]
struct Name {
    /// The words other than the axis. Those of x and y are the same.
    stem: Vec<&'static str>,
    axis: &'static str,
}

impl Name {
    fn parse(heading: &Heading) -> Option<Self> {
        let mut splits = heading.names_and_units();
        let (whole, _) = splits.next()?;
        let (bare, unit) = splits.next().unwrap_or_default();
        let pixels = ["px", "pix", "pixel", "pixels"]
            .iter()
            .any(|p| unit.eq_ignore_ascii_case(p));
        if pixels || length_unit(unit).is_some() {
            return Self::from_words(&bare);
        }
        Self::from_words(&whole)
            .or_else(|| Self::from_words(&bare).filter(|_| heading.has_brackets()))
    }

    fn from_words(name: &str) -> Option<Self> {
        let (axes, stem): (Vec<_>, Vec<_>) = words(name, &[POSITION, WEIGHTED, AXES])?
            .into_iter()
            .partition(|word| AXES.split(' ').any(|axis| axis == *word));
        let &[axis] = &axes[..] else { return None };
        // "1" and "grain 1" are not coordinates, but "centroid 1" is.
        let starts = ["cent", "pos", "coord", "points"];
        let names_a_point = stem
            .iter()
            .any(|word| starts.iter().any(|s| word.starts_with(s)));
        (names_a_point || "xyz".contains(axis)).then_some(Self { stem, axis })
    }

    fn is_weighted(&self) -> bool {
        WEIGHTED.split(' ').any(|word| self.stem.contains(&word))
    }
}

/// The sets of columns that may be the positions. More than one makes the table ambiguous.
fn position_columns(headings: &[Heading]) -> Vec<Vec<usize>> {
    let indexed = headings.iter().enumerate();
    let mut names: Vec<_> = indexed
        .filter_map(|(i, h)| Some((Name::parse(h)?, i)))
        .collect();
    names.sort_by(|(a, _), (b, _)| (&a.stem, a.axis).cmp(&(&b.stem, b.axis)));
    let (mut plain, mut weighted) = (Vec::new(), Vec::new());
    for group in names.chunk_by(|a, b| a.0.stem == b.0.stem) {
        let first = &group[0].0;
        let mut axes: Vec<_> = group.iter().map(|(name, _)| name.axis).collect();
        axes.dedup();
        if !["xy", "xyz", "01", "012", "12", "123"].contains(&axes.concat().as_str()) {
            continue;
        }
        let mut columns: Vec<_> = group.iter().map(|&(_, index)| index).collect();
        // scikit-image gives the row before the column.
        if first.axis == "0" && first.stem.contains(&"centroid") {
            columns.reverse();
        }
        let sets = if first.is_weighted() {
            &mut weighted
        } else {
            &mut plain
        };
        if axes.len() < group.len() {
            // A name comes twice.
            sets.push(columns.clone());
        }
        sets.push(columns);
    }
    if plain.is_empty() { weighted } else { plain }
}

fn length_unit(text: &str) -> Option<f64> {
    Quantity::Length.unit(text)
}

/// Reads a line of an OIM grain file such as `# Column 5-6: Average Position (x, y) in microns`.
fn described_by_oim(text: &Text, table: &Table) -> Result<Option<Axes>> {
    for line in table.preamble().map(str::to_lowercase) {
        let parts = line
            .split_once("column")
            .and_then(|(_, rest)| rest.split_once(':'));
        let Some((range, meaning)) = parts else {
            continue;
        };
        if meaning.contains("coordinates of point") {
            return Err(text.place().unsupported(
                "this OIM grain file lists scan points, not grains: export a grain file of type 2",
            ));
        }
        let index = |number: &str| number.trim().parse::<usize>().ok()?.checked_sub(1);
        let columns: Option<Vec<_>> = range.split('-').map(index).collect();
        if let Some(&[x, last]) = columns.as_deref()
            && meaning.contains("position")
            && matches!(last.checked_sub(x), Some(1 | 2))
        {
            let unit = meaning.rsplit_once(" in ").map_or("", |(_, unit)| unit);
            let unit = length_unit(unit.trim_matches(|c: char| !c.is_alphabetic()));
            return Ok(Some(Axes {
                columns: (x..=last).collect(),
                units: vec![unit; last - x + 1],
            }));
        }
    }
    Ok(None)
}

//! Finds the columns of a table that hold the positions.

use crate::io::error::Result;
use crate::io::quantity::Quantity;
use crate::io::table::{Column, Heading, Table, words};
use crate::io::text::Text;

/// The words that may stand beside the axis in the name of a position.
const POSITION: &str = "centroid centroids center centre position pos coordinate coordinates \
    coord coords location loc seed nucleus nuclei grain cell point points mean average avg of \
    gravity areashape c cg cog";
/// Words for a centre that is weighted by brightness, such as ImageJ's `XM`.
const WEIGHTED: &str = "m mass com weighted";
const AXES: &str = "x y z 0 1 2 3";

/// The columns of the positions.
#[derive(Debug)]
pub(super) struct Axes {
    /// Those of x and y, and of z if there is one.
    pub(super) columns: Vec<usize>,
    /// The unit that the file states for each, in m.
    pub(super) units: Vec<Option<f64>>,
}

impl Axes {
    pub(super) fn find(text: &Text, table: &Table, chosen: Option<&[Column; 2]>) -> Result<Self> {
        let described = described_by_oim(text, table)?;
        let columns = match (chosen, &described) {
            (Some(chosen), _) => table.resolve(chosen)?.to_vec(),
            (None, Some(oim)) => oim.columns.clone(),
            (None, None) if table.is_bare_pair() => vec![0, 1],
            (None, None) => match <[_; 1]>::try_from(position_columns(table.headings())) {
                Ok([columns]) => columns,
                Err(_) => return Err(table.columns_not_found("x and y")),
            },
        };
        let unit = |&column: &usize| table.heading(column).unit(Quantity::Length);
        let any = columns.iter().take(2).find_map(unit);
        let units = match described {
            Some(oim) if oim.columns.iter().all(|c| columns.contains(c)) => oim.units,
            _ => columns.iter().map(|column| unit(column).or(any)).collect(),
        };
        Ok(Self { columns, units })
    }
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

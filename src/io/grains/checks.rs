//! Signs that the rows of a table are not the grains of one sample.

use nalgebra::Point;

use super::sample::Sample;
use super::{UNIT, side_keys};
use crate::io::error::Result;
use crate::io::number::parse;
use crate::io::reading::{Log, ShortList};
use crate::io::table::Table;
use crate::microstructure::groups::Groups;
use crate::microstructure::survey::{Oddity, strays};
use crate::simulation::Warning;

/// Headings of the picture that a row comes from. Tiles and layers may lie side by side, and
/// slices only in space.
const SLICE: &str = "slice frame timepoint timestep";
const IMAGE: &str =
    "image img picture micrograph file field fov tile stack series section layer plane";
/// Headings of what the points of a scan share within a grain.
const ORIENTATION: &str = "euler eulers phi quat quats quaternion rodrigues orientation";
const GRAIN: &str = "grain feature label id ids spin";
const OTHER: &str = "id ids number num no nr index name path metadata of z angle angles deg rad \
    0 1 2 3 4";
const PICTURE_FILES: [&str; 7] = [".tif", ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".czi"];

/// An outlier that makes the box this many times larger is taken for a faulty row.
const MOST_GROWTH: f64 = 1e4;

pub(super) struct NucleiChecks<'a> {
    pub(super) table: &'a Table<'a>,
    /// The columns of the positions.
    pub(super) positions: &'a [usize],
    /// Whether the user has named those, and so wants the rows read whatever they are.
    pub(super) columns_are_chosen: bool,
}

impl NucleiChecks<'_> {
    /// Refuses a number that stands for a missing position, and would spoil the tessellation.
    pub(super) fn refuse_far_outlier<const D: usize, T: Sample<D>>(
        &self,
        nuclei: &[Point<f64, D>],
        lines: &[usize],
    ) -> Result<()> {
        let strays = strays(nuclei);
        if let Some(&first) = strays.first() {
            let rest = (0..nuclei.len()).filter(|row| strays.binary_search(row).is_err());
            let rest: Vec<_> = rest.map(|row| nuclei[row]).collect();
            let room = |points| T::box_around(points).map_or(f64::NAN, |it| it.size.product());
            if room(nuclei) > MOST_GROWTH * room(&rest) {
                let reason =
                    "this position is very far from the others: correct it or delete the row";
                let place = self.table.cell(lines[first], self.positions[0]);
                return Err(place.malformed(reason));
            }
        }
        Ok(())
    }

    /// Looks for several images. Points that each of them repeats are already merged.
    pub(super) fn check_single_image<const D: usize>(
        &self,
        nuclei: &[Point<f64, D>],
        lines: &[usize],
        blocks: &[usize],
        log: &mut Log,
    ) -> Result<()> {
        let tables = Groups::new(
            lines
                .iter()
                .map(|line| blocks.partition_point(|it| it <= line)),
        );
        let found = (tables.are_several() && tables.overlap(nuclei))
            .then(|| (format!("the file holds {} tables", blocks.len()), true));
        let mut others = self.table.other_columns(self.positions);
        match found
            .or_else(|| others.find_map(|column| self.signs_of_images(column, nuclei, lines)))
        {
            Some((sign, is_sure)) => {
                let doubt = format!("{sign}, which would lie on top of each other");
                self.refuse_or_warn(doubt, "keep the rows of one", is_sure, log)
            }
            None => Ok(()),
        }
    }

    /// What a column says of several images, and whether that is sure.
    fn signs_of_images<const D: usize>(
        &self,
        column: usize,
        nuclei: &[Point<f64, D>],
        lines: &[usize],
    ) -> Option<(String, bool)> {
        let heading = self.table.heading(column);
        let is_slice = heading.is_made_of(&[SLICE, IMAGE, OTHER]);
        let is_picture = |cell: &str| {
            let cell = cell.to_ascii_lowercase();
            PICTURE_FILES.iter().any(|end| cell.contains(end))
        };
        let is_sure = is_slice
            || heading.is_made_of(&[IMAGE, OTHER])
            || self.table.top_cells(column).any(is_picture);
        // ImageJ's label is the title of the image, and then perhaps a region and a slice.
        let is_title = |cell: &str| {
            let is_imagej = self.table.heading(0).text().is_empty();
            cell.contains(char::is_alphabetic)
                && (is_imagej || cell.contains(|c: char| c == ':' || c.is_numeric()))
        };
        let is_label = heading.is_made_of(&["sample specimen", OTHER])
            || (heading.is_made_of(&["label title", OTHER])
                && self.table.top_cells(column).all(is_title));
        if !is_sure && !is_label {
            return None;
        }
        let cells = self.table.cells(column, lines);
        (0..3).find_map(|part| {
            let groups = Groups::new(cells.iter().map(|cell| cell.split(':').nth(part)));
            // Labels of kinds of grain are mixed among the rows, while those of images come in
            // blocks.
            let are_images = groups.are_several() && (is_sure || groups.of_point.is_sorted());
            let (label, count) = (self.table.label(column), groups.sizes.len());
            (are_images && ((is_slice && D == 2) || groups.overlap(nuclei)))
                .then(|| (format!("{label} names {count} images"), is_sure))
        })
    }

    /// Looks at the nuclei as a whole. `lines` holds the line of each.
    pub(super) fn check_arrangement<const D: usize>(
        &self,
        sample: &impl Sample<D>,
        lines: &[usize],
        log: &mut Log,
    ) -> Result<()> {
        let Some(survey) = sample.survey() else {
            return Ok(());
        };
        for oddity in survey.oddities() {
            let advice = match &oddity {
                Oddity::Strays(grains) | Oddity::Twins(grains) => {
                    let lines: ShortList = grains.iter().map(|&grain| lines[grain]).collect();
                    lines.named("line")
                }
                Oddity::EmptyBox(_) => format!("{}, {}", UNIT.name, side_keys(D)),
            };
            log.warn(format!("{}: check {advice}", Warning::of_nuclei(&oddity)));
        }
        if !survey.is_grid() {
            return Ok(());
        }
        let is_named = |column: usize| {
            let heading = self.table.heading(column);
            heading.is_made_of(&[ORIENTATION, OTHER]) || heading.is_made_of(&[GRAIN, OTHER])
        };
        let mut columns: Vec<usize> = self.table.other_columns(self.positions).collect();
        columns.sort_by_key(|&column| !is_named(column));
        let is_map = |&column: &usize| {
            let cells = self.table.cells(column, lines);
            let Groups { of_point, sizes } = Groups::new(cells.iter());
            let value = |(cell, group): (&&str, usize)| parse(cell).map_or(group as f64, |it| it.0);
            let values: Vec<f64> = cells.iter().zip(of_point).map(value).collect();
            // The phases or the areas of a lattice come in patches too, but of a few kinds.
            let is_varied = sizes.len() > 3 && sizes.iter().all(|&size| 2 * size < values.len());
            (is_named(column) || is_varied) && survey.is_patchy(&values)
        };
        columns.into_iter().find(is_map).map_or(Ok(()), |column| {
            let doubt = format!(
                "this looks like an EBSD map, with a row per scan point, as the points form a grid \
                 and {} repeats over patches of it",
                self.table.label(column)
            );
            let fix = "export the centroids of its grains";
            self.refuse_or_warn(doubt, fix, is_named(column), log)
        })
    }

    fn refuse_or_warn(&self, doubt: String, fix: &str, is_sure: bool, log: &mut Log) -> Result<()> {
        if is_sure && !self.columns_are_chosen {
            let reason = format!("{doubt}; {fix}, or to take every row for a grain all the same");
            return Err(self.table.ambiguous(reason));
        }
        log.warn(format!("{doubt}: if so, {fix}"));
        Ok(())
    }
}

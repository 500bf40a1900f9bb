//! The syntax of Neper's `.tess` files.
//!
//! A file is a stream of words. `**name` opens a section and `*name` a field in it. Fields that
//! the model has no use for are passed over, so that those of other versions do no harm.

use nalgebra::{Point, Point3};

use super::{FILE, MAX_GRAINS, max_grains};
use crate::io::error::{Error, Result, quoted};
use crate::io::number;
use crate::io::text::Text;

/// Hexagons have 2 vertices and 6 corners a grain. Random polyhedra have 7 and 41, but are fewer.
const MAX_VERTICES: usize = 4 * MAX_GRAINS;
const MAX_CORNERS: usize = 8 * MAX_GRAINS;

/// What the model needs of a tessellation, in the file's unit.
#[derive(Debug)]
pub(super) struct Tess<const D: usize> {
    pub(super) format: String,
    /// Each cell's seed and its weight, or nothing.
    pub(super) seeds: Vec<(Point<f64, D>, f64)>,
    pub(super) vertices: Vec<Point<f64, D>>,
    /// Their parts are vertices.
    pub(super) faces: Vec<Item>,
    /// Their parts are faces. A plane tessellation has none.
    polyhedra: Vec<Item>,
    /// Neper's name for the shape of the domain.
    pub(super) shape: Option<String>,
    pub(super) domain_corners: Vec<Point<f64, D>>,
    /// The period along each axis, where there is one.
    pub(super) periods: [Option<f64>; D],
}

/// A face or a polyhedron.
#[derive(Debug)]
pub(super) struct Item {
    /// Where it starts in the text, in bytes.
    pub(super) offset: usize,
    /// Indices, from 0. An empty cell has none.
    pub(super) parts: Box<[u32]>,
}

impl<const D: usize> Tess<D> {
    /// Neper's word for a cell, and its plural.
    pub(super) const CELL: [&str; 2] = match D {
        2 => ["face", "faces"],
        _ => ["polyhedron", "polyhedra"],
    };

    pub(super) fn cells(&self) -> &[Item] {
        if D == 2 { &self.faces } else { &self.polyhedra }
    }

    /// The vertices of a face, in order round it.
    pub(super) fn outline(&self, face: usize) -> impl Iterator<Item = Point<f64, D>> {
        let corners = self.faces[face].parts.iter();
        corners.map(|&vertex| self.vertices[vertex as usize])
    }

    pub(super) fn parse(text: &Text) -> Result<Self> {
        let mut words = Words::<D> {
            text,
            start: 0,
            end: 0,
        };
        let mut tess = Self {
            format: String::new(),
            seeds: Vec::new(),
            vertices: Vec::new(),
            faces: Vec::new(),
            polyhedra: Vec::new(),
            shape: None,
            domain_corners: Vec::new(),
            periods: [None; D],
        };
        let (mut section, mut cells, mut periodic) = (String::new(), None, false);
        loop {
            let mark = words.next_mark()?;
            let field = if mark.starts_with("**") {
                section = mark;
                String::new()
            } else {
                mark
            };
            match (section.as_str(), field.as_str()) {
                ("***tesr", _) => {
                    return Err(text.place().unsupported(
                        "this is a Neper raster (.tesr), with no outlines: write it with -format tess",
                    ));
                }
                ("**format", "") => tess.format = words.next("the format")?.to_owned(),
                ("**general", "") => periodic = words.general()?,
                ("**cell", "") => cells = Some(words.count("cells", max_grains(D))?),
                ("**cell", "*seed") => tess.seeds = words.seeds(cells.unwrap_or(0))?,
                ("**vertex", "") => tess.vertices = words.vertices()?,
                ("**face", "") => tess.faces = words.faces(tess.vertices.len())?,
                ("**polyhedron", "") if D == 3 => {
                    tess.polyhedra = words.polyhedra(tess.faces.len())?
                }
                ("**domain", "*general") => {
                    tess.shape = Some(words.next("a shape")?.to_lowercase())
                }
                ("**domain", "*vertex") => tess.domain_corners = words.domain_corners()?,
                ("**periodicity" | "**periodic", "*general") => tess.periods = words.periods()?,
                ("***end", _) => break,
                _ => {}
            }
        }
        let (found, [one, many]) = (tess.cells().len(), Self::CELL);
        let fault = match cells {
            _ if found == 0 => format!("the file has no **{one} section, or no {one} in it"),
            Some(cells) if cells != found => {
                format!("the file has {cells} cells but {found} {many}")
            }
            _ if periodic && tess.periods == [None; D] => {
                "the tessellation is periodic, but no **periodicity section gives its periods"
                    .into()
            }
            _ => return Ok(tess),
        };
        Err(text.place().malformed(fault))
    }
}

/// A cursor over the words of a file. Lists grow as they are read, never by a declared count.
struct Words<'a, const D: usize> {
    text: &'a Text,
    /// The bytes of the last word.
    start: usize,
    end: usize,
}

impl<'a, const D: usize> Words<'a, D> {
    fn peek(&self) -> (usize, &'a str) {
        let all = self.text.as_str();
        let rest = all[self.end..].trim_start();
        let length = rest.find(char::is_whitespace).unwrap_or(rest.len());
        (all.len() - rest.len(), &rest[..length])
    }

    fn next(&mut self, expected: &str) -> Result<&'a str> {
        let (start, word) = self.peek();
        if word.is_empty() {
            return Err(self.fault(format!(
                "the file is cut short: expected {expected} after this"
            )));
        }
        (self.start, self.end) = (start, start + word.len());
        Ok(word)
    }

    /// An error at the last word.
    fn fault(&self, reason: String) -> Error {
        self.text.place_of(self.start).malformed(reason)
    }

    /// The name of the next section or field, in lower case.
    fn next_mark(&mut self) -> Result<String> {
        loop {
            let word = self.next("***end")?;
            if word.starts_with('*') {
                return Ok(word.to_ascii_lowercase());
            }
        }
    }

    fn read<T>(&mut self, expected: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let word = self.next(expected)?;
        parse(word)
            .ok_or_else(|| self.fault(format!("expected {expected}, found {}", quoted(word))))
    }

    fn whole(&mut self, expected: &str) -> Result<usize> {
        self.read(expected, |word| word.parse().ok())
    }

    fn real(&mut self) -> Result<f64> {
        self.read("a finite number", |word| Some(number::parse(word)?.0))
    }

    fn skip_numbers(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    fn count(&mut self, what: &str, limit: usize) -> Result<usize> {
        let count = self.whole(&format!("the number of {what}"))?;
        self.check_limit(count, what, limit)
    }

    fn check_limit(&self, count: usize, what: &str, limit: usize) -> Result<usize> {
        if count > limit {
            return Err(self
                .text
                .place_of(self.start)
                .too_large(FILE.key, format!("{limit} {what}")));
        }
        Ok(count)
    }

    /// Reads `count` items, numbered from 1, which must fill their field.
    fn list<T>(
        &mut self,
        what: &str,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for id in 1..=count {
            let word = self.next(what)?;
            if word.parse() != Ok(id) {
                return Err(self.fault(format!(
                    "expected {what} {id} of {count}, found {}",
                    quoted(word)
                )));
            }
            items.push(item(self)?);
        }
        if !self.peek().1.starts_with('*') {
            let word = quoted(self.next("***end")?);
            return Err(self.fault(format!(
                "{word} follows {what} {count}, which is declared the last"
            )));
        }
        Ok(items)
    }

    /// A point, and its z, which a plane tessellation has too.
    fn point(&mut self) -> Result<(Point<f64, D>, f64)> {
        let point = Point3::new(self.real()?, self.real()?, self.real()?);
        Ok((Point::from_slice(&point.coords.as_slice()[..D]), point.z))
    }

    /// Checks the dimension, and tells whether the tessellation is periodic.
    fn general(&mut self) -> Result<bool> {
        let found = self.whole("the dimension")?;
        let fix = match found {
            _ if found == D => return Ok(self.next("the type")?.eq_ignore_ascii_case("periodic")),
            2 | 3 => format!("set grains.dimensions = {found}, or make"),
            _ => "make".to_owned(),
        };
        Err(self.text.place_of(self.start).unsupported(format!(
            "this tessellation is {found}D, but the sample is {D}D: {fix} it with neper -T -dim {D}"
        )))
    }

    fn seeds(&mut self, cells: usize) -> Result<Vec<(Point<f64, D>, f64)>> {
        self.list("seed", cells, |words| Ok((words.point()?.0, words.real()?)))
    }

    fn vertices(&mut self) -> Result<Vec<Point<f64, D>>> {
        let count = self.count("vertices", MAX_VERTICES)?;
        let mut first = None;
        self.list("vertex", count, |words| {
            let (point, z) = words.point()?;
            let (origin, level) = *first.get_or_insert((point, z));
            if D == 2 && (z - level).abs() > 1e-11 + 1e-6 * (point - origin).norm() {
                let reason = "z varies: the tessellation must lie in a plane of x and y, not in 3D";
                return Err(words.text.place_of(words.start).unsupported(reason));
            }
            words.skip_numbers(1)?;
            Ok(point)
        })
    }

    /// A count, and so many numbers from 1 to `most`, as indices. `total` counts all such parts.
    fn parts(
        &mut self,
        [count, one, many]: [&str; 3],
        most: usize,
        total: &mut usize,
        parse: impl Fn(&str) -> Option<u32>,
    ) -> Result<Item> {
        let offset = self.start;
        let count = self.whole(count)?;
        *total = self.check_limit(total.saturating_add(count), many, MAX_CORNERS)?;
        let expected = format!("{one} from 1 to {most}");
        let index = |word: &str| parse(word)?.checked_sub(1).filter(|&i| (i as usize) < most);
        let parts = (0..count).map(|_| self.read(&expected, index));
        let parts = parts.collect::<Result<_>>()?;
        Ok(Item { offset, parts })
    }

    fn faces(&mut self, vertices: usize) -> Result<Vec<Item>> {
        let (count, mut total) = (self.count("faces", MAX_GRAINS)?, 0);
        self.list("face", count, |words| {
            let names = ["the number of vertices of a face", "a vertex", "corners"];
            let face = words.parts(names, vertices, &mut total, |word| word.parse().ok())?;
            let edges = words.whole("the number of edges of a face")?;
            words.skip_numbers(edges)?;
            // The equation of the plane, the state, and a point for interpolation with its index.
            words.skip_numbers(4 + 1 + 4)?;
            Ok(face)
        })
    }

    fn polyhedra(&mut self, faces: usize) -> Result<Vec<Item>> {
        let (count, mut total) = (self.count("polyhedra", max_grains(D))?, 0);
        // The sign tells the side of the face's plane, which the cell's own shape tells too.
        let unsigned = |word: &str| word.parse().ok().map(i32::unsigned_abs);
        self.list("polyhedron", count, |words| {
            let names = ["the number of faces of a polyhedron", "a face", "sides"];
            words.parts(names, faces, &mut total, unsigned)
        })
    }

    fn domain_corners(&mut self) -> Result<Vec<Point<f64, D>>> {
        let count = self.count("corners of the domain", MAX_GRAINS)?;
        self.list("corner", count, |words| {
            let (point, _) = words.point()?;
            words.next("a label")?;
            let vertices = words.whole("a number of vertices")?;
            words.skip_numbers(vertices)?;
            Ok(point)
        })
    }

    fn periods(&mut self) -> Result<[Option<f64>; D]> {
        let flags = [
            self.whole("0 or 1")?,
            self.whole("0 or 1")?,
            self.whole("0 or 1")?,
        ];
        let (periods, _) = self.point()?;
        Ok(std::array::from_fn(|axis| {
            (flags[axis] != 0).then_some(periods[axis])
        }))
    }
}

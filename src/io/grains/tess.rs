//! The syntax of Neper's `.tess` files.
//!
//! A file is a stream of words. `**name` opens a section and `*name` a field in it. Fields that
//! the model has no use for are passed over, so that those of other versions do no harm.

use super::{FILE, MAX_GRAINS};
use crate::Point;
use crate::io::error::{Error, Result, quoted};
use crate::io::number;
use crate::io::text::Text;

/// Hexagons have 2 vertices and 6 corners a grain.
const MAX_VERTICES: usize = 4 * MAX_GRAINS;
const MAX_CORNERS: usize = 8 * MAX_GRAINS;

/// What the model needs of a 2D tessellation, in the file's unit.
#[derive(Debug, Default)]
pub(super) struct Tess {
    pub(super) format: String,
    /// Each cell's seed and its weight, or nothing.
    pub(super) seeds: Vec<(Point, f64)>,
    pub(super) vertices: Vec<Point>,
    pub(super) faces: Vec<Face>,
    /// Neper's name for the shape of the domain.
    pub(super) shape: Option<String>,
    pub(super) domain_corners: Vec<Point>,
    /// The period along x and along y, where there is one.
    pub(super) periods: [Option<f64>; 2],
}

/// The outline of a cell.
#[derive(Debug)]
pub(super) struct Face {
    /// Where it starts in the text, in bytes.
    pub(super) offset: usize,
    /// Indices of vertices. An empty cell has none.
    pub(super) corners: Box<[u32]>,
}

impl Tess {
    pub(super) fn parse(text: &Text) -> Result<Self> {
        let mut words = Words {
            text,
            start: 0,
            end: 0,
        };
        let mut tess = Self::default();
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
                        "this is a Neper raster (.tesr), not polygons: write it with -format tess",
                    ));
                }
                ("**format", "") => tess.format = words.next("the format")?.to_owned(),
                ("**general", "") => periodic = words.general()?,
                ("**cell", "") => cells = Some(words.count("cells", MAX_GRAINS)?),
                ("**cell", "*seed") => tess.seeds = words.seeds(cells.unwrap_or(0))?,
                ("**vertex", "") => tess.vertices = words.vertices()?,
                ("**face", "") => tess.faces = words.faces(tess.vertices.len())?,
                ("**domain", "*general") => {
                    tess.shape = Some(words.next("a shape")?.to_lowercase())
                }
                ("**domain", "*vertex") => tess.domain_corners = words.domain_corners()?,
                ("**periodicity" | "**periodic", "*general") => tess.periods = words.periods()?,
                ("***end", _) => break,
                _ => {}
            }
        }
        let faces = tess.faces.len();
        let fault = match cells {
            _ if faces == 0 => "the file has no **face section, or no face in it".to_owned(),
            Some(cells) if cells != faces => {
                format!("the file has {cells} cells but {faces} faces")
            }
            _ if periodic && tess.periods == [None; 2] => {
                "the tessellation is periodic, but no **periodicity section gives its periods"
                    .into()
            }
            _ => return Ok(tess),
        };
        Err(text.place().malformed(fault))
    }
}

/// A cursor over the words of a file. Lists grow as they are read, never by a declared count.
struct Words<'a> {
    text: &'a Text,
    /// The bytes of the last word.
    start: usize,
    end: usize,
}

impl<'a> Words<'a> {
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

    /// A point's x and y, and its z.
    fn point(&mut self) -> Result<(Point, f64)> {
        Ok((Point::new(self.real()?, self.real()?), self.real()?))
    }

    /// Checks the dimension, and tells whether the tessellation is periodic.
    fn general(&mut self) -> Result<bool> {
        match self.whole("the dimension")? {
            2 => Ok(self.next("the type")?.eq_ignore_ascii_case("periodic")),
            other => Err(self.text.place_of(self.start).unsupported(format!(
                "this tessellation is {other}D, but the model is 2D: make it with neper -T -dim 2"
            ))),
        }
    }

    fn seeds(&mut self, cells: usize) -> Result<Vec<(Point, f64)>> {
        self.list("seed", cells, |words| Ok((words.point()?.0, words.real()?)))
    }

    fn vertices(&mut self) -> Result<Vec<Point>> {
        let count = self.count("vertices", MAX_VERTICES)?;
        let mut first = None;
        self.list("vertex", count, |words| {
            let (point, z) = words.point()?;
            let (origin, level) = *first.get_or_insert((point, z));
            if (z - level).abs() > 1e-11 + 1e-6 * (point - origin).norm() {
                let reason = "z varies: the tessellation must lie in a plane of x and y, not in 3D";
                return Err(words.text.place_of(words.start).unsupported(reason));
            }
            words.skip_numbers(1)?;
            Ok(point)
        })
    }

    fn faces(&mut self, vertices: usize) -> Result<Vec<Face>> {
        let count = self.count("faces", MAX_GRAINS)?;
        let expected = format!("a vertex from 1 to {vertices}");
        let index = |word: &str| {
            word.parse::<u32>()
                .ok()?
                .checked_sub(1)
                .filter(|&i| (i as usize) < vertices)
        };
        let mut total = 0usize;
        self.list("face", count, |words| {
            let offset = words.start;
            let sides = words.whole("the number of vertices of a face")?;
            total = words.check_limit(total.saturating_add(sides), "corners", MAX_CORNERS)?;
            let corners = (0..sides)
                .map(|_| words.read(&expected, index))
                .collect::<Result<_>>()?;
            let edges = words.whole("the number of edges of a face")?;
            words.skip_numbers(edges)?;
            // The equation of the plane, the state, and a point for interpolation with its index.
            words.skip_numbers(4 + 1 + 4)?;
            Ok(Face { offset, corners })
        })
    }

    fn domain_corners(&mut self) -> Result<Vec<Point>> {
        let count = self.count("corners of the domain", MAX_GRAINS)?;
        self.list("corner", count, |words| {
            let (point, _) = words.point()?;
            words.next("a label")?;
            let vertices = words.whole("a number of vertices")?;
            words.skip_numbers(vertices)?;
            Ok(point)
        })
    }

    fn periods(&mut self) -> Result<[Option<f64>; 2]> {
        let flags = [
            self.whole("0 or 1")?,
            self.whole("0 or 1")?,
            self.whole("0 or 1")?,
        ];
        let (periods, _) = self.point()?;
        Ok([0, 1].map(|axis| (flags[axis] != 0).then_some(periods[axis])))
    }
}

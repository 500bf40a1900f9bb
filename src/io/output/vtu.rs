//! VTK's XML files. Arrays are binary, since its reader refuses subnormal numbers in text.

use std::io::{self, BufWriter, Write};
use std::iter::{once, repeat_n};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, Event};

use crate::view::{Cells, Field, Shape, Values};

/// What an array holds for one point or cell.
trait ArrayValue {
    const TYPE: &'static str;
    const COMPONENTS: usize = 1;
    /// The bytes of all components.
    const SIZE: usize;

    fn put(self, to: &mut impl Write) -> io::Result<()>;
}

macro_rules! scalars {
    ($($rust:ty: $vtk:literal),*) => {$(
        impl ArrayValue for $rust {
            const TYPE: &'static str = $vtk;
            const SIZE: usize = size_of::<Self>();

            fn put(self, to: &mut impl Write) -> io::Result<()> {
                to.write_all(&self.to_le_bytes())
            }
        }
    )*};
}

scalars!(f64: "Float64", i32: "Int32", u8: "UInt8");

impl ArrayValue for [f64; 3] {
    const TYPE: &'static str = f64::TYPE;
    const COMPONENTS: usize = 3;
    const SIZE: usize = 3 * f64::SIZE;

    fn put(self, to: &mut impl Write) -> io::Result<()> {
        self.into_iter().try_for_each(|value| value.put(to))
    }
}

pub(super) type Xml<'a> = Writer<&'a mut dyn Write>;

/// Writes a file of a kind such as `Collection`, around its content.
pub(super) fn document(
    file: &mut dyn Write,
    kind: &str,
    content: impl FnOnce(&mut Xml<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(file, b' ', 1);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", None, None)))?;
    let format = [
        ("type", kind),
        ("version", "1.0"),
        ("byte_order", "LittleEndian"),
        ("header_type", "UInt64"),
    ];
    element(&mut xml, "VTKFile", &format, |xml| {
        element(xml, kind, &[], content)
    })
}

fn element<'a>(
    xml: &mut Xml<'a>,
    name: &str,
    attributes: &[(&str, &str)],
    content: impl FnOnce(&mut Xml<'a>) -> io::Result<()>,
) -> io::Result<()> {
    let element = xml
        .create_element(name)
        .with_attributes(attributes.iter().copied());
    element.write_inner_content(content).map(drop)
}

/// Streams an array of `count` values.
fn array<T: ArrayValue>(
    xml: &mut Xml<'_>,
    name: &str,
    count: usize,
    values: impl Iterator<Item = T>,
) -> io::Result<()> {
    let (components, tuples) = (T::COMPONENTS.to_string(), count.to_string());
    let mut attributes = vec![
        ("type", T::TYPE),
        ("Name", name),
        ("NumberOfTuples", &tuples),
        ("format", "binary"),
    ];
    if T::COMPONENTS > 1 {
        attributes.push(("NumberOfComponents", &components));
    }
    element(xml, "DataArray", &attributes, |xml| {
        let mut data = BufWriter::new(EncoderWriter::new(xml.get_mut(), &STANDARD));
        data.write_all(&((count * T::SIZE) as u64).to_le_bytes())?;
        for value in values {
            value.put(&mut data)?;
        }
        data.into_inner()?.finish().map(drop)
    })
}

/// An element of fields that have `count` values each.
pub(super) fn section<'a>(
    xml: &mut Xml<'_>,
    name: &str,
    attributes: &[(&str, &str)],
    count: usize,
    fields: impl IntoIterator<Item = Field<'a>>,
) -> io::Result<()> {
    element(xml, name, attributes, |xml| {
        (fields.into_iter()).try_for_each(|Field(name, values)| match values {
            Values::Reals(values) => array(xml, name, count, values),
            Values::Integers(values) => array(xml, name, count, values),
            Values::Bytes(values) => array(xml, name, count, values),
            Values::Vectors(values) => array(xml, name, count, values),
        })
    })
}

fn cell_type(shape: &Shape) -> u8 {
    match shape {
        Shape::Line => 3,
        Shape::Polygon => 7,
        Shape::Polyhedron(_) => 42,
    }
}

/// The faces of polyhedra that have so many points, in the older layout, which meshio needs.
fn faces(xml: &mut Xml<'_>, sizes: &[usize], cells: &[Vec<u32>]) -> io::Result<()> {
    let total = cells.iter().map(|faces| 1 + faces.len()).sum::<usize>();
    i32::try_from(total).map_err(io::Error::other)?;
    let firsts = once(0).chain(ends(sizes.iter().copied()));
    let stream = cells.iter().zip(firsts).flat_map(|(faces, first)| {
        let (mut stream, mut rest) = (vec![0], &faces[..]);
        while let Some((&count, others)) = rest.split_first() {
            let corners;
            (corners, rest) = others.split_at(count as usize);
            stream[0] += 1;
            stream.push(count as i32);
            stream.extend(corners.iter().map(|&corner| first + corner as i32));
        }
        stream
    });
    array(xml, "faces", total, stream)?;
    let lengths = cells.iter().map(|faces| 1 + faces.len());
    array(xml, "faceoffsets", cells.len(), ends(lengths))
}

/// Where each of several lists ends, if they are written one after another.
fn ends(lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = i32> {
    lengths.scan(0, |end, length| {
        *end += length as i32;
        Some(*end)
    })
}

/// The cells with their fields. `shown` names the cell fields that a viewer shows first.
pub(super) fn piece(xml: &mut Xml<'_>, cells: Cells<'_>, shown: &[(&str, &str)]) -> io::Result<()> {
    let (count, total) = (cells.sizes.len(), cells.sizes.iter().sum::<usize>());
    let last = i32::try_from(total).map_err(io::Error::other)?;
    let counts = [
        ("NumberOfPoints", &*total.to_string()),
        ("NumberOfCells", &*count.to_string()),
    ];
    let offsets = ends(cells.sizes.iter().copied());
    element(xml, "Piece", &counts, |xml| {
        element(xml, "Points", &[], |xml| {
            array(xml, "position", total, cells.points)
        })?;
        element(xml, "Cells", &[], |xml| {
            array(xml, "connectivity", total, 0..last)?;
            array(xml, "offsets", count, offsets)?;
            array(
                xml,
                "types",
                count,
                repeat_n(cell_type(&cells.shape), count),
            )?;
            match &cells.shape {
                Shape::Polyhedron(polyhedra) => faces(xml, &cells.sizes, &polyhedra.faces),
                Shape::Line | Shape::Polygon => Ok(()),
            }
        })?;
        if !cells.point_fields.is_empty() {
            section(xml, "PointData", &[], total, cells.point_fields)?;
        }
        section(xml, "CellData", shown, count, cells.cell_fields)
    })
}

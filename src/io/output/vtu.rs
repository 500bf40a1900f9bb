//! VTK's XML files. Arrays are binary, since its reader refuses subnormal numbers in text.

use std::io::{self, BufWriter, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, Event};

use crate::Vector;

/// What an array holds for one point or cell.
pub(super) trait Tuple {
    const TYPE: &'static str;
    const COMPONENTS: usize = 1;
    /// The bytes of all components.
    const SIZE: usize;

    fn put(self, to: &mut impl Write) -> io::Result<()>;
}

macro_rules! scalars {
    ($($rust:ty: $vtk:literal),*) => {$(
        impl Tuple for $rust {
            const TYPE: &'static str = $vtk;
            const SIZE: usize = size_of::<Self>();

            fn put(self, to: &mut impl Write) -> io::Result<()> {
                to.write_all(&self.to_le_bytes())
            }
        }
    )*};
}

scalars!(f64: "Float64", i32: "Int32", u8: "UInt8");

/// VTK's vectors have three components.
impl Tuple for Vector {
    const TYPE: &'static str = f64::TYPE;
    const COMPONENTS: usize = 3;
    const SIZE: usize = 3 * f64::SIZE;

    fn put(self, to: &mut impl Write) -> io::Result<()> {
        [self.x, self.y, 0.0]
            .into_iter()
            .try_for_each(|value| value.put(to))
    }
}

/// The shapes of cells, by VTK's numbers.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Line = 3,
    Polygon = 7,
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

/// Writes a named array, given how many values it has.
pub(super) type Array<'a> = Box<dyn FnOnce(&mut Xml<'_>, usize) -> io::Result<()> + 'a>;

/// The values are streamed, so that no array is ever held in memory.
pub(super) fn array<'a, T: Tuple>(
    name: &'a str,
    values: impl IntoIterator<Item = T> + 'a,
) -> Array<'a> {
    Box::new(move |xml, count| {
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
    })
}

/// An element of arrays that have `count` values each.
pub(super) fn section(
    xml: &mut Xml<'_>,
    name: &str,
    attributes: &[(&str, &str)],
    count: usize,
    arrays: Vec<Array<'_>>,
) -> io::Result<()> {
    element(xml, name, attributes, |xml| {
        arrays.into_iter().try_for_each(|array| array(xml, count))
    })
}

/// Cells that share no points: each takes the next `sizes` of them. `data` adds the fields.
pub(super) fn piece(
    xml: &mut Xml<'_>,
    shape: Shape,
    sizes: &[usize],
    points: impl Iterator<Item = Vector>,
    data: impl FnOnce(&mut Xml<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let (cells, total) = (sizes.len(), sizes.iter().sum::<usize>());
    let last = i32::try_from(total).map_err(io::Error::other)?;
    let counts = [
        ("NumberOfPoints", &*total.to_string()),
        ("NumberOfCells", &*cells.to_string()),
    ];
    let offsets = sizes.iter().scan(0, |end, &size| {
        *end += size as i32;
        Some(*end)
    });
    element(xml, "Piece", &counts, |xml| {
        section(xml, "Points", &[], total, vec![array("position", points)])?;
        element(xml, "Cells", &[], |xml| {
            array("connectivity", 0..last)(xml, total)?;
            array("offsets", offsets)(xml, cells)?;
            array("types", sizes.iter().map(|_| shape as u8))(xml, cells)
        })?;
        data(xml)
    })
}

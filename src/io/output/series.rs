//! The ParaView series: per frame, a file of grains and a file of channels.

use std::io;
use std::iter::once;

use super::folder::Folder;
use super::frames::FramePicker;
use super::vtu::{Xml, document, piece, section};
use crate::io::Result;
use crate::io::results::{FRAMES, PARTS, SERIES};
use crate::mush::ChannelState;
use crate::view::{Field, RunView};

pub(super) struct Series {
    picker: FramePicker,
    /// The time, the part and the name of each file.
    files: Vec<(f64, usize, String)>,
    /// How many of them the series file lists.
    listed: usize,
}

impl Series {
    pub fn new(frames: usize) -> Self {
        Self {
            picker: FramePicker::new(frames),
            files: Vec::new(),
            listed: 0,
        }
    }

    /// Writes the present state, if it is to be a frame.
    pub fn add_frame_if_due(
        &mut self,
        folder: &mut Folder,
        run: &dyn RunView,
        last: bool,
    ) -> Result<()> {
        if self.picker.take_frame(run, last) {
            let row = run.history().len().saturating_sub(1);
            // Readers refuse a file with no cells, and a lone grain has no channel.
            let parts = 1 + usize::from(run.sample().sizes().channels > 0);
            for (part, write) in [grains, channels].into_iter().enumerate().take(parts) {
                let name = format!("{FRAMES}/{}_{row:06}.vtu", PARTS[part]);
                let instant = [
                    Field::reals("TimeValue", once(run.time())),
                    Field::reals("strain", once(run.strain())),
                ];
                folder.write(&name, |file| {
                    document(file, "UnstructuredGrid", |xml| {
                        section(xml, "FieldData", &[], 1, instant)?;
                        write(xml, run)
                    })
                })?;
                self.files.push((run.time(), part, name));
            }
        }
        // A killed run leaves a valid series. A long list is rewritten less often.
        if self.files.len() > self.listed + if last { 0 } else { self.listed / 100 } {
            folder.write(SERIES, |file| {
                document(file, "Collection", |xml| self.list(xml))
            })?;
            self.listed = self.files.len();
        }
        Ok(())
    }

    fn list(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        for (time, part, file) in &self.files {
            xml.create_element("DataSet")
                .with_attribute(("timestep", &*format!("{time:?}")))
                .with_attribute(("part", &*part.to_string()))
                .with_attributes([("name", PARTS[*part]), ("file", file)])
                .write_empty()?;
        }
        Ok(())
    }
}

fn grains(xml: &mut Xml<'_>, run: &dyn RunView) -> io::Result<()> {
    let (clusters, sizes) = (run.sample().cluster_labels(), run.sample().cluster_sizes());
    let size = move |&cluster: &u32| sizes[cluster as usize] as i32;
    let labels = [
        Field::integers("grain", 0..clusters.len() as i32),
        Field::integers("cluster", clusters.iter().map(|&cluster| cluster as i32)),
        Field::integers("cluster_size", clusters.iter().map(size)),
    ];
    let mut cells = run.grain_cells();
    cells.cell_fields.splice(..0, labels);
    piece(
        xml,
        cells,
        &[("Scalars", "cluster"), ("Vectors", "velocity")],
    )
}

fn channels(xml: &mut Xml<'_>, run: &dyn RunView) -> io::Result<()> {
    let states = run.sample().channel_states();
    let labels = [
        Field::integers("channel", 0..states.len() as i32),
        Field::bytes("state", states.iter().copied().map(state_code)),
    ];
    let mut cells = run.channel_cells();
    cells.cell_fields.splice(..0, labels);
    piece(xml, cells, &[("Scalars", "half_width")])
}

fn state_code(state: ChannelState) -> u8 {
    match state {
        ChannelState::Bearing => 0,
        ChannelState::Tip => 1,
        ChannelState::Closed => 2,
    }
}

//! A [`Simulation`] as a [`RunView`].

use std::ops::ControlFlow;

use super::cells;
use crate::Result;
use crate::assembly::Work;
use crate::mush::Pore;
use crate::simulation::{Record, Simulation, Stop, Warning};
use crate::view::SampleView;
use crate::view::cells::Cells;
use crate::view::run::{RunView, Scene};

impl RunView for Simulation {
    fn sample(&self) -> &dyn SampleView {
        self.mush()
    }

    fn history(&self) -> &[Record] {
        self.history()
    }

    fn stop(&self) -> Option<Stop> {
        self.stop()
    }

    fn warnings(&self) -> &[Warning] {
        self.warnings()
    }

    fn peak(&self) -> Option<&Record> {
        self.peak()
    }

    fn first_pore(&self) -> Option<&Pore> {
        self.first_pore()
    }

    fn feeding_loss(&self) -> Option<&Record> {
        self.feeding_loss()
    }

    fn progress(&self) -> f64 {
        self.progress()
    }

    fn work(&self) -> Work {
        self.work()
    }

    fn grain_cells(&self) -> Cells<'_> {
        cells::grains(self.mush(), self.solution())
    }

    fn channel_cells(&self) -> Cells<'_> {
        cells::channels(self.mush(), self.solution())
    }

    fn scene(&self) -> Scene<'_> {
        Scene::Plane(self.mush(), self.solution())
    }

    #[cfg(feature = "io")]
    fn memory_to_draw(&self) -> crate::memory::Need {
        use crate::memory::grains::{DRAWING, STEPPING};
        let grains = self.mush().tessellation().grains().len();
        let mut need = DRAWING.need(grains);
        if self.stop().is_none() {
            need.bytes += STEPPING.need(grains).bytes;
        }
        need
    }

    fn run(&mut self) -> Result<Stop> {
        self.run()
    }

    fn run_with(&mut self, observer: impl FnMut(&Self) -> ControlFlow<()>) -> Result<Stop> {
        self.run_with(observer)
    }
}

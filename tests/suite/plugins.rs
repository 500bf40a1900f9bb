//! What all four traits promise: they are object-safe, and pass a user's error on.

use std::error::Error as _;
use std::fmt::Debug;

use mushnet::nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};
use mushnet::prelude::*;
use mushnet::solver::Hints;
use mushnet::{assembly, element, microstructure, mush, simulation, solidification, solver};

use crate::boundary::samples::random;

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the licence for {0} has run out")]
struct Expired(&'static str);

/// Fails in the method that it names.
#[derive(Clone, Copy)]
struct Failing(&'static str);

impl Failing {
    fn pass(self, method: &'static str) -> Result<()> {
        (self.0 != method)
            .then_some(())
            .ok_or(Error::custom(Expired(method)))
    }

    #[track_caller]
    fn assert_source(self, error: &Error) {
        let source = error.source().and_then(|source| source.downcast_ref());
        assert_eq!(source, Some(&Expired(self.0)));
        assert!(error.to_string().contains("has run out"));
    }
}

impl Microstructure for Failing {
    fn tessellate(&self) -> Result<Tessellation> {
        Err(Error::custom(Expired("tessellate")))
    }
}

impl ChannelElement for Failing {
    fn matrix(&self, _: &ChannelGeometry, _: &Liquid) -> Result<Onsager> {
        Err(Error::custom(Expired("matrix")))
    }
}

impl BoundaryCondition for Failing {
    fn apply(&self, _: f64, _: &Mush, _: &mut Conditions) -> Result<()> {
        self.pass("apply")
    }
}

impl Solver for Failing {
    fn analyze(&mut self, _: &SparsityPattern, _: &Hints) -> Result<()> {
        self.pass("analyze")
    }

    fn factor(&mut self, _: &CscMatrix<f64>) -> Result<()> {
        self.pass("factor")
    }

    fn solve(&mut self, _: &mut [f64]) -> Result<()> {
        self.pass("solve")
    }
}

#[test]
fn a_users_error_keeps_its_source_through_a_boxed_plug_in() {
    for method in [
        "tessellate",
        "matrix",
        "apply",
        "analyze",
        "factor",
        "solve",
    ] {
        let (failing, test) = (Failing(method), StandardTest::tension(4e-3));
        let boxed = Box::new(failing);
        let run = Simulation::builder(random(1, 0.9))
            .boundary(test)
            .duration(1.0);
        let error = match method {
            "tessellate" => Mush::builder(boxed as Box<dyn Microstructure>)
                .build()
                .err(),
            "matrix" => run.element(boxed as Box<dyn ChannelElement>).run().err(),
            "apply" => run
                .boundary((boxed as Box<dyn BoundaryCondition>).named("grip"))
                .run()
                .err(),
            _ => run.solver(boxed as Box<dyn Solver>).run().err(),
        };
        failing.assert_source(&error.unwrap());
    }
}

#[test]
#[cfg(feature = "proptest")]
fn a_users_error_keeps_its_source_through_a_check() {
    use mushnet::testing::*;

    for (method, outcome) in [
        (
            "tessellate",
            check_microstructure(|_, _| Failing("tessellate")),
        ),
        ("matrix", check_element(&Failing("matrix"))),
        ("apply", check_boundary(&Failing("apply"), mushes())),
        ("factor", check_solver(|| Failing("factor"))),
    ] {
        let violation = outcome.unwrap_err();
        Failing(method).assert_source(violation.source().unwrap().downcast_ref().unwrap());
    }
}

/// Fails to compile if a type loses one of the traits.
macro_rules! assert_traits {
    ($bounds:ident: $($module:ident::{$($name:ident),*}),*) => {
        $($(const _: fn() = $bounds::<$module::$name>;)*)*
    };
}

fn value<T: Debug + Clone + Send + Sync + 'static>() {}
fn shared<T: Debug + Send + Sync + 'static>() {}

assert_traits!(value:
    mushnet::{Error, GrainId, ChannelId, JunctionId, ClusterId},
    microstructure::{
        Channel, Domain, GradedGrains, Grain, HexagonalGrains, Junction, Polygon, RandomGrains,
        Side, Tessellation, Wall
    },
    solidification::{Alloy, CoolingHistory, FreezingPath, SolidFractionCurve, Solidification},
    element::{ChannelGeometry, Liquid, Lubrication, Onsager, WallSlip},
    mush::{ChannelState, Clusters, Contact, Film, Mush, MushBuilder, Pore},
    boundary::{
        Boundary, Conditions, Feeding, Gauge, Grains, Junctions, Region, StandardTest, Value
    },
    solver::{DenseLu, Hints, Storage},
    assembly::{
        ChannelFlow, Dissipation, Enforcement, Lock, Reaction, Response, Solution, System, Work
    },
    simulation::{Assumption, Record, Stepper, Stop, Warning}
);
assert_traits!(shared: solver::{Ldlt, SparseLu},  assembly::{Assembler}, simulation::{Simulation, SimulationBuilder});

#[cfg(feature = "proptest")]
const _: () = {
    use mushnet::testing;
    assert_traits!(value: testing::{Mushes, Tessellations, Violation});
};

//! The linear solvers on a sealed tension test at a solid fraction of 0.94.
//!
//! ```text
//! cargo bench --bench solvers                          every comparison
//! cargo bench --bench solvers -- --export GRAINS DIR   the system and our times, for pardiso.py
//! ```

use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};
use std::{error::Error, fs, fs::File, path::Path};

use criterion::{BenchmarkId, Criterion, SamplingMode};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::{SupernodalThreshold, cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};
use mushnet::nalgebra_sparse::{CscMatrix, pattern::SparsityPattern};
use mushnet::prelude::{Assembler, Feeding, Mush, RandomGrains, StandardTest};
use mushnet::prelude::{Microstructure, Tessellation};
use mushnet::solver::{self, Hints, Ldlt, Solver, SparseLu, Storage};

fn sample(grains: usize) -> Tessellation {
    RandomGrains::new(grains, 100e-6).tessellate().unwrap()
}

/// Without tip contacts, a state is one linear system.
fn mush(sample: &Tessellation, pipe_radius: f64) -> Mush {
    let builder = Mush::builder(sample).solid_fraction(0.94);
    builder
        .pipe_radius(pipe_radius)
        .tip_contacts(false)
        .build()
        .unwrap()
}

/// Two states with one pattern. Solved in turn, each is factored afresh.
fn states(grains: usize) -> [Mush; 2] {
    let sample = sample(grains);
    [15e-6, 15.1e-6].map(|radius| mush(&sample, radius))
}

/// The time in the linear solver: any analysis, then scaling, factoring, refining and checking.
fn solver_time(assembler: &mut Assembler, mush: &Mush) -> Duration {
    let before = assembler.work();
    let test = StandardTest::tension(4e-3).with_feeding(Feeding::None);
    assembler.solve(mush, &test).unwrap();
    assert!(assembler.work().factorizations > before.factorizations);
    assembler.work().solver_time - before.solver_time
}

fn next_state(assembler: &mut Assembler, states: &[Mush; 2]) -> Duration {
    solver_time(assembler, &states[assembler.work().solves % 2])
}

/// A system as a back end gets it from the assembler: the scaled lower triangle.
#[derive(Clone)]
struct Captured {
    hints: Hints,
    lower: CscMatrix<f64>,
    rhs: Vec<f64>,
}

/// Solves, and sends out each system.
struct Tap(Ldlt, Captured, Sender<Captured>);

impl Solver for Tap {
    fn analyze(&mut self, pattern: &SparsityPattern, hints: &Hints) -> mushnet::Result<()> {
        self.1.hints.clone_from(hints);
        self.0.analyze(pattern, hints)
    }

    fn factor(&mut self, matrix: &CscMatrix<f64>) -> mushnet::Result<()> {
        self.1.lower.clone_from(matrix);
        self.0.factor(matrix)
    }

    fn solve(&mut self, rhs: &mut [f64]) -> mushnet::Result<()> {
        self.1.rhs = rhs.to_vec();
        self.2.send(self.1.clone()).unwrap();
        self.0.solve(rhs)
    }

    fn storage(&self) -> Storage {
        Storage::Lower
    }
}

impl Captured {
    fn of(mush: &Mush) -> Self {
        let (sender, receiver) = channel();
        let empty = Self {
            hints: Hints::new(),
            lower: CscMatrix::zeros(0, 0),
            rhs: Vec::new(),
        };
        solver_time(
            &mut Assembler::new().with_solver(Tap(Ldlt::new(), empty, sender)),
            mush,
        );
        receiver.recv().unwrap()
    }

    /// One factorisation and one solve by `Ldlt`, with the analysis done.
    fn ldlt(&self) -> impl FnMut() -> Vec<f64> {
        let mut solver = Ldlt::new();
        solver.analyze(self.lower.pattern(), &self.hints).unwrap();
        move || {
            let mut x = self.rhs.clone();
            solver.factor(&self.lower).unwrap();
            solver.solve(&mut x).unwrap();
            x
        }
    }

    /// The same by faer's LDLᵀ in its own order, on one thread.
    fn faer(&self, threshold: SupernodalThreshold) -> impl FnMut() -> Vec<f64> {
        let (n, (starts, rows, values)) = (self.rhs.len(), self.lower.csc_data());
        let pattern = SymbolicSparseColMatRef::new_checked(n, n, starts, None, rows);
        let settings = cholesky::CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: threshold,
            ..Default::default()
        };
        let symbolic = cholesky::factorize_symbolic_cholesky(
            pattern,
            Side::Lower,
            Default::default(),
            settings,
        )
        .unwrap();
        let scratch = symbolic.factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default());
        let mut scratch =
            MemBuffer::new(scratch.or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq)));
        let mut factor = vec![0.0; symbolic.len_val()];
        move || {
            let (matrix, stack) = (
                SparseColMatRef::new(pattern, values),
                MemStack::new(&mut scratch),
            );
            let (shift, settings) = Default::default();
            let ldlt = symbolic.factorize_numeric_ldlt(
                &mut factor,
                matrix,
                Side::Lower,
                shift,
                Par::Seq,
                stack,
                settings,
            );
            let mut x = self.rhs.clone();
            let column = MatMut::from_column_major_slice_mut(&mut x, n, 1);
            ldlt.unwrap()
                .solve_in_place_with_conj(Conj::No, column, Par::Seq, stack);
            x
        }
    }
}

fn compare(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solvers");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    for grains in [200, 2_000, 20_000] {
        let (states, id) = (states(grains), |name: &str| BenchmarkId::new(name, grains));
        let paths: [(_, fn() -> Assembler); 2] = [
            ("ldlt", Assembler::new),
            ("sparse_lu", || {
                Assembler::new().with_solver(SparseLu::new())
            }),
        ];
        for (name, new) in paths {
            group.bench_function(id(&format!("first_state/{name}")), |bencher| {
                bencher
                    .iter_custom(|count| (0..count).map(|_| next_state(&mut new(), &states)).sum());
            });
            let mut kept = None;
            group.bench_function(id(&format!("next_state/{name}")), |bencher| {
                let assembler = kept.get_or_insert_with(|| analyzed(new(), &states));
                bencher
                    .iter_custom(|count| (0..count).map(|_| next_state(assembler, &states)).sum());
            });
        }

        let system = Captured::of(&states[0]);
        let mut solver = Ldlt::new();
        group.bench_function(id("analyze/ldlt"), |bencher| {
            bencher.iter(|| {
                solver
                    .analyze(system.lower.pattern(), &system.hints)
                    .unwrap()
            });
        });
        let mut time = |name: &str, work: &mut dyn FnMut() -> Vec<f64>| {
            let id = id(&format!("factor_and_solve/{name}"));
            group.bench_function(id, |bencher| bencher.iter(&mut *work));
        };
        time("ldlt", &mut system.ldlt());
        time(
            "faer_simplicial",
            &mut system.faer(SupernodalThreshold::FORCE_SIMPLICIAL),
        );
        time(
            "faer_supernodal",
            &mut system.faer(SupernodalThreshold::FORCE_SUPERNODAL),
        );
    }
}

fn analyzed(mut assembler: Assembler, states: &[Mush; 2]) -> Assembler {
    next_state(&mut assembler, states);
    assembler
}

/// Writes the system, the answer of one solve, and the best times in s.
fn export(grains: usize, folder: &Path) -> Result<(), Box<dyn Error>> {
    let (states, repeats) = (states(grains), (200_000 / grains).clamp(3, 100));
    let system = Captured::of(&states[0]);
    let (mut ldlt, mut x) = (system.ldlt(), Vec::new());
    let best = |time: &mut dyn FnMut() -> Duration| {
        (0..repeats)
            .map(|_| time().as_secs_f64())
            .fold(f64::INFINITY, f64::min)
    };
    let bare = best(&mut || {
        let start = Instant::now();
        x = ldlt();
        start.elapsed()
    });
    let mut assembler = analyzed(Assembler::new(), &states);
    let checked = best(&mut || next_state(&mut assembler, &states));

    fs::create_dir_all(folder)?;
    solver::write_matrix_market(File::create(folder.join("lower.mtx"))?, &system.lower)?;
    solver::write_matrix_market_vector(File::create(folder.join("rhs.mtx"))?, &system.rhs)?;
    solver::write_matrix_market_vector(File::create(folder.join("solution.mtx"))?, &x)?;
    let times = serde_json::json!({ "repeats": repeats, "bare": bare, "checked": checked });
    Ok(fs::write(folder.join("times.json"), times.to_string())?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["--export", grains, folder, ..] => export(grains.parse()?, Path::new(folder))?,
        _ => {
            let mut criterion = Criterion::default().configure_from_args();
            compare(&mut criterion);
            criterion.final_summary();
        }
    }
    Ok(())
}

//! The paper's tension test, fed and sealed.
//!
//! `cargo run --release --example tension [NUCLEI.csv]`
//!
//! The optional file holds `x,y` rows in metres, and the box is fitted to them. For tables in
//! other forms, see the feature `io`.

use std::process::ExitCode;

use anstream::{eprintln, println}; // Unlike std's, they bear a closed pipe.
use mushnet::prelude::*;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn std::error::Error>> {
    let grains = match std::env::args().nth(1) {
        Some(path) => {
            let nuclei = read_nuclei(&path).map_err(|cause| format!("{path}: {cause}"))?;
            Tessellation::from_nuclei(Domain::around(&nuclei)?, &nuclei)?
        }
        None => RandomGrains::new(200, 100e-6).tessellate()?,
    };
    let mush = Mush::builder(grains)
        .alloy(Alloy::al_cu())
        .solid_fraction(0.92)
        .build()?;
    let count = mush.tessellation().grains().len();
    println!("{count} grains of Al-1 wt% Cu at a solid fraction of 0.92, pulled at 4e-3 /s");

    for (name, feeding) in [("fed", Feeding::Ideal), ("sealed", Feeding::None)] {
        let test = StandardTest::tension(4e-3).with_feeding(feeding);
        let mut run = Simulation::builder(mush.clone())
            .boundary(test)
            .until_strain(0.04)
            .build()?;
        let stop = run.run()?;
        println!("\n{name}: {stop}\nstrain (%)  stress (Pa)");
        for row in run.history() {
            println!("{:10.4}  {:11.5}", 100.0 * row.strain, row.stress);
        }
        run.warnings()
            .iter()
            .for_each(|warning| println!("warning: {warning}"));
    }
    Ok(())
}

fn read_nuclei(path: &str) -> Result<Vec<Point>, Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(path)?;
    let mut nuclei = Vec::new();
    let lines = text.trim_start_matches('\u{feff}').lines().enumerate();
    for (index, line) in lines.filter(|(_, line)| !line.trim().is_empty()) {
        let cells: Result<Vec<f64>, _> = line.split(',').map(|cell| cell.trim().parse()).collect();
        match cells.as_deref() {
            Ok(&[x, y]) => nuclei.push(Point::new(x, y)),
            _ if nuclei.is_empty() && line.replace(' ', "").eq_ignore_ascii_case("x,y") => {}
            _ => {
                return Err(
                    format!("line {} is {line:?}, but must be x,y in metres", index + 1).into(),
                );
            }
        }
    }
    Ok(nuclei)
}

//! Grains, flow and forces, on either side of the transition in feeding.

use std::path::Path;

use mushnet::plot::{Figure, View};
use mushnet::prelude::*;

use crate::Done;
use crate::tension::{SEED, SETTING, common_scales, picture, pull, reached, sample, test};

/// One row for each state and one column for each view, all on the same scales.
fn grid(solid_fraction: f64, states: &[(Feeding, f64)], views: &[View]) -> Result<Figure> {
    let run = |&(feeding, strain): &(Feeding, f64)| {
        pull(sample(SEED, solid_fraction)?, test(feeding), strain).run()
    };
    let runs = states.iter().map(run).collect::<Result<Vec<_>>>()?;
    let scales = common_scales(&runs);
    let mut figure = Figure::new(views.len())
        .with_title(format!("Tension at a solid fraction of {solid_fraction}"))
        .with_caption(format!(
            "{SETTING}. A fed sample draws liquid through its top."
        ));
    for (row, (run, (feeding, _))) in (1..).zip(runs.iter().zip(states)) {
        let state = if *feeding == Feeding::None {
            "Sealed"
        } else {
            "Fed"
        };
        for (column, &view) in ('a'..).zip(views) {
            let title = format!(
                "({row}{column}) {state}, {} strain: {}",
                reached(run),
                view.name()
            );
            figure = figure.with_picture(&picture(run, view).with_title(title).with_scales(scales));
        }
    }
    Ok(figure)
}

pub fn below_the_transition(folder: &Path) -> Done {
    let states = [
        (Feeding::Ideal, 0.0),
        (Feeding::Ideal, 0.04),
        (Feeding::None, 0.04),
    ];
    let figure = grid(0.92, &states, &[View::Grains, View::Flow, View::Forces])?;
    Ok(figure.save(folder.join("views-0.92.svg"))?)
}

pub fn above_the_transition(folder: &Path) -> Done {
    let states = [(Feeding::Ideal, 0.0), (Feeding::Ideal, 0.0005)];
    let figure = grid(0.975, &states, &[View::Grains, View::Flow])?;
    Ok(figure.save(folder.join("views-0.975.svg"))?)
}

/// The README's opening picture.
pub fn hero(folder: &Path) -> Done {
    let run = pull(sample(SEED, 0.95)?, test(Feeding::Ideal), 0.04).run()?;
    let panels = [
        (View::Grains, "Grains weld, and a few films open"),
        (View::Flow, "Liquid flows in to fill them"),
        (View::Forces, "Chains of grains carry the load"),
    ];
    let caption = format!(
        "200 grains of Al-1 wt% Cu, 95 % solid, pulled to the right by {} and fed with liquid from above.",
        reached(&run)
    );
    let mut figure = Figure::new(3)
        .with_title("The start of a hot tear, grain by grain")
        .with_caption(caption);
    for (view, title) in panels {
        figure = figure.with_picture(&picture(&run, view).with_title(title));
    }
    Ok(figure.save(folder.join("hero.svg"))?)
}

//! Ensembles, the ductility curve and the hot tearing indices.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use mushnet::analysis::{ClyneDavies, Ductility, Ensemble, Kou, Observation, Outcome};
use mushnet::prelude::*;
use mushnet::solidification::SolidFractionCurve;
use rayon::prelude::*;

use crate::analysis::homogenize::{assert_near, sharp};

fn sample(seed: u64) -> Result<Mush> {
    Mush::builder(RandomGrains::new(40, 100e-6).with_seed(seed)).build()
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build().unwrap().install(work)
}

#[test]
fn an_ensemble_is_the_plain_loop_at_any_number_of_threads() {
    let job = |seed| {
        let run = Simulation::builder(sample(seed)?).boundary(StandardTest::tension(4e-3));
        Ok(run.until_strain(0.002).steps(2).run()?.history().to_vec())
    };
    let seeds = [9, 2, 7, 7, 1, 30, 4];
    let expected = seeds.map(|seed| (seed, job(seed).unwrap()));
    for threads in [1, 2, 5] {
        let ensemble = on_threads(threads, || Ensemble::run(seeds, job));
        let found = ensemble
            .runs()
            .iter()
            .map(|(seed, run)| (*seed, run.clone().unwrap()));
        assert!(found.eq(expected.clone()));
    }
    assert!(Ensemble::run([], job).runs().is_empty());
}

#[test]
fn no_more_jobs_are_under_way_than_there_are_threads() {
    let (busy, most) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let job = |_| {
        most.fetch_max(busy.fetch_add(1, SeqCst) + 1, SeqCst);
        (0..16)
            .into_par_iter()
            .for_each(|_| std::thread::yield_now());
        // Lets this thread take other work, as it does whenever it waits inside a job.
        rayon::yield_now();
        busy.fetch_sub(1, SeqCst);
        Ok(rayon::current_num_threads())
    };
    let ensemble = on_threads(3, || Ensemble::run(0..40, job));
    assert!(most.into_inner() <= 3);
    assert!(ensemble.runs().iter().all(|(_, run)| matches!(run, Ok(3))));
}

#[test]
fn every_run_of_a_ductility_curve_is_counted() {
    let test = StandardTest::tension(4e-3).with_feeding(Feeding::None);
    let ductility = Ductility::new([0.9, 0.999]).with_strain_limit(0.002);
    let or_fail = |seed| {
        if seed == 3 {
            Err(Error::custom("no sample"))
        } else {
            sample(seed)
        }
    };

    let curve = ductility.run(1..=7, or_fail).unwrap();
    let [soft, rigid] = curve.points() else {
        panic!("two points")
    };
    assert_eq!(
        soft.runs().tally().to_string(),
        "0 locked, 0 with a pore, 6 survived, 1 failed"
    );
    assert_eq!(soft.strain().median(), None);
    assert_near(soft.strain().quantile_bounds(0.5).unwrap().low, 0.002, 1e-9);
    assert_eq!(
        (rigid.runs().tally().locked, rigid.strain().median()),
        (6, Some(0.0))
    );
    assert!(rigid.runs().failures().map(|(seed, _)| seed).eq([3]));
    assert!(soft.temperature().values()[0] > rigid.temperature().values()[5]);
    let first = Kou::default().index(sample(1).unwrap().freezing_path());
    assert_eq!(curve.kou_indices().runs()[0].1.clone().ok(), first.ok());

    // Under this suction the widest film cavitates from the start.
    let sucked = ductility.clone().with_test(test.with_pressure(-1e7));
    let (kou, clyne_davies) = (
        Kou::new(0.8, 0.9).unwrap(),
        ClyneDavies::new(0.5, 0.8, 0.95).unwrap(),
    );
    let sucked = sucked.with_kou(kou).with_clyne_davies(clyne_davies);
    let curve = sucked.run(1..=7, sample).unwrap();
    assert_eq!(curve.points()[0].runs().tally().pore, 7);
    let path = sample(1).unwrap().freezing_path().clone();
    let firsts = [curve.kou_indices(), curve.clyne_davies_indices()]
        .map(|indices| indices.runs()[0].1.clone().unwrap());
    assert_eq!(
        firsts,
        [
            kou.index(&path).unwrap(),
            clyne_davies.index(&path).unwrap()
        ]
    );

    assert!(ductility.with_strain_limit(0.0).run(1..=2, sample).is_err());
    assert!(Ductility::new([94.0]).run(1..=2, sample).is_err());
}

#[test]
fn the_first_pore_counts_even_if_the_run_goes_on() {
    let mush = sample(1).unwrap();
    let pressure = mush.cavitation_pressure().unwrap() / 1.05;
    let test = StandardTest::tension(4e-3).with_pressure(pressure);
    let [stopped, continued] = [true, false].map(|stop| {
        let run = Simulation::builder(mush.clone())
            .boundary(test)
            .stop_at_pore(stop);
        run.until_strain(0.02).run().unwrap()
    });
    assert!(0.0 < stopped.strain() && stopped.strain() < continued.strain());
    assert_eq!(Outcome::of(&continued), Outcome::Pore(stopped.strain()));
    assert_eq!(
        Outcome::of(&stopped).ductility(),
        Observation::Value(stopped.strain())
    );
}

#[test]
fn the_indices_of_a_scheil_path_are_the_closed_forms() {
    let mush = sharp(RandomGrains::new(40, 100e-6), 0.9);
    let path = mush.freezing_path();
    // Al-1 % Cu lies this far below the melting point of aluminium, until the eutectic at 0.985.
    let drop = |solid: f64| 3.4 * (1.0 - solid).powf(0.17 - 1.0);
    let kou = (drop(0.94) - drop(0.87)) / (0.94_f64.sqrt() - 0.87_f64.sqrt());
    assert_near(Kou::default().index(path).unwrap(), kou, 1e-5);
    assert_eq!(Kou::new(0.99, 1.0).unwrap().index(path).unwrap(), 0.0);

    let relief = drop(0.9) - drop(0.4);
    let early = ClyneDavies::new(0.4, 0.9, 0.98)
        .unwrap()
        .index(path)
        .unwrap();
    assert_near(early, (drop(0.98) - drop(0.9)) / relief, 1e-5);
    // The eutectic takes 5 s, of which a part has passed at 0.99.
    let (range, eutectic) = (933.5 - 821.3, (3.4_f64 / 112.2).powf(1.0 / 0.83));
    let vulnerable = range - drop(0.9) + 5.0 * (1.0 - 0.01 / eutectic);
    assert_near(
        ClyneDavies::default().index(path).unwrap(),
        vulnerable / relief,
        1e-5,
    );
}

#[test]
fn a_window_must_rise_and_lie_on_the_path() {
    for (from, to) in [(0.9, 0.9), (0.0, 0.5), (0.9, 1.1), (f64::NAN, 0.9)] {
        assert!(Kou::new(from, to).is_err() && ClyneDavies::new(from, to, 1.0).is_err());
    }
    let curve = SolidFractionCurve::new([(930.0, 0.0), (880.0, 0.95)]).unwrap();
    let freezing = Solidification::default().with_curve(curve);
    let path = freezing.path(sample(1).unwrap().tessellation()).unwrap();
    assert!(Kou::default().index(&path).is_ok());
    assert!(ClyneDavies::default().index(&path).is_err());
}

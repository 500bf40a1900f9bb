//! `mushnet sweep` as several processes, and killed.

use std::fs;

use crate::program::{command, expect, with_case};
use crate::sweep::{MIXED, tables};

#[test]
fn shards_at_the_same_time_give_the_same_tables() {
    let home = with_case(MIXED);
    let home = home.path();
    let whole = "sweep case.toml --out whole --threads 1 --memory 1G";
    let (_, errors) = expect(0, &mut command(home, whole));
    assert!(errors.contains("12 of 12 runs are done"), "{errors}");
    std::thread::scope(|scope| {
        for shard in 1..=5 {
            let arguments = format!("sweep case.toml --out parts --shard {shard}/5");
            scope.spawn(move || expect(0, &mut command(home, &arguments)));
        }
    });
    assert_eq!(tables(&home.join("parts")), tables(&home.join("whole")));
}

#[test]
fn a_killed_sweep_resumes() {
    let home = with_case(
        "grains.count = 9\ntest.strain = 0.002\nsweep.grains.seed = { from = 1, to = 60 }",
    );
    let home = home.path();
    expect(0, &mut command(home, "sweep case.toml --out whole"));
    let arguments = "sweep case.toml --out out --quiet";
    let mut child = command(home, arguments).spawn().unwrap();
    let stored = || fs::read_dir(home.join("out/runs/000")).map_or(0, Iterator::count);
    while stored() < 3 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    expect(0, &mut command(home, arguments));
    assert_eq!(tables(&home.join("out")), tables(&home.join("whole")));
}

#[test]
fn bad_arguments_exit_with_2_and_a_sweep_of_failures_with_1() {
    let home = with_case("grains.count = 9\nsweep.grains.minimum_distance = ['200 um']");
    for (code, option, expected) in [
        (2, "--shard 0/2", "K from 1 to N"),
        (2, "--memory 8", "like 8G"),
        (1, "--quiet", "every run failed"),
    ] {
        let arguments = format!("sweep case.toml --out out {option}");
        let (_, errors) = expect(code, &mut command(home.path(), &arguments));
        assert!(errors.contains(expected), "{errors}");
        assert_eq!(home.path().join("out").exists(), code == 1);
    }
}

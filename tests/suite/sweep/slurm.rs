//! `examples/sweep.sbatch`, with the variables that Slurm sets.

use std::process::Command;

use crate::program::{PROGRAM, expect, with_case};

/// The second of two tasks, with four cores.
fn task(program: &str, variables: &str, options: &str) -> Command {
    let array = "ARRAY_TASK_COUNT=2 ARRAY_TASK_MIN=1 ARRAY_TASK_MAX=2 ARRAY_TASK_ID=2";
    let mut command = Command::new("bash");
    command.env_clear().env("MUSHNET", program);
    command.env("PATH", std::env::var_os("PATH").unwrap());
    for variable in format!("{array} CPUS_PER_TASK=4 {variables}").split_whitespace() {
        let (name, value) = variable.split_once('=').unwrap();
        command.env(format!("SLURM_{name}"), value);
    }
    command.arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/examples/sweep.sbatch"
    ));
    command
        .args(["case.toml", "out"])
        .args(options.split_whitespace());
    command
}

#[test]
fn the_users_flags_hold_and_otherwise_the_smallest_limit() {
    for (variables, options, expected) in [
        ("", "", "--threads 4"),
        (
            "MEM_PER_NODE=65536 MEM_PER_CPU=250",
            "",
            "--threads 4 --memory 819200K",
        ),
        (
            "MEM_PER_NODE=1000 MEM_PER_CPU=4096",
            "",
            "--threads 4 --memory 819200K",
        ),
        (
            "MEM_PER_NODE=0 MEM_PER_CPU=500 CPUS_ON_NODE=2",
            "",
            "--threads 2 --memory 819200K",
        ),
        (
            "MEM_PER_NODE=9000 MEM_PER_GPU=500 GPUS_ON_NODE=2",
            "",
            "--threads 4 --memory 819200K",
        ),
        (
            "MEM_PER_CPU=250",
            "--threads=1",
            "--memory 819200K --threads=1",
        ),
        ("MEM_PER_CPU=250", "--memory 2G", "--threads 4 --memory 2G"),
    ] {
        let (line, _) = expect(0, &mut task("echo", variables, options));
        assert_eq!(
            line,
            format!("sweep case.toml --out out --shard 2/2 {expected}\n")
        );
    }
}

#[test]
fn the_program_takes_what_the_script_passes() {
    let home = with_case("grains.count = 9\ntest.strain = 0\nsweep.grains.seed = [1, 2]");
    let mut task = task(PROGRAM, "MEM_PER_NODE=1000", "--threads 1 --memory=1G");
    let (_, errors) = expect(0, task.current_dir(home.path()));
    assert!(errors.contains("1 of 2 runs are done"), "{errors}");
}

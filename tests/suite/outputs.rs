//! The files of a run, and what in its folder may be replaced.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use base64::Engine;
use mushnet::io::{Case, Output, Result, Summary};
use tempfile::tempdir;

pub const SMALL: &str = "grains.count = 20\ntest.strain = 0.002\ntest.steps = 2\n";
pub const NUCLEI: &str = "x (um),y (um)\n50,50\n150,60\n250,40\n60,150\n140,140\n240,160\n";

fn write(text: &str, folder: &Path) -> Result<Summary> {
    let written = Output::new(folder).write(&Case::parse(text)?.prepare()?)?;
    Ok(written.summary().clone())
}

fn write_file(case: &Path, folder: &Path, force: bool) -> Result<Summary> {
    let written = Output::new(folder)
        .with_force(force)
        .write(&Case::load(case)?.prepare()?)?;
    Ok(written.summary().clone())
}

pub fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

/// A column of `history.csv`, all of whose rows must be whole.
pub fn column(folder: &Path, name: &str) -> Vec<f64> {
    let text = read(folder, "history.csv");
    let rows: Vec<Vec<&str>> = text.lines().map(|row| row.split(',').collect()).collect();
    assert!(text.ends_with('\n') && rows.iter().all(|row| row.len() == rows[0].len()));
    let index = rows[0].iter().position(|heading| *heading == name).unwrap();
    rows[1..]
        .iter()
        .map(|row| row[index].parse().unwrap())
        .collect()
}

/// The bytes of a VTK array, after its length.
pub fn array(vtu: &str, name: &str) -> Vec<u8> {
    let text = vtu
        .split_once(&format!("Name=\"{name}\""))
        .unwrap()
        .1
        .split(['<', '>'])
        .nth(1)
        .unwrap();
    let mut bytes = base64::engine::general_purpose::STANDARD
        .decode(text.trim())
        .unwrap();
    let data = bytes.split_off(8);
    assert_eq!(bytes, (data.len() as u64).to_le_bytes());
    data
}

pub fn doubles(vtu: &str, name: &str) -> Vec<f64> {
    array(vtu, name)
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(f64::from_le_bytes)
        .collect()
}

#[test]
fn the_files_hold_the_numbers_of_the_library_exactly() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let summary = write(SMALL, folder).unwrap();
    assert_eq!(
        serde_json::from_str::<Summary>(&read(folder, "summary.json")).unwrap(),
        summary
    );

    let mut run = Case::parse(SMALL)
        .unwrap()
        .prepare()
        .unwrap()
        .start()
        .unwrap();
    run.simulation_mut().run().unwrap();
    let (history, mush) = (run.simulation().history(), run.simulation().mush());
    assert_eq!(
        column(folder, "stress"),
        Vec::from_iter(history.iter().map(|row| row.stress))
    );
    let last = format!("frames/channels_{:06}.vtu", history.len() - 1);
    assert!(read(folder, "series.pvd").contains(&last));
    let widths = Vec::from_iter(mush.films().map(|film| film.half_width));
    assert_eq!(doubles(&read(folder, &last), "half_width"), widths);
}

#[test]
fn an_undetermined_pressure_is_the_ambient_one_and_a_flag() {
    let folder = tempdir().unwrap();
    // All four walls are driven, so nothing sets the level of the pressure.
    let sealed = "test.feeding = 'none'\ntest.pressure = 7\ntest.kind = 'biaxial'\ntest.strain_rate_y = -4e-3";
    let sealed = format!("grains.count = 20\ntest.strain = 0\n{sealed}");
    write(&sealed, folder.path()).unwrap();
    let vtu = read(folder.path(), "frames/channels_000000.vtu");
    let (pressures, flags) = (
        doubles(&vtu, "pressure"),
        array(&vtu, "pressure_determined"),
    );
    assert!(flags.contains(&0));
    assert!(
        pressures
            .iter()
            .zip(flags)
            .all(|(pressure, flag)| flag == 1 || *pressure == 7.0)
    );
}

#[test]
fn a_long_run_keeps_to_its_frames() {
    let folder = tempdir().unwrap();
    let case = "grains.count = 9\ntest.strain = 0.002\ntest.steps = 700\noutput.frames = 5";
    let summary = write(case, folder.path()).unwrap();
    assert_eq!(
        fs::read_dir(folder.path().join("frames")).unwrap().count(),
        2 * 5
    );
    let series = read(folder.path(), "series.pvd");
    assert!(
        [0, summary.steps]
            .iter()
            .all(|row| series.contains(&format!("grains_{row:06}.vtu")))
    );
}

#[test]
fn a_sample_locked_from_the_start_has_a_summary_and_no_rows() {
    let folder = tempdir().unwrap();
    let summary = write("grains.count = 1", folder.path()).unwrap();
    assert_eq!(
        (summary.stop.as_str(), summary.locking_strain),
        ("locked", Some(0.0))
    );
    assert!(column(folder.path(), "strain").is_empty());
    assert!(summary.to_string().contains("locked from the start"));
}

#[test]
fn other_results_are_replaced_only_by_force_and_leave_nothing_behind() {
    let home = tempdir().unwrap();
    let (case, nuclei, out) = (
        home.path().join("a.toml"),
        home.path().join("n.csv"),
        home.path().join("out"),
    );
    fs::write(&nuclei, NUCLEI).unwrap();
    fs::write(&case, "grains.file = \"n.csv\"\ntest.strain = 0.002").unwrap();
    write_file(&case, &out, false).unwrap();
    fs::write(out.join("frames/notes.txt"), "mine").unwrap();
    let history = read(&out, "history.csv");
    fs::write(&case, "grains.file = \"./n.csv\"\ntest.strain = \"0.2 %\"").unwrap();
    write_file(&case, &out, false).unwrap();

    // The same keys on other data are another case.
    fs::write(&nuclei, NUCLEI.replace("250", "251")).unwrap();
    let error = write_file(&case, &out, false).unwrap_err();
    assert!(
        error.is_bad_input() && error.to_string().contains("--force"),
        "{error}"
    );
    assert_eq!(read(&out, "history.csv"), history);

    fs::write(
        &case,
        "grains.count = 9\ntest.strain = 0\noutput = { vtk = false, pictures = false }",
    )
    .unwrap();
    write_file(&case, &out, true).unwrap();
    assert!(
        ["series.pvd", "report.html", "stress.svg"]
            .iter()
            .all(|name| !out.join(name).exists())
    );
    assert_eq!(fs::read_dir(out.join("frames")).unwrap().count(), 1);
}

#[test]
fn no_input_and_no_edited_case_is_overwritten() {
    let home = tempdir().unwrap();
    let home = home.path();
    fs::write(home.join("case.toml"), SMALL).unwrap();
    let first = write_file(&home.join("case.toml"), home, false).unwrap();
    let full = read(home, "case.full.toml");
    assert_eq!(
        write_file(&home.join("case.full.toml"), home, false).unwrap(),
        first
    );
    assert_eq!(read(home, "case.full.toml"), full);

    let edited = full.replace("seed = 1", "seed = 2");
    fs::write(home.join("case.full.toml"), &edited).unwrap();
    write_file(&home.join("case.toml"), home, true).unwrap();
    assert_eq!(
        (read(home, "case.toml"), read(home, "case.full.toml")),
        (SMALL.to_owned(), edited)
    );

    // A hard link is the same file under another name.
    fs::write(home.join("history.csv"), NUCLEI).unwrap();
    fs::hard_link(home.join("history.csv"), home.join("n.csv")).unwrap();
    for name in ["history.csv", "n.csv"] {
        fs::write(home.join("b.toml"), format!("grains.file = \"{name}\"")).unwrap();
        let error = write_file(&home.join("b.toml"), home, true).unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains("the input"),
            "{error}"
        );
        assert_eq!(read(home, "history.csv"), NUCLEI);
    }
}

#[test]
fn two_runs_never_share_a_folder() {
    let folder = tempdir().unwrap();
    let setup = Case::parse(SMALL).unwrap().prepare().unwrap();
    let output = Output::new(folder.path()).with_force(true);
    let first = output.write_with(&setup, |_| {
        assert!(
            output
                .write(&setup)
                .unwrap_err()
                .to_string()
                .contains("another run")
        );
        ControlFlow::Break(())
    });
    assert_eq!(first.unwrap().summary().stop, "observer");
    assert_eq!(column(folder.path(), "strain"), [0.0]);
}

#[cfg(all(feature = "plot", unix))]
#[test]
fn a_users_text_stays_text_in_the_report() {
    let home = tempdir().unwrap();
    let markup = "<img src=x onerror=alert(1)>&";
    let case = home.path().join(format!("{markup}\u{1b}.toml"));
    fs::write(
        home.path().join(format!("{markup}.csv")),
        format!("</script>{markup}\n{NUCLEI}"),
    )
    .unwrap();
    fs::write(
        &case,
        format!("grains.file = \"{markup}.csv\"\ntest.strain = 0"),
    )
    .unwrap();
    write_file(&case, home.path(), false).unwrap();
    let report = read(home.path(), "report.html");
    assert!(report.contains("&lt;img src=x onerror=alert(1)&gt;&amp;.csv was read"));
    assert!(report.contains("&gt;&amp; .toml") && !report.contains('\u{1b}'));
    assert!(!report.contains("<img") && report.matches("</script>").count() == 1);
}

//! Cooling logs.

use approx::assert_relative_eq;
use mushnet::io::{Case, CoolingReader, Reading, Result, Sweep, TemperatureUnit};
use mushnet::solidification::CoolingHistory;
use tempfile::tempdir;

use crate::readers::nuclei::{assert_says, refused};

const POINTS: [(f64, f64); 3] = [(0.0, 943.15), (60.0, 903.15), (120.0, 813.15)];

fn read(reader: &CoolingReader, file: &str) -> Result<Reading<CoolingHistory>> {
    reader.read_bytes("log.csv", file.as_bytes())
}

/// The points as `row`, with minutes `M`, seconds `S` and Celsius `C`.
fn table(header: &str, row: &str) -> String {
    let cells = [["0", "0", "670"], ["1", "60", "630"], ["2", "120", "540"]];
    let rows = cells.map(|[m, s, c]| row.replace('M', m).replace('S', s).replace('C', c));
    format!("{header}\n{}\n", rows.join("\n"))
}

/// Readings in °C, one a second.
fn log(temperatures: &[f64]) -> Result<Reading<CoolingHistory>> {
    let row = |(time, value): (usize, &f64)| format!("{time},{value}\n");
    let rows: String = temperatures.iter().enumerate().map(row).collect();
    read(&CoolingReader::new(), &format!("time (s),T (C)\n{rows}"))
}

#[test]
fn the_usual_logs_give_the_same_history() {
    for (header, row) in [
        ("time (s),T (C)", "S,C"),
        ("Time [min];TC1 [°C]", "M;C;"),
        ("T/°C t/s", "C S"),
        (
            "No,Elapsed time [ms],Temperature (C),dT/dt (K/s)",
            "M,Se3,C,-1",
        ),
        ("Logger\n\nZeit [s]\tTemperatur [°C]", "S\tC"),
        ("minutes,degC", "M,C"),
    ] {
        let reading = read(&CoolingReader::new(), &table(header, row)).unwrap();
        assert_eq!(reading.value().points(), POINTS, "{header}");
        assert!(reading.warnings().is_empty(), "{reading:?}");
    }
    let latest_first = read(&CoolingReader::new(), "t (s),T (C)\n120,540\n60,630\n0,670");
    assert_eq!(latest_first.unwrap().value().points(), POINTS);
}

#[test]
fn doubts_name_the_key_that_settles_them() {
    let (plain, key) = (CoolingReader::new(), "solidification.cooling_history");
    let celsius = plain.clone().with_unit(TemperatureUnit::Celsius);
    let two = table("t (s),TC1 (C),TC2 (C)", "S,C1,C");
    for (file, unsettled, end, settled) in [
        (table("", "S C"), &plain, "_unit", celsius.clone()),
        (
            two,
            &plain,
            "_columns",
            plain.clone().with_columns(1, "TC2"),
        ),
        (
            table("probe,clock", "C,S"),
            &celsius,
            "_columns",
            celsius.clone().with_columns(2, 1),
        ),
    ] {
        refused(read(unsettled, &file), &[&format!("{key}{end}")]);
        assert_eq!(read(&settled, &file).unwrap().value().points(), POINTS);
    }
    let minutes = table("time,T (C)", "M,C");
    assert_says(
        read(&plain, &minutes).unwrap().warnings(),
        "cooling_history_time_unit",
    );
    let reading = read(&plain.clone().with_time_unit(60.0), &minutes).unwrap();
    assert_eq!(reading.value().points(), POINTS);
    refused(
        read(&plain, &table("time,T (C),n", "12:0M:00,C,M")),
        &["clock time"],
    );
}

#[test]
fn pouring_and_recalescence_are_mended_aloud() {
    let reading = log(&[25.0, 24.9, 690.0, 648.0, 651.0, 650.0, 640.0, 500.0]).unwrap();
    let kelvin: Vec<f64> = reading
        .value()
        .points()
        .iter()
        .map(|point| point.1)
        .collect();
    assert_eq!(kelvin, [963.15, 921.15, 921.15, 921.15, 913.15, 773.15]);
    assert_eq!(reading.value().points()[0].0, 2.0);
    assert_says(reading.warnings(), "left out: lines 2, 3");
    assert_says(
        reading.warnings(),
        "up to 3 K, and is held level there: lines 6, 7",
    );
}

#[test]
fn false_readings_and_remelting_are_refused() {
    for (temperatures, line) in [
        (&[690.0, 680.0, 0.0, 640.0, 500.0][..], "line 5"),
        (&[690.0, 640.0, 600.0, 1372.0, 500.0], "line 5"),
        (&[690.0, -999.0, 500.0], "line 3"),
        (&[690.0, 600.0, 680.0, 500.0], "line 4"),
        (&[500.0, 600.0, 700.0], "line 3"),
    ] {
        refused(log(temperatures), &[line]);
    }
}

/// The stress of a cooling test follows the rate, so it shows any step that is left in the log.
#[test]
fn a_noisy_or_rounded_log_gives_the_stress_of_the_smooth_one() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("log.csv");
    let case = "grains.count = 12\nsolidification.solid_fraction = 0.9\n\
                test = { kind = 'cooling', until_solid_fraction = 0.96 }";
    let case = Case::parse(case).unwrap();
    let case = case
        .with("solidification.cooling_history", file.display())
        .unwrap();
    let peak = |spoil: fn(u64, f64) -> f64| {
        let row = |k: u64| {
            let time = k as f64 / 10.0;
            format!(
                "{time},{}\n",
                spoil(k, 300.0 + 380.0 * (-time / 400.0).exp())
            )
        };
        let rows: String = (0..2200).map(row).collect();
        std::fs::write(&file, format!("t (s),T (C)\n{rows}")).unwrap();
        case.run().unwrap().peak_stress.unwrap()
    };
    let smooth = peak(|_, value| value);
    let noisy = peak(|k, value| value + (k * k * 7919 % 1009) as f64 / 1009.0 - 0.5);
    assert_relative_eq!(noisy, smooth, max_relative = 0.03);
    assert_relative_eq!(peak(|_, value| value.round()), smooth, max_relative = 0.03);
}

#[test]
fn a_history_that_starts_after_the_state_of_the_test_says_so() {
    let run = |first: u32| {
        let history = format!("solidification.cooling_history = [[0, {first}], [100, 600]]");
        Case::parse(format!("grains.count = 12\ntest.strain = 0\n{history}"))?.run()
    };
    assert_eq!(run(915).unwrap().warnings, [""; 0]);
    assert_says(&run(880).unwrap().warnings, "extrapolated");
    refused(run(750), &["\"750 C\""]);
}

#[test]
fn a_sweep_reports_and_watches_its_logs() {
    let folder = tempdir().unwrap();
    let (log, file) = (
        folder.path().join("log.csv"),
        folder.path().join("case.toml"),
    );
    let histories = "[\"log.csv\", [[0, 940], [1, 941], [99, 800]]]";
    let text = "grains.count = 12\ntest.strain = 0\noutput.pictures = false\n[sweep]";
    std::fs::write(
        &file,
        format!("{text}\nsolidification.cooling_history = {histories}"),
    )
    .unwrap();
    std::fs::write(&log, table("time,T (C)", "S,C")).unwrap();
    let sweep = || Sweep::new(&Case::load(&file).unwrap()).unwrap();
    assert_says(sweep().warnings(), "no unit of time");
    assert_says(sweep().warnings(), "held level there: point 2");
    let out = folder.path().join("out");
    assert_eq!(sweep().write(&out).unwrap().tally.survived, 2);
    std::fs::write(&log, table("time,T (C)", "M,C")).unwrap();
    refused(
        sweep().write(&out),
        &["content of solidification.cooling_history"],
    );
}

//! Solid fraction against temperature: tables, Thermo-Calc plots and pycalphad results.

use mushnet::io::{CurveReader, Reading, Result, TemperatureUnit};
use mushnet::solidification::SolidFractionCurve;

use crate::readers::nuclei::{assert_says, refused};

const POINTS: [(f64, f64); 4] = [(923.15, 0.0), (913.65, 0.6), (821.15, 0.93), (821.15, 1.0)];

fn read(file: &str) -> Result<Reading<SolidFractionCurve>> {
    CurveReader::new().read_bytes("curve", file.as_bytes())
}

#[track_caller]
fn assert_clean(reader: CurveReader, file: &str) -> Reading<SolidFractionCurve> {
    let reading = reader.read_bytes("curve", file.as_bytes());
    let reading = reading.unwrap_or_else(|error| panic!("{error}\n{file}"));
    assert_eq!(reading.value().points(), POINTS, "{file}");
    reading
}

/// The points as `row`, with kelvin `K`, Celsius `C`, solid `S`, liquid `L` and its percentage `P`.
fn rows(row: &str) -> Vec<String> {
    let cells = [
        ["923.15", "650", "0", "1", "100"],
        ["913.65", "640.5", "0.6", "0.4", "40"],
        ["821.15", "548", "0.93", "0.07", "7"],
        ["821.15", "548", "1", "0", "0"],
    ];
    let fill = |cells: [&str; 5]| {
        "KCSLP"
            .chars()
            .zip(cells)
            .fold(row.to_owned(), |row, (c, cell)| row.replace(c, cell))
    };
    cells.map(fill).into()
}

fn table(header: &str, row: &str) -> String {
    format!("{header}\n{}\n", rows(row).join("\n"))
}

#[test]
fn the_usual_names_give_the_same_curve() {
    for (header, row) in [
        ("T (K),fs", "K,S"),
        ("gs,T/K", "S,K"),
        ("Temperature [°C];Fraction solid", "C;S"),
        ("Scheil run\n\nTEMP_C\tLIQUID [%]", "C\tP"),
        ("T in °C,Liquid", "C,P%"),
        ("# T_K f_liq", "K L"),
        ("T [C]  Mole fraction of solid", "C  S"),
        ("T (°C),T (K),fl,fs", "C,K,L,S"),
        (
            ",Temperature (K),NP(FCC_A1),NP(LIQUID),\"X(LIQUID,CU)\"",
            "0,K,0.1,L,",
        ),
        ("TC,Fraction", "C,L"),
        ("# Fraction solid Temperature [K]", "S K"),
        ("t (s),Temp (deg C),% Liquid", "1,C,P"),
    ] {
        let reading = assert_clean(CurveReader::new(), &table(header, row));
        assert!(reading.warnings().is_empty(), "{reading:?}");
        let mut upward = rows(row);
        upward.reverse();
        assert_clean(
            CurveReader::new(),
            &format!("{header}\n{}", upward.join("\n")),
        );
    }
    assert_clean(
        CurveReader::new(),
        &table("T [°C];fs", "C;S").replace('.', ","),
    );
}

#[test]
fn guesses_are_reported() {
    let reading = |header, row| assert_clean(CurveReader::new(), &table(header, row));
    assert_says(
        reading("T (K),Mass fraction of liquid", "K,L").notes(),
        "mass fraction is taken",
    );
    assert_says(reading("T (K),NS", "K,S").notes(), "mole fraction is taken");
    assert_says(reading("T (K),liquid", "K,P").warnings(), "percentages");
    assert_says(
        reading("T (K),liquid mol%", "K,L").warnings(),
        "taken for fractions",
    );
}

#[test]
fn doubts_name_the_key_that_settles_them() {
    for file in [table("T,fs", "C,S"), table("", "C S"), table("", "L C")] {
        refused(read(&file), &["solidification.curve_unit"]);
        assert_clean(
            CurveReader::new().with_unit(TemperatureUnit::Celsius),
            &file,
        );
    }
    for file in [
        table("T (K),NP(FCC_A1)", "K,S"),
        table("T (K),fs,fs", "K,S,S"),
    ] {
        refused(read(&file), &["solidification.curve_columns"]);
        assert_clean(CurveReader::new().with_columns(1, 2), &file);
    }
}

#[test]
fn bad_values_are_placed() {
    refused(
        read("T/K,fs\n900,0\n890,0.5\n880,9.5\n"),
        &["line 4, column 2", "9.5"],
    );
    refused(read("fs,T/K\n0,900\n0.5,-890\n"), &["line 3, column 2"]);
    refused(
        read(&table("T/K,fs", "K,L")),
        &["line 3", "falls on cooling"],
    );
    refused(read("T/K,fs\n900,0\n"), &["curve", "2 points"]);
}

#[test]
fn small_flaws_are_mended_aloud() {
    let noisy = read("T/K,fs\n900,-1e-9\n890,0.5\n880,0.4999\n870,1\n").unwrap();
    assert_eq!(
        noisy.value().points()[..3],
        [(900.0, 0.0), (890.0, 0.5), (880.0, 0.5)]
    );
    assert_says(noisy.warnings(), "line 4");
    let stepping = read("T/K,fs\n899.5,0\n901,0\n900,0\n899.75,0.1\n890,0.5\n890.5,0.6\n").unwrap();
    assert_eq!(stepping.value().liquidus_temperature(), 900.0);
    assert_eq!(stepping.value().points()[3..], [(890.0, 0.5), (890.0, 0.6)]);
    assert_says(stepping.warnings(), "lines 2, 7");
}

fn block(comments: &str, row: &str) -> String {
    format!(
        " $E LIQUID\nBLOCK X=C1; Y=C2;  GOC=C3,WAD;\n{comments}\nCLIP ON\n 6.0E+02 5.0E-01 MWA'1\nCLIP OFF\n \
         1.5E+01 1.4E+01 MVA'  1: LIQUID\n{} M\n{}\nBLOCKEND\n",
        rows(row)[0],
        rows(row).join("\n"),
    )
}

fn exp(blocks: &str) -> String {
    format!(
        "PROLOG 1\n XSCALE 548 650\n XTEXT Temperature, C\n YTEXT Mole fraction of Liquid\nDATASET 1\n{blocks}"
    )
}

#[test]
fn thermo_calc_axes_come_from_the_comment_and_legends_are_no_data() {
    for (comments, row) in [
        ("$ PLOTTED COLUMNS ARE : T-273.15 and NL", "C L"),
        ("$ PLOTTED COLUMNS ARE : NS and T", "S K"),
        ("$ PLOTTED COLUMNS ARE : T-273.15 and 1-NP(LIQUID)", "C S"),
        (
            "$ Y-AXIS: col-1=NP(FCC), $ col-2=NP(LIQUID), $\n$ PLOTTED COLUMNS ARE : T_C and  col- 2",
            "C L",
        ),
        ("", "C L"),
    ] {
        let reading = assert_clean(CurveReader::new(), &exp(&block(comments, row)));
        assert!(reading.warnings().is_empty(), "{reading:?}");
        assert_says(reading.notes(), "mole fraction is taken");
    }
}

#[test]
fn a_curve_of_one_phase_is_no_total() {
    let phase = block("$ PLOTTED COLUMNS ARE : T-273.15 and NS(FCC_A1)", "C S");
    refused(read(&exp(&phase)), &["per-phase", "NS(FCC_A1)"]);
    let both = exp(&(phase + &block("$ PLOTTED COLUMNS ARE : T-273.15 and NL", "C L")));
    assert_says(
        assert_clean(CurveReader::new(), &both).warnings(),
        "NS(FCC_A1)",
    );
}

#[test]
fn a_damaged_thermo_calc_row_is_placed() {
    let file = exp(&block("", "C L"));
    refused(
        read(&file.replace("640.5 0.4", "640.5 *****")),
        &["line 15, column 2"],
    );
    refused(
        read(&file.replace("640.5 0.4", "NaN 0.4")),
        &["line 15, column 1"],
    );
    assert_says(
        read(&file.replace("BLOCKEND", "")).unwrap().warnings(),
        "cut short",
    );
}

fn json(converged: bool) -> String {
    format!(
        "{{\"x_liquid\": {{\"NaN \\\"\": [0.1, NaN, -Infinity]}},\n\"fraction_solid\": [{}],\n\
         \"temperatures\": [{}], \"converged\": {converged}}}",
        rows("S").join(",\n"),
        rows("K").join(", "),
    )
}

#[test]
fn a_last_jump_is_a_eutectic_or_a_failed_run() {
    let sound = assert_clean(CurveReader::new(), &json(true));
    assert!(sound.warnings().is_empty());
    assert!(!sound.notes().concat().contains("eutectic"));
    let doubtful = assert_clean(CurveReader::new(), &json(false));
    for part in ["821.15 K", "7 % of liquid", "eutectic", "solver fails"] {
        assert_says(doubtful.warnings(), part);
    }
}

#[test]
fn damaged_json_is_placed() {
    refused(
        read(&json(true).replace("0.6", "NaN")),
        &["line 3", "not a finite number"],
    );
    refused(
        read(&json(true).replace("0.93", "0.5")),
        &["line 4", "falls on cooling"],
    );
    refused(
        read(&json(true).replace("913.65, ", "")),
        &["3 values", "has 4"],
    );
    refused(read("{\"T\": []}"), &["temperatures"]);
    refused(
        read(&format!("{{\"a\": {}", "[".repeat(100_000))),
        &["line 1"],
    );
}

#[test]
fn too_many_points_are_refused_before_any_is_parsed() {
    // The first point is damaged, so a reader that parsed it would report that instead.
    for (head, point) in [
        ("T (K),fs\n900,0\n1,x\n", "1,1\n"),
        ("PROLOG 1\n1 x\n", "1 1\n"),
        ("{\"temperatures\": [x", ",1"),
    ] {
        let file = head.to_owned() + &point.repeat(1_000_000);
        let error = CurveReader::new()
            .read_bytes("f", file.as_bytes())
            .unwrap_err();
        assert!(
            error.to_string().contains("the limit is 1000000"),
            "{error}"
        );
        assert_eq!(error.key(), Some("solidification.curve"));
    }
}

#[test]
fn a_second_curve_is_reported_and_another_form_of_the_first_is_not() {
    let file = |name: &str, cells: [f64; 4]| {
        let rows = rows("K,S").into_iter().zip(cells);
        let rows: String = rows.map(|(row, cell)| format!("{row},{cell}\n")).collect();
        format!("T (K),fs,{name}\n{rows}")
    };
    let lever = [0.0, 0.7, 1.0, 1.0];
    for (name, cells) in [
        ("fs lever", lever),
        ("fs.1", lever),
        ("fsEquilibrium", lever),
        ("Liquid (lever) %", [100.0, 30.0, 0.0, 0.0]),
        ("T lever (K)", [923.0, 920.0, 900.0, 890.0]),
    ] {
        let reading = assert_clean(CurveReader::new(), &file(name, cells));
        assert_says(reading.warnings(), name);
        assert_says(reading.warnings(), "solidification.curve_columns");
    }
    for (name, cells) in [
        ("Liquid left", [100.0, 40.0, 7.0, 0.0]),
        ("NP(FCC_A1)", lever),
        ("X(LIQUID ZN)", [0.0, 0.1, 0.8, 0.8]),
        ("Density of liquid", [2400.0, 2450.0, 3000.0, 3000.0]),
        ("T liquidus (K)", [923.0; 4]),
    ] {
        let reading = assert_clean(CurveReader::new(), &file(name, cells));
        assert!(reading.warnings().is_empty(), "{reading:?}");
    }
}

#[test]
fn a_blank_is_no_liquid_only_below_the_last_liquid() {
    let file = "T (K),fl\n900,1\n890,0.5\n880,0.1\n870,NaN\n860,\n";
    let reading = read(file).unwrap();
    assert_eq!(reading.value().points()[3..], [(870.0, 1.0), (860.0, 1.0)]);
    assert_says(reading.warnings(), "lines 5, 6");
    refused(
        read(&file.replace("0.5", "")),
        &["line 3, column 2", "empty"],
    );
    refused(read(&file.replace("NaN", "#DIV/0!")), &["line 5, column 2"]);
    // The solid is absent at the other end.
    refused(read("T (K),fs\n900,0\n890,0.5\n880,\n"), &["line 4"]);
    let solid = read("T (K),fs\n910,\n900,0\n890,0.5\n").unwrap();
    assert_eq!(solid.value().points()[0], (910.0, 0.0));
}

#[test]
fn a_curve_that_runs_the_wrong_way_is_not_levelled_however_narrow() {
    let file = "T (K),fs\n900,1\n898,0.5\n896,0.1\n894,0\n";
    refused(read(file), &["falls on cooling"]);
    let typo = "T (K),fs\n900,0\n890,0.5\n808,0.8\n870,0.9\n760,1\n";
    refused(read(typo), &["falls on cooling"]);
}

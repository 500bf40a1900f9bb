//! Files that hold more than one table, or more than a table.

use mushnet::io::{CurveReader, TemperatureUnit};

use crate::readers::nuclei::{assert_clean, assert_says, microns, read, refused, table};

#[test]
fn another_table_is_left_out_and_reported() {
    let lists = "Feature_ID,NumNeighbors,NeighborList\n1,2,2,3\n2,1,1\n3,0\n";
    let features = table("3\nFeature_ID,Centroids_0,Centroids_1", "N,X,Y");
    for separator in [",", ";", "\t", " "] {
        for file in [
            format!("{features}{lists}3\n{lists}"),
            format!("{lists}{features}"),
        ] {
            let file = file.replace("3,0\n3\nF", "3,0\nF").replace(',', separator);
            let reading = assert_clean(&microns(), &file);
            assert_says(
                &[reading.notes(), reading.warnings()].concat(),
                "left out from",
            );
        }
    }
    let other_unit = table("x (um),y (um)", "X,Y") + "x (mm),y (mm)\n1,2\n";
    let reading = assert_clean(&microns(), other_unit);
    assert_says(reading.warnings(), "other tables, left out from: line 5");
}

#[test]
fn tables_with_the_same_headings_are_one() {
    let paged = "x,y\n10.5,20.25\n110,30.5\n\nPage two\ny,x\n90,60.75\n";
    let reading = assert_clean(&microns(), paged);
    assert!(reading.warnings().is_empty(), "{reading:?}");
}

#[test]
fn regions_of_phases_make_one_curve_in_either_order() {
    let mut regions = [
        ("LIQUID", "1000 1\n923 1"),
        ("FCC_A1 LIQUID", "923 0 1\n900 0.7 0.3\n821 0.88 0.12"),
        ("AL2CU FCC_A1", "821 0.05 0.95"),
    ];
    for _ in 0..2 {
        let region = |(phases, rows): (&str, &str)| {
            let name = |(column, phase)| format!(" col-{column}=NP({phase}),");
            let names: String = (2..).zip(phases.split(' ')).map(name).collect();
            let list = phases.replace(' ', "\n");
            format!("\n Phase Region for:\n{list}\n col-1=T,{names}\n{rows}\n")
        };
        let reader = CurveReader::new().with_unit(TemperatureUnit::Kelvin);
        let reading = reader.read_bytes("step", regions.map(region).concat().as_bytes());
        assert_eq!(
            reading.unwrap().value().points(),
            [
                (1000.0, 0.0),
                (923.0, 0.0),
                (900.0, 0.7),
                (821.0, 0.88),
                (821.0, 1.0)
            ]
        );
        regions.reverse();
    }
}

#[test]
fn words_among_the_rows_lose_none_of_them() {
    for (header, words, line) in [
        ("x,y", "abc,def", "line 4"),
        ("x,y", "Second image", "line 4"),
        ("", "abc,def", "line 4"),
        ("", "x,y", "line 2"),
    ] {
        let file = format!("{header}\n1,2\n30,4\n{words}\n5,60\n70,80\n90,10\n");
        refused(read(&microns(), file), &[line]);
    }
}

#[test]
fn closing_lines_are_left_out_but_a_damaged_last_row_is_not() {
    let closed = |end: &str| table("x y", "X Y") + end;
    assert!(
        assert_clean(&microns(), closed(");\n-----\n"))
            .warnings()
            .is_empty()
    );
    let reading = assert_clean(&microns(), closed("End of data\n"));
    assert_says(reading.warnings(), "line 5 (\"End of data\")");
    for end in ["7O 2O", "NaN NaN", "70"] {
        refused(read(&microns(), closed(end)), &["line 5"]);
    }
}

#[test]
fn labels_and_row_names_move_no_column() {
    for (header, row) in [
        ("id x y area phase", "N X Y 55 Iron (Alpha)"),
        ("id x y phase", "N X Y Ti 6Al 4V"),
        ("id x y phase kind", "N X Y iron edge"),
        ("\"x\" \"y\" \"a\" \"b\"", "\"N\" X Y \"iron\" \"edge\""),
        ("Label,X,Y", "#N,X,Y"),
        ("Label;X;Y", "\"% N\";X;Y"),
        ("x,y,remark", "N,X,Y,"),
        ("area,x,y,remark", "N,900.5,X,Y,"),
        ("\"id\",\"x\",\"y\",\"remark\"", "\"N\",N0,X,Y,"),
        // These rows only end in a separator.
        ("Korn;x;y", "N;X;Y;"),
        ("\"id\",\"x\",\"y\",\"area\"", "\"N\",X,Y,5,"),
    ] {
        assert_clean(&microns(), table(header, row));
    }
    assert_clean(
        &microns(),
        table("Label,X,Y", "#N,X,Y").replace("#2", "core"),
    );
    for (row, left_out) in [("N,X,Y", "#4,1,2"), ("gN,X,Y", "#g4,1,2")] {
        let reading = assert_clean(&microns(), table("id,x,y", row) + left_out);
        assert_says(reading.warnings(), "comments among the data");
    }
    let uneven = table("x y phase", "X Y Alloy 718").replacen("Alloy 718", "Nickel", 1);
    assert_clean(&microns(), &uneven);
    refused(
        read(&microns(), uneven.replace("110 ", "110 7 ")),
        &["line 3"],
    );
}

#[test]
fn a_flat_section_may_lie_in_any_plane() {
    for row in ["X,Y,7", "X,7,Y", "0,X,Y"] {
        assert_clean(&microns(), table("x,y,z", row));
    }
}

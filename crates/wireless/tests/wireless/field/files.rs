//! Placement files and ns-2 movement files.

use std::fs;
use std::path::Path;

use holdup_wireless::SettingError;
use holdup_wireless::field::{Movement, read_placement};

use super::*;

/// In the manner of `setdest`.
const MOVEMENT: &str = r#"#
# nodes: 2, pause: 2.00, max speed: 10.00
#
$node_(0) set X_ 10.000000000000
$node_(0) set Y_ 20.000000000000
$node_(0) set Z_ 0.000000000000
$node_(1) set X_ 500.0
$node_(1) set Y_ 1.5e2
$god_ set-dist 0 1 16777215
$ns_ at 2.000000000000 "$node_(0) setdest 40.000000000000 60.000000000000 10.000000000000"
$ns_ at 3.5 "$god_ set-dist 0 1 1"
$ns_ at 0.0 "$node_(1) setdest 400.0 150.0 2.0"
"#;

fn read<T>(
    bytes: impl AsRef<[u8]>,
    reader: impl Fn(&Path) -> Result<T, SettingError>,
) -> Result<T, SettingError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("nodes.txt");
    fs::write(&path, bytes).unwrap();
    reader(&path)
}

/// The text as editors on several systems save it.
fn savings(text: &str) -> [Vec<u8>; 5] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [text.into(), text.trim_end().into(), text.replace('\n', "\r").into(), windows.into(), wide]
}

#[track_caller]
fn assert_refused(error: SettingError, line: usize, cause: &str) {
    let text = error.to_string();
    assert!(text.contains(&format!("nodes.txt:{line}: ")) && text.contains(cause), "{text}");
    assert_eq!(error.line(), Some(line));
}

#[test]
fn a_placement_file_is_read_however_it_was_saved() {
    for text in [
        "1.5 2\n-30 4e2\n",
        "# two nodes\n\n  1.5   2  # the first\n-30\t400\n",
        "x,y\n1.5, 2\n-30,400\n",
        "\"X\";\"Y\";\n\"1.5\";\"2\";\n;;\n-30;400;\n",
    ] {
        for bytes in savings(text) {
            assert_near(
                read(bytes, |it| read_placement(it)).unwrap(),
                &[(1.5, 2.0), (-30.0, 400.0)],
            );
        }
    }
}

#[test]
fn a_bad_placement_is_refused_with_its_line() {
    for (bad, cause) in [
        ("7", "expected x and y, found `7`"),
        ("0 7 8", "expected x and y, found `0 7 8`"),
        ("7 north", "y must be a number such as 1250.5, not `north`"),
        ("7,5;8,5", "x must be a number such as 1250.5, not `7,5`"),
        ("#N/A,8", "x must be a number such as 1250.5, not `#N/A`"),
        ("NaN 1", "x must be a number"),
        ("1 1e10", "y must be within 1e9 m of 0"),
    ] {
        for bytes in savings(&format!("# places\n1 2\n\n{bad}\n3 4\n")) {
            assert_refused(read(bytes, |it| read_placement(it)).unwrap_err(), 4, cause);
        }
    }
}

#[test]
fn nodes_follow_an_ns2_file_however_it_was_saved() {
    for bytes in savings(MOVEMENT) {
        let movement = read(bytes, |it| Movement::read(it)).unwrap();
        let nodes = movement.nodes();
        let field = Field::new(1.0, 1.0).placement(movement.clone()).mobility(movement);
        assert_near(
            places_at(nodes, field, &[2.0, 4.5, 60.0]).concat(),
            &[(10., 20.), (496., 150.), (25., 40.), (491., 150.), (40., 60.), (400., 150.)],
        );
    }
}

fn numbered_from(first: usize) -> String {
    let second = format!("({})", first + 1);
    MOVEMENT.replace("(1)", &second).replace("(0)", &format!("({first})"))
}

#[test]
fn the_first_node_of_a_file_that_numbers_from_one_is_node_zero() {
    let movement = read(numbered_from(1), |it| Movement::read(it)).unwrap();
    assert_eq!(movement.nodes(), 2);
    let field = Field::new(1.0, 1.0).placement(movement.clone()).mobility(movement);
    assert_near(places_at(2, field, &[4.5]).concat(), &[(25., 40.), (491., 150.)]);
}

#[test]
fn a_file_that_may_have_left_out_node_zero_is_refused_with_both_readings() {
    let movement = read(numbered_from(1), |it| Movement::read(it)).unwrap();
    let refusal = refusal(3, Field::new(1.0, 1.0).mobility(movement));
    for part in ["nodes.txt:4: ", "give the network 2 nodes", "add a start for `$node_(0)`"] {
        assert!(refusal.contains(part), "{refusal}");
    }
}

#[test]
fn a_file_that_starts_above_one_or_skips_a_node_is_refused() {
    let error = |text: String| read(text, |it| Movement::read(it)).unwrap_err();
    assert_refused(error(numbered_from(2)), 4, "number them from 0 or from 1");
    assert_refused(error(numbered_from(1).replace("(2)", "(3)")), 7, "a node 3 but no node 2");
}

#[test]
fn a_bad_movement_is_refused_with_its_line() {
    for (bad, cause) in [
        (r#"$ns_ at 1 "$node_(0) setdest 1 2""#, "expected `$node_(N) set X_ METRES` or"),
        (r#"$ns_ at 1 "$node_(0) setdest 1 2 3"#, "a quotation mark is not closed"),
        (r#"$ns_ at soon "$node_(0) setdest 1 2 3""#, "the time must be a number"),
        (r#"$ns_ at -1 "$node_(0) setdest 1 2 3""#, "the time of a move must be 0 to 9e9 s"),
        (r#"$ns_ at 1 "$node_(0) setdest 1 2 -3""#, "a speed must be from 0"),
        (r#"$ns_ at 1 "$node_(2) setdest 1 2 3""#, "node 2 has no start"),
        (r#"$ns_ at 1 "$node_(0) set X_ 5""#, "a node cannot jump"),
        ("$node_(2) set X_ 1", "add `$node_(2) set Y_ …`"),
        ("$node_(4000000000) set X_ 1", "but no node 2"),
        ("$node_(a) set X_ 1", "expected a node such as `$node_(0)`"),
        ("$node_(0) set Z_ 3", "the field is flat"),
    ] {
        let error = read(format!("{MOVEMENT}{bad}\n"), |it| Movement::read(it)).unwrap_err();
        assert_refused(error, 13, cause);
    }
}

#[test]
fn an_empty_missing_or_huge_file_is_refused_by_name() {
    let huge = |path: &Path| {
        fs::File::create(path).unwrap().set_len(1 << 30).unwrap();
        read_placement(path)
    };
    for (error, cause) in [
        (read("# nothing\n", |it| read_placement(it)).unwrap_err(), "nodes.txt: places no node"),
        (read("", |it| Movement::read(it)).unwrap_err(), "nodes.txt: places no node"),
        (
            read("", |it| read_placement(it.with_extension("csv"))).unwrap_err(),
            "csv: cannot be read",
        ),
        (read("", huge).unwrap_err(), "nodes.txt: is larger than the limit of 512 MiB"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}

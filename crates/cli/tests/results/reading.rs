//! `holdup results`, mostly on the stored sample. That file must never be made again: it stands for
//! the ones that users have. Its model `bank` has these values of `wait.mean`:
//!
//! | code  | tellers | replications |
//! |-------|---------|--------------|
//! | `old` | 1       | 9            |
//! | `new` | 1       | 1, 2, 6      |
//! | `new` | 2       | 0.5, no data |

use std::fs;

use holdup::lab::database::{Database, Model};
use holdup::lab::{Key, Storage};

use crate::folder::Folder;

pub fn sample() -> Folder {
    let folder = Folder::new();
    fs::write(folder.path("db"), include_bytes!("../stored/version-1/results.db")).unwrap();
    folder
}

#[test]
fn a_version_1_file_still_answers() {
    let folder = sample();
    let database = Database::open(folder.path("db"), Model::from_code("bank", "new")).unwrap();
    let mut key = Key::default();
    (key.parameters, key.replication) = ([("tellers".into(), "1".into())].into(), 2);
    let found = database.find(&key);
    assert_eq!(found.unwrap().unwrap().figure("wait.mean"), Some(6.0));
}

#[test]
fn the_points_are_listed_as_a_table() {
    let table = r#"point  model  version  parameters       until  warmup  seed  replications
1      bank   1        {"tellers":"1"}                 1     1
2      bank   2        {"tellers":"1"}                 1     3
3      bank   2        {"tellers":"2"}                 1     2
"#;
    assert_eq!(sample().results(&[]).exits(0).out, table);
}

#[test]
fn the_summary_has_the_sample_variance_and_skips_missing_data() {
    let query = "SELECT n, mean, variance, min, max FROM summary ORDER BY point";
    assert_eq!(sample().ask(query), "1,9.0,,9.0,9.0\n3,3.0,7.0,1.0,6.0\n1,0.5,,0.5,0.5");
}

#[test]
fn filters_choose_rows() {
    let folder = sample();
    for (flags, points) in [
        ("--latest", &[2, 3][..]),
        ("--where tellers=1", &[1, 2]),
        ("--where tellers=1 --latest --show results", &[2, 2, 2]),
        ("--model b*k --figure wait.* --figure other --seed 1", &[1, 2, 3]),
        ("--model [b]ank", &[]),
        ("--figure other --show points", &[]),
        ("--seed 2", &[]),
    ] {
        let words: Vec<_> = flags.split(' ').chain(["--output", "rows.json"]).collect();
        folder.results(&words).exits(0);
        let rows = jzon::parse(&fs::read_to_string(folder.path("rows.json")).unwrap()).unwrap();
        let found: Vec<_> = rows.members().map(|it| it["point"].as_i32().unwrap()).collect();
        assert_eq!(found, points, "{flags}");
    }
}

#[test]
fn awkward_names_stay_text() {
    const NAME: &str = r#"=1+"a",<b>'); DROP TABLE runs;--"#;
    let (folder, setting, figure) = (Folder::new(), format!("name={NAME}"), format!("{NAME}.mean"));
    assert!(folder.model("--db db --set").arg(&setting).output().unwrap().status.success());
    let export = |format| {
        folder.results(&["--where", &setting, "--figure", &figure, "--format", format]).exits(0).out
    };
    assert_eq!(jzon::parse(&export("json")).unwrap()[0]["figure"], figure.as_str());
    assert!(export("csv").contains(r#","'=1+""a"",<b>'); DROP TABLE runs;--.mean","#));
}

#[test]
fn sql_has_the_usual_maths_functions() {
    use std::f64::consts::{E, LN_2, PI};
    // With x = ln 2, sinh x = (2 - 1/2) / 2 and cosh x = (2 + 1/2) / 2.
    let cases = [
        ("sqrt(variance)", 7_f64.sqrt()),
        ("exp(1)", E),
        ("ln(2)", LN_2),
        ("log(1000)", 3.0),
        ("log10(0.01)", -2.0),
        ("log2(8)", 3.0),
        ("log(3, 81)", 4.0),
        ("pow(2, 10)", 1024.0),
        ("power(9, -0.5)", 1.0 / 3.0),
        ("mod(-7.5, 2)", -1.5),
        ("sin(pi() / 6)", 0.5),
        ("cos(radians(60))", 0.5),
        ("tan(pi() / 4)", 1.0),
        ("degrees(asin(0.5))", 30.0),
        ("acos(0.5)", PI / 3.0),
        ("atan(1)", PI / 4.0),
        ("atan2(1, -1)", 0.75 * PI),
        ("sinh(ln(2))", 0.75),
        ("cosh(ln(2))", 1.25),
        ("tanh(ln(2))", 0.6),
        ("asinh(0.75)", LN_2),
        ("acosh(1.25)", LN_2),
        ("atanh(0.6)", LN_2),
    ];
    let calls = cases.map(|it| it.0).join(", ");
    let answer = sample().ask(&format!("SELECT {calls} FROM summary WHERE n = 3"));
    assert_eq!(answer.split(',').count(), cases.len());
    for (found, (call, expected)) in answer.split(',').zip(cases) {
        assert!((found.parse::<f64>().unwrap() - expected).abs() < 1e-13, "{call} is {found}");
    }
}

#[test]
fn rounding_in_sql_leaves_an_integer_exact() {
    let query =
        "SELECT ceil(-1.5), ceiling(1.5), floor(-1.5), trunc(-1.5), floor(9007199254740993)";
    assert_eq!(sample().ask(query), "-1.0,2.0,-2.0,-1.0,9007199254740993");
}

#[test]
fn a_maths_function_reads_a_number_in_text() {
    assert_eq!(sample().ask("SELECT sqrt('16'), sqrt(' 2.5e1 '), ceil('3')"), "4.0,5.0,3");
}

#[test]
fn a_maths_function_gives_null_outside_its_domain() {
    let calls = "sqrt(-1), ln(0), log(1, 2), log(0, 2), asin(2), acosh(-1e6), mod(1, 0), \
                 pow(NULL, 0), sqrt('4 m'), exp('inf'), floor(x'31')";
    assert_eq!(sample().ask(&format!("SELECT coalesce({calls}, 'all null')")), "all null");
}

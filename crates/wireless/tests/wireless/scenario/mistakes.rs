use holdup::Sim;
use holdup_wireless::Scenario;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{HEAD, ROW, run, scenario};

fn mistakes(text: &str) -> Vec<(usize, String)> {
    let found = Scenario::from_text("test.toml", text).unwrap_err();
    found.iter().map(|it| (it.line, it.to_string())).collect()
}

#[test]
fn a_mistake_is_told_once_with_its_line_and_cause() {
    for (lines, cause) in [
        ("[radio]\npowr = '1 W'", "did you mean `power`?"),
        ("[radio]\npower = 15", "is not a power"),
        ("[radio]\npower = 15 dBm", "this is not TOML"),
        ("[radio]\npower = ['1 W']", "takes one value"),
        ("[radio]\nbandwidth = '2 MBps'", "is not a bit rate"),
        ("[radio]\nsensitivity = '-50 dBm'", "at most the threshold"),
        ("[field]\nwidth = '-1 km'", "-1000 m is not from 0"),
        ("[field]\nwidth = '$gab'", "did you mean `gap`?"),
        ("[routing]\nkind = 'olsr'\nhello = 1", "choose from direct, static, aodv, dsr, zrp"),
        ("[routing]\nzrp.radius = 0", "radius"),
        ("[routing]\naodv.jitter = 5", "has no unit"),
        ("\n[mobility]\nkind = 'random_waypoint'", "needs `speed`"),
        ("[mobility]\nsped = '1 m/s'\nkind = 'random_waypoint'", "did you mean `speed`?"),
        ("[mobility]\nspeed = 'normal(1, 2)'\nkind = 'random_waypoint'", "uniform("),
        ("[[traffic]]\nto = 3\nkind = 'file_transfer'\nsize = 1", "from 0 to 2"),
        ("[[traffic]]\nevery = 0\nkind = 'heartbeat'", "0 s is not from"),
        ("\n[traffic]", "two brackets"),
        ("\n[radios]", "did you mean `radio`?"),
    ] {
        let found = mistakes(&[HEAD, lines].concat());
        assert!(matches!(&found[..], [(6, it)] if it.contains(cause)), "{lines}\n{found:#?}");
    }
}

#[test]
fn all_mistakes_are_told_at_once_in_order() {
    let found = mistakes(&[HEAD, "routing.kind = 1\nradio.gain = 1\nfield.width = true"].concat());
    assert_eq!(found.iter().map(|it| it.0).collect::<Vec<_>>(), [5, 6, 7]);
}

#[test]
fn a_newer_or_missing_version_is_the_only_mistake() {
    for (text, cause) in [("version = 2\nnew = 1", "of version 2"), ("new = 1", "needs `version`")]
    {
        assert!(matches!(&mistakes(text)[..], [(1, it)] if it.contains(cause)), "{text}");
    }
}

#[test]
fn a_bad_file_of_places_or_moves_gives_both_lines() {
    let folder = tempfile::tempdir().unwrap();
    for (table, contents, cause) in [
        ("placement", "0 0\n1 one\n2 2\n", "data.txt:2:"),
        ("placement", "0 0\n1 1\n", "there are 3 nodes, but this places 2"),
        ("mobility", "$node_(0) set X_ 1\n$node_(0) set Y_ 1\nfly away\n", "data.txt:3:"),
    ] {
        std::fs::write(folder.path().join("data.txt"), contents).unwrap();
        let text = format!("{HEAD}[{table}]\nkind = 'file'\nfile = 'data.txt'");
        let found = Scenario::from_text(folder.path().join("test.toml"), &text).unwrap_err();
        assert!(
            matches!(&found[..], [it] if it.line == 7 && it.message.contains(cause)),
            "{found}"
        );
    }
}

#[test]
fn a_scenario_must_say_how_it_counts_if_it_could_mean_a_files_numbers() {
    let folder = tempfile::tempdir().unwrap();
    let starts = [1, 2, 3].map(|n| format!("$node_({n}) set X_ {n}\n$node_({n}) set Y_ 0\n"));
    std::fs::write(folder.path().join("moves.tcl"), starts.concat()).unwrap();
    let load = |key: &str, ends: &str| {
        let text = format!(
            "{HEAD}mobility = {{ kind = 'file', file = 'moves.tcl'{key} }}
            traffic = [{{ kind = 'file_transfer', size = 1{ends} }}]"
        );
        Scenario::from_text(folder.path().join("test.toml"), &text)
    };
    for (key, ends) in [("", ""), ("", ", from = 2, to = 0"), (", first_node = 1", ", from = 1")] {
        let file = load(key, ends).unwrap();
        let x = Sim::block_on(async move { file.build_network().unwrap().node(0).position().x });
        assert_eq!(x.unwrap(), 1.0);
    }
    for (key, cause) in [
        ("", "node 1 could mean `$node_(1)` or `$node_(2)`"),
        (", first_node = 0", "the file's first node is `$node_(1)`"),
    ] {
        let found = load(key, ", from = 1, to = 2").unwrap_err();
        assert!(
            matches!(&found[..], [it] if it.line == 5 && it.message.contains(cause)),
            "{found}"
        );
    }
}

/// Legs of half a microsecond, with the speed on line 6.
const RESTLESS: &str = "field = { width = '1 mm', height = '1 mm' }
mobility = { kind = 'random_waypoint', speed = '1000 m/s' }
";

#[test]
fn too_many_short_legs_are_a_mistake_only_if_the_traffic_lasts() {
    let flow = |end| format!("traffic = [{{ kind = 'constant_bit_rate', every = '1 ms'{end} }}]");
    for traffic in [&flow(""), "traffic = [{ kind = 'heartbeat' }]"] {
        let found = mistakes(&[HEAD, RESTLESS, traffic].concat());
        assert!(matches!(&found[..], [(6, it)] if it.contains("lower the speed")), "{found:#?}");
    }
    for traffic in ["", &flow(", limit = 5"), &flow(", until = '5 ms'"), &flow(", flows = 0")] {
        run(&scenario(&[RESTLESS, traffic]), &[], 60);
    }
}

#[test]
fn short_legs_that_only_a_run_can_find_are_told_with_their_line() {
    let late = "traffic = [{ kind = 'file_transfer', size = 1, start = '50 s' }]";
    let file = scenario(&[RESTLESS, late]);
    let error = Sim::new(|| file.build()).run().unwrap_err().to_string();
    assert!(error.contains("test.toml:6: the nodes turn"), "{error}");
}

#[test]
fn hellos_too_slow_for_the_route_timeout_are_a_warning_with_its_line() {
    let hellos = |every| scenario(&["[routing]\nkind = 'aodv'\nhello_interval = ", every]);
    assert!(hellos("'1 s'").warnings().is_empty());
    let file = hellos("'2 s'");
    assert!(matches!(&file.warnings()[..], [it] if it.is_warning && it.line == 7));
}

#[test]
fn a_bad_parameter_is_a_mistake_where_it_is_used() {
    let file = scenario(&[ROW]);
    let error = Sim::builder().param("gap", "3 s").build(|| file.build()).run();
    assert!(error.unwrap_err().to_string().contains("test.toml:5"));
}

/// Lines with a gap for a value.
const SETTINGS: [&str; 14] = [
    "field = { width = ?, height = 0 }",
    "field.signal_speed = ?",
    "placement = { kind = 'grid', spacing = ? }",
    "mobility = { kind = 'random_waypoint', speed = ? }",
    "mobility = { kind = 'random_walk', speed = '1 m/s', step = ? }",
    "path_loss = { kind = 'two_ray_ground', height = ? }",
    "fading = { kind = 'rician', k = ? }",
    "radio.power = ?",
    "mac.basic_rate = ?",
    "mac = { kind = 'wired', bandwidth = '1 bit/s', delay = ? }",
    "routing = { kind = 'aodv', hello_interval = ? }",
    "traffic = [{ kind = 'heartbeat', every = ? }]",
    "traffic = [{ kind = 'constant_bit_rate', every = ? }]",
    "traffic = [{ kind = 'file_transfer', size = ? }]",
];

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Config::default() })]

    #[test]
    fn whatever_passes_the_check_can_be_built(
        setting in prop::sample::select(&SETTINGS[..]),
        amount in "0|-1|3|1e-12|1e9|1e300|inf|nan",
        unit in "| s| m/s| dBm| W| bit/s",
    ) {
        let text = [HEAD, &setting.replace('?', &format!("'{amount}{unit}'"))].concat();
        if let Ok(file) = Scenario::from_text("test.toml", &text) {
            prop_assert!(Sim::new(|| file.build()).run_until(0).is_ok(), "{text}");
        }
    }
}

//! Output files never replace an input, and a run that is told to end leaves nothing behind.

use std::fs;

use super::folder::{Folder, has};

const ARRIVALS: &str = r#"version = 1
parameters = { day = "mon.csv" }
nodes.door = { kind = "source", times = "$day" }
nodes.exit = { kind = "sink" }
links = [{ from = "door", to = "exit" }]
"#;

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn no_flag_replaces_a_file_that_a_parameter_names() {
    let folder = Folder::new();
    fs::create_dir(folder.path("in")).unwrap();
    for (name, text) in [("m.toml", ARRIVALS), ("mon.csv", "time\n1\n"), ("tue.csv", "time\n2\n")] {
        folder.write(name, text);
        folder.write(&format!("in/{name}"), text);
    }
    // In the inner folder, the parameter's value is not the path that the flag has.
    for within in ["", "in/"] {
        let single = ["csv", "report", "trace", "html"].map(|flag| ("--set day=tue.csv", flag));
        for (choice, flag) in single.into_iter().chain([("--sweep day=mon.csv,tue.csv", "csv")]) {
            let said =
                folder.expect(2, &format!("run {within}m.toml {choice} --{flag} {within}tue.csv"));
            has(&said.err, &format!("the model reads this file, so --{flag} may not replace it"));
            assert_eq!(folder.text(&format!("{within}tue.csv")), "time\n2\n");
        }
    }
    assert_eq!(names(&folder), ["in", "m.toml", "mon.csv", "tue.csv"]);
}

#[test]
#[cfg(unix)]
fn sigterm_leaves_the_older_outputs_the_new_trace_and_no_other_file() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    let folder = Folder::of(super::folder::CLOCKWORK);
    folder.expect(0, "run m.toml --trace t --csv c");
    let older = folder.text("c");
    let mut run = Command::new(env!("CARGO_BIN_EXE_holdup"));
    let words = "run m.toml --seed 424242 --realtime 0.001 --trace t --csv c --report r --html h";
    let mut run = run.current_dir(folder.path("")).args(words.split(' ')).spawn().unwrap();
    while !fs::read_to_string(folder.path("t")).is_ok_and(|it| it.contains("424242")) {
        assert!(run.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill {}", run.id())]).status().unwrap().success()
    );
    assert_eq!(run.wait().unwrap().signal(), Some(15));
    assert_eq!(
        (names(&folder), folder.text("c")),
        (["c", "m.toml", "t"].map(String::from).into(), older)
    );
}

#[test]
fn an_input_is_safe_even_if_the_database_leaves_nothing_to_run() {
    let folder = Folder::new();
    fs::create_dir(folder.path("in")).unwrap();
    folder.write("in/m.toml", ARRIVALS);
    folder.write("in/mon.csv", "time\n1\n");
    folder.write("in/tue.csv", "time\n2\n");
    let experiment = "run in/m.toml --replications 2 --sweep day=mon.csv,tue.csv --db db";
    folder.expect(0, experiment);
    has(&folder.expect(2, &format!("{experiment} --csv in/tue.csv")).err, "may not replace it");
    assert_eq!(folder.text("in/tue.csv"), "time\n2\n");
}

#[test]
fn a_file_that_a_parameter_names_does_not_become_a_database() {
    let folder = Folder::new();
    folder.write("m.toml", &ARRIVALS.replace("{ day", "{ notes = \"notes\", day"));
    folder.write("mon.csv", "time\n1\n");
    folder.write("notes", "");
    has(&folder.expect(2, "run m.toml --replications 2 --db notes").err, "--db may not replace it");
    assert_eq!(folder.text("notes"), "");
}

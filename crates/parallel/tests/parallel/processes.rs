//! The flags for threads and clusters, when nothing goes wrong.

use std::io::Write;
use std::net::TcpStream;
use std::thread;
use std::time::Duration;

use crate::program::{INPUT, Site};

const FLAGS: &str = "--json --fingerprint --seed 5 --warmup 3 --until 19";

#[test]
fn threads_and_processes_give_the_report_and_fingerprint_of_one_sim() {
    let site = Site::new(0);
    let plain = site.run(&format!("{FLAGS} --csv plain.csv")).result();
    // After the warm-up, each of three regions has a token at 4, 6, ... 18.
    assert_eq!(plain["statistics"]["hops"]["figures"]["count"], 3 * 8);
    assert!(plain["fingerprint"].is_string());
    for layout in ["--workers 1", "--workers 2", "--processes 3", "--processes 2 --workers 2"] {
        assert_eq!(
            site.run(&format!("{FLAGS} {layout} --csv run.csv")).result(),
            plain,
            "{layout}"
        );
        assert_eq!(site.read("run.csv"), site.read("plain.csv"), "{layout}");
    }
}

#[test]
fn the_processes_of_a_hosts_file_may_start_in_any_order_and_only_the_first_reports() {
    let site = Site::new(3);
    let typed = format!("\u{feff}# three\n\n{}", site.read("hosts")).replace('\n', " # note\r\n");
    site.write("hosts", typed);
    let [third, second, first] = [2, 1, 0].map(|it| site.join(it, FLAGS)).map(|it| it.end());
    assert_eq!(first.result(), site.run(FLAGS).result());
    for other in [second, third] {
        assert!(other.code == Some(0) && !other.out.contains("hops"), "{other:?}");
    }
}

#[test]
fn the_report_says_how_the_run_spread() {
    let site = Site::new(0);
    let spread = &site.run("--processes 2 --json --until 19").json()["spread"];
    assert_eq!(spread["workers"], 2);
    // A region sends at 0, 2, ... 18.
    assert_eq!(
        (&spread["regions"][1]["worker"], &spread["regions"][1]["sent"]),
        (&1.into(), &10.into())
    );
    let text = site.run("--workers 2").out;
    assert!(text.contains("spread over 2 workers") && text.contains("held back by"), "{text}");
}

#[test]
fn an_experiment_on_processes_gives_the_results_of_one_machine() {
    let site = Site::new(0);
    let flags = "--json --replications 3 --sweep faulty=7,8";
    assert_eq!(site.run(&format!("{flags} --processes 2")).result(), site.run(flags).result());
}

#[test]
fn a_caller_that_is_no_peer_is_ignored() {
    let site = Site::new(2);
    let first = site.join(0, FLAGS);
    let hosts = site.read("hosts");
    let call = || {
        thread::sleep(Duration::from_millis(10));
        TcpStream::connect(hosts.lines().next().unwrap()).ok()
    };
    let [_silent, mut browser] = [(); 2].map(|()| (0..2000).find_map(|_| call()).unwrap());
    browser.write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
    let _second = site.join(1, FLAGS);
    assert_eq!(first.end().result(), site.run(FLAGS).result());
}

#[test]
fn the_tools_need_one_worker() {
    let site = Site::new(0);
    assert_eq!(site.run("--workers 1 --trace run.jsonl").code, Some(0));
    assert!(site.read("run.jsonl").contains("r2.post"));
    for tool in ["--debug", "--log", "--trace", "--html", "--report"] {
        let file = if matches!(tool, "--debug" | "--log") { "" } else { "file" };
        site.run(&format!("--processes 2 {tool} {file}")).failed(2, &[tool, "one worker"]);
    }
}

#[test]
fn the_help_lists_the_flags_and_starts_nothing() {
    let help = Site::new(0).run("--help --processes 3").out;
    assert_eq!(help.matches("--peer-timeout <SECONDS>").count(), 1, "{help}");
}

#[test]
fn a_page_leaves_the_layout_out_of_the_command_that_repeats_it() {
    let site = Site::new(0);
    site.run("--workers 2 --replications 2 --report page.html --seed 3");
    assert!(site.read("page.html").contains("ring --replications 2 --seed 3<"));
}

#[test]
fn flags_that_make_no_sense_are_refused() {
    let site = Site::new(2);
    for (flags, words) in [
        ("--workers 0", "from 1 to 1024, not 0"),
        ("--processes many", "from 1 to 64, not many"),
        ("--hosts hosts", "needs --process K"),
        ("--process 1", "needs --hosts"),
        ("--hosts hosts --process 2", "has processes 0 to 1"),
        ("--hosts hosts --process x", "invalid value 'x'"),
        ("--hosts hosts --process 0 --processes 2", "cannot be used with"),
        ("--hosts none --process 0", "cannot read none"),
        ("--processes 2 --peer-timeout NaN", "from 1 to 86400 seconds"),
        ("--peer-timeout 5", "needs --hosts or --processes"),
    ] {
        site.run(flags).failed(2, &[words]);
    }
}

#[test]
fn an_added_flag_may_not_write_over_another_file() {
    let site = Site::new(0);
    site.run("--dump a --csv ./a").failed(2, &["--dump and --csv both name"]);
    site.run(&format!("--dump {INPUT}")).failed(2, &["part of the model"]);
}

#[test]
fn a_bad_hosts_file_is_refused_with_its_line() {
    let site = Site::new(0);
    for (hosts, words) in [
        (&b"127.0.0.1:1\n\n127.0.0.1\n"[..], "line 3 has `127.0.0.1`"),
        (b"127.0.0.1:0", "line 1"),
        (b"127.0.0.1:1\n127.0.0.1:1", "line 2 gives 127.0.0.1:1, which process 0 has"),
        (b"# none", "names no process"),
        (b"\xff\xfe1\0", "not UTF-8"),
    ] {
        site.write("hosts", hosts);
        site.join(9, "").end().failed(2, &["hosts: ", words]);
    }
}

#[test]
fn no_way_of_running_replaces_a_file_that_a_parameters_default_names() {
    let site = Site::new(0);
    let ways = [
        "--csv",
        "--trace",
        "--workers 2 --csv",
        "--processes 2 --csv",
        "--replications 2 --csv",
        "--replications 2 --report",
        "--replications 2 --set faulty=1 --report",
        "--replications 2 --processes 2 --csv",
        "--steady-state --csv",
    ];
    let cases = ways.iter().flat_map(|&way| [(way, "early.txt"), (way, "late.txt")]);
    for (way, file) in cases.chain([("--serve 0 --trace", "early.txt")]) {
        site.write(file, "precious");
        site.run(&format!("{way} {file}")).failed(2, &[file, "may not replace it"]);
        assert_eq!(site.read(file), "precious", "{way}");
    }
}

#[test]
fn no_flag_replaces_the_hosts_file() {
    let site = Site::new(1);
    let hosts = site.read("hosts");
    site.join(0, "--csv hosts").end().failed(2, &["--csv may not replace it"]);
    assert_eq!(site.read("hosts"), hosts);
}

//! What is over a limit is refused, and what is large but within them loads.

use std::fmt::Write;

use holdup_flow::internal::limits::*;

use super::*;

/// `top.toml` and `levels` files below it, each of which includes the next `copies` times.
fn chain(levels: usize, copies: usize, last: &str) -> Result<ModelFile, Mistakes> {
    let folder = Folder::new();
    let includes = |next: usize| {
        let lines = (0..copies).map(|copy| format!("models.m{copy}.file = '{next}.toml'\n"));
        format!("version = 1\n{}", lines.collect::<String>())
    };
    (1..levels).for_each(|level| drop(folder.write(&format!("{level}.toml"), includes(level + 1))));
    folder.write(&format!("{levels}.toml"), format!("version = 1\n{last}"));
    folder.load(includes(1))
}

#[test]
fn includes_are_limited_in_depth_and_in_total() {
    assert!(chain(MAX_INCLUDE_DEPTH, 1, "").is_ok());
    assert_says(only(chain(MAX_INCLUDE_DEPTH + 1, 1, "")), &["16 sub-models inside"]);
    assert_says(only(chain(15, 4, "")), &["limit of 10000 sub-models"]);
    assert_says(only(chain(2, 20, &"#".repeat(100_000))), &["32 MiB of text"]);
}

#[test]
fn nodes_and_links_are_limited_across_sub_models() {
    let nodes: String = (0..1000).map(|it| format!("nodes.{it}.kind = 'sink'\n")).collect();
    assert_says(only(chain(1, 101, &nodes)), &["limit of 100000 nodes"]);
    let links = format!("links = [{}]", "{},".repeat(1000));
    assert_says(only(chain(1, 301, &links)), &["limit of 300000 links"]);
}

#[test]
fn the_work_of_scripts_is_limited_across_sub_models() {
    let script =
        "script = '''let s = \"x\"; for i in 0..17 { s += s } for i in 0..1500 { s.len() }'''";
    assert!(chain(1, 1, script).is_ok());
    assert_says(only(chain(1, 100, script)), &["operations of scripts"]);
}

#[test]
fn parameters_that_double_one_another_are_refused() {
    let doubles: String = (1..60).map(|it| format!("p{it} = '$p{0} $p{0}'\n", it - 1)).collect();
    let text = format!("version = 1\n[parameters]\np0 = '{}'\n{doubles}", "x".repeat(1000));
    assert_says(only(load(&text)), &["32 MiB of text"]);
}

#[test]
fn size_and_nesting_are_limited() {
    assert_says(only(load(&" ".repeat(MAX_FILE_BYTES + 1))), &["limit of 8 MiB"]);
    for depth in [MAX_NESTING + 1, 100_000] {
        for text in [
            format!("x = {}{}", "[".repeat(depth), "]".repeat(depth)),
            format!("x = {}1{}", "{ x = ".repeat(depth), " }".repeat(depth)),
            format!("{}x = 1", "x.".repeat(depth)),
        ] {
            assert_says(only(load(&text)), &["limit of 16 deep"]);
        }
    }
}

#[test]
fn dotted_keys_inside_nested_tables_cannot_overflow_the_stack() {
    let level = format!("{{ {}x = ", "x.".repeat(70));
    let text = format!("x = {}1{}", level.repeat(70), " }".repeat(70));
    assert_says(only(load(&text)), &["limit of 16 deep"]);
}

#[test]
fn only_regular_files_are_read() {
    let folder = Folder::new();
    assert_says(only(ModelFile::load(folder.0.path())), &["not a regular file"]);
    if cfg!(unix) {
        let pipe = folder.0.path().join("pipe.toml");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        assert_says(only(ModelFile::load(pipe)), &["not a regular file"]);
        let top = "version = 1\nmodels.a.file = 'pipe.toml'";
        assert_says(only(folder.load(top)), &["not a regular file"]);
    }
}

fn line_of_delays(nodes: usize, link_to: &str) -> String {
    let mut text = String::from("version = 1\n[nodes.n0]\nkind = 'source'\ninitial = 1\n");
    for node in 1..nodes {
        let kind = if node + 1 == nodes { "'sink'" } else { "'delay'\nduration = 1" };
        writeln!(text, "[nodes.n{node}]\nkind = {kind}").unwrap();
        writeln!(text, "[[links]]\nfrom = 'n{}'\nto = '{link_to}{node}'", node - 1).unwrap();
    }
    text
}

#[test]
fn ten_thousand_nodes_load_and_run() {
    assert_eq!(run(&load(&line_of_delays(10_000, "n")).unwrap()).end_time(), 9_998);
}

#[test]
fn a_column_far_along_a_line_counts_characters() {
    let text = format!("version = 1\nparameters = {{ a = '{}', b = [] }}", "é".repeat(5000));
    assert_eq!(only(load(&text)).column, 5028);
}

#[test]
fn mistakes_past_the_limit_are_only_counted() {
    let mistakes = load(&line_of_delays(301, "m")).unwrap_err();
    assert_eq!(mistakes.len(), MAX_MISTAKES);
    assert!(mistakes.to_string().ends_with("and 200 more, which are not shown"));
}

#[test]
fn the_key_that_a_full_network_names_raises_its_limit() {
    // The third item arrives at 6 minutes and the fourth at 8, and none leaves before 12.
    let with_limit = |limit: usize| {
        let text = bank_with("[run]", &format!("[run]\nitem_limit = {limit}"));
        let file = load(&text.replace("180 s", "10 min")).unwrap();
        Sim::new(|| file.build()).run()
    };
    assert_says(with_limit(3).unwrap_err(), &["limit of 3 items", "`item_limit` under [run]"]);
    assert_eq!(figure(&with_limit(4).unwrap(), "exit.arrived"), 4.0);
}

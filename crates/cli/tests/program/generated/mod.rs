//! `holdup generate`: its programs are compiled and run beside the files that they came from.

mod formulas;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use holdup_flow::ModelFile;
use holdup_flow::internal::catalogue::{LINKS, SECTIONS, TRIGGERS};
use holdup_harness::rustc;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn fixture(name: &str) -> PathBuf {
    root().join("tests/program/generated").join(name)
}

fn industry() -> PathBuf {
    root().join("../flow/tests/flow/samples/industry.toml")
}

fn models() -> Vec<PathBuf> {
    let folders = [root().join("../flow/models"), fixture("")];
    let files = folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let paths = files.map(|file| file.unwrap().path());
    let written = paths.filter(|path| path.extension().is_some_and(|it| it == "toml"));
    written.chain([formulas::MODEL.clone(), industry()]).collect()
}

fn name(model: &Path) -> &str {
    model.file_stem().unwrap().to_str().unwrap()
}

fn printed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

fn holdup(subcommand: &str, model: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_holdup"));
    command.arg(subcommand).arg(model);
    command
}

/// One program that holds every model as a module, and runs the one that `MODEL` names.
static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generated");
    fs::create_dir_all(&folder).unwrap();
    let (mut modules, mut arms) = (String::new(), String::new());
    for model in models() {
        let (name, source) = (name(&model), printed(&mut holdup("generate", &model)));
        let source = source.replace("\nfn main()", "\npub fn main()");
        fs::write(folder.join(format!("{name}.rs")), source).unwrap();
        modules += &format!("mod {name};\n");
        arms += &format!("{name:?} => {name}::main(),\n");
    }
    let main = format!(
        "{modules} fn main() -> std::process::ExitCode {{
            match &*std::env::var(\"MODEL\").unwrap() {{ {arms} _ => unreachable!() }}
        }}"
    );
    fs::write(folder.join("main.rs"), main).unwrap();
    let program = folder.join("models").with_extension(std::env::consts::EXE_EXTENSION);
    printed(rustc().arg("-Dwarnings").arg(folder.join("main.rs")).arg("-o").arg(&program));
    program
});

fn generated(model: &Path) -> Command {
    let mut command = Command::new(&*PROGRAM);
    command.env("MODEL", name(model));
    command
}

/// Gives the report that both print. JSON has every bit of every figure.
fn same_report(model: &Path, flags: &[&str]) -> String {
    let expected = printed(holdup("run", model).args(flags).arg("--json"));
    assert!(expected.contains("mean_time"), "{expected}");
    let found = printed(generated(model).args(flags).arg("--json"));
    assert_eq!(found, expected, "{}", model.display());
    expected
}

#[test]
fn every_model_gives_the_same_report_as_its_file() {
    assert!(models().len() >= 8);
    for model in models() {
        // A year of the whole coal chain is too long for a debug build.
        same_report(&model, if name(&model) == "mine_to_port" { &["--until", "240"] } else { &[] });
    }
}

#[test]
fn parameters_can_be_set_as_in_the_file() {
    let model = fixture("every_key.toml");
    let plain = same_report(&model, &[]);
    for setting in ["staff=3", "wait=90 s", "work=uniform(low=1 min, high=2 min)", "share=0.7"] {
        assert_ne!(same_report(&model, &["--set", setting]), plain, "{setting}");
    }
}

#[test]
fn masses_and_flows_can_be_set_with_their_units() {
    let plain = same_report(&industry(), &[]);
    for setting in ["trains=3", "payload=4000 t", "belt=2 kt/h"] {
        assert_ne!(same_report(&industry(), &["--set", setting]), plain, "{setting}");
    }
}

#[test]
fn a_duration_needs_its_unit_though_its_default_is_0_and_the_item_limit_holds() {
    for (setting, words) in [("pause=5", "has no unit"), ("pause=1 h", "limit of 2 items")] {
        let output =
            generated(&fixture("no_delay.toml")).args(["--set", setting]).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
    }
}

#[test]
fn a_parameter_that_shaped_the_model_cannot_be_set() {
    let mut command = generated(Path::new("supermarket.toml"));
    let output = command.args(["--set", "lanes=2"]).output().unwrap();
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("generate it again"));
}

#[test]
fn the_code_reads_as_if_written_by_hand() {
    let source = printed(&mut holdup("generate", &fixture("every_key.toml")));
    let words: String = source.split_whitespace().collect();
    for expected in [
        r#"let staff = param::<usize>("staff", 2);"#,
        "const HOUR: f64 = 60.0;",
        ".servers(staff)",
        ".every(Variate::exponential_mean(2.0 * MINUTE))",
        r#"When::new(move |item| item.item_type() == "urgent" && desk.line() > staff)"#,
        ".until(4.0 * HOUR)",
    ] {
        let squeezed: String = expected.split_whitespace().collect();
        assert!(
            words.replace("{item", "item").replace("}", "").contains(&squeezed),
            "{expected}\n{source}"
        );
    }
}

#[test]
fn two_models_use_every_key_of_the_catalogue() {
    let file = ModelFile::load(fixture("every_key.toml")).unwrap();
    let (blueprint, industry) = (file.blueprint(), ModelFile::load(industry()).unwrap());
    let mut unused = BTreeSet::new();
    for section in SECTIONS {
        for kind in section.kinds {
            unused.extend(kind.keys.iter().map(|key| (kind.name, key.name)));
            unused.extend(section.keys.iter().map(|key| ("", key.name)));
            unused.insert((kind.name, ""));
        }
    }
    for thing in blueprint.things.iter().chain(&industry.blueprint().things) {
        unused.remove(&(thing.kind.name, ""));
        thing.settings.iter().for_each(|it| _ = unused.remove(&(thing.kind.name, it.key.name)));
        thing.common.iter().for_each(|it| _ = unused.remove(&("", it.key.name)));
    }
    for (section, links) in [(&LINKS, &blueprint.links), (&TRIGGERS, &blueprint.triggers)] {
        let given: Vec<_> =
            links.iter().flat_map(|it| &it.settings).map(|it| it.key.name).collect();
        let keys = section.keys.iter().filter(|key| !key.is_required && !given.contains(&key.name));
        unused.extend(keys.map(|key| (section.name, key.name)));
    }
    assert_eq!(unused, BTreeSet::new(), "add these to every_key.toml or industry.toml");
}

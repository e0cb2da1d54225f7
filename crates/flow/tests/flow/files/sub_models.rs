//! Files that include others, and triggers between them.

use holdup_flow::internal::blueprint::{Value, setting};

use super::*;

const TOWN: &str = r#"version = 1
    run.unit = "s"
    parameters.staff = 2
    models.north = { file = "parts/bank.toml", at = [0, 300] }
    models.south.file = "parts/bank.toml"
    models.south.parameters = { tellers = "$staff", service = "4 min" }
"#;

#[test]
fn a_file_included_twice_has_its_own_parameters_each_time_in_the_top_unit() {
    let folder = Folder::new();
    folder.write("parts/bank.toml", BANK);
    let file = folder.load(TOWN).unwrap();
    let report = run(&file);
    assert_eq!(figure(&report, "north.desk.max_wait"), 180.0);
    assert_eq!(figure(&report, "south.desk.max_wait"), 0.0);
    // Alone, the last of four arrives at 8 minutes and starts at 14.
    let alone = Sim::builder().param("staff", 1).build(|| file.build()).run().unwrap();
    assert_eq!(figure(&alone, "south.desk.max_wait"), 360.0);
}

#[test]
fn offsets_add_up_and_paths_start_from_each_file() {
    let folder = Folder::new();
    folder.write("town/parts/bank.toml", bank_with("limit = 4", "limit = 4\nat = [1, 2]"));
    folder.write("town/town.toml", TOWN);
    let top = "version = 1\nrun.unit = 'h'\nmodels.a = { file = 'town/town.toml', at = [10, 20] }";
    let file = folder.load(top).unwrap();
    let at = |name| {
        let thing = file.blueprint().things.iter().find(|it| it.name == name).unwrap();
        let Some(&Value::Point(x, y)) = setting(&thing.common, "at") else { panic!("{thing:?}") };
        (x, y)
    };
    assert_eq!([at("a.north.door"), at("a.south.door")], [(11.0, 322.0), (11.0, 22.0)]);
}

#[test]
fn departures_from_one_model_set_off_arrivals_in_another() {
    let folder = Folder::new();
    folder.write("parts/bank.toml", bank_with("limit = 4", "limit = 2000"));
    let shop = "version = 1
        nodes = { in.kind = 'source', out.kind = 'sink' }
        links = [{ from = 'in', to = 'out' }]";
    folder.write("shop.toml", shop);
    let trigger = "triggers = [{ from = 'north.exit', to = 'shop.in', probability = 0.25 }]";
    let file = folder.load(format!("{TOWN}\nmodels.shop.file = 'shop.toml'\n{trigger}")).unwrap();
    assert!(file.warnings().is_empty(), "{}", file.warnings());
    // Binomial: mean 500, standard deviation 19.4.
    assert!((figure(&run(&file), "shop.out.arrived") - 500.0).abs() < 70.0);
}

#[test]
fn a_sub_models_mistake_is_reported_once_in_its_own_file() {
    let folder = Folder::new();
    let path = folder.write("parts/bank.toml", bank_with("limit", "limt"));
    let mistakes = folder.load(TOWN).unwrap_err();
    let errors: Vec<_> = mistakes.iter().filter(|it| !it.is_warning).collect();
    assert_eq!((errors.len(), &errors[0].file, errors[0].line), (1, &path, 13), "{mistakes}");
    folder.write("parts/bank.toml", BANK);
    assert_says(only(folder.load(TOWN.replace("tellers", "teller"))), &["mean `tellers`"]);
    assert_says(only(folder.load(TOWN.replace("run.unit = \"s\"", ""))), &["top file has none"]);
}

#[test]
fn a_missing_sub_model_does_not_make_its_links_dangle_too() {
    let top = format!(
        "{BANK}\n[[triggers]]\nfrom = 'exit'\nto = 'shop.in'\n[models.shop]\nfile = 'no.toml'"
    );
    assert_says(only(Folder::new().load(top)), &["cannot read", "no.toml"]);
}

#[test]
fn an_include_cycle_is_named_by_whatever_path_it_is_reached() {
    let folder = Folder::new();
    folder.write("parts/b.toml", "version = 1\nmodels.a.file = '../parts/../top.toml'");
    let mistake = only(folder.load("version = 1\nmodels.b.file = 'parts/b.toml'"));
    assert_says(mistake, &["includes itself", "top.toml → ", "b.toml → "]);
}

#[test]
fn a_bare_expression_in_a_sub_model_of_another_unit_gets_a_warning() {
    let folder = Folder::new();
    folder.write("parts/bank.toml", bank_with("\"2 min\"", "\"= 2\""));
    assert_says(only(folder.load(TOWN)), &["top file's unit, s, and not in min"]);
    folder.write("parts/bank.toml", bank_with("\"2 min\"", "\"= 2 * minutes\""));
    assert_eq!(figure(&run(&folder.load(TOWN).unwrap()), "north.desk.max_wait"), 180.0);
}

/// A model in hours with these keys, which includes one in seconds with these and this delay.
fn in_hours(top: &str, own: &str, duration: &str) -> Result<ModelFile, Mistakes> {
    let folder = Folder::new();
    let part = format!(
        "version = 1
        run.unit = 's'
        {own}
        nodes.in = {{ kind = 'source', initial = 1, attributes = {{ n = 2, work = '9 s' }} }}
        nodes.wait = {{ kind = 'delay', duration = '{duration}' }}
        nodes.out.kind = 'sink'
        links = [{{ from = 'in', to = 'wait' }}, {{ from = 'wait', to = 'out' }}]"
    );
    folder.write("part.toml", part);
    folder.write("tide.csv", "time,height\n0,1\n1800,2\n");
    folder.load(format!("version = 1\nrun.unit = 'h'\nmodels.a.file = 'part.toml'\n{top}"))
}

/// Every draw is e² = 7.389056.
const E_SQUARED: &str = "lognormal(log_mean=2, log_sd=0)";

#[test]
fn a_lognormal_by_its_logarithm_is_in_the_unit_of_its_own_file() {
    let parameter = format!("parameters.x = '{E_SQUARED}'");
    let truncated = format!("truncated({E_SQUARED}, low=7 s, high=8 s)");
    for (own, duration) in [
        ("", E_SQUARED),
        ("", &truncated),
        (&parameter, "$x"),
        (&parameter, "truncated($x, high=8 s)"),
        (&format!("parameters.x = '{truncated}'"), "= x"),
        ("parameters.x = 2", "lognormal(log_mean=$x, log_sd=0)"),
    ] {
        let file = in_hours("", own, duration).unwrap();
        assert!(file.warnings().is_empty(), "{}", file.warnings());
        let seconds = run(&file).end_time().as_f64() * 3600.0;
        assert!((seconds - 7.389056).abs() < 1e-5, "{duration} lasts {seconds} s");
    }
}

#[test]
fn a_variate_with_no_unit_that_is_passed_down_keeps_its_writers_and_says_so() {
    let top = format!("models.a.parameters.x = '{E_SQUARED}'");
    for duration in ["$x", "truncated($x, low=0)"] {
        let file = in_hours(&top, "parameters.x = '1 s'", duration).unwrap();
        assert!((run(&file).end_time().as_f64() - 7.389056).abs() < 1e-5);
        assert_says(only(Ok(file)), &["the file that gives it, h, and not in s"]);
    }
}

#[test]
fn a_variate_that_cannot_be_converted_is_refused() {
    for duration in [
        "poisson(mean=3)",
        "uniform_integer(low=1, high=3)",
        "beta(alpha=2, beta=2)",
        "truncated(chi_square(df=3), high=9 s)",
    ] {
        assert_says(only(in_hours("", "", duration)), &["cannot be converted from s to"]);
    }
}

#[test]
fn only_an_expression_whose_meaning_depends_on_the_unit_gets_a_warning() {
    let own =
        "parameters = { k = 5, gap = '5 s', pace = '2 / s', bare = '= 5', sum = '= gap * 2' }";
    for duration in [
        "= k",
        "= gap + 1",
        "= item.n * k",
        "= exponential(k)",
        "= if item.age > 30 { gap } else { 0 }",
        "= round(gap)",
        "$bare",
        "$sum s",
    ] {
        assert_says(only(in_hours("", own, duration)), &["top file's unit, h, and not in s"]);
    }
    for duration in [
        "= item.work",
        "= item.n * gap + k * seconds",
        "= gamma(k, 1 / pace)",
        "= if now > 2 * gap { sqrt(gap ** 2) } else { 0 }",
        "= round(gap / seconds) * seconds",
        "$sum",
    ] {
        let file = in_hours("", own, duration).unwrap();
        assert!(file.warnings().is_empty(), "{}", file.warnings());
    }
}

#[test]
fn a_script_that_takes_a_time_as_a_bare_number_gets_a_warning() {
    let own = |count| format!("parameters.gap = '5 s'\nscript = 'let count = {count};'");
    assert_says(only(in_hours("", &own("gap"), "0")), &["reads `gap` in the top file's unit"]);
    assert!(in_hours("", &own("gap / seconds"), "0").unwrap().warnings().is_empty());
}

#[test]
fn the_times_of_a_series_are_in_the_top_files_unit_with_a_warning_unless_it_has_one() {
    for (keys, time, warnings) in [("", 1800.0, 1), (", unit = 's'", 0.5, 0)] {
        let own = format!("series.tide.points = {{ file = 'tide.csv'{keys} }}");
        let file = in_hours("", &own, "0").unwrap();
        let tide = file.blueprint().things.iter().find(|it| it.name == "a.tide").unwrap();
        let Some(Value::Readings(points)) = setting(&tide.settings, "points") else { panic!() };
        assert_eq!((points[1], file.warnings().len()), ((time, 2.0), warnings));
    }
}

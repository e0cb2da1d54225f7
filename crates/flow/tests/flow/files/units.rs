//! Quantities with units.

use holdup::variate::{Arrivals, Variate};
use holdup_flow::unit::Measure::{Duration, Length, Pure, Rate, Speed};
use holdup_flow::unit::{Unit, Units};

use super::*;

#[test]
fn quantities_come_out_in_the_models_unit() {
    let units = Units::new(Some(Unit::Minute));
    for (text, measure, expected) in [
        ("6 s", Duration, 0.1),
        ("1.5H", Duration, 90.0),
        ("1h30min", Duration, 90.0),
        ("2 Days", Duration, 2880.0),
        ("1e3\u{a0}ms", Duration, 1.0 / 60.0),
        ("0", Duration, 0.0),
        ("30/h", Rate, 0.5),
        ("2 per second", Rate, 120.0),
        ("0.25 km", Length, 250.0),
        ("10 ft", Length, 3.048),
        ("6 km/h", Speed, 100.0),
        ("60 mph", Speed, 1609.344),
        ("1_000", Pure, 1000.0),
    ] {
        let number = units.number(text, measure).unwrap();
        assert!((number - expected).abs() <= 1e-12 * expected, "{text} is {number}");
    }
}

#[test]
fn a_quantity_that_could_be_misread_is_refused() {
    let units = Units::new(Some(Unit::Minute));
    for (text, measure, cause) in [
        ("5", Duration, "no unit"),
        ("5 m", Duration, "not a unit of time"),
        ("1,5 min", Duration, "comma"),
        ("1 h 30", Duration, "not a duration"),
        ("1 h -30 min", Duration, "mixes signs"),
        ("3 mins each", Duration, "`each` follows the duration"),
        ("8:30", Duration, "not a duration"),
        ("5 min", Rate, "not a rate"),
        ("5 m", Speed, "not a speed"),
        ("5 min", Pure, "plain number"),
        ("nan", Pure, "number"),
    ] {
        assert_says(units.number(text, measure).unwrap_err(), &[cause]);
    }
    assert_says(Units::new(None).number("5 min", Duration).unwrap_err(), &["the model has none"]);
}

#[test]
fn each_argument_of_a_variate_has_the_unit_that_fits_it() {
    let units = Units::new(Some(Unit::Minute));
    let read = |text| units.variate(text, Duration);
    assert_eq!(read("exponential(mean=2 h)"), Ok(Variate::exponential_mean(120)));
    assert_eq!(read("exponential(rate=30/h)").unwrap().mean(), Some(2.0));
    assert_eq!(read("gamma(shape=2, scale=30 s)").unwrap().mean(), Some(1.0));
    assert_says(read("exponential(mean=2)").unwrap_err(), &["`mean`", "no unit"]);
    assert_says(read("gamma(shape=2 s, scale=30 s)").unwrap_err(), &["`shape`", "plain number"]);
    assert_eq!(
        units.arrivals("arrivals(times=[8 h, 17 h], rates=[60 / h, 0], repeat=1 d)"),
        Ok(Arrivals::with_rates([(480, 1), (1020, 0)]).repeat_every(1440))
    );
}

#[test]
fn a_flags_time_may_have_a_unit_or_be_in_the_models() {
    let file = load(BANK).unwrap();
    assert_eq!(file.time("8 h").unwrap(), 480);
    assert_eq!(file.time("8").unwrap(), 8);
    assert!(file.time("-1").is_err() && file.time("8 km").is_err());
}

#[test]
fn a_speed_by_its_logarithm_grows_with_the_unit_of_time() {
    let units = Units::new(Some(Unit::Minute));
    let speed = units.variate_from(Some(Unit::Second), "lognormal(log_mean=0, log_sd=0)", Speed);
    assert!((speed.unwrap().mean().unwrap() - 60.0).abs() < 1e-9);
}

#[test]
fn a_value_that_is_set_without_the_unit_of_its_default_gets_a_warning_in_the_report() {
    let warnings = |file: &ModelFile, value| {
        let report = Sim::builder().param("service", value).build(|| file.build()).run().unwrap();
        report.warnings().join("\n")
    };
    let (plain, computed) =
        (load(BANK).unwrap(), load(&bank_with("$service", "= service")).unwrap());
    for (file, value) in [
        (&plain, "lognormal(log_mean=1, log_sd=1)"),
        (&plain, "poisson(mean=2)"),
        (&computed, "exponential(mean=2)"),
    ] {
        assert_says(warnings(file, value), &[value, "no unit and is read in the model's, min"]);
    }
    assert_eq!([warnings(&plain, "exponential(mean=2 s)"), warnings(&computed, "0")], ["", ""]);
}

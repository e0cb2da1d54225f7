//! Parameters that are written as a file would have them, for generated code.

use holdup::extend::{fail, warn};
use holdup::param;
use holdup::variate::Variate;

use crate::unit::{Measure, Units};

impl Units {
    /// A [`param`] that is written with its unit, such as `5 min`, in the model's unit. A
    /// value that cannot be read ends the run with an error.
    #[track_caller]
    pub fn number_param(self, name: &str, default: &str, measure: Measure) -> f64 {
        read_param(name, default, |text| self.number(text, measure))
    }

    /// A [`param`] that is a variate written with units, such as `exponential(mean=5 min)`. One
    /// that can state no unit, in place of a default that does, gets a warning.
    #[track_caller]
    pub fn variate_param(self, name: &str, default: &str, measure: Measure) -> Variate {
        let variate = read_param(name, default, |text| self.variate(text, measure));
        if let Some(unit) = self.time()
            && measure.is_timed()
            && !variate.can_state_unit()
            && self.variate(default, Measure::Pure).is_err()
        {
            warn(format_args!(
                "the parameter `{name}` is `{variate}`, which has no unit and is read in the \
                 model's, {unit}; give a value like its default, `{default}`"
            ));
        }
        variate
    }
}

/// A [`param`] whose value is built into generated code. It is reported, but cannot be changed.
#[track_caller]
pub fn fixed_param(name: &str, value: &str) {
    let advice =
        "its value is built into this program; change the model file and generate it again";
    read_param(name, value, |text| if text == value { Ok(()) } else { Err(advice.to_owned()) });
}

#[track_caller]
fn read_param<T>(name: &str, default: &str, parse: impl Fn(&str) -> Result<T, String>) -> T {
    let text = param(name, default.to_owned());
    match parse(&text) {
        Ok(value) => value,
        Err(cause) => fail(format_args!("parameter `{name}` cannot be `{text}`: {cause}")),
    }
}

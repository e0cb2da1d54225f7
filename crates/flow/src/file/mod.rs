//! Model files: a whole model in TOML, read, checked and built without compiling.
//!
//! Text becomes raw declarations (`raw`), which are checked against the
//! [catalogue] and flattened (`read`) into a [`Blueprint`].

pub mod blueprint;
pub mod limits;
mod read;
mod schema;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use holdup::extend::warn_in_report;
use holdup::{Runner, Time, ToTime, param};
use holdup_notation::{mistake, raw, run, text};

pub use blueprint::{Blueprint, Run};
pub use mistake::{Mistake, Mistakes};
pub use schema::schema;
pub use text::Text;

use crate::catalogue;
use crate::unit::{Measure, Units};
use read::{Reading, Sources};

/// A model file that has been read and found free of errors.
///
/// ```
/// use holdup::Sim;
/// use holdup_flow::ModelFile;
///
/// let text = r#"
///     version = 1
///     run = { unit = "min" }
///     parameters = { gap = "90 s" }
///     nodes.door = { kind = "source", times = ["0 s", "$gap"] }
///     nodes.exit = { kind = "sink" }
///     links = [{ from = "door", to = "exit" }]
/// "#;
/// let file = ModelFile::from_text("door.toml", text)?;
/// assert_eq!(Sim::new(|| file.build()).run()?.end_time(), 1.5);
/// assert_eq!(Sim::builder().param("gap", "1 h").build(|| file.build()).run()?.end_time(), 60);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ModelFile {
    sources: Sources,
    blueprint: Arc<Blueprint>,
    warnings: Mistakes,
    fingerprint: String,
    /// The model for the last other values that the parameters had.
    varied: Arc<Mutex<Option<Arc<Variation>>>>,
}

#[derive(Debug)]
struct Variation {
    values: Vec<String>,
    blueprint: Blueprint,
    /// Those that the file's own values do not draw.
    warnings: Vec<String>,
}

impl ModelFile {
    /// Reads and checks a file, and every file that it names.
    ///
    /// # Errors
    /// Every mistake, with the warnings, if there is one that keeps the model from running.
    pub fn load(path: impl AsRef<Path>) -> Result<ModelFile, Mistakes> {
        ModelFile::new(Text::read(path).map_err(|mistake| *mistake)?)
    }

    /// As [`load`](Self::load), as if the file at `path` held this text.
    pub fn from_text(path: impl AsRef<Path>, text: &str) -> Result<ModelFile, Mistakes> {
        ModelFile::new(Text::decode(path, text.as_bytes()).map_err(|mistake| *mistake)?)
    }

    fn new(text: Text) -> Result<ModelFile, Mistakes> {
        let reading = read::read(Sources::new(text)?, &[]).accepted()?;
        Ok(ModelFile {
            fingerprint: reading.sources.fingerprint(),
            sources: reading.sources,
            blueprint: reading.blueprint.into(),
            warnings: reading.mistakes,
            varied: Arc::default(),
        })
    }

    /// Makes the model in the running simulation: give `|| file.build()` to `Sim::new`.
    ///
    /// # Errors
    /// Each parameter is read as a [`param`], and only their values can make this fail. A value
    /// that is merely doubtful gets a warning in the report.
    pub fn build(&self) -> Result<(), Mistakes> {
        let defaults = &self.blueprint.parameters;
        let given: Vec<String> =
            defaults.iter().map(|it| param(&it.name, it.text.clone())).collect();
        if defaults.iter().map(|it| &it.text).eq(&given) {
            catalogue::build(&self.blueprint);
        } else {
            let varied = self.varied(given)?;
            varied.warnings.iter().for_each(warn_in_report);
            catalogue::build(&varied.blueprint);
        }
        Ok(())
    }

    fn varied(&self, given: Vec<String>) -> Result<Arc<Variation>, Mistakes> {
        let last = || self.varied.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(varied) = last().as_ref().filter(|it| it.values == given) {
            return Ok(varied.clone());
        }
        let pairs = self.blueprint.parameters.iter().zip(&given);
        let changes: Vec<_> = pairs
            .filter(|(parameter, text)| parameter.text != **text)
            .map(|(parameter, text)| (parameter.name.as_str(), text.as_str()))
            .collect();
        let Reading { blueprint, mistakes, .. } =
            read::read(self.sources.clone(), &changes).accepted()?;
        let is_new = |new: &&Mistake| {
            !self.warnings.iter().any(|old| (&old.file, &old.span) == (&new.file, &new.span))
        };
        let one_line = |it: &Mistake| {
            let (file, advice) = (it.file.display(), it.suggestion.as_deref().unwrap_or_default());
            format!("{file}:{}: {}; {advice}", it.line, it.message)
        };
        let warnings = mistakes.iter().filter(is_new).map(one_line).collect();
        let varied = Arc::new(Variation { values: given, blueprint, warnings });
        *last() = Some(varied.clone());
        Ok(varied)
    }

    /// The path that it was loaded from.
    pub fn path(&self) -> &Path {
        &self.files()[0]
    }

    /// Every file that was read: this one, then sub-models, scripts, data and images.
    pub fn files(&self) -> &[PathBuf] {
        self.sources.paths()
    }

    /// What may be wrong, though the model can run.
    pub fn warnings(&self) -> &Mistakes {
        &self.warnings
    }

    /// A runner with the file's name and its `[run]` settings, as `holdup run` has.
    pub fn runner(&self) -> Runner {
        let (Run { unit, calendar, until, warmup, replications, seed, .. }, file) =
            (*self.run(), self.clone());
        let runner = run::Settings { until, warmup, replications, seed }
            .runner(self.files(), self.fingerprint.as_bytes())
            .times(move |text| file.time(text));
        let runner = unit.iter().map(|unit| unit.symbol()).fold(runner, Runner::unit);
        calendar.into_iter().fold(runner, Runner::calendar)
    }
}

// For the designer, the generator and the tests, and outside the promise of stability.
#[doc(hidden)]
impl ModelFile {
    /// Whatever can be made out of a text that may be full of mistakes, and those mistakes.
    pub fn draft(path: impl AsRef<Path>, text: &str) -> (Blueprint, Mistakes) {
        let text = Text::decode(path, text.as_bytes()).map_err(|mistake| *mistake);
        match text.map_err(Mistakes::from).and_then(Sources::new) {
            Ok(sources) => {
                let Reading { blueprint, mistakes, .. } = read::read(sources, &[]);
                (blueprint, mistakes)
            }
            Err(mistakes) => (Blueprint::default(), mistakes),
        }
    }

    /// A digest of the contents of all those [`files`](Self::files).
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// The model as plain data, with its parameters as the file gives them.
    pub fn blueprint(&self) -> &Blueprint {
        &self.blueprint
    }

    /// The `[run]` table.
    pub fn run(&self) -> &Run {
        &self.blueprint.run
    }

    /// A time such as `8 h`, or a date, on this model's clock. A bare number is in the model's unit.
    pub fn time(&self, text: &str) -> Result<Time, String> {
        let plain = Units::new(None).number(text, Measure::Pure);
        let duration = || Units::new(self.run().unit).number(text, Measure::Duration);
        let time =
            plain.or_else(|_| read::date(text, self.run().calendar).unwrap_or_else(duration))?;
        if time < 0.0 {
            return Err("a time cannot be negative".into());
        }
        time.to_time().map_err(|error| error.to_string())
    }
}

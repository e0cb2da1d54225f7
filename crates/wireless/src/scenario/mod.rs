//! Scenario files: a network, its traffic and its run in TOML, checked and built without compiling.
//!
//! One reading both checks a file and describes its network, and it is made again for each run. So
//! a parameter's value that would be a mistake in the file is one on the command line too.

mod field;
mod layers;
mod routing;
mod sources;
mod table;
mod traffic;
mod value;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use holdup::{Runner, Time, ToTime, param};
pub use holdup_notation::mistake::{Mistake, Mistakes};
use holdup_notation::raw::{self, Datum, Entry};
use holdup_notation::run::Settings;
use holdup_notation::text::Text;
use holdup_support::spelling::same_word;

use crate::network::MAX_NODES;
use crate::{Network, NetworkBuilder};
use sources::Sources;
use table::{Reader, Table};
use traffic::Traffic;

const VERSION: u64 = 1;
/// A file with any of these tables is meant as a scenario.
const TELLTALES: [&str; 5] = ["network", "field", "radio", "routing", "traffic"];

/// A scenario file that has been read and found free of mistakes. Clones share it.
///
/// ```
/// use holdup::Sim;
/// use holdup_wireless::Scenario;
///
/// let text = r#"
///     version = 1
///     run = { until = "1 min" }
///     network = { nodes = 2 }
///     placement = { kind = "grid", columns = 2, spacing = "100 m" }
///     traffic = [{ kind = "constant_bit_rate", every = "1 s", limit = 5 }]
/// "#;
/// let scenario = Scenario::from_text("pair.toml", text)?;
/// let report = Sim::new(|| scenario.build()).run()?;
/// assert_eq!(report.figure("network.delivered"), Some(5.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    document: Arc<Document>,
    files: Vec<PathBuf>,
    parameters: Parameters,
    run: Settings,
    warnings: Mistakes,
}

/// Names and values, in the order written.
type Parameters = Vec<(String, String)>;

#[derive(Debug)]
struct Document {
    text: Text,
    entries: Vec<Entry>,
    sources: Sources,
}

/// What a reading gives.
struct Plan {
    parameters: Parameters,
    run: Settings,
    network: NetworkBuilder,
    traffic: Vec<Traffic>,
    warnings: Mistakes,
}

impl Scenario {
    /// Whether a file is meant as a scenario, and not as another kind of model file. It is for the
    /// `holdup` program, and outside the promise of stability.
    #[doc(hidden)]
    pub fn recognises(path: impl AsRef<Path>) -> bool {
        let entries = Text::read(path).and_then(|text| raw::read(&text)).unwrap_or_default();
        entries.iter().any(|entry| TELLTALES.iter().any(|it| same_word(&entry.key, it)))
    }

    /// Reads and checks a file, and every file that it names.
    ///
    /// # Errors
    /// Every mistake, if there is one.
    pub fn load(path: impl AsRef<Path>) -> Result<Scenario, Mistakes> {
        Scenario::new(Text::read(path).map_err(|mistake| *mistake)?)
    }

    /// As [`load`](Self::load), as if the file at `path` held this text.
    pub fn from_text(path: impl AsRef<Path>, text: &str) -> Result<Scenario, Mistakes> {
        Scenario::new(Text::decode(path, text.as_bytes()).map_err(|mistake| *mistake)?)
    }

    fn new(text: Text) -> Result<Scenario, Mistakes> {
        let entries = raw::read(&text).map_err(|mistake| *mistake)?;
        let document = Arc::new(Document { text, entries, sources: Sources::default() });
        let Plan { parameters, run, warnings, .. } = document.read(&[])?;
        let files = [vec![document.text.path().into()], document.sources.paths()].concat();
        Ok(Scenario { document, files, parameters, run, warnings })
    }

    /// Makes the model in the running simulation: give `|| scenario.build()` to `Sim::new`.
    ///
    /// # Errors
    /// Each parameter is read as a [`param`], and only their values can make this fail.
    pub fn build(&self) -> Result<(), Mistakes> {
        self.build_network().map(drop)
    }

    /// As [`build`](Self::build), and gives the network, for a model that adds code of its own.
    pub fn build_network(&self) -> Result<Network, Mistakes> {
        let given = self.parameters.iter().map(|(name, usual)| param(name, usual.clone()));
        let Plan { network, traffic, .. } = self.document.read(&given.collect::<Vec<_>>())?;
        let network = network.build();
        traffic.into_iter().for_each(|start| start(&network));
        Ok(network)
    }

    /// A runner with the file's name and its `[run]` settings, to give to [`run`](crate::run).
    pub fn runner(&self) -> Runner {
        let Document { text, sources, .. } = &*self.document;
        self.run.runner(&self.files, sources.digest(text.as_str()).as_bytes()).unit("s").times(time)
    }

    /// What is doubtful in the file, with its parameters as written, but does not stop a run.
    pub fn warnings(&self) -> &Mistakes {
        &self.warnings
    }

    /// The path that it was loaded from.
    pub fn path(&self) -> &Path {
        &self.files[0]
    }

    /// Every file that was read: this one, then those of places and movement.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

fn time(text: &str) -> Result<Time, String> {
    value::duration(text)?.to_time().map_err(|error| error.to_string())
}

impl Document {
    /// `given` has a value for each parameter in turn, or none.
    fn read(&self, given: &[String]) -> Result<Plan, Mistakes> {
        let reader = Reader::new(&self.text, &self.sources);
        let plan = reader.top(&self.entries, |top| {
            // A newer file's other keys would only draw mistakes that are none.
            let Some(()) = top.need("version", "1", version) else { return top.give_up() };
            let run = top.section("run", run);
            let parameters = top.section("parameters", |table| parameters(table, given));
            reader.define(parameters.clone());
            let network = top.section("network", network);
            let layout = field::read(top);
            let network = network.radio(top.section("radio", layers::radio));
            let mac = top.section("mac", layers::mac);
            let routing = top.section("routing", routing::read);
            let network = mac.into_iter().chain(routing).fold(network, |it, layer| layer(it));
            let traffic = traffic::read(top);
            layout.check(top, run.until);
            let (network, warnings) = (network.field(layout.field), reader.warnings());
            Some(Plan { parameters, run, network, traffic, warnings })
        });
        reader.finish().map(|()| plan.expect("a reading gives up only after a mistake"))
    }
}

fn version(text: &str) -> Result<(), String> {
    match value::whole(1..=u64::MAX)(text)? {
        VERSION => Ok(()),
        newer => Err(format!("the file is of version {newer}, and this Holdup reads {VERSION}")),
    }
}

/// It is read before the parameters, since the runner needs it before any run.
fn run(table: &mut Table<'_>) -> Settings {
    table.get("unit", value::choice(&[("s", ())]));
    let run = Settings {
        until: table.need("until", "\"2 min\"", value::duration),
        warmup: table.get("warmup", value::duration),
        replications: table.get("replications", value::whole(1..=1_000_000)),
        seed: table.get("seed", value::whole(0..=u64::MAX)),
    };
    if run.warmup.zip(run.until).is_some_and(|(warmup, until)| warmup >= until) {
        table.blame("warmup", "the warm-up must end before the run does");
    }
    run
}

fn parameters(table: &mut Table<'_>, given: &[String]) -> Parameters {
    let mut parameters = Parameters::new();
    for (index, Entry { key, span, value }) in table.take_all().into_iter().enumerate() {
        if key.is_empty() || !key.chars().all(value::is_of_a_name) {
            table.error(span, "a parameter's name has only letters, digits and `_`", None);
        } else if matches!(value.datum, Datum::List(_) | Datum::Table(_)) {
            table.error(&value.span, "a parameter is a number, text, true or false", None);
        }
        let text = given.get(index).cloned().unwrap_or_else(|| value.datum.to_text());
        parameters.push((key.clone(), text));
    }
    parameters
}

fn network(table: &mut Table<'_>) -> NetworkBuilder {
    let nodes = table.need("nodes", "50", value::whole(1..=MAX_NODES));
    table.reader.nodes.set(nodes);
    let network = Network::builder(nodes.unwrap_or(1));
    let network = table.apply(network, "queue", value::whole(1..=1_000_000), NetworkBuilder::queue);
    table.apply(network, "ttl", value::whole(1..=255), NetworkBuilder::ttl)
}

//! Results as one web page that needs no network and no script, and as tidy CSV.
//!
//! The same results give the same bytes.

mod experiment;
mod html;
mod plot;
mod recorder;
mod rows;
mod run;

use std::collections::BTreeMap;
use std::fmt;

use holdup_kernel::{Ending, Report};
use holdup_support::number::number;

use crate::{Key, Method, Replication, Results};
use html::Html;
use plot::{canvas, chart};

pub use recorder::Recorder;
pub use rows::Rows;

/// The most plots of one kind.
const MOST_PLOTS: usize = 48;
/// The most tables, or notices, of one kind.
const MOST_TABLES: usize = 40;

/// A report page. It displays as HTML.
#[derive(Clone, Debug, Default)]
pub struct Page {
    title: String,
    command: Option<String>,
    facts: Vec<(String, String)>,
    parameters: Vec<(String, String)>,
    troubles: Vec<String>,
    comparisons: Html,
    sweep: Html,
    statistics: Html,
    histograms: Html,
    levels: Html,
    blocked: Html,
}

/// One replication of an experiment, heard in full, for what only a single run can show.
#[derive(Clone, Debug)]
pub struct Sample {
    /// Which it is, as in `replication 0`.
    pub name: String,
    /// Its report.
    pub report: Report,
    /// What heard it.
    pub recorder: Recorder,
}

impl Page {
    /// The page of one run, which `recorder` has heard.
    pub fn of_run(title: &str, settings: &Key, report: &Report, recorder: &Recorder) -> Page {
        let mut page = Page::new(title, settings);
        page.fact("replication", settings.replication);
        let cut_short = matches!(report.ending(), Ending::Paused);
        let end = report.end_time().with_date(report.calendar());
        page.fact(if cut_short { "cut short at" } else { "ended at" }, end);
        page.fact("events", report.events());
        let parameters = report.parameters().iter();
        page.parameters = parameters.map(|it| (it.name.clone(), it.value.clone())).collect();
        page.troubles.extend(report.deadlock().map(|it| format!("error: {it}")));
        let warnings = Replication::new(Key::default(), report).warnings;
        page.troubles.extend(warnings.iter().map(|it| format!("warning: {it}")));
        run::tables(&mut page.statistics, report);
        let binned = report.statistics().iter().filter(|it| !it.bins().is_empty());
        let plots = binned.clone().map(|it| run::histogram(it.name(), it.bins(), ""));
        page.histograms.plots(plots.take(MOST_PLOTS).chain(run::tallies(report, recorder, "")));
        page.histograms.left_out(binned.count().saturating_sub(MOST_PLOTS));
        run::levels(&mut page.levels, report, recorder);
        run::blocked(&mut page.blocked, report);
        page
    }

    /// The page of an experiment. Levels over time and tallies' histograms are those of `sample`.
    pub fn of_experiment(title: &str, results: &Results, sample: Option<&Sample>) -> Page {
        let mut page = Page::new(title, &results.settings);
        if results.method == Method::BatchMeans {
            page.fact("method", "batch means");
        } else {
            page.fact(
                "runs finished",
                results.points.iter().map(|it| it.replications).sum::<u64>(),
            );
        }
        if !results.swept.is_empty() {
            page.fact("points", results.points.len());
        }
        page.fact("confidence", experiment::confidence(results));
        page.parameters = results.settings.parameters.clone().into_iter().collect();
        page.troubles = experiment::troubles(results);
        experiment::comparisons(&mut page.comparisons, results);
        experiment::curves(&mut page.sweep, results);
        experiment::estimates(&mut page.statistics, results);
        let pooled =
            results.points.iter().flat_map(|at| at.histograms.iter().map(move |it| (at, it)));
        let plots = pooled.clone().take(MOST_PLOTS).map(|(point, it)| {
            let title = format!("{} {}", it.name, point.label());
            run::histogram(title.trim_end(), &it.bins, " in all replications")
        });
        let tallies = sample.iter().flat_map(|Sample { name, report, recorder }| {
            run::tallies(report, recorder, &format!(" in {name}"))
        });
        page.histograms.plots(plots.chain(tallies));
        page.histograms.left_out(pooled.count().saturating_sub(MOST_PLOTS));
        if let Some(Sample { name, report, recorder }) = sample {
            let read = report.parameters().iter().filter(|it| !results.swept.contains(&it.name));
            page.parameters = read.map(|it| (it.name.clone(), it.value.clone())).collect();
            if !recorder.courses.is_empty() {
                page.levels.element("p", &format!("From one run alone: {name}."));
            }
            run::levels(&mut page.levels, report, recorder);
        }
        page
    }

    /// Shows the command that repeats these results.
    #[must_use]
    pub fn repeated_by(self, command: impl Into<String>) -> Page {
        Page { command: Some(command.into()), ..self }
    }

    /// Shows an error that ended the run.
    #[must_use]
    pub fn failed_with(mut self, error: impl fmt::Display) -> Page {
        self.troubles.insert(0, format!("error: {error}"));
        self
    }

    fn new(title: &str, settings: &Key) -> Page {
        let mut page = Page { title: title.into(), ..Page::default() };
        page.fact("seed", settings.seed);
        settings.until.into_iter().for_each(|until| page.fact("until", until));
        settings.warmup.into_iter().for_each(|warmup| page.fact("warm-up", warmup));
        page
    }

    fn fact(&mut self, name: &str, value: impl fmt::Display) {
        self.facts.push((name.into(), value.to_string()));
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut settings, mut troubles) = (Html::default(), Html::default());
        settings.facts(&self.facts);
        if !self.parameters.is_empty() {
            settings.facts(&self.parameters);
        }
        if let Some(command) = &self.command {
            settings.element("pre class=\"command\"", command);
        }
        for trouble in self.troubles.iter().take(MOST_TABLES) {
            troubles.element("pre class=\"trouble\"", trouble);
        }
        if self.troubles.len() > MOST_TABLES {
            troubles.element("p", &format!("And {} more.", self.troubles.len() - MOST_TABLES));
        }
        let sections = [
            ("settings", "Settings", &settings),
            ("failures", "Failures and warnings", &troubles),
            ("comparisons", "Comparisons", &self.comparisons),
            ("sweep", "Sweep", &self.sweep),
            ("statistics", "Statistics", &self.statistics),
            ("histograms", "Histograms", &self.histograms),
            ("levels", "Levels over time", &self.levels),
            ("waiting", "Still waiting", &self.blocked),
        ];
        let sections = sections.iter().filter(|it| !it.2.0.is_empty());
        let mut html = Html::default();
        html.raw(include_str!("head.html")).element("title", &self.title);
        html.raw("</head>\n<body>\n").element("h1", &self.title).raw("<nav>");
        for (id, heading, _) in sections.clone() {
            html.raw(&format!("<a href=\"#{id}\">{heading}</a>\n"));
        }
        html.raw("</nav>\n<main>\n");
        for (id, heading, body) in sections {
            html.raw(&format!("<section id=\"{id}\"><h2>{heading}</h2>\n"));
            html.raw(&body.0).raw("</section>\n");
        }
        f.write_str(&html.raw("</main>\n</body>\n</html>\n").0)
    }
}

fn cell(value: Option<f64>) -> String {
    value.map_or("no data".into(), number)
}

/// Items with equal keys together, in the order that each key first appears.
pub(crate) fn grouped<T, K: Ord>(
    all: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<T>)> {
    let mut groups = BTreeMap::new();
    for (place, item) in all.into_iter().enumerate() {
        groups.entry(key(&item)).or_insert((place, Vec::new())).1.push(item);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, (place, _))| *place);
    groups.into_iter().map(|(key, (_, items))| (key, items)).collect()
}

//! The results of a race in Markdown: the sides, their times, their memory, and Holdup's ratios.

use bench_workloads::Workload;
use comfy_table::{CellAlignment, Table, presets::ASCII_MARKDOWN};

use crate::race::{Entry, Heat, Race};
use crate::side::Kind;
use crate::summary::Summary;

const REDUCED: &str = "† Ran a tenth of the size, and is compared by time an operation. In \
    phold_1m and crowd that is also a tenth of the population, which flatters the slow side in \
    both time and memory.";

pub fn markdown(race: &Race) -> String {
    let mut parts = vec![
        sides(race),
        format!(
            "Nanoseconds an operation: the median of {} round(s) at scale {}. In brackets is the \
             spread, the range of the times over their median.",
            race.rounds, race.scale
        ),
        by_side(race, |entry| {
            let time = nanoseconds_each(entry);
            format!("{:.1} ({:.0}%)", time.median, 100.0 * time.spread)
        }),
        "Peak memory in MB, the median of the same runs.".into(),
        by_side(race, |entry| format!("{:.1}", peak_megabytes(entry))),
    ];
    if race.heats.iter().flat_map(|heat| &heat.entries).any(|entry| entry.reduced) {
        parts.push(REDUCED.into());
    }
    for Heat { workload, absences, .. } in &race.heats {
        parts.extend(absences.iter().map(|absence| {
            format!("{} is absent from {workload}: {}.", absence.side, absence.reason)
        }));
    }
    if race.sides.iter().any(|side| side.kind == Kind::Holdup) {
        parts.push(
            "Holdup's ratios. A speed-up is the other side's time over Holdup's, so below 1 \
             Holdup loses. The peer is the fastest Rust peer with processes."
                .into(),
        );
        let header = ["workload", "peer", "speed-up on peer", "speed-up on SimPy", "time / floor"];
        parts.push(table(header, 2, race.heats.iter().map(|heat| ratios(race, heat).into())));
        parts.extend(growth(race));
    }
    parts.join("\n\n")
}

/// The first `labels` columns hold words, and the rest figures.
fn table<'a>(
    header: impl IntoIterator<Item = &'a str>,
    labels: usize,
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let mut table = Table::new();
    table.load_preset(ASCII_MARKDOWN).set_header(Vec::from_iter(header)).add_rows(rows);
    for figures in table.column_iter_mut().skip(labels) {
        figures.set_cell_alignment(CellAlignment::Right);
    }
    table.to_string()
}

fn sides(race: &Race) -> String {
    let rows = race.sides.iter().map(|side| {
        let version = side.version.as_deref().unwrap_or("-");
        [side.name, version, side.kind.description()].map(String::from).into()
    });
    table(["side", "version", "kind"], 3, rows)
}

/// A row for each workload and a column for each side.
fn by_side(race: &Race, figure: impl Fn(&Entry) -> String) -> String {
    let names = || race.sides.iter().map(|side| side.name);
    let rows = race.heats.iter().map(|heat| {
        let cells = names().map(|name| {
            heat.entry(name).map_or("absent".into(), |entry| marked(figure(entry), &[entry]))
        });
        let labels = [heat.workload.to_string(), heat.workload.operation().into()];
        labels.into_iter().chain(cells).collect()
    });
    table(["workload", "operation"].into_iter().chain(names()), 2, rows)
}

fn ratios(race: &Race, heat: &Heat) -> [String; 5] {
    let [holdup, peer, simpy, floor] =
        [Kind::Holdup, Kind::PeerWithProcesses, Kind::Simpy, Kind::Floor]
            .map(|kind| fastest(race, heat, kind));
    [
        heat.workload.to_string(),
        peer.map_or("-", |peer| peer.side).into(),
        ratio(peer, holdup),
        ratio(simpy, holdup),
        ratio(holdup, floor),
    ]
}

/// What a thousand times the entities cost each side, if both PHOLD workloads ran.
fn growth(race: &Race) -> Option<String> {
    let heat = |workload| race.heats.iter().find(|heat| heat.workload == workload);
    let (few, many) = (heat(Workload::Phold1k)?, heat(Workload::Phold1m)?);
    let names = || race.sides.iter().map(|side| side.name);
    let cells = names().map(|name| ratio(many.entry(name), few.entry(name)));
    let row = ["phold_1m / phold_1k".into()].into_iter().chain(cells).collect();
    Some(table(["time a message"].into_iter().chain(names()), 1, [row].into_iter()))
}

fn fastest<'a>(race: &Race, heat: &'a Heat, kind: Kind) -> Option<&'a Entry> {
    let sides = race.sides.iter().filter(|side| side.kind == kind);
    sides
        .filter_map(|side| heat.entry(side.name))
        .min_by(|a, b| nanoseconds_each(a).median.total_cmp(&nanoseconds_each(b).median))
}

fn ratio(over: Option<&Entry>, under: Option<&Entry>) -> String {
    let Some((over, under)) = over.zip(under) else { return "-".into() };
    let ratio = nanoseconds_each(over).median / nanoseconds_each(under).median;
    marked(format!("{ratio:.2}"), &[over, under])
}

fn marked(figure: String, sources: &[&Entry]) -> String {
    if sources.iter().any(|entry| entry.reduced) { format!("† {figure}") } else { figure }
}

fn nanoseconds_each(entry: &Entry) -> Summary {
    Summary::of(entry.runs.iter().map(|run| run.seconds * 1e9 / entry.size as f64))
}

fn peak_megabytes(entry: &Entry) -> f64 {
    Summary::of(entry.runs.iter().map(|run| run.peak_bytes as f64 / 1e6)).median
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Run;
    use crate::race::{Absence, Entrant};

    fn entry(side: &'static str, size: u64, seconds: f64) -> Entry {
        let run = |share| Run { seconds: seconds * share, peak_bytes: 6_000_000, answer: 0.0 };
        Entry { side, size, reduced: size < 1_000_000, runs: [1.15, 1.0, 0.95].map(run).into() }
    }

    /// The report of a made-up race, without its padding.
    fn report() -> String {
        let sides = [
            ("us", Kind::Holdup),
            ("second", Kind::PeerWithProcesses),
            ("best", Kind::PeerWithProcesses),
            ("events", Kind::PeerWithoutProcesses),
            ("python", Kind::Simpy),
            ("loop", Kind::Floor),
        ];
        let few = vec![
            entry("us", 1_000_000, 0.05),
            entry("second", 100_000, 0.03),
            entry("best", 1_000_000, 0.2),
            entry("events", 1_000_000, 0.04),
            entry("python", 100_000, 0.5),
            entry("loop", 1_000_000, 0.02),
        ];
        let many = vec![entry("us", 1_000_000, 0.15), entry("second", 100_000, 0.06)];
        let absences = vec![Absence { side: "best", reason: "it has too few threads" }];
        let race = Race {
            rounds: 3.try_into().unwrap(),
            scale: 1.0,
            sides: sides
                .map(|(name, kind)| Entrant { name, kind, version: Some("1.2".into()) })
                .into(),
            heats: vec![
                Heat { workload: Workload::Phold1k, entries: few, absences: Vec::new() },
                Heat { workload: Workload::Phold1m, entries: many, absences },
            ],
        };
        markdown(&race).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn assert_reports(text: &str) {
        assert!(report().contains(text), "no `{text}` in {}", report());
    }

    #[test]
    fn each_side_has_its_version_time_spread_and_memory() {
        assert_reports("| best | 1.2 | peer with processes |");
        assert_reports("| phold_1k | message | 50.0 (20%) | † 300.0 (20%) | 200.0 (20%) |");
        assert_reports("| phold_1k | message | 6.0 | † 6.0 | 6.0 |");
    }

    #[test]
    fn the_peer_to_beat_has_processes_and_the_least_time_an_operation() {
        assert_reports("| phold_1k | best | 4.00 | † 100.00 | 2.50 |");
    }

    #[test]
    fn an_absent_side_is_explained_and_left_out_of_the_ratios() {
        assert_reports("| † 600.0 (20%) | absent |");
        assert_reports("best is absent from phold_1m: it has too few threads.");
        assert_reports("| phold_1m | second | † 4.00 | - | - |");
    }

    #[test]
    fn growth_compares_a_side_with_itself() {
        assert_reports("| phold_1m / phold_1k | 3.00 | † 2.00 | - |");
    }
}

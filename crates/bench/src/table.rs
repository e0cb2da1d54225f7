//! The results of a race as a Markdown table, with a row for each workload and side.

use comfy_table::{CellAlignment, Table, presets::ASCII_MARKDOWN};

use crate::race::{Entry, Heat, Race};
use crate::summary::Summary;

const HEADER: [&str; 8] =
    ["workload", "side", "size", "ns each", "spread", "time ratio", "peak MB", "memory ratio"];

pub fn markdown(race: &Race) -> String {
    let mut table = Table::new();
    table.load_preset(ASCII_MARKDOWN).set_header(HEADER);
    for heat in &race.heats {
        table.add_rows(heat.entries.iter().map(|entry| row(heat, entry)));
    }
    for figures in table.column_iter_mut().skip(3) {
        figures.set_cell_alignment(CellAlignment::Right);
    }

    let mut text = format!(
        "{table}\n\nMedians over {} round(s) at scale {}. Spread is the range of the times over \
         their median. Ratios are to each workload's first row.",
        race.rounds, race.scale
    );
    if race.heats.iter().flat_map(|heat| &heat.entries).any(|entry| entry.reduced) {
        text += "\n\n† Ran a tenth of the size, so only its time an operation is compared.";
    }
    text
}

fn row(heat: &Heat, entry: &Entry) -> [String; HEADER.len()] {
    let first = &heat.entries[0];
    let (time, memory) = (nanoseconds_each(entry), peak_megabytes(entry));
    let memory_ratio = if entry.size == first.size {
        format!("{:.2}", memory / peak_megabytes(first))
    } else {
        "-".into()
    };
    [
        heat.workload.to_string(),
        format!("{}{}", entry.side, if entry.reduced { " †" } else { "" }),
        format!("{} {}s", entry.size, heat.workload.operation()),
        format!("{:.1}", time.median),
        format!("{:.0}%", 100.0 * time.spread),
        format!("{:.2}", time.median / nanoseconds_each(first).median),
        format!("{memory:.1}"),
        memory_ratio,
    ]
}

fn nanoseconds_each(entry: &Entry) -> Summary {
    Summary::of(entry.runs.iter().map(|run| run.seconds * 1e9 / entry.size as f64))
}

fn peak_megabytes(entry: &Entry) -> f64 {
    Summary::of(entry.runs.iter().map(|run| run.peak_bytes as f64 / 1e6)).median
}

#[cfg(test)]
mod tests {
    use bench_workloads::Workload;

    use super::*;
    use crate::program::Run;

    fn entry(side: &'static str, size: u64, seconds: [f64; 3], peak_bytes: u64) -> Entry {
        let runs = seconds.map(|seconds| Run { seconds, peak_bytes, answer: 0.0 });
        Entry { side, size, reduced: size < 1_000_000, runs: runs.into() }
    }

    fn second_row(second: Entry) -> String {
        let first = entry("first", 1_000_000, [0.05; 3], 4_000_000);
        let heat = Heat { workload: Workload::Mm1, entries: vec![first, second] };
        row(&heat, &heat.entries[1]).join(" | ")
    }

    #[test]
    fn ratios_are_of_medians_to_the_first_side() {
        assert_eq!(
            second_row(entry("peer", 1_000_000, [0.23, 0.2, 0.19], 6_000_000)),
            "mm1 | peer | 1000000 customers | 200.0 | 20% | 4.00 | 6.0 | 1.50"
        );
    }

    #[test]
    fn a_reduced_side_is_marked_and_compared_by_time_an_operation_alone() {
        assert_eq!(
            second_row(entry("slow", 100_000, [0.5; 3], 12_000_000)),
            "mm1 | slow † | 100000 customers | 5000.0 | 0% | 100.00 | 12.0 | -"
        );
    }
}

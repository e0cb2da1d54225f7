//! The plot of cost against size: a small panel for each case, all on the same scales.

use std::{fs, path::Path};

use anyhow::{Context, Result};
use plotters::prelude::*;

use crate::growth::Curve;

// Mid-tones on no background, which read on a light page and on a dark one.
const INK: RGBColor = RGBColor(122, 128, 136);
const TIME: RGBColor = RGBColor(47, 134, 214);
const MEMORY: RGBColor = RGBColor(208, 112, 20);

const ROWS: usize = 3;
const COLUMNS: usize = 4;

pub fn write(path: &Path, curves: &[Curve]) -> Result<()> {
    let mut svg = String::new();
    draw(&mut svg, curves)?;
    fs::write(path, svg).with_context(|| format!("cannot write {}", path.display()))
}

fn draw(svg: &mut String, curves: &[Curve]) -> Result<()> {
    let text = |colour: &RGBColor| ("sans-serif", 17).into_font().color(colour);
    let power = |value: &f64| format!("1e{:.0}", value.log10());
    let page = SVGBackend::with_string(svg, (920, 630)).into_drawing_area();
    let panels = page.split_evenly((ROWS, COLUMNS));
    for (curve, panel) in curves.iter().zip(&panels) {
        let mut chart = ChartBuilder::on(panel)
            .caption(curve.label, text(&INK))
            .margin(10)
            .margin_right(20)
            .x_label_area_size(22)
            .y_label_area_size(38)
            .build_cartesian_2d((1e2..1.01e6).log_scale(), (1e1..1.01e6).log_scale())?;
        chart
            .configure_mesh()
            .x_labels(5)
            .y_labels(6)
            .x_label_formatter(&power)
            .y_label_formatter(&power)
            .label_style(("sans-serif", 15).into_font().color(&INK))
            .axis_style(INK)
            .bold_line_style(INK.mix(0.25))
            .light_line_style(TRANSPARENT)
            .draw()?;
        let times = curve.points.iter().map(|(n, cost)| (*n as f64, cost.seconds * 1e9));
        let bytes = curve.points.iter().map(|(n, cost)| (*n as f64, cost.bytes));
        // Too few pages are touched below this size to tell anything.
        let bytes = bytes.filter(|&(n, _)| n >= 1e4);
        chart.draw_series(LineSeries::new(bytes.clone(), MEMORY.stroke_width(2)))?;
        chart.draw_series(bytes.map(|point| TriangleMarker::new(point, 5, MEMORY.filled())))?;
        chart.draw_series(LineSeries::new(times, TIME.filled().stroke_width(2)).point_size(3))?;
    }
    let key = panels.get(curves.len()).context("no panel is left for the key")?;
    let lines = [
        ("● nanoseconds an item", TIME),
        ("▲ bytes an item", MEMORY),
        ("against the number of items.", INK),
        ("A level line is linear growth.", INK),
    ];
    for (row, (line, colour)) in (0..).zip(lines) {
        key.draw_text(line, &text(&colour), (30, 55 + 24 * row))?;
    }
    Ok(page.present()?)
}

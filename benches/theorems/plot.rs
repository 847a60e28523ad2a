//! Each theorem's average against n, as SVG.

use std::error::Error;
use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::model::{EAST, measure};
use crate::report::{THEOREMS, Theorem, defining_sum};

/// The sums are drawn this far, which is well past what can be enumerated.
const LAST_N: u8 = 16;
const INK: RGBColor = RGBColor(0x1f, 0x5f, 0xa8);
const WRONG: RGBColor = RGBColor(0xc9, 0x1c, 0x1c);

pub fn write(path: &Path, depth: u8) -> Result<(), Box<dyn Error>> {
    let page = SVGBackend::new(path, (960, 760)).into_drawing_area();
    page.fill(&WHITE)?;
    let title =
        "Links per query against n. Dots: measured. Line: the defining sum. Dashes: its limit.";
    let panels = page.titled(title, ("sans-serif", 20))?.split_evenly((3, 3));
    for (panel, theorem) in
        panels.iter().zip(THEOREMS.iter().filter(|theorem| theorem.number.len() == 1))
    {
        draw(panel, theorem, depth)?;
    }
    Ok(page.present()?)
}

fn draw(
    panel: &DrawingArea<SVGBackend<'_>, Shift>,
    theorem: &Theorem,
    depth: u8,
) -> Result<(), Box<dyn Error>> {
    let (limit, last) = (theorem.limit.value(), i32::from(LAST_N));
    let mut chart = ChartBuilder::on(panel)
        .caption(format!("{}. {}", theorem.number, theorem.name), ("sans-serif", 18))
        .margin(10)
        .x_label_area_size(22)
        .y_label_area_size(32)
        .build_cartesian_2d(0..last, 0.0..1.2 * limit)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_labels(9)
        .y_labels(7)
        .label_style(("sans-serif", 14))
        .draw()?;

    let mut level = |value: f64,
                     label: String,
                     at: (i32, f64),
                     color: RGBColor|
     -> Result<(), Box<dyn Error>> {
        chart.draw_series(DashedLineSeries::new(
            [(0, value), (last, value)],
            6,
            4,
            color.into(),
        ))?;
        chart.draw_series([Text::new(label, at, ("sans-serif", 15).into_font().color(&color))])?;
        Ok(())
    };
    level(limit, format!("limit {}", theorem.limit), (1, 1.1 * limit), BLACK)?;
    if theorem.printed != theorem.limit {
        let printed = theorem.printed.value();
        level(
            printed,
            format!("printed {}", theorem.printed),
            (10, printed - 0.04 * limit),
            WRONG,
        )?;
    }
    chart.draw_series(LineSeries::new(
        (1..=LAST_N).map(|n| (n.into(), defining_sum(theorem.procedure, n).average())),
        INK,
    ))?;
    let dot = |n: u8| {
        Circle::new((n.into(), measure(theorem.procedure, n, EAST).average()), 3, INK.filled())
    };
    chart.draw_series((1..=depth).map(dot))?;
    Ok(())
}

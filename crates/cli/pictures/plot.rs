//! What the plots have in common.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::print::figure;

pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;
pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub(super) const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which the colour-blind can tell apart.
pub(super) const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// The dot of the `nth` line, which is hollow once the colours have run out.
pub(super) fn dot(nth: usize) -> ShapeStyle {
    let colour = COLOURS[nth % COLOURS.len()];
    if nth < COLOURS.len() { colour.filled() } else { colour.stroke_width(1) }
}

/// A page with a title, lines of explanation, and a key to its colours. `draw` fills the rest.
pub(super) fn page(
    size: (u32, u32),
    title: &str,
    explanation: &[String],
    key: &[String],
    draw: impl FnOnce(&Area<'_>) -> Drawn,
) -> Drawn<String> {
    let head = 44 + 18 * (explanation.len() + key.len()) as u32;
    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, (size.0, size.1 + head)).into_drawing_area();
    page.fill(&WHITE)?;
    page.draw(&Text::new(title, (20, 14), (FONT, 22)))?;
    for (line, y) in explanation.iter().zip((38..).step_by(18)) {
        page.draw(&Text::new(&**line, (20, y), (FONT, 15)))?;
    }
    for (nth, name) in key.iter().enumerate() {
        let y = 42 + 18 * (explanation.len() + nth) as i32;
        page.draw(&Circle::new((26, y + 5), 5, dot(nth)))?;
        page.draw(&Text::new(&**name, (38, y), (FONT, 15)))?;
    }
    draw(&page.split_vertically(head).1)?;
    page.present()?;
    drop(page);
    Ok(svg)
}

/// `names` stand for the whole numbers along the bottom, if there are any.
pub(super) fn chart<'a, 'b>(
    area: &'a Area<'b>,
    (x_name, xs): (&str, Range<f64>),
    (y_name, ys): (&str, Range<f64>),
    names: &[String],
) -> Drawn<Chart<'a, 'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(14).x_label_area_size(44).y_label_area_size(70);
    let mut chart = builder.build_cartesian_2d(xs, ys)?;
    let x_label = |&x: &f64| match names {
        [] => figure(x),
        _ if x < -0.01 || (x - x.round()).abs() > 0.01 => String::new(),
        _ => names.get(x.round() as usize).cloned().unwrap_or_default(),
    };
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style((FONT, 14))
        .axis_desc_style((FONT, 16))
        .x_labels(names.len().clamp(10, 20))
        .y_labels(7)
        .x_label_formatter(&x_label)
        .y_label_formatter(&|&y| figure(y))
        .x_desc(x_name)
        .y_desc(y_name)
        .draw()?;
    Ok(chart)
}

/// From 0 to a little above the largest of `values`.
pub(super) fn from_zero(values: impl Iterator<Item = f64>) -> Range<f64> {
    let largest = values.filter(|value| value.is_finite()).fold(0.0, f64::max);
    0.0..if largest > 0.0 { largest * 1.08 } else { 1.0 }
}

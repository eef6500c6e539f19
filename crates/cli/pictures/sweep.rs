//! A sweep: its first key along the bottom, and a line for each combination of the others.

use fast4_runner::sweep::{Estimate, Point};
use plotters::prelude::*;

use super::caption;
use super::plot::{COLOURS, Drawn, chart, from_zero, page};

/// More lines than this could not be read.
const MOST_LINES: usize = 14;

/// A mean, and half the width of its interval.
type Figure = fn(&Point) -> Option<(f64, f64)>;

/// A deadlocked run's figures say only how far it got.
fn finished(point: &Point, estimate: Option<Estimate>) -> Option<(f64, f64)> {
    estimate.filter(|_| point.deadlocks < point.runs).map(|e| (e.mean, e.ci95.unwrap_or(0.0)))
}

const PANELS: [(&str, Figure); 6] = [
    ("runs that deadlock (%)", |p| {
        (p.runs > 0).then(|| (100.0 * p.deadlocks as f64 / p.runs as f64, 0.0))
    }),
    ("ticks", |p| finished(p, p.ticks)),
    ("nulls at the sinks", |p| finished(p, p.nulls)),
    ("jobs at the sinks", |p| finished(p, p.jobs)),
    ("throughput", |p| finished(p, p.throughput)),
    ("mean time in the system", |p| finished(p, p.time_in_system)),
];

/// There must be a key and a point.
pub(crate) fn draw(keys: &[String], points: &[Point]) -> Drawn<String> {
    let mut firsts: Vec<_> = points.iter().map(|point| &point.values[0]).collect();
    firsts.dedup();
    let number = |value: &str| value.parse::<f64>().ok().filter(|number| number.abs() < 1e18);
    let is_numeric = firsts.iter().all(|value| number(value).is_some());
    let names: Vec<_> =
        firsts.iter().filter(|_| !is_numeric).map(|name| caption(name, 16)).collect();
    let x = |point: &Point| match is_numeric {
        true => number(&point.values[0]),
        false => firsts.iter().position(|&first| *first == point.values[0]).map(|nth| nth as f64),
    };
    let (least, most) = points
        .iter()
        .filter_map(x)
        .fold((f64::MAX, f64::MIN), |(least, most), x| (least.min(x), most.max(x)));
    let margin =
        if is_numeric && most > least { 0.04 * (most - least) } else { 0.5_f64.max(most * 0.01) };

    let first_value = points.iter().take_while(|point| point.values[0] == *firsts[0]);
    let lines: Vec<_> = first_value.map(|point| &point.values[1..]).collect();
    let key = lines.iter().take(MOST_LINES).filter(|values| !values.is_empty()).map(|values| {
        let settings = keys[1..].iter().zip(*values).map(|(key, value)| format!("{key} = {value}"));
        caption(&settings.collect::<Vec<_>>().join(", "), 120)
    });
    let x_name = caption(&keys[0], 50);
    let mut explanation =
        "Bars are 95% intervals. Runs that deadlock count only in the first panel.".to_owned();
    if lines.len() > MOST_LINES {
        explanation += &format!(" The first {MOST_LINES} of {} lines.", lines.len());
    }

    page(
        (1320, 680),
        [&format!("Sweep of {x_name}"), &explanation],
        &key.collect::<Vec<_>>(),
        |area| {
            for (area, (name, figure)) in area.split_evenly((2, 3)).iter().zip(PANELS) {
                let ys =
                    from_zero(points.iter().filter_map(figure).map(|(mean, half)| mean + half));
                let mut chart =
                    chart(area, (&x_name, least - margin..most + margin), (name, ys), &names)?;
                for (&line, colour) in
                    lines.iter().take(MOST_LINES).zip(COLOURS.into_iter().cycle())
                {
                    let members = points.iter().filter(|point| point.values[1..] == *line);
                    let mut dots: Vec<_> =
                        members.filter_map(|point| x(point).zip(figure(point))).collect();
                    dots.sort_by(|a, b| a.0.total_cmp(&b.0));
                    let means = || dots.iter().map(|&(x, (mean, _))| (x, mean));
                    if is_numeric {
                        chart.draw_series(LineSeries::new(means(), colour.stroke_width(2)))?;
                    }
                    chart.draw_series(means().map(|at| Circle::new(at, 3, colour.filled())))?;
                    chart.draw_series(dots.iter().filter(|(_, (_, half))| *half > 0.0).map(
                        |&(x, (mean, half))| {
                            ErrorBar::new_vertical(x, mean - half, mean, mean + half, colour, 6)
                        },
                    ))?;
                }
            }
            Ok(())
        },
    )
}

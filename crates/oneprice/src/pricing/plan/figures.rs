//! The page's figures, as inline SVG.

use super::answer::WEEKDAYS;
use super::words::{rounded, to_step};
use maud::{Markup, html};

const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 170.0;
const LEFT: f64 = 46.0;
const RIGHT: f64 = WIDTH - 18.0;
const TOP: f64 = 18.0;
const BOTTOM: f64 = HEIGHT - 32.0;

/// A curve against the size of the fleet.
pub struct Curve<'a> {
    pub title: &'a str,
    /// In order of size.
    pub points: Vec<(f64, f64)>,
    /// The plan's point, and its label.
    pub chosen: ((f64, f64), String),
    /// The range of the plan's fleet.
    pub range: (f64, f64),
    /// It follows each mark on the upright axis.
    pub suffix: &'a str,
    pub axis: &'a str,
}

/// About five round marks that reach over the values, and their spacing.
fn marks(low: f64, high: f64, least_step: f64) -> (Vec<f64>, f64) {
    let rough = ((high - low) / 5.0).max(least_step).max(1e-9 * high.abs()).max(f64::MIN_POSITIVE);
    let power = 10_f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|step| *step >= rough)
        .unwrap_or(rough);
    let first = (low / step + 1e-9).floor() as i64;
    (
        (first..=((high / step - 1e-9).ceil() as i64).max(first + 1))
            .map(|index| index as f64 * step)
            .collect(),
        power,
    )
}

fn tenth(value: f64) -> String {
    format!("{value:.1}")
}

impl Curve<'_> {
    pub fn svg(&self) -> Markup {
        let extent = |of: fn(&(f64, f64)) -> f64| {
            self.points
                .iter()
                .chain([&self.chosen.0])
                .map(of)
                .fold((0.0_f64, 0.0_f64), |(low, high), own| (low.min(own), high.max(own)))
        };
        let ((_, widest), (lowest, highest)) = (extent(|point| point.0), extent(|point| point.1));
        let ((across, _), (up, step)) =
            (marks(0.0, widest, 1.0), marks(lowest, highest, if lowest == highest { 1.0 } else { 0.0 }));
        let (most, (bottom, top)) = (across[across.len() - 1], (up[0], up[up.len() - 1]));
        let x = |value: f64| LEFT + (RIGHT - LEFT) * value.min(most) / most;
        let y = |value: f64| BOTTOM - (BOTTOM - TOP) * (value - bottom) / (top - bottom);
        let line: Vec<_> =
            self.points.iter().map(|point| format!("{:.1},{:.1}", x(point.0), y(point.1))).collect();
        let ((own_x, own_y), label) = ((x(self.chosen.0.0), y(self.chosen.0.1)), &self.chosen.1);
        html! {
            figure {
                figcaption { (self.title) }
                svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label={ (self.title) ": " (label) } {
                    @if self.range.0 < self.range.1 {
                        rect.range x=(tenth(x(self.range.0))) y=(TOP) width=(tenth(x(self.range.1) - x(self.range.0))) height=(BOTTOM - TOP) {}
                    }
                    @for mark in &up {
                        line.grid.zero[*mark == 0.0] x1=(LEFT) x2=(RIGHT) y1=(tenth(y(*mark))) y2=(tenth(y(*mark))) {}
                        text x=(LEFT - 5.0) y=(tenth(y(*mark) + 3.5)) text-anchor="end" { (to_step(*mark, step)) (self.suffix) }
                    }
                    @for mark in &across {
                        text x=(tenth(x(*mark))) y=(BOTTOM + 14.0) text-anchor="middle" { (to_step(*mark, 1.0)) }
                    }
                    text x=((LEFT + RIGHT) / 2.0) y=(HEIGHT - 4.0) text-anchor="middle" { (self.axis) }
                    polyline points=(line.join(" ")) {}
                    circle cx=(tenth(own_x)) cy=(tenth(own_y)) r="4" {}
                    text.chosen x=(tenth(own_x.clamp(LEFT + 50.0, RIGHT - 50.0))) y=(tenth(own_y - 8.0)) text-anchor="middle" { (label) }
                }
            }
        }
    }
}

/// From white to a dark blue, which also prints in grey.
fn shade(share: f64) -> String {
    let [red, green, blue] = [(244.0, 8.0), (248.0, 69.0), (252.0, 135.0)]
        .map(|(light, dark)| (light + (dark - light) * share) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The mean number of units out in each hour of the week. NaN stands for an hour that the log lacks.
pub fn occupancy(hours: &[f64]) -> Markup {
    const CELL: (f64, f64) = (27.5, 14.0);
    const MARGIN: (f64, f64) = (32.0, 14.0);
    let most = hours.iter().copied().fold(0.0, f64::max).max(f64::MIN_POSITIVE);
    let label = |units: f64| match most {
        ..1.0 => format!("{units:.2}"),
        ..10.0 => format!("{units:.1}"),
        ..1e4 => format!("{units:.0}"),
        _ => format!("{}k", rounded(units / 1e3, 2)),
    };
    html! {
        figure.wide {
            figcaption { "Units out on average in the log, by hour of the week" }
            svg viewBox={ "0 0 " (MARGIN.0 + 24.0 * CELL.0) " " (MARGIN.1 + 7.0 * CELL.1) } role="img"
                aria-label={ "In the busiest hour, " (label(most)) " units were out on average" } {
                @for hour in (0..24).step_by(3) {
                    text x=(MARGIN.0 + f64::from(hour) * CELL.0) y="10" { (format!("{hour:02}:00")) }
                }
                @for (day, (name, hours)) in (0..).zip(WEEKDAYS.iter().zip(hours.chunks(24))) {
                    @let top = MARGIN.1 + f64::from(day) * CELL.1;
                    text x="0" y=(top + 10.5) { (name) }
                    @for (hour, units) in (0..).zip(hours).filter(|own| own.1.is_finite()) {
                        @let left = MARGIN.0 + f64::from(hour) * CELL.0;
                        rect x=(left) y=(top) width=(CELL.0 - 1.0) height=(CELL.1 - 1.0) fill=(shade(units / most)) {}
                        text.cell.light[*units > 0.55 * most] x=(left + CELL.0 / 2.0 - 0.5) y=(top + 9.5) text-anchor="middle" { (label(*units)) }
                    }
                }
            }
        }
    }
}

//! Line charts as SVG text. This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

use plotters::coord::{Shift, types::RangedCoordf64};
use plotters::prelude::*;

const WIDTH: u32 = 560;
const PLOT_HEIGHT: u32 = 360;
/// The legend stands under the plot, in two columns, where it hides nothing.
const LEGEND_LINE: u32 = 22;
const FONT: (&str, u32) = ("sans-serif", 15);
/// No digit is wider in that font.
const DIGIT_WIDTH: u32 = 10;
/// From the palette of Okabe and Ito, which people with colour blindness can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];

type Drawn = Result<(), Box<dyn std::error::Error>>;

pub struct Series {
    pub label: String,
    /// A point that is not a number breaks the line.
    pub points: Vec<(f64, f64)>,
    /// Whether each point gets a dot.
    pub dotted: bool,
    /// Whether a line runs through the points.
    pub joined: bool,
}

impl Series {
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().filter(|point| point.0.is_finite() && point.1.is_finite()).collect();
        Self { label: label.into(), points, dotted: false, joined: true }
    }

    /// Level stretches, each with its start, its end and its height. One with no height leaves a gap.
    pub fn steps(
        label: impl Into<String>,
        stretches: impl IntoIterator<Item = (f64, f64, Option<f64>)>,
    ) -> Self {
        let ends = |(start, end, height): (f64, f64, Option<f64>)| {
            [start, end].map(|x| (x, height.unwrap_or(f64::NAN)))
        };
        Self {
            label: label.into(),
            points: stretches.into_iter().flat_map(ends).collect(),
            dotted: false,
            joined: true,
        }
    }

    pub fn dots(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { dotted: true, ..Self::line(label, points) }
    }

    pub fn scatter(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { joined: false, ..Self::dots(label, points) }
    }
}

pub struct Chart {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    /// Whether only whole numbers are marked along the bottom.
    pub counts: bool,
    pub series: Vec<Series>,
}

/// The range of `values`, with a margin.
fn extent(values: impl Iterator<Item = f64>) -> std::ops::Range<f64> {
    let (low, high) =
        values.fold((f64::MAX, f64::MIN), |(low, high), value| (value.min(low), value.max(high)));
    let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
    let width = if high - low > 1e-4 * high.abs() {
        high - low
    } else if high == 0.0 {
        1.0
    } else {
        high.abs() / 10.0
    };
    low - width * 0.04..high + width * 0.04
}

/// `value` to six significant digits, with an exponent if it is tiny or at least `large`.
pub fn figure(value: f64, large: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..large).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

fn tick(value: f64) -> String {
    figure(value, 1e7)
}

/// The room for the widest tick in `range`.
fn tick_width(range: &std::ops::Range<f64>) -> u32 {
    let ticks = RangedCoordf64::from(range.clone()).key_points(10);
    DIGIT_WIDTH * ticks.into_iter().map(|value| tick(value).len() as u32).max().unwrap_or(1)
}

impl Chart {
    fn draw_legend(&self, area: &DrawingArea<SVGBackend, Shift>) -> Drawn {
        for (place, (series, colour)) in (0..).zip(self.series.iter().zip(COLOURS.into_iter().cycle())) {
            let (x, y) = (40 + place % 2 * 250, 10 + place / 2 * LEGEND_LINE as i32);
            if series.joined && series.points.len() > 1 {
                area.draw(&PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2)))?;
            }
            if series.dotted {
                area.draw(&Circle::new((x + 9, y), 3, colour.filled()))?;
            }
            area.draw(&Text::new(series.label.as_str(), (x + 26, y - 5), FONT))?;
        }
        Ok(())
    }

    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>) -> Drawn {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let (across, up) = (extent(points().map(|p| p.0)), extent(points().map(|p| p.1)));
        let (left, between) = (tick_width(&up) + 34, tick_width(&across) + 16);
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT.0, 20))
            .margin(12)
            .margin_right(between / 2)
            .x_label_area_size(44)
            .y_label_area_size(left)
            .build_cartesian_2d(across, up)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .x_labels(((WIDTH - left - between) / between).clamp(3, 7) as usize)
            .y_labels(7)
            .x_label_formatter(&|x| {
                if self.counts && (x - x.round()).abs() > 1e-9 { String::new() } else { tick(*x) }
            })
            .y_label_formatter(&|y| tick(*y))
            .label_style(FONT)
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .draw()?;
        for (series, colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            let points = || series.points.iter().copied();
            for part in
                series.points.split(|point| point.1.is_nan()).filter(|part| series.joined && !part.is_empty())
            {
                chart.draw_series(LineSeries::new(part.iter().copied(), colour.stroke_width(2)))?;
            }
            if series.dotted {
                chart.draw_series(points().map(|point| Circle::new(point, 3, colour.filled())))?;
            }
        }
        Ok(())
    }
}

/// The charts side by side, as one `<svg>` element.
pub fn svg(charts: &[Chart]) -> String {
    let lines = charts.iter().map(|chart| chart.series.len().div_ceil(2)).max().unwrap_or(0) as u32;
    let (mut text, size) =
        (String::new(), (WIDTH * charts.len() as u32, PLOT_HEIGHT + LEGEND_LINE * lines + 6));
    let area = SVGBackend::with_string(&mut text, size).into_drawing_area();
    area.fill(&WHITE).expect("drawing into a string cannot fail");
    for (chart, area) in charts.iter().zip(area.split_evenly((1, charts.len()))) {
        let (plot, legend) = area.split_vertically(PLOT_HEIGHT);
        chart
            .draw(&plot)
            .and_then(|()| chart.draw_legend(&legend))
            .expect("drawing into a string cannot fail");
    }
    drop(area);
    text
}

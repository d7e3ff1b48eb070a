//! Line charts as SVG text. This crate serves the `oneprice` command, and is no stable interface.
#![doc(hidden)]

use plotters::coord::Shift;
use plotters::prelude::*;

const SIZE: (u32, u32) = (560, 380);
/// From the palette of Okabe and Ito, which people with colour blindness can tell apart.
const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];

pub struct Series {
    pub label: String,
    pub points: Vec<(f64, f64)>,
    /// Whether each point gets a dot.
    pub dotted: bool,
}

impl Series {
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().filter(|point| point.0.is_finite() && point.1.is_finite()).collect();
        Self { label: label.into(), points, dotted: false }
    }

    pub fn dots(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { dotted: true, ..Self::line(label, points) }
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

/// The range of `values`, widened by these shares of it below and above.
fn extent(values: impl Iterator<Item = f64>, margins: (f64, f64)) -> std::ops::Range<f64> {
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
    low - width * margins.0..high + width * margins.1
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

impl Chart {
    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>) -> Result<(), Box<dyn std::error::Error>> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let (across, up) = (
            extent(points().map(|p| p.0), (0.03, 0.03)),
            extent(points().map(|p| p.1), (0.06, 0.14 * self.series.len() as f64 + 0.05)),
        );
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, ("sans-serif", 20))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(72)
            .build_cartesian_2d(across, up)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .x_labels(7)
            .y_labels(7)
            .x_label_formatter(&|x| {
                if self.counts && (x - x.round()).abs() > 1e-9 { String::new() } else { tick(*x) }
            })
            .y_label_formatter(&|y| tick(*y))
            .label_style(("sans-serif", 15))
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .draw()?;
        for (series, colour) in self.series.iter().zip(COLOURS.into_iter().cycle()) {
            let line = LineSeries::new(series.points.iter().copied(), colour.filled().stroke_width(2));
            chart
                .draw_series(line.point_size(if series.dotted { 3 } else { 0 }))?
                .label(&series.label)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2)));
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperRight)
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.9))
            .draw()?;
        Ok(())
    }
}

/// The charts side by side, as one `<svg>` element.
pub fn svg(charts: &[Chart]) -> String {
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, (SIZE.0 * charts.len() as u32, SIZE.1)).into_drawing_area();
    area.fill(&WHITE).expect("drawing into a string cannot fail");
    for (chart, area) in charts.iter().zip(area.split_evenly((1, charts.len()))) {
        chart.draw(&area).expect("drawing into a string cannot fail");
    }
    drop(area);
    text
}

//! A chart with a linear horizontal and a logarithmic vertical axis, as SVG.

/// Okabe and Ito's colours, which stay distinct under colour blindness.
const COLOURS: [&str; 8] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999",
];
const WIDTH: f64 = 800.0;
const HEIGHT: f64 = 440.0;
const LEFT: f64 = 75.0;
const RIGHT: f64 = 580.0;
const TOP: f64 = 45.0;
const BOTTOM: f64 = 385.0;

pub(super) struct Series {
    pub(super) name: String,
    /// Each with a positive second coordinate.
    pub(super) points: Vec<(f64, f64)>,
}

pub(super) struct Chart<'a> {
    pub(super) title: &'a str,
    pub(super) x_label: &'a str,
    pub(super) y_label: &'a str,
    /// Whether lines join the points of a series.
    pub(super) joined: bool,
}

/// Whole numbers from `low` to `high`, laid between two coordinates of the picture.
struct Axis {
    low: f64,
    high: f64,
    from: f64,
    to: f64,
}

impl Axis {
    fn covering(values: impl Iterator<Item = f64> + Clone, from: f64, to: f64) -> Self {
        let low = values.clone().fold(f64::INFINITY, f64::min).floor();
        Self {
            low,
            high: values.fold(low + 1.0, f64::max).ceil(),
            from,
            to,
        }
    }

    fn place(&self, value: f64) -> f64 {
        self.from + (value - self.low) / (self.high - self.low) * (self.to - self.from)
    }

    fn ticks(&self) -> impl Iterator<Item = (i64, f64)> {
        let step = ((self.high - self.low) / 12.0).ceil() as usize;
        (self.low as i64..=self.high as i64)
            .step_by(step)
            .map(|tick| (tick, self.place(tick as f64)))
    }
}

impl Chart<'_> {
    /// There must be at least one point.
    pub(super) fn render(&self, series: &[Series]) -> String {
        let points = series.iter().flat_map(|series| &series.points);
        let x = Axis::covering(points.clone().map(|point| point.0), LEFT, RIGHT);
        let y = Axis::covering(points.map(|point| point.1.log10()), BOTTOM, TOP);
        let mut lines = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13">"#
            ),
            format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#),
            text((LEFT + RIGHT) / 2.0, TOP - 20.0, "middle", self.title),
            text((LEFT + RIGHT) / 2.0, BOTTOM + 42.0, "middle", self.x_label),
            format!(
                r#"<g transform="rotate(-90)">{}</g>"#,
                text(-(TOP + BOTTOM) / 2.0, 20.0, "middle", self.y_label)
            ),
        ];
        for (tick, at) in x.ticks() {
            lines.push(format!(
                r##"<path d="M{at:.1} {TOP}V{BOTTOM}" stroke="#ddd"/>"##
            ));
            lines.push(text(at, BOTTOM + 20.0, "middle", &tick.to_string()));
        }
        for (tick, at) in y.ticks() {
            lines.push(format!(
                r##"<path d="M{LEFT} {at:.1}H{RIGHT}" stroke="#ddd"/>"##
            ));
            lines.push(text(LEFT - 8.0, at + 4.0, "end", &format!("1e{tick}")));
        }
        for (index, series) in series.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let placed: Vec<_> = series
                .points
                .iter()
                .map(|&(a, b)| (x.place(a), y.place(b.log10())))
                .collect();
            if self.joined {
                let corners: Vec<_> = placed
                    .iter()
                    .map(|(a, b)| format!("{a:.1},{b:.1}"))
                    .collect();
                lines.push(format!(
                    r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
                    corners.join(" ")
                ));
            }
            let legend = (RIGHT + 20.0, TOP + 10.0 + 22.0 * index as f64);
            for (a, b) in placed.into_iter().chain([legend]) {
                lines.push(format!(
                    r#"<circle cx="{a:.1}" cy="{b:.1}" r="3.5" fill="{colour}"/>"#
                ));
            }
            lines.push(text(legend.0 + 10.0, legend.1 + 4.0, "start", &series.name));
        }
        lines.join("\n") + "\n</svg>\n"
    }
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    let escaped = content
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{escaped}</text>"#)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_reach_the_corners_and_labels_are_escaped() {
        let chart = Chart {
            title: "a<b",
            x_label: "",
            y_label: "",
            joined: true,
        };
        let svg = chart.render(&[Series {
            name: "R&D".into(),
            points: vec![(2.0, 1.0), (9.0, 100.0)],
        }]);
        assert!(svg.contains(&format!(
            "points=\"{LEFT:.1},{BOTTOM:.1} {RIGHT:.1},{TOP:.1}\""
        )));
        assert!(svg.contains(">a&lt;b<") && svg.contains(">R&amp;D<"));
    }
}

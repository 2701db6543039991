//! A line plot in SVG, with a logarithmic horizontal axis and percentages on the vertical one.

use crate::formats::output::{Xml, put};

/// Okabe and Ito's colours, which readers with colour blindness can tell apart, and three darker ones.
const COLOURS: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255", "#777777",
    "#332288",
];
const DASHES: [&str; 2] = ["none", "5 4"];
const LEFT: f64 = 60.0;
const RIGHT: f64 = 560.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 350.0;

pub(super) struct Plot<'a> {
    pub x_label: &'a str,
    pub y_label: &'a str,
    /// What the solid lines show, and what the dashed ones.
    pub line_names: [&'a str; 2],
    pub series: Vec<Series>,
}

/// Two lines of one colour.
pub(super) struct Series {
    pub name: String,
    pub solid: Vec<(f64, f64)>,
    pub dashed: Vec<(f64, f64)>,
}

/// Round values that enclose the data, in rising order; at least two.
struct Axis {
    ticks: Vec<f64>,
    scale: fn(f64) -> f64,
    from: f64,
    to: f64,
}

impl Axis {
    fn enclosing(round_values: &[f64], (low, high): (f64, f64)) -> Vec<f64> {
        let first = round_values.partition_point(|&it| it <= low).clamp(1, round_values.len() - 1) - 1;
        let last = round_values.partition_point(|&it| it < high).clamp(first + 1, round_values.len() - 1);
        round_values[first..=last].to_vec()
    }

    fn logarithmic(range: (f64, f64)) -> Self {
        let steps: &[u8] = if range.1 > range.0 * 2000.0 { &[1] } else { &[1, 2, 5] };
        // Parsed, so that each is the number that prints shortest.
        let round_values = (-4..12)
            .flat_map(|power| steps.iter().filter_map(move |step| format!("{step}e{power}").parse().ok()));
        Self {
            ticks: Self::enclosing(&round_values.collect::<Vec<_>>(), range),
            scale: f64::ln,
            from: LEFT,
            to: RIGHT,
        }
    }

    fn percentages(range: (f64, f64)) -> Self {
        let step = [1, 2, 5].into_iter().find(|&step| range.1 - range.0 < f64::from(8 * step)).unwrap_or(10);
        let round_values: Vec<f64> = (0..=100 / step).map(|count| f64::from(count * step)).collect();
        Self { ticks: Self::enclosing(&round_values, range), scale: |value| value, from: BOTTOM, to: TOP }
    }

    fn place(&self, value: f64) -> f64 {
        let (low, high) = (self.ticks[0], self.ticks[self.ticks.len() - 1]);
        let [low, value, high] = [low, value.clamp(low, high), high].map(self.scale);
        self.from + (self.to - self.from) * (value - low) / (high - low)
    }
}

impl Plot<'_> {
    pub fn svg(&self) -> String {
        let range = |coordinate: fn(&(f64, f64)) -> f64| {
            let values = self.series.iter().flat_map(|it| it.solid.iter().chain(&it.dashed)).map(coordinate);
            values
                .map(|value| (value, value))
                .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
                .unwrap_or((1.0, 100.0))
        };
        let (x, y) = (Axis::logarithmic(range(|point| point.0)), Axis::percentages(range(|point| point.1)));
        let longest_name = self.series.iter().map(|series| series.name.chars().count()).max().unwrap_or(0);
        let width = RIGHT as usize + 60 + 8 * longest_name.max(18);
        let mut svg = format!("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"400\" ");
        put!(svg, "viewBox=\"0 0 {width} 400\" font-family=\"sans-serif\" font-size=\"13\">\n");
        svg.push_str("<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n");
        self.draw_axes(&mut svg, &x, &y);
        for (series, colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            for (points, dashes) in [&series.solid, &series.dashed].into_iter().zip(DASHES) {
                let places: Vec<(f64, f64)> =
                    points.iter().map(|point| (x.place(point.0), y.place(point.1))).collect();
                draw_line(&mut svg, &places, colour, dashes);
                places.iter().for_each(|(x, y)| {
                    put!(svg, "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\" fill=\"{colour}\"/>\n")
                });
            }
        }
        let colours = self
            .series
            .iter()
            .zip(COLOURS.iter().cycle())
            .map(|(series, colour)| (series.name.as_str(), *colour, DASHES[0]));
        let styles = self.line_names.into_iter().zip(DASHES).map(|(name, dashes)| (name, "#777", dashes));
        for (row, (name, colour, dashes)) in (1..).zip(colours.chain(styles)) {
            let y = TOP + 20.0 * f64::from(row);
            draw_line(&mut svg, &[(RIGHT + 20.0, y - 4.0), (RIGHT + 44.0, y - 4.0)], colour, dashes);
            put!(svg, "<text x=\"{}\" y=\"{y}\">{}</text>\n", RIGHT + 50.0, Xml(name));
        }
        svg + "</svg>\n"
    }

    fn draw_axes(&self, svg: &mut String, x: &Axis, y: &Axis) {
        for &tick in &x.ticks {
            let at = x.place(tick);
            put!(svg, "<path d=\"M{at:.1} {TOP}V{BOTTOM}\" stroke=\"#ddd\"/>\n");
            put!(svg, "<text x=\"{at:.1}\" y=\"{}\" text-anchor=\"middle\">{tick}</text>\n", BOTTOM + 18.0);
        }
        for &tick in &y.ticks {
            let at = y.place(tick);
            put!(svg, "<path d=\"M{LEFT} {at:.1}H{RIGHT}\" stroke=\"#ddd\"/>\n");
            put!(svg, "<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{tick}</text>\n", LEFT - 8.0, at + 4.0);
        }
        let (across, down) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        put!(svg, "<text x=\"{across}\" y=\"390\" text-anchor=\"middle\">{}</text>\n", Xml(self.x_label));
        put!(
            svg,
            "<text transform=\"translate(20 {down}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
            Xml(self.y_label)
        );
    }
}

fn draw_line(svg: &mut String, places: &[(f64, f64)], colour: &str, dashes: &str) {
    let points: Vec<String> = places.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    put!(svg, "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" ", points.join(" "));
    put!(svg, "stroke-width=\"2\" stroke-dasharray=\"{dashes}\"/>\n");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_enclose_the_data_with_round_values() {
        assert_eq!(Axis::logarithmic((0.3, 5.0)).ticks, [0.2, 0.5, 1.0, 2.0, 5.0]);
        assert_eq!(Axis::percentages((100.0, 100.0)).ticks, [99.0, 100.0]);
        assert_eq!(Axis::logarithmic((1.0, 100.0)).place(10.0).round(), (LEFT + RIGHT) / 2.0);
    }

    #[test]
    fn a_time_of_zero_stays_on_the_plot() {
        let series = vec![Series { name: "a<b".into(), solid: vec![(0.0, 0.0)], dashed: Vec::new() }];
        let svg = Plot { x_label: "x", y_label: "y", line_names: ["", ""], series }.svg();
        assert!(svg.contains("points=\"60.0,350.0\"") && svg.contains("a&lt;b"), "{svg}");
    }
}

//! Line, scatter and cactus plots as SVG.
//!
//! A cactus plot is a line through (number solved, time) on a linear and a logarithmic axis.

/// One plot of a figure.
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Dashed lines for comparison, such as a slope or a diagonal.
    pub guides: Vec<Guide>,
}

/// An axis, which spans the points of its panel. A logarithmic one leaves out values up to 0.
pub struct Axis {
    pub label: String,
    pub logarithmic: bool,
}

/// Points in one colour and shape, which series of the same name share across panels.
pub struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
    /// Whether a line joins the points in order.
    pub joined: bool,
}

/// A straight line on the page, with its label at the end.
pub struct Guide {
    pub label: String,
    pub ends: [(f64, f64); 2],
}

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000"];
/// Outlines around a point: a circle, a square, a triangle and a diamond.
const MARKS: [&str; 4] = [
    "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4l4 4l-4 4l-4-4z",
];
const PANEL: (f64, f64) = (420.0, 340.0);
const LEGEND_HEIGHT: f64 = 30.0;

/// The panels side by side over one legend.
pub fn figure(panels: &[Panel]) -> String {
    let mut names: Vec<&str> = Vec::new();
    for series in panels.iter().flat_map(|panel| &panel.series) {
        if !names.contains(&series.name.as_str()) {
            names.push(&series.name);
        }
    }
    let (width, height) = (PANEL.0 * panels.len() as f64, PANEL.1 + LEGEND_HEIGHT);
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="12">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
    ];
    for (index, panel) in panels.iter().enumerate() {
        panel.draw(PANEL.0 * index as f64, &names, &mut svg);
    }
    let room = |name: &str| 36.0 + 6.5 * name.chars().count() as f64;
    let mut x = (width - names.iter().map(|name| room(name)).sum::<f64>()) / 2.0;
    for (style, name) in names.iter().enumerate() {
        svg.push(marks(style, &[(x + 10.0, PANEL.1 + 10.0)]));
        svg.push(text((x + 20.0, PANEL.1 + 14.0), "start", "", name));
        x += room(name);
    }
    svg.join("\n") + "\n</svg>\n"
}

impl Panel {
    fn draw(&self, origin: f64, names: &[&str], svg: &mut Vec<String>) {
        let (left, right, top, bottom) =
            (origin + 66.0, origin + PANEL.0 - 24.0, 34.0, PANEL.1 - 46.0);
        let shown = |&(x, y): &(f64, f64)| self.x.shows(x) && self.y.shows(y);
        let points = self.series.iter().flat_map(|series| &series.points);
        let points = points.chain(self.guides.iter().flat_map(|guide| &guide.ends)).copied();
        let (xs, ys): (Vec<f64>, Vec<f64>) = points.filter(shown).unzip();
        let (x, y) = (Scale::new(&self.x, &xs, left, right), Scale::new(&self.y, &ys, bottom, top));
        let place = |point: (f64, f64)| (x.place(point.0), y.place(point.1));

        for (at, label) in x.ticks() {
            svg.push(line(&[(at, top), (at, bottom)], "#e4e4e4", ""));
            svg.push(text((at, bottom + 17.0), "middle", "", &label));
        }
        for (at, label) in y.ticks() {
            svg.push(line(&[(left, at), (right, at)], "#e4e4e4", ""));
            svg.push(text((left - 6.0, at + 4.0), "end", "", &label));
        }
        svg.push(line(&[(left, top), (left, bottom), (right, bottom)], "#444444", ""));
        let middle = ((left + right) / 2.0, (top + bottom) / 2.0);
        svg.push(text((middle.0, 20.0), "middle", r#" font-weight="bold""#, &self.title));
        svg.push(text((middle.0, bottom + 36.0), "middle", "", &self.x.label));
        svg.push(text(
            (-middle.1, origin + 18.0),
            "middle",
            r#" transform="rotate(-90)""#,
            &self.y.label,
        ));

        for guide in &self.guides {
            let ends = guide.ends.map(place);
            svg.push(line(&ends, "#777777", r#" stroke-dasharray="4 3""#));
            svg.push(text(
                (ends[1].0 + 4.0, ends[1].1 + 4.0),
                "start",
                r##" fill="#555555""##,
                &guide.label,
            ));
        }
        for series in &self.series {
            let style = names.iter().position(|name| *name == series.name).unwrap_or(0);
            let points: Vec<_> = series.points.iter().copied().filter(shown).map(place).collect();
            if series.joined {
                svg.push(line(&points, COLOURS[style % COLOURS.len()], r#" stroke-width="1.8""#));
            }
            // On a long line, marks would hide the line.
            if !series.joined || points.len() <= 30 {
                svg.push(marks(style, &points));
            }
        }
    }
}

impl Axis {
    fn shows(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !self.logarithmic)
    }
}

/// Maps values to the page.
struct Scale {
    logarithmic: bool,
    /// The ends of the axis: as exponents of ten if it is logarithmic, and on the page.
    values: (f64, f64),
    page: (f64, f64),
}

impl Scale {
    fn new(axis: &Axis, values: &[f64], from: f64, to: f64) -> Self {
        let low = values.iter().copied().reduce(f64::min).unwrap_or(1.0);
        let high = values.iter().copied().fold(low, f64::max);
        let (low, high) =
            if axis.logarithmic { (low.log10(), high.log10()) } else { (low.min(0.0), high) };
        let margin = if high > low { 0.05 * (high - low) } else { 0.5 };
        let low = if axis.logarithmic || low < 0.0 { low - margin } else { low };
        Self { logarithmic: axis.logarithmic, values: (low, high + margin), page: (from, to) }
    }

    fn place(&self, value: f64) -> f64 {
        let value = if self.logarithmic { value.log10() } else { value };
        let share = (value - self.values.0) / (self.values.1 - self.values.0);
        self.page.0 + share * (self.page.1 - self.page.0)
    }

    /// Round values, each with its place and its text.
    fn ticks(&self) -> Vec<(f64, String)> {
        let (low, high) = self.values;
        let values: Vec<f64> = if self.logarithmic {
            let digits: &[f64] = if high - low < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades =
                (low.floor() as i32..=high as i32).step_by(1 + (high - low) as usize / 10);
            let values =
                decades.flat_map(|e| digits.iter().map(move |digit| digit * 10f64.powi(e)));
            values.filter(|value| (low..=high).contains(&value.log10())).collect()
        } else {
            let unit = 10f64.powf(((high - low) / 8.0).log10().floor());
            let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * unit);
            let step = steps.find(|step| (high - low) / step <= 8.0).unwrap_or(10.0 * unit);
            ((low / step).ceil() as i64..=(high / step) as i64).map(|i| i as f64 * step).collect()
        };
        values.into_iter().map(|value| (self.place(value), number(value))).collect()
    }
}

/// A round value, briefly: `0.002`, `500`, `20k`, `1G`.
fn number(value: f64) -> String {
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (unit, suffix) = units.into_iter().find(|&(unit, _)| value >= unit).unwrap_or((1.0, ""));
    format!(
        "{}{suffix}",
        format!("{:.9}", value / unit).trim_end_matches('0').trim_end_matches('.')
    )
}

fn line(points: &[(f64, f64)], colour: &str, attributes: &str) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(
        r#"<polyline points="{}" fill="none" stroke="{colour}"{attributes}/>"#,
        points.join(" ")
    )
}

fn marks(style: usize, points: &[(f64, f64)]) -> String {
    let (mark, colour) = (MARKS[style % MARKS.len()], COLOURS[style % COLOURS.len()]);
    let path: String = points.iter().map(|(x, y)| format!("M{x:.1} {y:.1}{mark}")).collect();
    format!(r#"<path d="{path}" fill="{colour}"/>"#)
}

fn text((x, y): (f64, f64), anchor: &str, attributes: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}"{attributes}>{text}</text>"#)
}

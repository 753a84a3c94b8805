//! Small panels of points and lines, as SVG.

const WIDTH: f64 = 290.0;
const HEIGHT: f64 = 230.0;
const COLOURS: [&str; 3] = ["#0072b2", "#d55e00", "#009e73"];

pub enum Series {
    Dots(Vec<(f64, f64)>),
    Line(Vec<(f64, f64)>),
    /// A grey line of what theory expects.
    Guide(Vec<(f64, f64)>),
}

pub struct Panel {
    pub title: String,
    pub x_label: &'static str,
    /// Each axis has five marks, from the first value to the second.
    pub x: (f64, f64),
    pub y: (f64, f64),
    pub series: Vec<Series>,
}

impl Panel {
    fn draw(&self) -> String {
        let (left, right, top, bottom) = (46.0, WIDTH - 14.0, 26.0, HEIGHT - 40.0);
        let x = |value: f64| left + (right - left) * (value - self.x.0) / (self.x.1 - self.x.0);
        let y = |value: f64| bottom - (bottom - top) * (value - self.y.0) / (self.y.1 - self.y.0);
        let text = |x: f64, y: f64, anchor: &str, text: &str| {
            format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\">{text}</text>")
        };
        let mut svg = format!("<path d=\"M{left} {top}V{bottom}H{right}\" fill=\"none\" stroke=\"#000\"/>");
        svg += &(text((left + right) / 2.0, 16.0, "middle", &self.title)
            + &text((left + right) / 2.0, HEIGHT - 8.0, "middle", self.x_label));
        for step in 0..5 {
            let [across, up] =
                [self.x, self.y].map(|(low, high)| ((low + (high - low) * f64::from(step) / 4.0) * 1e4).round() / 1e4);
            svg += &(text(x(across), bottom + 15.0, "middle", &across.to_string())
                + &text(left - 5.0, y(up) + 4.0, "end", &up.to_string()));
        }
        let path = |points: &[(f64, f64)], joint: &str| {
            points.iter().map(|point| format!("{:.1} {:.1}", x(point.0), y(point.1))).collect::<Vec<_>>().join(joint)
        };
        for (series, colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            svg += &match series {
                Series::Dots(points) => format!(
                    "<path d=\"M{}h0\" stroke=\"{colour}\" stroke-width=\"3\" stroke-linecap=\"round\"/>",
                    path(points, "h0M")
                ),
                Series::Line(points) => format!(
                    "<path d=\"M{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\"/>",
                    path(points, "L")
                ),
                Series::Guide(points) => format!(
                    "<path d=\"M{}\" fill=\"none\" stroke=\"#777\" stroke-dasharray=\"4 3\"/>",
                    path(points, "L")
                ),
            };
        }
        svg
    }
}

pub fn figure(panels: &[Panel], columns: usize) -> String {
    let (width, height) = (WIDTH * columns as f64, HEIGHT * panels.len().div_ceil(columns) as f64);
    let place = |(index, panel): (usize, &Panel)| {
        format!(
            "<g transform=\"translate({} {})\">{}</g>\n",
            WIDTH * (index % columns) as f64,
            HEIGHT * (index / columns) as f64,
            panel.draw()
        )
    };
    let body: String = panels.iter().enumerate().map(place).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" font-family=\"Helvetica, \
         Arial, sans-serif\" font-size=\"11\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

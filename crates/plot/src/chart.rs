use crate::Colour;

/// A panel of lines, points and bars on two axes, with a legend of the series that have a name.
///
/// Series take the colours [`Colour::nth`] in turn. A value that is not finite leaves a gap.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Chart {
    pub(crate) title: String,
    pub(crate) x: AxisOptions,
    pub(crate) y: AxisOptions,
    pub(crate) categories: Vec<String>,
    pub(crate) series: Vec<Series>,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) key: Key,
    pub(crate) colour: Colour,
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) intervals: Vec<[f64; 2]>,
    pub(crate) has_band: bool,
}

/// What the author of a chart chose for an axis.
#[derive(Clone, Debug, Default)]
pub(crate) struct AxisOptions {
    pub(crate) label: String,
    pub(crate) range: Option<[f64; 2]>,
    pub(crate) logarithmic: bool,
}

/// How a legend shows a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Key {
    Line,
    Dashes,
    Dot,
    Bar,
}

impl Chart {
    /// An empty chart. The title may be empty.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Names the axes.
    pub fn axes(mut self, x: impl Into<String>, y: impl Into<String>) -> Self {
        (self.x.label, self.y.label) = (x.into(), y.into());
        self
    }

    /// Fixes the ends of the x axis, which otherwise fit the data.
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.x.range = Some([low, high]);
        self
    }

    /// Fixes the ends of the y axis, which otherwise fit the data.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.y.range = Some([low, high]);
        self
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.x.logarithmic = true;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.y.logarithmic = true;
        self
    }

    /// Adds a line through `[x, y]` points.
    pub fn line(self, name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with_series(name.into(), Key::Line, points)
    }

    /// Adds a dashed line, as for a reference.
    pub fn dashed_line(self, name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with_series(name.into(), Key::Dashes, points)
    }

    /// Adds `[x, y]` points.
    pub fn scatter(self, name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.with_series(name.into(), Key::Dot, points)
    }

    /// Names the places 0, 1, 2 and so on of the x axis, where bars stand.
    pub fn categories(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { categories: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds a bar to each category, beside those of earlier series.
    pub fn bars(self, name: impl Into<String>, heights: impl IntoIterator<Item = f64>) -> Self {
        self.with_series(name.into(), Key::Bar, (0..).zip(heights).map(|(slot, height)| [f64::from(slot), height]))
    }

    /// Gives each value of the latest series a `[low, high]` error bar.
    pub fn intervals(mut self, intervals: impl IntoIterator<Item = [f64; 2]>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.intervals = intervals.into_iter().collect();
        }
        self
    }

    /// As [`Self::intervals`], drawn as a pale band along a line.
    pub fn band(mut self, intervals: impl IntoIterator<Item = [f64; 2]>) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.has_band = true;
        }
        self.intervals(intervals)
    }

    /// Sets the colour of the latest series.
    pub fn colour(mut self, colour: Colour) -> Self {
        if let Some(series) = self.series.last_mut() {
            series.colour = colour;
        }
        self
    }

    fn with_series(mut self, name: String, key: Key, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let colour = Colour::nth(self.series.len());
        let points = points.into_iter().collect();
        self.series.push(Series { name, key, colour, points, intervals: Vec::new(), has_band: false });
        self
    }
}

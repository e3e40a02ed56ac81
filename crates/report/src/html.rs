//! The parts that the page is made of.

use passerby_trajectory::figure::Figure;

use crate::Error;
use crate::Spread;
use crate::figures::{Quantity, Subject};

/// Of a figure's panel, and of the two margins beside it, in pixels.
pub(crate) const FULL_WIDTH: f64 = 880.0;
pub(crate) const HALF_WIDTH: f64 = 424.0;
const MARGINS: f64 = 32.0;

pub(crate) const SPREAD_NOTE: &str = "The mean over the runs, and under it the least and the greatest.";

/// A row for each subject, and a column for each of their figures.
pub(crate) fn subject_table(heading: &str, subjects: &[&Subject<Spread>]) -> String {
    let Some(first) = subjects.first() else { return String::new() };
    let label = |(it, _): &(Quantity, Spread)| format!("{}<small>{}</small>", it.label, it.unit);
    let width = first.width.map(|_| "Width<small>m</small>".to_owned());
    let headings = [heading.to_owned()].into_iter().chain(width).chain(first.figures.iter().map(label));
    let row = |subject: &&Subject<Spread>| {
        let levels: Vec<&str> = subject.level.iter().chain(&subject.head_level).map(String::as_str).collect();
        let name = if subject.name.is_empty() { "the floor" } else { &subject.name };
        let name = escape(name) + &element("small", &escape(&levels.join(" – ")));
        let figures = subject.figures.iter().map(|(quantity, spread)| mean_and_range(*quantity, spread));
        let cells = subject.width.map(|width| format!("{width:.2}")).into_iter().chain(figures);
        element("tr", &(element("th", &name) + &each("td", cells)))
    };
    table(&each("th", headings), &subjects.iter().map(row).collect::<String>())
}

fn mean_and_range(quantity: Quantity, spread: &Spread) -> String {
    let &Spread { mean: Some(mean), min: Some(min), max: Some(max), .. } = spread else { return "–".to_owned() };
    let [mean, min, max] = [mean, min, max].map(|value| quantity.show(value));
    let range = if min == max { String::new() } else { element("small", &format!("{min}–{max}")) };
    mean + &range + &share_of_runs(spread)
}

pub(crate) fn share_of_runs(Spread { runs, values, .. }: &Spread) -> String {
    if *runs < values.len() { element("small", &format!("in {runs} of {} runs", values.len())) } else { String::new() }
}

/// A figure of one panel of this size. Figures run on like words, and shrink with the page.
pub(crate) fn figure(figure: Figure, [width, height]: [f64; 2]) -> Result<String, Error> {
    let svg = figure.panel_size(width as u16, height as u16).to_svg()?;
    let percent = 99.9 * (width + MARGINS) / (FULL_WIDTH + MARGINS);
    Ok(format!("<figure style=\"--width: {percent:.2}%\">{svg}</figure>"))
}

pub(crate) fn table(headings: &str, rows: &str) -> String {
    format!("<div class=\"table\"><table><thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n")
}

/// Nothing, if there is no content.
pub(crate) fn section(heading: &str, content: &str) -> String {
    if content.is_empty() { String::new() } else { element("section", &(element("h2", heading) + content)) }
}

pub(crate) fn note(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<p class=\"note\">{}</p>\n", escape(text)) }
}

pub(crate) fn each(tag: &str, contents: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    contents.into_iter().map(|content| element(tag, content.as_ref())).collect()
}

pub(crate) fn element(tag: &str, html: &str) -> String {
    format!("<{tag}>{html}</{tag}>\n")
}

/// For text between tags. No attribute holds users' text.
pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ")
}

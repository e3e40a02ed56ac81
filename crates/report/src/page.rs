//! A report as one page, with no script and nothing to fetch.

use passerby_trajectory::figure::{Chart, Colour, Figure, Map, level_maps};

use crate::Error;
use crate::charts::{self, MOST_LINES, Shading};
use crate::density::Cell;
use crate::figures::{
    ELSEWHERE, EVACUATED, LAST_DEPARTURE, NOT_LEFT, PEOPLE, Quantity, STUCK, TIME_TO_95, TIME_TO_EMPTY, TRAPPED,
    WAITING, WALKING,
};
use crate::html::{
    FULL_WIDTH, HALF_WIDTH, SPREAD_NOTE, each, element, escape, figure, note, section, share_of_runs, subject_table,
    table,
};
use crate::result::Entry;
use crate::{Report, Spread};

const STYLE: &str = include_str!("page.css");
/// Beyond this, only the JSON and the CSV list each run.
const MOST_RUNS_LISTED: usize = 50;

impl Report {
    pub(crate) fn to_html(&self) -> Result<String, Error> {
        let title = escape(&self.title);
        let warnings: String = self.warnings.iter().map(|warning| element("li", &escape(warning))).collect();
        let method = self.method().into_iter().map(|(term, text)| element("dt", term) + &element("dd", &escape(&text)));
        let body = [
            element("h1", &title),
            note(&format!("Pedestrian simulation: {}, under the model {}.", self.seeds_in_words(), self.steering)),
            if warnings.is_empty() { warnings } else { format!("<ul class=\"warnings\">{warnings}</ul>\n") },
            section("Summary", &[self.summary_table(), self.overall_charts()?].concat()),
            section("Layout", &self.layout()?),
            section("Exits", &self.table("Exit", &self.exits, false)),
            section("Doors", &self.table("Door", &self.doors, !self.complete)),
            section("Stairs, ramps and escalators", &self.table("Flight", &self.flights, !self.complete)),
            section("Lifts", &self.table("Lift", &self.lifts, !self.complete)),
            section("Services", &[self.table("Service", &self.services, false), self.queue_charts()?].concat()),
            section("Crowding", &self.crowding()?),
            Shading::all(self).iter().map(|shading| self.map_section(shading)).collect::<Result<_, _>>()?,
            section("Signs", &self.sight.iter().map(|signs| signs.to_html(self)).collect::<Result<String, _>>()?),
            section("Each run", &self.runs_table()),
            section("Method", &element("dl", &method.collect::<String>())),
        ];
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}: report</title>\n<style>\n{STYLE}</style>\n<main>\n{}</main>\n</html>\n",
            body.concat()
        ))
    }

    fn summary_table(&self) -> String {
        let overall = &self.overall.subject;
        let has_all_left = overall.figure(NOT_LEFT.key).is_some_and(|it| it.max == Some(0.0));
        let is_shown = |figure: &&(Quantity, Spread)| {
            !(has_all_left
                && [LAST_DEPARTURE, EVACUATED, ELSEWHERE, WAITING, WALKING, STUCK, TRAPPED].contains(&figure.0))
        };
        let columns = if self.seeds.len() > 1 { 6 } else { 1 };
        let row = |(quantity, it): &(Quantity, Spread)| {
            let show = |value: Option<f64>| value.map_or("–".to_owned(), |value| quantity.show(value));
            let mean = if it.runs == 0 { "not reached".to_owned() } else { show(it.mean) + &share_of_runs(it) };
            let margin = it.margin.map_or(show(None), |margin| format!("± {}", quantity.show(margin)));
            let cells = [mean, margin, show(it.deviation), show(it.min), show(it.p95), show(it.max)];
            let label = quantity.heading();
            let class = if [TIME_TO_EMPTY, TIME_TO_95].contains(quantity) { " class=\"main\"" } else { "" };
            format!("<tr{class}>{}{}</tr>\n", element("th", &label), each("td", &cells[..columns]))
        };
        let headings = ["", "Mean", "95% interval", "Standard deviation", "Least", "95th percentile", "Greatest"];
        let headings = if columns > 1 { &headings[..] } else { &["", "This run"] };
        table(&each("th", headings), &overall.figures.iter().filter(is_shown).map(row).collect::<String>())
    }

    fn overall_charts(&self) -> Result<String, Error> {
        let present = charts::curves("People remaining", std::slice::from_ref(&self.overall));
        Ok(chart_grid([present].into_iter().chain(charts::times(self)).collect())? + &self.note_on_bands())
    }

    fn note_on_bands(&self) -> String {
        let bands =
            (self.seeds.len() > 1).then_some("Against time, a line is the mean and its band spans all the runs.");
        let gaps = (!self.complete).then_some("A line breaks off where the count is not known.");
        note(&bands.into_iter().chain(gaps).collect::<Vec<_>>().join(" "))
    }

    fn queue_charts(&self) -> Result<String, Error> {
        let chart = |service: &Entry| {
            let mut unnamed = [service.clone()];
            charts::curves(&format!("Queue at {}", std::mem::take(&mut unnamed[0].subject.name)), &unnamed)
        };
        chart_grid(self.services.iter().map(chart).collect())
    }

    fn layout(&self) -> Result<String, Error> {
        let maps = level_maps(&self.header).into_iter().enumerate().filter(|(_, map)| !map.is_empty());
        let flights = "A flight is drawn up to its middle and dashed beyond. Arrows point up.";
        Ok(self.map_figures(maps, &[])? + &note(if self.flights.is_empty() { "" } else { flights }))
    }

    /// The maps of some levels, each with its index: all at one scale, and each only as large as its level.
    fn map_figures(
        &self,
        maps: impl Iterator<Item = (usize, Map)>,
        legend: &[(String, Colour)],
    ) -> Result<String, Error> {
        let view = |(level, map): (usize, Map)| {
            let floor = self.header.floor_of(level as u32)?.bounds();
            let view = if floor.is_empty() { map.bounds() } else { floor.grown((0.03 * floor.size()[0]).max(2.0)) };
            Ok((map.view(view.min, view.max), view.size()))
        };
        let maps: Vec<(Map, [f64; 2])> = maps.map(view).collect::<Result<_, Error>>()?;
        let [east, north] = [0, 1].map(|axis| maps.iter().map(|(_, size)| size[axis]).fold(1.0, f64::max));
        // A long plan needs the whole width, unless it is a small one of many.
        let is_paired = maps.len() > 1 && (east < 1.5 * north || (maps.len() > 8 && east < 60.0));
        let (room, axis) = (if is_paired { HALF_WIDTH } else { FULL_WIDTH }, 26.0);
        let scale = ((room - axis) / east).min(440.0 / north);
        let figures = maps.into_iter().map(|(map, [east, north])| {
            let width = (east * scale + axis).clamp(HALF_WIDTH, room);
            let legend_height = if legend.is_empty() {
                0.0
            } else if width < 700.0 {
                40.0
            } else {
                20.0
            };
            let map = legend.iter().fold(map, |map, (name, colour)| map.legend(name, *colour));
            figure(Figure::new("").panel(map), [width, north * scale + 22.0 + legend_height])
        });
        figures.collect()
    }

    fn crowding(&self) -> Result<String, Error> {
        let worst = note("Densities are those of the worst place on the level in each run.");
        let groups = self.levels.chunks(MOST_LINES).filter(|_| self.levels.len() > 1);
        let charts = chart_grid(groups.map(|levels| charts::curves("People on each level", levels)).collect())?;
        Ok([self.table("Level", &self.levels, !self.complete), worst, charts].concat())
    }

    fn map_section(&self, shading: &Shading) -> Result<String, Error> {
        let is_shaded = |level: &Entry| level.map.iter().flatten().any(|cell| (shading.value)(cell) > 0.0);
        let (shown, blank): (Vec<_>, Vec<_>) =
            shading.maps(self).into_iter().enumerate().zip(&self.levels).partition(|it| is_shaded(it.1));
        if shown.is_empty() {
            return Ok(section(shading.heading, &element("p", "None was seen anywhere, in any run.")));
        }
        let cells = self.levels.iter().flat_map(|level| level.map.iter().flatten().map(move |cell| (level, cell)));
        let worst = cells.max_by(|a, b| (shading.value)(a.1).total_cmp(&(shading.value)(b.1)));
        let worst = worst.map_or_else(String::new, |(level, cell @ Cell { x, y, .. })| {
            let on = if self.levels.len() > 1 { format!(" on {}", level.subject.name) } else { String::new() };
            format!(" The highest is {:.1}\u{a0}{}, at ({x}, {y}){on}.", (shading.value)(cell), shading.unit)
        });
        let names: Vec<&str> = blank.iter().map(|(_, level)| level.subject.name.as_str()).collect();
        let blank = if names.is_empty() { String::new() } else { format!(" There is none on {}.", names.join(", ")) };
        let partial = if self.complete { "" } else { " This is only what was seen." };
        let maps = self.map_figures(shown.into_iter().map(|(map, _)| map), &shading.classes)?;
        Ok(section(shading.heading, &(note(&[&shading.caption, &*worst, &blank, partial].concat()) + &maps)))
    }

    fn table(&self, heading: &str, entries: &[Entry], is_partial: bool) -> String {
        if entries.is_empty() {
            return String::new();
        }
        let spread = (self.seeds.len() > 1).then_some(SPREAD_NOTE);
        let partial = is_partial.then_some("Only what was seen is counted: jumps or fog hide the rest.");
        subject_table(heading, &Vec::from_iter(entries.iter().map(|entry| &entry.subject)))
            + &note(&spread.into_iter().chain(partial).collect::<Vec<_>>().join(" "))
    }

    fn runs_table(&self) -> String {
        if !(2..=MOST_RUNS_LISTED).contains(&self.seeds.len()) {
            return String::new();
        }
        let quantities = [PEOPLE, TIME_TO_95, TIME_TO_EMPTY, NOT_LEFT];
        let row = |(run, seed): (usize, &u64)| {
            let value = |it: Quantity| Some(it.show(self.overall.subject.figure(it.key)?.values[run]?));
            let cells = quantities.map(|quantity| value(quantity).unwrap_or_else(|| "not reached".to_owned()));
            element("tr", &(element("th", &seed.to_string()) + &each("td", cells)))
        };
        let headings = quantities.map(|it| format!("{}<small>{}</small>", it.label, it.unit));
        table(
            &(element("th", "Seed") + &each("th", headings)),
            &self.seeds.iter().enumerate().map(row).collect::<String>(),
        )
    }
}

fn chart_grid(charts: Vec<Chart>) -> Result<String, Error> {
    let width = if charts.len() == 1 { FULL_WIDTH } else { HALF_WIDTH };
    charts.into_iter().map(|chart| figure(Figure::new("").panel(chart), [width, 270.0])).collect()
}

//! The section of the page on signs and exits.

use passerby_trajectory::figure::{Colour, Figure, Map, level_maps};
use passerby_trajectory::{Bounds, FeatureKind, Header};

use crate::Error;
use crate::Report;
use crate::html::{FULL_WIDTH, HALF_WIDTH, SPREAD_NOTE, element, escape, figure, note, subject_table};
use crate::signs::{Seen, Signs};
use crate::visibility::Place;

/// Shares of the time, by their upper limits. Each is darker than the one before, so that a grey print can be read.
const CLASSES: [(f64, &str, Colour); 5] = [
    (0.25, "up to 25", Colour::hex(0xfdf3c0)),
    (0.5, "25–50", Colour::hex(0xd9edaa)),
    (0.75, "50–75", Colour::hex(0x9fd8b4)),
    (0.95, "75–95", Colour::hex(0x66bfc9)),
    (1.0, "over 95%", Colour::hex(0x5b9bd5)),
];
/// With more signs and exits than this, the maps of each are folded away.
const MOST_UNFOLDED: usize = 8;
/// In bytes. Every map repeats its plan, so on a detailed one the later maps are left to the JSON and the CSV.
const MAP_BUDGET: usize = 8_000_000;

impl Signs {
    pub(crate) fn to_html(&self, report: &Report) -> Result<String, Error> {
        if self.levels.is_empty() {
            return Ok(element("p", "There is no sign and no exit."));
        }
        let partial = if report.complete { "" } else { " People in a jump or under fog hide nothing here." };
        let caption = format!(
            "Where things can be seen from by an eye {} m above the floor: with nobody there and in clear air, and then \
             with the crowd and any smoke. People who are no taller than that hide nothing that is higher.{partial}",
            self.eye_height
        );
        let mut budget = MAP_BUDGET;
        let mut maps = |seen: &Seen, title: &str| {
            if budget == 0 {
                return Ok(note(&format!("{title}: there is no room for its map, which is in the JSON and the CSV.")));
            }
            let maps = self.maps(seen, title, &report.header)?;
            budget = budget.saturating_sub(maps.len());
            Ok::<_, Error>(maps)
        };
        let mut html = note(&caption) + &self.tables(report.seeds.len() > 1);
        let targets = Vec::from_iter(self.signs.iter().chain(&self.exits));
        for level in self.levels.iter().filter(|_| targets.len() > 1) {
            let on = if level.subject.name.is_empty() { "" } else { " on " };
            html += &maps(level, &format!("Any sign or exit{on}{}", level.subject.name))?;
        }
        if targets.len() > MOST_UNFOLDED {
            html += &note("Open a sign or an exit to see its own maps, or to print them.");
        }
        for seen in &targets {
            let on = seen.subject.level.as_ref().map_or(String::new(), |level| format!(" on {level}"));
            let title =
                format!("{} “{}”{on}", if seen.subject.kind == "sign" { "Sign" } else { "Exit" }, seen.subject.name);
            let maps = maps(seen, &title)?;
            let is_folded = targets.len() > MOST_UNFOLDED;
            html += &if is_folded { element("details", &(element("summary", &escape(&title)) + &maps)) } else { maps };
        }
        Ok(html)
    }

    fn tables(&self, has_spread: bool) -> String {
        let tables = [("Sign", &self.signs), ("Exit", &self.exits), ("Any of them on", &self.levels)]
            .map(|(heading, all)| subject_table(heading, &Vec::from_iter(all.iter().map(|seen| &seen.subject))));
        let counts = "Areas are of the floor from which something shows. People are counted by how they first \
            learnt of an exit, but not those who know them all by default. The JSON and the CSV list every lesson.";
        tables.concat() + &note(&[counts, " ", if has_spread { SPREAD_NOTE } else { "" }].concat())
    }

    /// On the empty floor and with the crowd, at one scale.
    fn maps(&self, seen: &Seen, title: &str, header: &Header) -> Result<String, Error> {
        let heading = element("h3", &escape(title));
        if seen.map.is_empty() {
            return Ok(heading + &element("p", "It cannot be seen from anywhere on its level."));
        }
        let backdrop = backdrop(seen, header);
        let (floor, shown) = (backdrop.bounds(), Bounds::from_iter(seen.map.iter().map(|it| [it.x, it.y])));
        // On a large level, only the surroundings are shown.
        let near = shown.grown(15.0);
        let [min, max] =
            [[0, 1].map(|it| near.min[it].max(floor.min[it])), [0, 1].map(|it| near.max[it].min(floor.max[it]))];
        let view = if seen.feature.is_some() { Bounds::from_iter([min, max]) } else { floor };
        let view = Bounds::from_iter([view.min, view.max, shown.min, shown.max]);
        let ([east, north], backdrop) = (view.size(), backdrop.view(view.min, view.max));
        let width = if east > 2.5 * north { FULL_WIDTH } else { HALF_WIDTH };
        let size = [width, ((width - 26.0) * north / east).min(440.0) + 42.0];

        let visible = CLASSES[CLASSES.len() - 1].2;
        let empty = backdrop.clone().title("Empty").shade(self.strips(seen, |place| place.empty), visible);
        let empty = figure(Figure::new("").panel(empty.legend("seen from here", visible)), size)?;
        if seen.map[0].with_crowd.is_none() {
            return Ok(heading + &empty + &note("Nobody was seen on this level."));
        }
        let (mut crowded, mut least) = (backdrop.title("With the crowd, as a share of the time"), 0.0);
        for (most, name, colour) in CLASSES {
            let is_in = |place: &Place| place.with_crowd.is_some_and(|share| share > least && share <= most);
            crowded = crowded.shade(self.strips(seen, is_in), colour).legend(name, colour);
            least = most;
        }
        Ok(heading + &empty + &figure(Figure::new("").panel(crowded), size)?)
    }

    /// Some of the cells, with neighbours in a row joined.
    fn strips(&self, seen: &Seen, is_in: impl Fn(&Place) -> bool) -> Vec<Bounds> {
        let places = Vec::from_iter(seen.map.iter().filter(|place| is_in(place)).map(|place| [place.x, place.y]));
        let strips = places.chunk_by(|a, b| a[1] == b[1] && b[0] - a[0] < 1.5 * self.cell);
        strips.map(|strip| Bounds::from_iter(strip.iter().copied()).grown(self.cell / 2.0)).collect()
    }
}

/// Its level alone, with no name but its own, and without the other signs.
fn backdrop(seen: &Seen, header: &Header) -> Map {
    let mut header = header.clone();
    let features = std::mem::take(&mut header.features).into_iter().enumerate();
    for (index, mut feature) in features {
        let is_other = seen.feature.is_some_and(|own| own != index);
        if seen.feature != Some(index) {
            feature.name.clear();
        }
        if !(is_other && matches!(feature.kind, FeatureKind::Sign(_))) {
            header.features.push(feature);
        }
    }
    let (map, plan) = (level_maps(&header).swap_remove(seen.level), header.levels.get(seen.level).map(|it| &it.plan));
    let Some(own) = plan.map(|plan| plan.bounds().grown(2.0)) else { return map };
    map.view(own.min, own.max)
}

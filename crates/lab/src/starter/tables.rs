//! The tables of a first scenario on somebody's own plan.

use passerby_files::{Point, Polygon, Stair, Storey, Survey};
use toml::Value;

/// How thickly a plan is filled, in people a square metre, and with how many at most.
const DENSITY: f64 = 0.3;
const MOST_PEOPLE: f64 = 200.0;
const MOST_OPENINGS: usize = 30;

const SPEED: &str = "speed = { mean = 1.34, sd = 0.2 }    # or one number for all";
pub(super) const EVACUEES: &str =
    "population = \"adults\"                # an orderly evacuation; or give a `speed` instead";

/// `[world]` or the `[[level]]` tables, then the stairs and the exits.
pub(super) fn site(survey: &Survey, file: &str) -> String {
    let mut tables: Vec<String> = survey.storeys.iter().map(|storey| floor(survey, storey, file)).collect();
    tables.extend(survey.stairs.iter().map(|stair| flight(survey, stair)));
    let entrances = survey.storeys.iter().flat_map(|storey| storey.entrances.iter().map(move |line| (storey, line)));
    tables.extend(entrances.zip(1..).map(|((storey, line), number)| {
        format!("[[exit]]\nname = \"entrance {number}\"\n{}line = {}", level_key(survey, storey), pair(line))
    }));
    if survey.storeys.iter().all(|storey| storey.entrances.is_empty() && storey.plan.exits.is_empty()) {
        tables.push(exits_to_add(&survey.storeys[0].openings));
    }
    tables.join("\n\n")
}

fn floor(survey: &Survey, storey: &Storey, file: &str) -> String {
    let (options, name) = (&survey.options, Value::from(storey.name.as_str()));
    let has_levels = survey.storeys.len() > 1;
    let mut text = match has_levels {
        true => format!("[[level]]\nname = {name}\nelevation = {}", rounded(storey.elevation)),
        false => "[world]".to_owned(),
    };
    if storey.is_landing {
        return format!("{text}\nwalkable = \"{}\"", well_known_text(&storey.plan.walkable[0]));
    }
    let ([west, south], [east, north]) = (storey.plan.bounds().min, storey.plan.bounds().max);
    text += &format!("\n# The floor reaches from ({west:.1}, {south:.1}) to ({east:.1}, {north:.1}).");
    let keys = [
        ("file", Some(file.into())),
        ("walls", (!options.walls.is_empty()).then(|| options.walls.clone().into())),
        ("unit", options.unit.map(|unit| unit.to_string().into())),
        ("scale", options.scale.map(Value::from)),
        ("storey", (has_levels || options.storey.is_some()).then_some(name)),
    ];
    keys.into_iter()
        .filter_map(|(key, value)| Some(format!("\n{key} = {}", value?)))
        .fold(text, |text, key| text + &key)
}

fn flight(survey: &Survey, stair: &Stair) -> String {
    let [foot, head] = [stair.foot, stair.head].map(|(storey, line)| {
        format!("{{ level = {}, line = {} }}", Value::from(survey.storeys[storey].name.as_str()), pair(&line))
    });
    let kind = if stair.is_escalator { "escalator" } else { "stair" };
    format!("[[stair]]\nkind = \"{kind}\"\nfoot = {foot}\nhead = {head}")
}

fn exits_to_add(openings: &[[Point; 2]]) -> String {
    let advice = "# The plan marks no exits. To empty it, add some and take out the crowd's `goal`.";
    if openings.is_empty() {
        return format!("{advice}\n# [[exit]]\n# name = \"door\"\n# area = [[x, y], [x, y]]");
    }
    let exits = openings.iter().take(MOST_OPENINGS).map(|line| format!("\n# [[exit]]\n# line = {}", pair(line)));
    format!(
        "{advice}\n# These are the gaps in its outer wall, which may be doors or windows:{}",
        exits.collect::<String>()
    )
}

/// A crowd on each level.
pub(super) fn crowds(survey: &Survey) -> String {
    let marks_starts = survey.storeys.iter().any(|storey| !storey.plan.start_areas.is_empty());
    let is_peopled = |storey: &&Storey| !storey.is_landing && marks_starts != storey.plan.start_areas.is_empty();
    let storeys: Vec<&Storey> = survey.storeys.iter().filter(is_peopled).collect();
    let size = |storey: &Storey| match (&storey.plan.start_areas[..], &storey.main_area) {
        ([], Some(area)) => area.area(),
        ([], None) => storey.plan.walkable.iter().map(Polygon::area).sum(),
        (areas, _) => areas.iter().map(Polygon::area).sum(),
    };
    let density = DENSITY.min(MOST_PEOPLE / storeys.iter().map(|storey| size(storey)).sum::<f64>());
    let crowd = |storey: &&Storey| {
        let name = if survey.storeys.len() > 1 { format!("level {}", storey.name) } else { "walkers".to_owned() };
        let place = match &storey.main_area {
            _ if marks_starts => {
                "# area = [[x, y], [x, y]]            # left out: in the plan's start areas".to_owned()
            }
            None => "# area = [[x, y], [x, y]]            # left out: all over the floor".to_owned(),
            Some(area) => format!(
                "# The floor is in separate pieces, and this is all on the main one.\narea = \"\"\"{}\"\"\"",
                wrapped(&well_known_text(area))
            ),
        };
        let (goal, speed) = if storey.leads_out {
            ("# exit = \"1\"                         # left out: the nearest", EVACUEES)
        } else {
            ("goal = \"random\"                      # or [x, y], or { area = [[x, y], [x, y]] }", SPEED)
        };
        let (name, level, count) =
            (Value::from(name), level_key(survey, storey), (density * size(storey)).round().max(1.0));
        format!("[[crowd]]\nname = {name}\n{level}count = {count}\n{place}\n{goal}\n{speed}")
    };
    storeys.iter().map(crowd).collect::<Vec<_>>().join("\n\n")
}

fn level_key(survey: &Survey, storey: &Storey) -> String {
    if survey.storeys.len() > 1 { format!("level = {}\n", Value::from(storey.name.as_str())) } else { String::new() }
}

fn rounded(metres: f64) -> f64 {
    (metres * 1000.0).round() / 1000.0 + 0.0
}

fn pair(line: &[Point; 2]) -> String {
    let [[ax, ay], [bx, by]] = line.map(|point| point.map(rounded));
    format!("[[{ax}, {ay}], [{bx}, {by}]]")
}

fn well_known_text(area: &Polygon) -> String {
    let ring = |ring: &Vec<Point>| ring.iter().map(|point| point.map(rounded)).collect();
    Polygon { exterior: ring(&area.exterior), holes: area.holes.iter().map(ring).collect() }.to_wkt()
}

fn wrapped(list: &str) -> String {
    list.split(", ").collect::<Vec<_>>().chunks(6).map(|line| line.join(", ")).collect::<Vec<_>>().join(",\n  ")
}

//! A map of each level, with its features.

use passerby_plot::{Colour, Map, Symbol};

use crate::site::{ALWAYS, between};
use crate::{Bounds, Feature, FeatureKind, Flight, Header, Plan, Point};

const DOOR: Colour = Colour::nth(7);
const SERVICE: Colour = Colour::nth(5);
const WAITING: Colour = Colour::nth(6);
const ZONE: Colour = Colour::nth(4);
const MACHINE: Colour = Colour::nth(0);
const LOW: Colour = Colour::hex(0xa07a42);
const GLASS: Colour = Colour::hex(0x2b9bd8);

/// A map of each of the [levels](Header::levels) in their order, or one if there are none: the plan, the features with
/// their names, axes and a grid. Levels are titled with name and elevation, and share a view, so a
/// [`Figure`](passerby_plot::Figure) arranges them by itself. A lone floor has no title.
///
/// As on an architect's plan, a flight is drawn up to its middle and dashed beyond, and its arrow points up.
pub fn level_maps(header: &Header) -> Vec<Map> {
    with_one_view(backdrops(header)).into_iter().map(Map::grid).collect()
}

/// Gives several maps the view that holds them all.
pub(crate) fn with_one_view(maps: Vec<Map>) -> Vec<Map> {
    if maps.len() < 2 {
        return maps;
    }
    let shown = maps.iter().filter(|map| !map.is_empty()).map(Map::bounds);
    let all: Bounds = shown.flat_map(|bounds| [bounds.min, bounds.max]).collect();
    if all.is_empty() { maps } else { maps.into_iter().map(|map| map.view(all.min, all.max)).collect() }
}

/// Which of the maps shows a level. None is left out, even if the header does not know it.
pub(super) fn panel_of(level: u32, levels: usize) -> usize {
    (level as usize).min(levels.saturating_sub(1))
}

/// The plan of each map.
pub(super) fn plans(header: &Header) -> Vec<&Plan> {
    header.levels.iter().map(|level| &level.plan).chain(header.levels.is_empty().then_some(&header.plan)).collect()
}

/// The maps without a view or a grid.
pub(super) fn backdrops(header: &Header) -> Vec<Map> {
    let backdrop = |(level, plan): (usize, &Plan)| {
        let title = header
            .levels
            .get(level)
            .map(|it| format!("{} ({} m)", it.name, (it.elevation * 100.0).round() / 100.0 + 0.0));
        let map = Map::new(title.unwrap_or_default()).plan(&without_named_exits(plan, header, level));
        let mut symbols: Vec<_> = header.features.iter().flat_map(|feature| symbols(feature, level, header)).collect();
        // Stacked flights overlap in plan, and the half that is on this level belongs on top.
        symbols.sort_by_key(|(symbol, ..)| !matches!(symbol, Symbol::Outline(_)));
        symbols.into_iter().fold(map, |map, (symbol, name, colour)| map.symbol(symbol, name, colour))
    };
    plans(header).into_iter().enumerate().map(backdrop).collect()
}

/// Leaves out the exits that are drawn as features.
pub(super) fn without_named_exits(plan: &Plan, header: &Header, level: usize) -> Plan {
    let features = header.features.iter().filter(|feature| feature.level as usize == level);
    let mut plan = plan.clone();
    plan.exits.retain(|exit| !features.clone().any(|it| matches!(&it.kind, FeatureKind::Exit(area) if area == exit)));
    plan
}

fn symbols<'a>(feature: &'a Feature, level: usize, header: &Header) -> Vec<(Symbol, &'a str, Colour)> {
    let name = feature.name.as_str();
    let flight = |flight: &Flight, symbol: fn([[Point; 2]; 2]) -> Symbol, colour: Colour| {
        let Some((near, far)) = flight.halves(feature.level, level, &header.levels) else { return Vec::new() };
        let far = far.map(|edges| (Symbol::Outline(between(edges)), "", Colour::GREY));
        far.into_iter().chain([(symbol(near), name, colour)]).collect()
    };
    let only = match &feature.kind {
        FeatureKind::Stair(stair) => return flight(stair, Symbol::Stair, Colour::GREY),
        FeatureKind::Ramp(ramp) => return flight(ramp, Symbol::Ramp, Colour::GREY),
        FeatureKind::Escalator(escalator) => return flight(escalator, Symbol::Escalator, MACHINE),
        _ if feature.level as usize != level => return Vec::new(),
        FeatureKind::Exit(area) => (Symbol::Area(area.clone()), name, Colour::GREEN),
        FeatureKind::Door(line) => (Symbol::Bar(*line), name, DOOR),
        FeatureKind::Lift(car) => (Symbol::Shaft(car.clone()), name, MACHINE),
        FeatureKind::Desks(desks) => (Symbol::Squares(desks.clone()), name, SERVICE),
        // Its desks bear the name.
        FeatureKind::Queue(line) => (Symbol::Line(line.clone()), "", SERVICE),
        FeatureKind::WaitingArea(area) => (Symbol::Area(area.clone()), name, WAITING),
        FeatureKind::Zone(area) => (Symbol::Area(area.clone()), name, ZONE),
        FeatureKind::Sign(sign) => (Symbol::Squares(vec![sign.position]), name, Colour::GREEN),
        FeatureKind::Smoke(smoke) => (Symbol::Outline(smoke.area.clone()), name, Colour::GREY),
        FeatureKind::Obstacle(obstacle) => {
            // While one that comes or goes is there, the plan has it.
            let symbol = if obstacle.during == ALWAYS { Symbol::Block } else { Symbol::Outline };
            (symbol(obstacle.area.clone()), name, obstacle.height.map_or(GLASS, |_| LOW))
        }
    };
    vec![only]
}

//! ASCII DXF drawings. Few group codes matter and every fault needs its line, so the large `dxf` crate is not used.

mod blocks;
mod curves;
mod document;
mod encoding;
mod entities;
mod hatch;
mod pairs;
mod transform;

use std::collections::{BTreeMap, BTreeSet};

pub(super) use encoding::decode;

use self::blocks::Placed;
use self::curves::Fineness;
use self::document::Document;
use self::transform::widening;
use super::drawing::{self, Drawn, Shape};
use super::options::PlanOptions;
use super::size::Evidence;
use super::survey::{Purpose, Survey};
use super::{Role, layers};
use crate::Error;

/// A drawing of walls, or one that names no unit, is probably not in metres if it is wider than this.
const LARGEST_BUILDING: f64 = 1000.0;
/// Before curves are simplified.
const MAX_POINTS: usize = 10_000_000;
/// Shapes whose heights differ by more metres than this may be on different storeys.
const STOREY: f64 = 2.2;

pub(super) fn read(text: &str, options: &PlanOptions, purpose: Purpose) -> Result<Survey, Error> {
    let pairs = pairs::read(text)?;
    let document = Document::new(&pairs)?;
    let mut survey = Survey { options: options.clone(), layers: document.layers.clone(), ..Survey::default() };
    let door = take_stock(&document, &mut survey)?;
    choose_walls(&mut survey, purpose)?;
    let roles = layers::assign(&mut survey.layers, &survey.options.walls)?;
    let found = Found::in_document(&document, &roles)?;

    let evidence = Evidence { size: drawing::extent(&found.drawn).size(), door };
    let (unit, remark) = choose_unit(&document, evidence, &mut survey, purpose)?;
    let mut storey = drawing::storey(found.drawn, unit)?;
    let warnings = &mut storey.plan.warnings;
    let left_out = |(why, (count, line))| format!("left out {count} {why}, the first on line {line}");
    warnings.extend(found.left_out.into_iter().map(left_out));
    super::abridge(warnings);
    warnings.extend(layers::unused(&survey.layers, &roles).into_iter().chain(remark));
    warnings.extend(found.clipped.first().map(|line| {
        format!(
            "the clipping (XCLIP) of {} block(s) is ignored, so what it hides is read too, the first on line {line}; \
             explode and trim them",
            found.clipped.len()
        )
    }));
    let [low, high] = found.heights.map(|height| height * unit);
    if high - low > STOREY {
        warnings.push(format!("shapes lie at heights from {low:.1} to {high:.1} m, and all were put on one floor"));
    }
    survey.layers.retain(|layer| !layer.contents.is_empty());
    Ok(Survey { storeys: vec![storey], ..survey })
}

/// Counts what is on each layer, and finds the usual radius of the doors' swings.
fn take_stock(document: &Document, survey: &mut Survey) -> Result<Option<f64>, Error> {
    let has_doors: Vec<bool> = survey.layers.iter().map(|layer| layers::is_about_doors(&layer.name)).collect();
    let mut swings = Vec::new();
    blocks::for_each_entity(document, |Placed { entity, layer, transform, .. }| {
        let contents = &mut survey.layers[layer].contents;
        match contents.get_mut(&entity.kind) {
            Some(count) => *count += 1,
            None => drop(contents.insert(entity.kind.clone(), 1)),
        }
        swings.extend(entities::swing(entity).filter(|_| has_doors[layer]).map(|it| it * widening(transform)));
        Ok(())
    })?;
    swings.sort_by(f64::total_cmp);
    Ok(swings.get(swings.len() / 2).copied().filter(|_| swings.len() > 1))
}

fn choose_walls(survey: &mut Survey, purpose: Purpose) -> Result<(), Error> {
    let is_floor = |layer: &&super::Layer| layers::role_of(&layer.name) == Some(Role::Walkable) && !layer.is_hidden;
    if !survey.options.walls.is_empty() || survey.layers.iter().filter(is_floor).any(|it| !it.contents.is_empty()) {
        return Ok(());
    }
    let guess = layers::guess_walls(&survey.layers);
    if purpose == Purpose::Floor || guess.is_empty() {
        let guess = if guess.is_empty() { String::new() } else { format!(", perhaps {guess:?}") };
        return Err(Error::new(format!(
            "there is no closed polyline on a layer named jps-walkablearea, so `walls` must name the layers of the \
             walls{guess}. {}",
            layers::listed(&survey.layers)
        )));
    }
    survey.warnings.push(format!("guessed that the walls are on {guess:?}; `walls` names others"));
    survey.options.walls = guess;
    Ok(())
}

/// Metres for each unit, and a warning if that is in doubt.
fn choose_unit(
    document: &Document,
    evidence: Evidence,
    survey: &mut Survey,
    purpose: Purpose,
) -> Result<(f64, Option<String>), Error> {
    if let Some(given) = survey.options.metres_per_unit()? {
        let doubt = evidence.objection(given, f64::INFINITY).filter(|_| evidence.door.is_some());
        return Ok((given, doubt.map(|doubt| format!("with this `unit` or `scale`, {doubt}"))));
    }
    let declared = document.metres_per_unit()?;
    let is_town = declared.is_some() && survey.options.walls.is_empty();
    let metres = declared.unwrap_or(1.0);
    let objection = evidence.objection(metres, if is_town { f64::INFINITY } else { LARGEST_BUILDING });
    let Some(objection) = objection.filter(|_| evidence.size != [0.0; 2]) else {
        let assumed = "the drawing names no unit ($INSUNITS), and was read as metres; `unit` can say so, or otherwise";
        return Ok((metres, declared.is_none().then(|| assumed.to_owned())));
    };
    let premise = if declared.is_some() { "in the unit that it declares" } else { "it names no unit, and in metres" };
    let trouble = format!("{premise} {objection}; {}", evidence.advice());
    let side = evidence.size[0].max(evidence.size[1]) * metres;
    match evidence.likely_unit().filter(|_| purpose == Purpose::Survey) {
        Some(unit) => {
            survey.options.unit = Some(unit);
            survey.warnings.push(format!("{trouble}, which was assumed. Check that against a length that you know"));
            Ok((unit.metres(), None))
        }
        None if side < 1.0 || (declared.is_none() && side > LARGEST_BUILDING) => Err(Error::new(trouble)),
        None => Ok((metres, Some(trouble))),
    }
}

/// What is on the layers that have a role.
struct Found<'a> {
    drawn: Vec<Drawn<'a>>,
    /// For each reason, how many and the line of the first.
    left_out: BTreeMap<String, (usize, usize)>,
    /// The lines of the clipped blocks from which something was read.
    clipped: BTreeSet<usize>,
    heights: [f64; 2],
    points: usize,
}

impl<'a> Found<'a> {
    fn in_document(document: &'a Document, roles: &[Option<Role>]) -> Result<Self, Error> {
        let (drawn, left_out, clipped) = Default::default();
        let mut found = Self { drawn, left_out, clipped, heights: [f64::MAX, f64::MIN], points: 0 };
        blocks::for_each_entity(document, |placed| {
            let line = placed.entity.line();
            let is_frozen = placed.frozen_by.is_some_and(|layer| roles[layer] != Some(Role::Wall));
            let omission = match roles[placed.layer] {
                // Whatever its layer, another file could hold the walls.
                _ if placed.entity.kind == "INSERT" => blocks::lack(document, placed.entity),
                None => None,
                Some(_) if is_frozen => Some("shape(s) in a block on a frozen layer".to_owned()),
                Some(role) => found.add(&placed, role).map_err(|error| error.on_line(line))?,
            };
            omission.into_iter().for_each(|why| found.left_out.entry(why).or_insert((0, line)).0 += 1);
            Ok(())
        })?;
        Ok(found)
    }

    /// Says why, if it leaves the entity out.
    fn add(&mut self, placed: &Placed<'a>, role: Role) -> Result<Option<String>, Error> {
        let entity = placed.entity;
        let fineness = if role == Role::Wall { Fineness::FINE } else { Fineness::COARSE };
        let Some(flat) = entities::flatten(entity, placed.transform, fineness)? else {
            let kind = entity.kind.escape_debug();
            return Ok((!layers::is_label(&entity.kind)).then(|| format!("{kind} that cannot be read as lines")));
        };
        if flat.is_upright {
            return Ok(Some("shape(s) that do not lie flat".to_owned()));
        }
        self.heights = [self.heights[0].min(flat.height), self.heights[1].max(flat.height)];
        self.points += flat.shapes.iter().flat_map(Shape::paths).map(Vec::len).sum::<usize>();
        if self.points > MAX_POINTS {
            return Err(Error::new(format!("the lines and curves have more points than the limit of {MAX_POINTS}")));
        }
        self.clipped.extend(placed.clipped_by);
        let source = (entity.kind.as_str(), entity.line());
        self.drawn.extend(flat.shapes.into_iter().map(|shape| Drawn { role, shape, source }));
        Ok(None)
    }
}

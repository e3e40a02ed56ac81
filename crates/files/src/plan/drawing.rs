//! From the lines and fills of a drawing to a plan.

use super::survey::Storey;
use super::{Role, assemble, walls, warn_of_nested, warn_of_strays};
use crate::polygon::validity::{check_point, check_vertex_count, fault, for_each_contact};
use crate::polygon::{offset, overlay, signed_area, simplify};
use crate::{Bounds, Error, Point, Polygon};

/// How far a curved wall may be from its chords, in metres.
const CURVE_TOLERANCE: f64 = 0.005;
/// The thickness of a wall that is drawn as a line without one.
const LINE_WIDTH: f64 = 0.02 - 2.0 * offset::TRIM;

#[derive(Clone)]
pub(super) enum Shape {
    /// A closed one does not repeat its first point.
    Line { points: Vec<Point>, is_closed: bool, width: f64 },
    /// What lies inside an odd number of the rings.
    Fill(Vec<Vec<Point>>),
}

impl Shape {
    pub(super) fn line(points: Vec<Point>, is_closed: bool) -> Self {
        Self::Line { points, is_closed, width: 0.0 }
    }

    pub(super) fn paths(&self) -> &[Vec<Point>] {
        match self {
            Self::Line { points, .. } => std::slice::from_ref(points),
            Self::Fill(rings) => rings,
        }
    }

    /// Moves every point, and multiplies the width.
    pub(super) fn transform(&mut self, place: impl Fn(Point) -> Point, widening: f64) {
        let paths = match self {
            Self::Line { points, width, .. } => {
                *width *= widening;
                std::slice::from_mut(points)
            }
            Self::Fill(rings) => rings,
        };
        paths.iter_mut().flatten().for_each(|point| *point = place(*point));
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if let Self::Line { width, .. } = *self {
            check_point([width, 0.0]).map_err(|_| Error::new(format!("a line is {width:?} m wide")))?;
        }
        self.paths().iter().flatten().try_for_each(|&point| check_point(point).map(drop))
    }
}

/// A shape, with the kind of thing that it was and the line of the file on which that is.
pub(super) struct Drawn<'a> {
    pub(super) role: Role,
    pub(super) shape: Shape,
    pub(super) source: (&'a str, usize),
}

impl Drawn<'_> {
    fn place(&self) -> String {
        match self.source {
            (name, 0) => format!("the shape {name:?}"),
            (kind, line) => format!("the {} on line {line}", kind.escape_debug()),
        }
    }

    fn locate(&self, error: Error) -> Error {
        if self.source.1 > 0 { error.on_line(self.source.1) } else { error.at(self.place()) }
    }
}

/// The box round the floor or, if none is drawn, round the walls.
pub(super) fn extent(drawn: &[Drawn]) -> Bounds {
    let of = |role| drawn.iter().filter(move |it| it.role == role).flat_map(|it| it.shape.paths()).flatten().copied();
    Some(of(Role::Walkable).collect::<Bounds>()).filter(|it| !it.is_empty()).unwrap_or_else(|| of(Role::Wall).collect())
}

/// The ground that shapes cover as walls.
pub(super) fn solid<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> Result<Vec<Polygon>, Error> {
    let (mut thin, mut solid, mut vertices) = (Vec::new(), Vec::new(), 0);
    for shape in shapes {
        let is_closed = !matches!(shape, Shape::Line { is_closed: false, .. });
        let path = |it: &Vec<Point>| {
            simplify::path(&if is_closed { simplify::closed(it) } else { it.clone() }, CURVE_TOLERANCE)
        };
        let paths: Vec<Vec<Point>> = shape.paths().iter().map(path).collect();
        vertices += paths.iter().map(Vec::len).sum::<usize>();
        check_vertex_count(vertices)?;
        match *shape {
            Shape::Line { width, .. } if width > LINE_WIDTH => solid.extend(offset::stroke(&paths, width, false)?),
            Shape::Line { .. } => thin.extend(paths),
            Shape::Fill(_) => solid.extend(overlay::fill(&paths)?),
        }
    }
    solid.extend(offset::stroke(&thin, LINE_WIDTH, true)?);
    overlay::subtract(&solid, &[])
}

pub(super) fn storey(mut drawn: Vec<Drawn>, metres_per_unit: f64) -> Result<Storey, Error> {
    let (mut areas, mut strays, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let mut vertices = 0;
    for item in &mut drawn {
        item.shape.transform(|point| point.map(|value| value * metres_per_unit), metres_per_unit);
        item.shape.check().map_err(|error| item.locate(error))?;
        if item.role == Role::Wall {
            continue;
        }
        let found = areas_of(item, &mut warnings).map_err(|error| item.locate(error))?;
        vertices += found.iter().flat_map(Polygon::rings).map(<[_]>::len).sum::<usize>();
        check_vertex_count(vertices)?;
        strays.extend(found.is_empty().then(|| item.place()));
        areas.extend(found.into_iter().map(|area| (item.role, area)));
    }
    super::abridge(&mut warnings);
    warnings.extend(warn_of_strays(&strays));
    let floors: Vec<Polygon> = areas.iter().filter(|it| it.0 == Role::Walkable).map(|it| it.1.clone()).collect();
    warnings.extend(warn_of_nested(&floors));
    let solid = solid(drawn.iter().filter(|item| item.role == Role::Wall).map(|item| &item.shape))?;
    let mut storey = match (solid.is_empty(), floors.is_empty()) {
        (true, true) => return Err(Error::new("there is no closed polyline for the floor, and no line for a wall")),
        (true, false) => Storey::default(),
        (false, true) => walls::floor_among(&solid, None)?,
        (false, false) => walls::floor_within(&floors, &solid)?,
    };
    if !solid.is_empty() {
        areas.retain(|area| area.0 != Role::Walkable);
        areas.extend(storey.plan.walkable.drain(..).map(|piece| (Role::Walkable, piece)));
    }
    warnings.append(&mut storey.plan.warnings);
    Ok(Storey { plan: assemble(&areas, warnings)?, ..storey })
}

/// What a shape on one of JuPedSim's layers encloses.
fn areas_of(item: &Drawn, warnings: &mut Vec<String>) -> Result<Vec<Polygon>, Error> {
    let (points, is_closed, width) = match &item.shape {
        Shape::Fill(rings) => return overlay::fill(rings),
        Shape::Line { points, is_closed, width } => (points, *is_closed || points.first() == points.last(), *width),
    };
    let mut areas = Vec::new();
    if item.role == Role::Obstacle && width > 0.0 {
        let path = if is_closed { simplify::closed(points) } else { points.clone() };
        areas = offset::stroke(&[path], width, false)?;
        if !is_closed {
            return Ok(areas);
        }
    }
    let polygon = Polygon::from_rings([points.clone()]);
    // Touching is allowed, since drawings reach an inner courtyard by a slit.
    for_each_contact(&[&polygon.exterior], |contact| {
        if contact.crosses { Err(fault("the polyline crosses itself", contact.place)) } else { Ok(()) }
    })?;
    if signed_area(&polygon.exterior) != 0.0 {
        warnings.extend((!is_closed).then(|| format!("{} is open, and was closed with a straight edge", item.place())));
        areas.push(polygon);
    }
    Ok(areas)
}

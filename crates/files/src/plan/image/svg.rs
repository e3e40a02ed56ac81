//! SVG drawings. Named groups are their layers; without any that are chosen, what is dark is wall.

use std::collections::{BTreeSet, HashMap};

use i_overlay::core::fill_rule::FillRule;
use usvg::roxmltree::{Document, ParsingOptions};
use usvg::tiny_skia_path::{self as skia, PathSegment};
use usvg::{Group, ImageHrefResolver, Node, Resolvers, ShapeRendering, Tree};

use super::tone::Tone;
use crate::plan::drawing::{self, Drawn, Shape};
use crate::plan::options::PlanOptions;
use crate::plan::survey::{Layer, Storey, Survey};
use crate::plan::{Role, layers, walls};
use crate::polygon::overlay;
use crate::polygon::validity::check_vertex_count;
use crate::polygon::vector::along;
use crate::{Bounds, Error, Point, Polygon};

const CHORDS_IN_A_CURVE: u32 = 16;
const MAX_DEPTH: u32 = 64;
/// A page that is wider than this, in metres, is drawn at full size.
const LARGEST_PAPER: f64 = 2.0;
const METRES_PER_PIXEL: f64 = 0.0254 / 96.0;
/// Of the vertices that light shapes are cut out of, summed over all the times that dark and light take turns.
const MAX_REPAINTED: usize = 2_000_000;

/// A path in the drawing's units, from the lower left corner of the page.
struct Painted {
    name: String,
    layer: usize,
    fill: Option<(Shape, Tone)>,
    lines: Vec<(Shape, Tone)>,
}

#[derive(Default)]
struct Reader<'a> {
    /// What Inkscape calls the elements, by their ids.
    labels: HashMap<&'a str, &'a str>,
    walls: &'a [String],
    height: f64,
    units_per_pixel: f64,
    layers: Vec<Layer>,
    layer_numbers: HashMap<String, usize>,
    painted: Vec<Painted>,
    remarks: BTreeSet<&'static str>,
    points: usize,
}

pub(crate) fn read(text: &str, options: &PlanOptions) -> Result<Survey, Error> {
    let refuse = |error: &dyn std::fmt::Display| Error::new(format!("this is not SVG that can be read: {error}"));
    let parsing = ParsingOptions { allow_dtd: true, nodes_limit: 2_000_000, ..Default::default() };
    let text = with_hairlines_marked(text.trim_start());
    let xml = Document::parse_with_options(&text, parsing).map_err(|error| refuse(&error))?;
    // No other file is opened.
    let image_href =
        ImageHrefResolver { resolve_data: Box::new(|_, _, _, _| None), resolve_string: Box::new(|_, _, _| None) };
    // The mark of a hairline is not to be inherited, since `vector-effect` is not.
    let style_sheet = Some("svg, g, a, use, symbol { shape-rendering: auto !important }".to_owned());
    let settings = usvg::Options { max_depth: MAX_DEPTH, style_sheet, ..Default::default() };
    let tree = Tree::from_xmltree(&xml, &settings, &Resolvers { image_href }).map_err(|error| refuse(&error))?;
    let page = [tree.size().width(), tree.size().height()].map(f64::from);
    let units_per_pixel = view_of(&xml).map_or(1.0, |view| (view[0] / page[0]).max(view[1] / page[1]));
    let size = page.map(|side| side * units_per_pixel);
    let is_full_size = page[0] * METRES_PER_PIXEL > LARGEST_PAPER
        && xml
            .root_element()
            .attribute("width")
            .is_some_and(|it| ["mm", "cm", "in"].iter().any(|unit| it.ends_with(unit)));
    let scale = options.metres_per_unit()?.or(is_full_size.then_some(METRES_PER_PIXEL / units_per_pixel));
    let scale = scale.ok_or_else(|| {
        let [width, height] = size;
        Error::new(format!(
            "the drawing needs a `unit` or a `scale`, in metres for each of its {width:.0} by {height:.0} units"
        ))
    })?;

    let labels = xml.descendants().filter_map(|node| {
        Some((node.attribute("id")?, node.attributes().find(|attribute| attribute.name() == "label")?.value()))
    });
    let (labels, walls, height) = (labels.collect(), &options.walls[..], size[1]);
    let mut reader = Reader { labels, walls, height, units_per_pixel, ..Reader::default() };
    if xml.descendants().any(|node| node.has_tag_name("image")) {
        reader.remarks.insert("the pictures inside the drawing are left out; a PNG can be a plan of its own");
    }
    reader.visit(tree.root(), "", 1.0)?;
    let Reader { mut layers, painted, remarks, .. } = reader;
    let roles = layers::assign(&mut layers, &options.walls)?;
    let mut storey = if roles.iter().flatten().any(|role| [Role::Wall, Role::Walkable].contains(role)) {
        let mut storey = drawing::storey(by_layer(&painted, &roles), scale)?;
        storey.plan.warnings.extend(layers::unused(&layers, &roles));
        storey
    } else {
        by_colour(&painted, &roles, size, scale)?
    };
    storey.plan.warnings.extend(remarks.into_iter().map(str::to_owned));
    Ok(Survey { options: options.clone(), layers, storeys: vec![storey], ..Survey::default() })
}

/// usvg drops `vector-effect`, so it goes through the style sheets as a property that is of no other use here.
fn with_hairlines_marked(text: &str) -> String {
    let text = text.replace("shape-rendering", "unused-rendering");
    text.replace("vector-effect", "shape-rendering").replace("non-scaling-stroke", "optimizeSpeed")
}

fn view_of(xml: &Document) -> Option<[f64; 2]> {
    let words = xml.root_element().attribute("viewBox")?.split([' ', ',', '\n', '\t']).filter(|word| !word.is_empty());
    let mut sides = words.skip(2).map(|word| word.parse().ok().filter(|side: &f64| *side > 0.0 && side.is_finite()));
    Some([sides.next()??, sides.next()??])
}

impl Reader<'_> {
    /// A path's layer is the innermost name round it that means something, or else that of its outermost group.
    fn visit(&mut self, group: &Group, outer: &str, opacity: f32) -> Result<(), Error> {
        let opacity = opacity * group.opacity().get();
        if group.clip_path().is_some() || group.mask().is_some() {
            self.remarks.insert("clipping and masks are ignored, so what they hide is read too");
        }
        for node in group.children() {
            let own = self.labels.get(node.id()).copied().unwrap_or(node.id());
            let is_meant = layers::role_of(own).is_some()
                || self.walls.iter().any(|it| !own.is_empty() && layers::matches(it, own));
            match node {
                Node::Group(inner) if inner.opacity().get() == 0.0 => {}
                Node::Group(inner) => {
                    self.visit(inner, if is_meant || outer.is_empty() { own } else { outer }, opacity)?
                }
                Node::Path(path) if path.is_visible() => self.add(path, if is_meant { own } else { outer }, opacity)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn add(&mut self, path: &usvg::Path, layer: &str, opacity: f32) -> Result<(), Error> {
        let layer = *self.layer_numbers.entry(layer.to_owned()).or_insert_with(|| {
            self.layers.push(Layer { name: layer.to_owned(), ..Layer::default() });
            self.layers.len() - 1
        });
        *self.layers[layer].contents.entry("path".to_owned()).or_default() += 1;
        let skia::Transform { sx, kx, ky, sy, tx, ty } = path.abs_transform();
        let [sx, kx, ky, sy, tx, ty] = [sx, kx, ky, sy, tx, ty].map(|value| f64::from(value) * self.units_per_pixel);
        let mut parts = flatten(path.data());
        for point in parts.iter_mut().flat_map(|part| &mut part.0) {
            *point = [sx * point[0] + kx * point[1] + tx, self.height - (ky * point[0] + sy * point[1] + ty)];
            self.points += 1;
        }
        check_vertex_count(self.points / 4)?;
        let mut fill = None;
        if let Some(paint) = path.fill().filter(|it| it.opacity().get() > 0.0) {
            let rings: Vec<Vec<Point>> = parts.iter().map(|part| part.0.clone()).collect();
            Shape::Fill(rings.clone()).check()?;
            let rule = if paint.rule() == usvg::FillRule::NonZero { FillRule::NonZero } else { FillRule::EvenOdd };
            let areas = overlay::fill_by(&rings, rule)?;
            let shape = Shape::Fill(areas.iter().flat_map(Polygon::rings).map(<[_]>::to_vec).collect());
            fill = (!areas.is_empty()).then(|| (shape, Tone::of(paint.paint(), opacity * paint.opacity().get())));
        }
        let mut lines = Vec::new();
        if let Some(stroke) = path.stroke().filter(|it| it.opacity().get() > 0.0) {
            let mut width = f64::from(stroke.width().get()) * (sx * sy - kx * ky).abs().sqrt();
            if path.rendering_mode() == ShapeRendering::OptimizeSpeed {
                self.remarks.insert("non-scaling strokes have no width in the drawing, and are taken to be 2 cm wide");
                width = 0.0;
            }
            let tone = Tone::of(stroke.paint(), opacity * stroke.opacity().get());
            lines.extend(parts.into_iter().map(|(points, is_closed)| (Shape::Line { points, is_closed, width }, tone)));
        }
        self.painted.push(Painted { name: path.id().to_owned(), layer, fill, lines });
        Ok(())
    }
}

/// Each subpath, and whether it is closed.
fn flatten(path: &skia::Path) -> Vec<(Vec<Point>, bool)> {
    let mut parts: Vec<(Vec<Point>, bool)> = Vec::new();
    let point = |point: skia::Point| [point.x, point.y].map(f64::from);
    for segment in path.segments() {
        match (segment, parts.last_mut()) {
            (PathSegment::MoveTo(to), _) => parts.push((vec![point(to)], false)),
            (PathSegment::LineTo(to), Some(part)) => part.0.push(point(to)),
            (PathSegment::QuadTo(a, to), Some(part)) => extend_by_curve(&mut part.0, &[a, to].map(point)),
            (PathSegment::CubicTo(a, b, to), Some(part)) => extend_by_curve(&mut part.0, &[a, b, to].map(point)),
            (PathSegment::Close, Some(part)) => part.1 = true,
            _ => {}
        }
    }
    parts
}

fn extend_by_curve(points: &mut Vec<Point>, controls: &[Point]) {
    let all: Vec<Point> = points.last().into_iter().chain(controls).copied().collect();
    points.extend((1..=CHORDS_IN_A_CURVE).map(|step| {
        let mut level = all.clone();
        while level.len() > 1 {
            let share = f64::from(step) / f64::from(CHORDS_IN_A_CURVE);
            level = level.windows(2).map(|pair| along([pair[0], pair[1]], share)).collect();
        }
        level[0]
    }));
}

/// On a layer of walls every line is one, and so is a fill unless it is the light inside of an outlined room.
fn by_layer<'a>(painted: &'a [Painted], roles: &[Option<Role>]) -> Vec<Drawn<'a>> {
    let mut drawn = Vec::new();
    for Painted { name, layer, fill, lines } in painted {
        let Some(role) = roles[*layer] else { continue };
        let fill = fill.iter().filter(|fill| role != Role::Wall || fill.1.is_dark || lines.is_empty());
        let lines = lines.iter().filter(|_| role == Role::Wall || fill.clone().count() == 0);
        drawn.extend(lines.chain(fill.clone()).map(|(shape, _)| Drawn {
            role,
            shape: shape.clone(),
            source: (name, 0),
        }));
    }
    drawn
}

/// Paints in order, since a doorway is often a white shape on top of a wall.
fn by_colour(painted: &[Painted], roles: &[Option<Role>], size: [f64; 2], scale: f64) -> Result<Storey, Error> {
    let (mut coats, mut dark_fills, mut doubtful) = (Vec::new(), Bounds::default(), Vec::new());
    for Painted { fill, lines, .. } in painted.iter().filter(|it| roles[it.layer].is_none()) {
        let points = fill.iter().flat_map(|fill| fill.0.paths()).flatten().copied();
        let mut with_this = dark_fills;
        with_this.extend(points);
        // The light fill of an outlined room must not wipe out half of its neighbour's wall.
        let is_outlined = lines.iter().any(|line| line.1.is_dark);
        let is_room = is_outlined && with_this != dark_fills;
        dark_fills = if fill.as_ref().is_some_and(|fill| fill.1.is_dark) { with_this } else { dark_fills };
        coats.extend(fill.iter().filter(|fill| fill.1.is_dark || !is_room).chain(lines).cloned());
        doubtful.extend(fill.iter().filter(|fill| fill.1.is_doubtful && !is_outlined).map(|fill| &fill.0));
    }
    let light = coats.iter().filter(|coat| !coat.1.is_dark && matches!(coat.0, Shape::Line { .. })).count();
    coats.retain(|coat| coat.1.is_dark || coat.1.wipes);
    for (shape, _) in &mut coats {
        shape.transform(|point| point.map(|value| value * scale), scale);
        shape.check()?;
    }
    let (mut solid, mut repainted) = (Vec::new(), 0);
    for run in coats.chunk_by(|a, b| a.1.is_dark == b.1.is_dark) {
        let paint = drawing::solid(run.iter().map(|coat| &coat.0))?;
        if run[0].1.is_dark {
            solid.extend(paint);
            continue;
        }
        let reach: Bounds = paint.iter().flat_map(|area| area.exterior.iter().copied()).collect();
        repainted += solid.len() / 100;
        let under: Vec<Polygon> = solid.extract_if(.., |wall: &mut Polygon| wall.bounds().overlaps(&reach)).collect();
        repainted += under.iter().flat_map(Polygon::rings).map(<[_]>::len).sum::<usize>();
        if repainted > MAX_REPAINTED {
            return Err(Error::new("too many light and dark shapes lie on each other; name the layers in `walls`"));
        }
        solid.extend(overlay::subtract(&under, &paint)?);
    }
    let page = Polygon::rectangle([0.0; 2], size.map(|side| side * scale));
    Shape::Fill(vec![page.exterior.clone()]).check()?;
    let floor = walls::floor_among(&overlay::subtract(&solid, &[])?, Some(page))?;

    // Exits, start areas and obstacles may still be marked by name.
    let mut drawn = by_layer(painted, roles);
    let unscaled = |ring: &[Point]| ring.iter().map(|point| point.map(|value| value / scale)).collect();
    let rings = floor.plan.walkable.iter().flat_map(Polygon::rings).map(unscaled).collect();
    drawn.push(Drawn { role: Role::Walkable, shape: Shape::Fill(rings), source: ("floor", 0) });
    let mut plan = drawing::storey(drawn, scale)?.plan;
    plan.warnings.extend(floor.plan.warnings.iter().cloned());
    plan.warnings.extend(doubtful.first().map(|first| {
        let [x, y] = first.paths().iter().flatten().copied().collect::<Bounds>().centre().map(|value| value * scale);
        format!(
            "{} light grey, coloured or see-through shape(s) are not read as walls, the first round ({x:.1}, {y:.1}); \
             darken those that are, or name their layer in `walls`",
            doubtful.len()
        )
    }));
    plan.warnings.extend(
        (light > 0).then(|| format!("{light} light line(s) are not read as walls; `walls` can name their layer")),
    );
    Ok(Storey { plan, ..floor })
}

//! Well-known text. The `wkt` crate is not used because its errors have no place and its recursion no limit.

use super::validity::{check_point, check_vertex_count};
use super::{Point, Polygon};
use crate::Error;

const MAX_NESTING: usize = 32;
const TAGS: [(&str, usize); 3] = [("Z", 3), ("M", 3), ("ZM", 4)];
const WITHOUT_AREA: [&str; 4] = ["POINT", "MULTIPOINT", "LINESTRING", "MULTILINESTRING"];

#[derive(Default)]
pub(crate) struct Geometries {
    /// Each is valid.
    pub(crate) polygons: Vec<Polygon>,
    /// If the text is one collection of collections, how many polygons there are up to the end of each.
    pub(crate) collections: Vec<usize>,
    /// Where the points and lines are.
    pub(crate) strays: Vec<String>,
    /// The EPSG code that PostGIS puts first.
    pub(crate) srid: Option<u32>,
}

/// Several geometries may follow each other, as in a column of a table.
pub(crate) fn read(text: &str) -> Result<Geometries, Error> {
    let mut parser = Parser::new(text);
    for count in 1.. {
        parser.srid()?;
        parser.geometry(0)?;
        parser.accept(";");
        if count > 1 {
            parser.found.collections.clear();
        }
        if parser.peek().is_empty() {
            break;
        }
    }
    Ok(parser.found)
}

/// Reads a `LINESTRING` of two different points, such as a measuring line.
pub fn line_from_wkt(text: &str) -> Result<[Point; 2], Error> {
    let mut parser = Parser::new(text);
    let Some(mut dimensions) = parser.keyword("LINESTRING") else { return Err(parser.expected("LINESTRING")) };
    match parser.list(|parser| parser.point(&mut dimensions))?[..] {
        _ if !parser.peek().is_empty() => Err(parser.expected("the end")),
        [from, to] if from != to => Ok([from, to]),
        _ => Err(Error::new("a line needs exactly two different points")),
    }
}

pub(crate) fn write(polygons: &[Polygon]) -> String {
    let ring = |ring: &[Point]| bracketed(ring.iter().chain(ring.first()).map(|[x, y]| format!("{x} {y}")));
    let body = |polygon: &Polygon| bracketed(polygon.rings().map(ring));
    match polygons {
        [] => "POLYGON EMPTY".to_owned(),
        [polygon] => format!("POLYGON {}", body(polygon)),
        _ => format!("MULTIPOLYGON {}", bracketed(polygons.iter().map(body))),
    }
}

fn bracketed(items: impl Iterator<Item = String>) -> String {
    format!("({})", items.collect::<Vec<_>>().join(", "))
}

struct Parser<'a> {
    text: &'a str,
    offset: usize,
    vertices: usize,
    found: Geometries,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, offset: 0, vertices: 0, found: Geometries::default() }
    }

    fn srid(&mut self) -> Result<(), Error> {
        let token = self.peek();
        if let Some(code) = token.to_uppercase().strip_prefix("SRID=") {
            self.found.srid = Some(code.parse().map_err(|_| self.expected("SRID= and a number"))?);
            self.offset += token.len();
            self.accept(";");
        }
        Ok(())
    }

    fn geometry(&mut self, depth: usize) -> Result<(), Error> {
        if depth > MAX_NESTING {
            return Err(self.locate(Error::new(format!("collections are nested more than {MAX_NESTING} deep"))));
        }
        if let Some(dimensions) = self.keyword("POLYGON") {
            self.polygon(dimensions)
        } else if let Some(dimensions) = self.keyword("MULTIPOLYGON") {
            self.list(|parser| parser.polygon(dimensions)).map(drop)
        } else if self.keyword("GEOMETRYCOLLECTION").is_some() {
            let ends = self.list(|parser| {
                let is_collection = parser.peek().eq_ignore_ascii_case("GEOMETRYCOLLECTION");
                parser.geometry(depth + 1).map(|()| is_collection.then_some(parser.found.polygons.len()))
            })?;
            self.found.collections = ends.into_iter().collect::<Option<_>>().filter(|_| depth == 0).unwrap_or_default();
            Ok(())
        } else if let Some(kind) = WITHOUT_AREA.into_iter().find(|kind| self.keyword(kind).is_some()) {
            if !self.accept("EMPTY") {
                self.found.strays.push(format!("a {kind}"));
                self.skip_points(0)?;
            }
            Ok(())
        } else {
            Err(self.expected("POLYGON, MULTIPOLYGON or GEOMETRYCOLLECTION"))
        }
    }

    /// Takes a geometry's name, and gives how many numbers make a point if a tag says so. QGIS writes no space before it.
    fn keyword(&mut self, name: &str) -> Option<Option<usize>> {
        let joined = TAGS.into_iter().find(|(tag, _)| self.accept(&format!("{name}{tag}")));
        if joined.is_none() && !self.accept(name) {
            return None;
        }
        Some(joined.or_else(|| TAGS.into_iter().find(|(tag, _)| self.accept(tag))).map(|(_, count)| count))
    }

    fn skip_points(&mut self, depth: usize) -> Result<(), Error> {
        let item = |parser: &mut Self| match parser.peek() {
            "(" if depth == 0 => parser.skip_points(1),
            _ => parser.point(&mut None).map(drop),
        };
        self.list(item).map(drop)
    }

    fn polygon(&mut self, mut dimensions: Option<usize>) -> Result<(), Error> {
        self.peek();
        let start = self.offset;
        let rings = self.list(|parser| parser.list(|parser| parser.point(&mut dimensions)))?;
        if !rings.is_empty() {
            let polygon = Polygon::from_rings(rings);
            polygon.validate().map_err(|error| self.locate_at(start, error))?;
            self.found.polygons.push(polygon);
        }
        Ok(())
    }

    /// All points of a polygon must have as many numbers as the first, or a lost comma would pass for a height.
    fn point(&mut self, dimensions: &mut Option<usize>) -> Result<Point, Error> {
        let point = [self.number()?, self.number()?];
        let mut count = 2;
        while dimensions.map_or(count < 4 && self.peek().parse::<f64>().is_ok(), |all| count < all) {
            self.number()?;
            count += 1;
        }
        *dimensions = Some(count);
        self.vertices += 1;
        check_vertex_count(self.vertices).and_then(|()| check_point(point)).map_err(|error| self.locate(error))
    }

    fn number(&mut self) -> Result<f64, Error> {
        let token = self.peek();
        let number = token.parse().ok().filter(|number: &f64| number.is_finite());
        let number = number.ok_or_else(|| self.expected("a finite number with a decimal point"))?;
        self.offset += token.len();
        Ok(number)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        if self.accept("EMPTY") {
            return Ok(items);
        }
        if !self.accept("(") {
            return Err(self.expected("\"(\""));
        }
        loop {
            items.push(item(self)?);
            if self.accept(")") {
                return Ok(items);
            }
            if !self.accept(",") {
                return Err(self.expected("\",\" or \")\""));
            }
        }
    }

    /// Skips white space and shows the next word or sign; empty at the end.
    fn peek(&mut self) -> &'a str {
        let rest = self.text[self.offset..].trim_start();
        self.offset = self.text.len() - rest.len();
        match rest.find(|c: char| c.is_whitespace() || "(),;".contains(c)) {
            Some(end) => &rest[..end.max(1)],
            None => rest,
        }
    }

    fn accept(&mut self, token: &str) -> bool {
        let found = self.peek().eq_ignore_ascii_case(token);
        if found {
            self.offset += token.len();
        }
        found
    }

    fn expected(&mut self, what: &str) -> Error {
        let error = match self.peek() {
            "" => Error::new(format!("the text ends where {what} should be")),
            token => Error::about(token, &format!("stands where {what} should be")),
        };
        self.locate(error)
    }

    fn locate(&self, error: Error) -> Error {
        self.locate_at(self.offset, error)
    }

    fn locate_at(&self, offset: usize, error: Error) -> Error {
        let before = &self.text[..offset];
        let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
        let error = error.at(format!("character {column}"));
        // One line of WKT is often a value inside another file, whose reader knows the true line.
        if self.text.trim_end().contains('\n') { error.on_line(1 + before.matches('\n').count()) } else { error }
    }
}

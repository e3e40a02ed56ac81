//! Longitude and latitude to metres.

use crate::{Error, Point};

const WGS84_RADIUS: f64 = 6_378_137.0;
const WGS84_ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// A plan larger than this, in metres, is far more likely to be metres mistaken for degrees.
const MAX_REACH: f64 = 50_000.0;

/// What the coordinates of a reference system are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum System {
    Degrees,
    /// True to about a part in a thousand.
    Metres,
}

impl System {
    /// By EPSG code. Others may be in feet, or stretched as Web Mercator is.
    pub(super) fn of(code: u32) -> Option<Self> {
        match code {
            // WGS 84, and the datums of continents and countries that are as good as it.
            4326 | 4979 | 4258 | 4937 | 4269 | 6318 | 4617 | 4674 | 4283 | 7844 | 4167 | 4171 | 4490 | 4612 | 6668 => {
                Some(Self::Degrees)
            }
            // UTM on those datums and on ED50.
            32601..=32660 | 32701..=32760 | 25828..=25838 | 26901..=26923 | 6328..=6348 | 31965..=31985 => {
                Some(Self::Metres)
            }
            28348..=28358 | 7846..=7859 | 6688..=6692 | 23028..=23038 => Some(Self::Metres),
            // The grids of Britain, Ireland, France, Switzerland, the Low Countries, Germany, Sweden, Finland and more.
            27700 | 2157 | 2154 | 2056 | 21781 | 28992 | 31370 | 31466..=31469 | 3006 | 3067 | 2180 | 2193 | 3414 => {
                Some(Self::Metres)
            }
            _ => None,
        }
    }
}

/// Projects on to the plane that touches the Earth at the first point that it is given.
#[derive(Default)]
pub(super) struct Projection {
    origin: Option<Point>,
}

impl Projection {
    pub(super) fn metres(&mut self, place @ [x, y]: Point) -> Result<Point, Error> {
        let origin = *self.origin.get_or_insert(place);
        let complaint = if x.abs() > 180.0 || y.abs() > 90.0 {
            "is not a longitude and latitude".to_owned()
        } else if distance(origin, place) > MAX_REACH {
            format!("is over {} km from the first point, as a longitude and latitude", MAX_REACH / 1000.0)
        } else {
            return Ok(east_north(origin, place));
        };
        Err(Error::new(format!("({x:?}, {y:?}) {complaint}; if it is a length, give its `unit`")))
    }
}

/// Metres east and north of `origin` on the plane that touches the Earth there. Lengths within 50 km of the origin
/// are true to 3 parts in 100,000.
fn east_north(origin: Point, place: Point) -> Point {
    let (from, to) = (earth_centred(origin), earth_centred(place));
    let [x, y, z] = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = origin.map(|degrees| libm::sincos(degrees.to_radians()));
    [cos_lon * y - sin_lon * x, cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y)]
}

/// The straight distance through the Earth, in metres.
fn distance(a: Point, b: Point) -> f64 {
    earth_centred(a).iter().zip(earth_centred(b)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

fn earth_centred(place: Point) -> [f64; 3] {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = place.map(|degrees| libm::sincos(degrees.to_radians()));
    let radius = WGS84_RADIUS / (1.0 - WGS84_ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [radius * cos_lat * cos_lon, radius * cos_lat * sin_lon, radius * (1.0 - WGS84_ECCENTRICITY_SQUARED) * sin_lat]
}

//! Longitude and latitude to metres.

use crate::Point;

const WGS84_RADIUS: f64 = 6_378_137.0;
const WGS84_ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// Metres east and north of `origin` on the plane that touches the Earth there. Lengths within 50 km of the origin
/// are true to 3 parts in 100,000.
pub(super) fn east_north(origin: Point, place: Point) -> Point {
    let (from, to) = (earth_centred(origin), earth_centred(place));
    let [x, y, z] = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = origin.map(|degrees| libm::sincos(degrees.to_radians()));
    [cos_lon * y - sin_lon * x, cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y)]
}

/// The straight distance through the Earth, in metres.
pub(super) fn distance(a: Point, b: Point) -> f64 {
    earth_centred(a).iter().zip(earth_centred(b)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

fn earth_centred(place: Point) -> [f64; 3] {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = place.map(|degrees| libm::sincos(degrees.to_radians()));
    let radius = WGS84_RADIUS / (1.0 - WGS84_ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [radius * cos_lat * cos_lon, radius * cos_lat * sin_lon, radius * (1.0 - WGS84_ECCENTRICITY_SQUARED) * sin_lat]
}

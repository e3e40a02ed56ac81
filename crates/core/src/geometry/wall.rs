use glam::Vec2;

/// A straight piece of wall, with the floor on its left.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wall {
    /// Where it starts.
    pub from: Vec2,
    /// Where it ends.
    pub to: Vec2,
}

impl Wall {
    /// The edges of a ring.
    pub(crate) fn round(ring: &[Vec2]) -> impl Iterator<Item = Self> {
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| Self { from, to })
    }

    /// The point of the wall nearest to `point`.
    #[inline]
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        point + nearest_to_origin(self.from - point, self.to - point)
    }

    /// The unit vector from the wall into the floor.
    #[inline]
    pub fn normal(&self) -> Vec2 {
        (self.to - self.from).perp().normalize_or(Vec2::X)
    }

    /// Where the wall crosses the level `y`. A shared end counts for one of its two walls.
    pub(crate) fn crossing_at(&self, y: f32) -> Option<f32> {
        let Self { from, to } = *self;
        ((from.y > y) != (to.y > y)).then(|| from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x))
    }

    pub(crate) fn is_right_of(&self, point: Vec2) -> bool {
        self.crossing_at(point.y).is_some_and(|x| x > point.x)
    }

    /// Whether the wall meets the segment from `a` to `b`, or comes nearer to it than `clearance`.
    #[inline]
    pub(crate) fn obstructs(&self, a: Vec2, b: Vec2, clearance: f32) -> bool {
        let (way, from, to) = (b - a, self.from - a, self.to - a);
        let along = to - from;
        if way.perp_dot(from) * way.perp_dot(to) <= 0.0 && along.perp_dot(from) * along.perp_dot(from - way) < 0.0 {
            return true;
        }
        let gaps = [(from, to), (from - way, to - way), (-from, way - from), (-to, way - to)];
        clearance > 0.0 && gaps.iter().any(|&(p, q)| nearest_to_origin(p, q).length_squared() < clearance * clearance)
    }
}

/// The point of the segment from `from` to `to` that is nearest to the origin.
#[inline]
pub(crate) fn nearest_to_origin(from: Vec2, to: Vec2) -> Vec2 {
    let along = to - from;
    from + along * (-from.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0)
}

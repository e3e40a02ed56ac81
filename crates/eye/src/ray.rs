use glam::Vec2;

/// The default height of an eye, and of the tip of the cone that stands for a person, in metres.
pub const EYE_HEIGHT: f32 = 1.7;
/// The height of every wall, in metres.
pub const WALL_HEIGHT: f32 = 3.0;

/// A line of sight from an eye. After `t` it is at the offset `t * across`, and `t * rise` above the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Its step in the floor's plane.
    pub across: Vec2,
    /// Its step upwards.
    pub rise: f32,
}

impl Ray {
    /// The `t` at which it first meets the cone that stands on the disc at `centre`, with its tip at eye height.
    pub fn meets_cone(&self, centre: Vec2, radius: f32) -> Option<f32> {
        // At t the cone's radius is `t * widening`: solve |t * across - centre| = t * widening.
        let widening = f64::from(-self.rise * radius / EYE_HEIGHT);
        let (across, centre) = (self.across.as_dvec2(), centre.as_dvec2());
        let discriminant = widening * widening * centre.length_squared() - across.perp_dot(centre).powi(2);
        let t = (centre.length_squared() / (across.dot(centre) + discriminant.sqrt())) as f32;
        (self.rise < 0.0 && t > 0.0 && t * -self.rise <= EYE_HEIGHT).then_some(t)
    }

    /// The `t` at which it meets the wall between these offsets.
    pub fn meets_wall(&self, from: Vec2, to: Vec2) -> Option<f32> {
        let t = from.perp_dot(to) / self.across.perp_dot(to - from);
        let between = self.across.perp_dot(from) * self.across.perp_dot(to) <= 0.0;
        (between && t > 0.0 && (0.0..=WALL_HEIGHT).contains(&(EYE_HEIGHT + t * self.rise))).then_some(t)
    }
}

//! Finding the narrow places of a floor. Nobody marks them, and a route may run straight through one.

use glam::Vec2;

use super::Floor;

/// A wider gap than this, in metres, is open floor.
const WIDEST: f32 = 8.0;

impl Floor {
    /// The doorways and other bottlenecks of up to 8 m: each the shortest line from a jutting corner to a wall across
    /// from it. A thick wall's doorway has one at each face.
    pub fn narrows(&self) -> Vec<[Vec2; 2]> {
        let mut lines = Vec::new();
        for ring in self.rings() {
            for (at, &corner) in ring.iter().enumerate() {
                let sides =
                    [ring.len() - 1, 1].map(|step| (ring[(at + step) % ring.len()] - corner).normalize_or_zero());
                if sides[0].perp_dot(sides[1]) > 0.0 {
                    lines.extend(self.narrows_at(corner, sides));
                }
            }
        }
        // One between two corners is found from both.
        let key = |line: &[Vec2; 2]| ((line[0] + line[1]) * 20.0).round().as_ivec2().to_array();
        lines.sort_by_key(key);
        lines.dedup_by(|a, b| key(a) == key(b) && (a[0].distance(a[1]) - b[0].distance(b[1])).abs() < 0.02);
        lines
    }

    /// Those from a corner whose walls leave it along `sides`: one for each direction in which the floor narrows.
    fn narrows_at(&self, corner: Vec2, sides: [Vec2; 2]) -> Vec<[Vec2; 2]> {
        let feet = self.walls_near(corner, WIDEST).map(|wall| self.walls()[wall].nearest(corner) - corner);
        // A gap that leans along either wall of the corner gets narrower farther on.
        let is_narrowest = |gap: &Vec2| {
            (0.05..=WIDEST).contains(&gap.length()) && sides.iter().all(|side| side.dot(*gap) <= 0.05 * gap.length())
        };
        let mut gaps: Vec<Vec2> = feet.filter(is_narrowest).collect();
        gaps.sort_by_key(|gap| [gap.length(), gap.x, gap.y].map(f32::to_bits));
        let mut lines: Vec<[Vec2; 2]> = Vec::new();
        for gap in gaps {
            let (direction, hair) = (gap.normalize(), gap.normalize() * 0.02);
            let is_new = lines.iter().all(|[from, to]| (to - from).normalize().dot(direction) < 0.7);
            if is_new && self.is_clear(corner + hair, corner + gap - hair, 0.0) {
                lines.push([corner, corner + gap]);
            }
        }
        lines
    }
}

use passerby_core::{Agent, Scene};
use passerby_eye::backend::Ray;
use passerby_eye::{Eye, Image, Pixel};

/// What `viewer` sees, found the plain way: every pixel's ray against every person and every wall.
///
/// It is slow, and it defines the image: tests hold the fast renderers to it.
pub fn render_reference(eye: &Eye, scene: &Scene, viewer: &Agent) -> Image {
    let from_eye = |point| point - viewer.position();
    let in_range = |offset: glam::Vec2| offset != glam::Vec2::ZERO && offset.length() <= eye.range;
    let bodies: Vec<_> =
        scene.bodies().iter().enumerate().filter(|(_, body)| in_range(from_eye(body.position))).collect();
    let walls: Vec<_> = scene.floor().walls_near(viewer.position(), eye.range + scene.largest_radius()).collect();
    let span = |ray: Ray| {
        let on_bodies = bodies.iter().filter_map(|&(index, body)| {
            Some((ray.meets_cone(from_eye(body.position), body.radius)?, Pixel::Body(index)))
        });
        let on_walls = walls.iter().filter_map(|&index| {
            let wall = scene.floor().walls()[index];
            let t = ray.meets_wall(from_eye(wall.from), from_eye(wall.to)).filter(|&t| in_range(ray.across * t))?;
            Some((t, Pixel::Wall(index)))
        });
        on_bodies.chain(on_walls).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Pixel::Nothing, |(_, pixel)| pixel)
    };
    Image::new(eye, eye.rays(eye.pose(viewer)).into_iter().map(span).collect())
}

use glam::Vec2;
use passerby_core::{Agent, Scene};
use passerby_eye::backend::{Panel, Ray, WALL_HEIGHT};
use passerby_eye::{Eye, Image, Pixel, Sign};

/// What `viewer` sees, found the plain way: every pixel's ray against every person and every wall.
///
/// It is slow, and it defines the image: tests hold the fast renderers to it.
pub fn render_reference(eye: &Eye, scene: &Scene, viewer: &Agent) -> Image {
    render_reference_with_signs(eye, scene, viewer, &[])
}

/// The same with signs in it.
pub fn render_reference_with_signs(eye: &Eye, scene: &Scene, viewer: &Agent, signs: &[Sign]) -> Image {
    let (here, height, floor) = (viewer.position(), viewer.height(), scene.opaque().floor());
    let in_range = |offset: Vec2| offset != Vec2::ZERO && offset.length() <= eye.range;
    let bodies: Vec<_> = scene.bodies().iter().enumerate().filter(|(_, body)| in_range(body.position - here)).collect();
    let walls: Vec<_> = floor.walls_near(here, eye.range + scene.largest_radius()).collect();
    let low_walls = scene.low_walls().iter().enumerate().filter(|(_, low)| in_range(low.wall.nearest(here) - here));
    let panels: Vec<(Panel, Pixel)> = low_walls
        .map(|(index, &low)| (Panel::from(low).seen_from(here), Pixel::LowWall(index)))
        .chain((0..signs.len()).filter_map(|at| Some((signs[at].panel(scene, here, eye.range)?, Pixel::Sign(at)))))
        .collect();
    let span = |ray: Ray| {
        let on_bodies = bodies.iter().filter_map(|&(index, body)| {
            Some((ray.meets_body(height, body, body.position - here, eye.bodies)?, Pixel::Body(index)))
        });
        // A wall hides what is behind it at any height.
        let on_walls = walls.iter().filter_map(|&index| {
            let wall = Panel::new(floor.walls()[index].from, floor.walls()[index].to, [0.0, f32::MAX]).seen_from(here);
            let t = ray.meets_panel(height, wall).filter(|&t| in_range(ray.across * t))?;
            Some((t, if height + t * ray.rise <= WALL_HEIGHT { Pixel::Wall(index) } else { Pixel::Nothing }))
        });
        let on_panels = panels.iter().filter_map(|&(panel, pixel)| Some((ray.meets_panel(height, panel)?, pixel)));
        let nearest = on_bodies.chain(on_walls).chain(on_panels).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map_or(Pixel::Nothing, |hit| hit.1)
    };
    Image::new(eye, eye.rays(eye.pose(viewer)).into_iter().map(span).collect())
}

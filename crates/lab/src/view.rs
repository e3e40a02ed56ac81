//! What one agent sees at one time, as a picture.

mod palette;

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use glam::{Vec2, Vec3};
use passerby_core::{Agent, Scene};
use passerby_eye::backend::Ray;
use passerby_eye::{Eye, Pixel, Sign};
use passerby_files::extension_of;
use passerby_scenario::Simulation;
use passerby_steering::Gbm;
use passerby_trajectory::figure::save_png;
use passerby_vision_cpu::CpuVision;

use crate::Error;
use passerby_files::TextTable;

/// A picture is enlarged by a whole factor until it is about this wide.
const PICTURE_WIDTH: u32 = 1024;
/// The table lists this many things.
const MOST_LISTED: usize = 12;

/// What the colours of a [`View`] stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colouring {
    /// Who or what a pixel shows.
    #[default]
    Object,
    /// When the point that it shows would reach the viewer's body, at the rate at which it is closing in.
    TimeToCollision,
    /// The point's cost in the gradient-based model.
    Cost,
}

impl Colouring {
    /// How to read the colours, in a sentence.
    pub fn key(self) -> &'static str {
        match self {
            Self::Object => "Each person has a colour, and walls are grey. The floor's squares are 1 m wide.",
            Self::TimeToCollision => {
                "Distance over closing speed: red is 0, yellow 5 s and blue 10 s. Grey is later, or never."
            }
            Self::Cost => "Red is a cost of 1, orange 0.75, yellow 0.5 and blue next to none. Grey is under 0.001.",
        }
    }
}

/// One agent's image at one moment. It displays as a table of the things that fill most of it.
#[derive(Clone, Debug)]
pub struct View {
    width: u32,
    spots: Vec<Spot>,
}

#[derive(Clone, Copy, Debug)]
enum Spot {
    Sky,
    Floor { is_dark: bool },
    Seen(Point),
    Sign,
    Smoke,
}

/// A point on a person or a wall.
#[derive(Clone, Copy, Debug)]
struct Point {
    /// The person's number; none for a wall.
    person: Option<u32>,
    /// How squarely the surface faces the viewer, from 0 to 1.
    facing: f32,
    distance: f32,
    time_to_collision: f32,
    cost: f32,
}

impl View {
    /// Steps `simulation` to the frame nearest to `time`, and looks through the eye of the agent numbered `agent`.
    pub fn capture(simulation: &mut Simulation, agent: u32, time: f64) -> Result<Self, Error> {
        step_to(simulation, time)?;
        let viewer = find(simulation, agent)?.clone();
        let blind = || Error::new(format!("agent {agent} renders no image: only `perception = \"vision\"` does"));
        let eye = simulation.eye_of(&viewer).ok_or_else(blind)?.clone();
        Self::through(&eye, &[], simulation, &viewer)
    }

    /// As [`Self::capture`], through the eye with which people look for signs and exits.
    pub fn capture_signs(simulation: &mut Simulation, agent: u32, time: f64) -> Result<Self, Error> {
        step_to(simulation, time)?;
        let (viewer, (eye, signs)) = (find(simulation, agent)?, simulation.wayfinding().eye_and_signs());
        Self::through(eye, signs, simulation, viewer)
    }

    fn through(eye: &Eye, signs: &[Sign], simulation: &Simulation, viewer: &Agent) -> Result<Self, Error> {
        let vision = CpuVision::new(eye.clone()).map_err(|error| Error::new(error.to_string()))?;
        let scene = simulation.world().scene_of(viewer);
        let image = if signs.is_empty() {
            vision.render(&scene, viewer)
        } else {
            vision.render_with_signs(&scene, viewer, signs)
        };
        let onlooker = Onlooker { scene, viewer, model: simulation.parameters_of(viewer, "gbm").unwrap_or_default() };
        let rays = eye.rays(eye.pose(viewer));
        let spots = image.pixels().iter().zip(rays).map(|(&pixel, ray)| onlooker.spot(pixel, ray, eye, signs));
        Ok(Self { width: image.width(), spots: spots.collect() })
    }

    /// Saves the image as a PNG. Small images are enlarged, each pixel to a square.
    pub fn save(&self, path: impl AsRef<Path>, colouring: Colouring) -> Result<(), Error> {
        let path = path.as_ref();
        if extension_of(path) != "png" {
            return Err(Error::new("a view's name must end in .png").in_file(path));
        }
        let height = self.spots.len() as u32 / self.width;
        let scale = (PICTURE_WIDTH / self.width.max(height)).max(1);
        let mut rgb = Vec::new();
        for row in self.spots.chunks(self.width as usize) {
            let colours = row.iter().map(|&spot| palette::colour(spot, colouring).repeat(scale as usize));
            rgb.extend(colours.flatten().collect::<Vec<_>>().repeat(scale as usize));
        }
        save_png(path, self.width * scale, height * scale, &rgb)
    }
}

impl fmt::Display for View {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut things: BTreeMap<Option<u32>, Vec<Point>> = BTreeMap::new();
        for spot in &self.spots {
            if let Spot::Seen(point) = *spot {
                things.entry(point.person).or_default().push(point);
            }
        }
        if things.is_empty() {
            return writeln!(formatter, "Nothing is in view.");
        }
        let mut things: Vec<_> = things.into_iter().collect();
        things.sort_by_key(|(_, points)| std::cmp::Reverse(points.len()));
        let mut table = TextTable::new(["In view", "Pixels", "Distance (m)", "Time to collision (s)", "Highest cost"]);
        for (person, points) in things.iter().take(MOST_LISTED) {
            let least = |value: fn(&Point) -> f32| points.iter().map(value).fold(f32::INFINITY, f32::min);
            let time = least(|point| point.time_to_collision);
            table.row([
                person.map_or("walls".to_owned(), |number| format!("agent {number}")),
                points.len().to_string(),
                format!("{:.1}", least(|point| point.distance)),
                if time < 100.0 { format!("{time:.1}") } else { String::new() },
                format!("{:.2}", -least(|point| -point.cost)),
            ]);
        }
        write!(formatter, "{table}")?;
        match things.len().saturating_sub(MOST_LISTED) {
            0 => Ok(()),
            more => writeln!(formatter, "and {more} more"),
        }
    }
}

fn step_to(simulation: &mut Simulation, time: f64) -> Result<(), Error> {
    let half_frame = 0.5 / simulation.header().frame_rate;
    if !time.is_finite() || time < simulation.time() - half_frame {
        return Err(Error::new(format!("the time must be {} s or later, not {time}", simulation.time())));
    }
    while simulation.time() < time - half_frame {
        if simulation.is_over() {
            return Err(Error::new(format!("the run ends at {:.1} s, before {time} s", simulation.time())));
        }
        simulation.step()?;
    }
    if simulation.time() > time + half_frame * 1.001 {
        return Err(Error::new(format!("{time} s is inside a jump, which ends at {:.1} s", simulation.time())));
    }
    Ok(())
}

fn find(simulation: &Simulation, number: u32) -> Result<&Agent, Error> {
    let (world, time) = (simulation.world(), simulation.time());
    world.agents().find(|agent| agent.number() == number).ok_or_else(|| {
        let known = world.tally().spawned;
        Error::new(if world.absent().any(|agent| agent.number() == number) {
            format!("agent {number} is not on the floor at {time:.1} s: it has yet to enter, or is in the fog")
        } else if (1..=known).contains(&number.into()) {
            format!("agent {number} has left by {time:.1} s")
        } else {
            format!("there is no agent {number} at {time:.1} s: they count from 1, and there have been {known}")
        })
    })
}

struct Onlooker<'a> {
    scene: Scene<'a>,
    viewer: &'a Agent,
    model: Gbm,
}

impl Onlooker<'_> {
    fn spot(&self, pixel: Pixel, ray: Ray, eye: &Eye, signs: &[Sign]) -> Spot {
        let (here, direction) = (self.viewer.position(), ray.across.extend(ray.rise).normalize());
        match pixel {
            Pixel::Body(index) => {
                let body = &self.scene.bodies()[index];
                let centre = body.position - here;
                // A ray at the very edge may miss by rounding.
                let offset =
                    ray.meets_body(self.viewer.height(), body, centre, eye.bodies).map_or(centre, |t| ray.across * t);
                let normal = (offset - centre).normalize_or_zero().extend(0.0);
                self.point(Some(body.number), offset, body.velocity, normal.dot(direction))
            }
            Pixel::Sign(index) if self.scene.smoke_between(here, signs[index].position()) > 1.0 => Spot::Smoke,
            Pixel::Sign(_) => Spot::Sign,
            Pixel::Wall(index) | Pixel::LowWall(index) => {
                let is_low = pixel == Pixel::LowWall(index);
                let wall = if is_low {
                    self.scene.low_walls()[index].wall
                } else {
                    self.scene.opaque().floor().walls()[index]
                };
                let offset = ray.across * (wall.from - here).dot(wall.normal()) / ray.across.dot(wall.normal());
                self.point(None, offset, Vec2::ZERO, Vec3::from((wall.normal(), 0.0)).dot(direction))
            }
            _ if ray.rise >= 0.0 => Spot::Sky,
            _ => {
                let offset = ray.across * self.viewer.height() / -ray.rise;
                let is_odd = (here + offset).floor().element_sum().rem_euclid(2.0) == 1.0;
                Spot::Floor { is_dark: is_odd && offset.length() <= eye.range }
            }
        }
    }

    fn point(&self, person: Option<u32>, offset: Vec2, velocity: Vec2, facing: f32) -> Spot {
        if self.scene.smoke_between(self.viewer.position(), self.viewer.position() + offset) > 1.0 {
            return Spot::Smoke;
        }
        let (relative, (towards, distance)) = (velocity - self.viewer.velocity(), offset.normalize_and_length());
        let (gap, closing) = ((distance - self.viewer.radius()).max(0.0), -relative.dot(towards));
        let time_to_collision = if closing > 0.0 { gap / closing } else { f32::INFINITY };
        let cost = self.model.point_cost(offset, relative);
        Spot::Seen(Point { person, facing: facing.abs(), distance, time_to_collision, cost })
    }
}

#[cfg(test)]
mod tests {
    use passerby_scenario::Scenario;

    use super::*;

    const PAIR: &str = "duration = 20
        [[agent]]\nposition = [0, 0]\ngoal = [9, 0]
        [[agent]]\nposition = [8, 0.1]\ngoal = [-12, 0.1]
        [[agent]]\nposition = [3, 3]\ngoal = [3, 30]\nstart = 5";

    fn capture(setting: [&str; 2], agent: u32, time: f64) -> Result<View, Error> {
        View::capture(&mut Scenario::from_text(PAIR)?.set(setting[0], setting[1])?.build()?, agent, time)
    }

    fn points(view: &View) -> Vec<Point> {
        view.spots.iter().filter_map(|spot| if let Spot::Seen(point) = spot { Some(*point) } else { None }).collect()
    }

    #[test]
    fn the_time_to_collision_is_the_gap_over_the_closing_speed() {
        let mut simulation = Scenario::from_text(PAIR).unwrap().build().unwrap();
        let view = View::capture(&mut simulation, 1, 1.0).unwrap();
        let [one, other] = [1, 2].map(|number| find(&simulation, number).unwrap());
        let gap = one.position().distance(other.position()) - one.radius() - other.radius() / 2.0;
        let expected = gap / one.velocity().distance(other.velocity());
        assert!(points(&view).len() > 5);
        for point in points(&view) {
            assert_eq!(point.person, Some(2));
            assert!((point.time_to_collision / expected - 1.0).abs() < 0.05, "{point:?} against {expected}");
        }
        assert!(view.to_string().contains("agent 2"));
    }

    #[test]
    fn the_cost_is_that_of_the_scenarios_own_model() {
        let cost = |sigma| {
            let mut simulation = Scenario::from_text(PAIR).unwrap().set("model.steering", "osv").unwrap();
            simulation = simulation.set("params.gbm.sigma_time", sigma).unwrap();
            let view = View::capture(&mut simulation.build().unwrap(), 1, 1.0).unwrap();
            points(&view).iter().map(|point| point.cost).sum::<f32>()
        };
        assert!(cost(10.0) > 10.0 * cost(0.5));
    }

    #[test]
    fn what_cannot_be_seen_is_an_error_that_says_why() {
        let cases = [
            (["seed", "1"], 4, 0.0, "no agent 4"),
            (["seed", "1"], 3, 1.0, "yet to enter"),
            (["seed", "1"], 1, 12.0, "has left"),
            (["seed", "1"], 1, 21.0, "ends at 20.0 s"),
            (["seed", "1"], 1, -1.0, "0 s or later"),
            (["seed", "1"], 1, f64::NAN, "not NaN"),
            (["jump", "[{ from = 1, to = 4 }]"], 1, 2.0, "inside a jump"),
            (["model.steering", "orca"], 1, 0.0, "renders no image"),
        ];
        for (setting, agent, time, cause) in cases {
            let message = capture(setting, agent, time).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn each_colouring_gives_a_picture_of_its_own() {
        let (view, folder) = (capture(["seed", "1"], 1, 1.0).unwrap(), tempfile::tempdir().unwrap());
        let path = folder.path().join("view.png");
        let [object, time, cost] = [Colouring::Object, Colouring::TimeToCollision, Colouring::Cost].map(|colouring| {
            view.save(&path, colouring).unwrap();
            std::fs::read(&path).unwrap()
        });
        assert!(object.starts_with(b"\x89PNG") && object != time && time != cost);
        assert!(view.save(folder.path().join("view.jpg"), Colouring::Object).is_err());
    }
}

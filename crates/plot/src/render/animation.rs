//! Draws an animation, picture by picture.

use std::f32::consts::{PI, TAU};

use super::drawing::{Anchor, Drawing, Label, Rect, ScreenPoint, Style};
use super::figure::columns_for;
use super::gif::Gif;
use super::legend::Legend;
use super::projection::Projection;
use super::raster;
use crate::animation::Keyframe;
use crate::chart::Key;
use crate::map::with_margin;
use crate::{Animation, Bounds, Colour, Error, Map, Person, Plan, Point};

/// How long each picture shows, and the last before the loop, in hundredths of a second.
const DELAY: u16 = 8;
const FINAL_DELAY: u16 = 80;

/// A longer run is sped up to fit in this many seconds.
const MAX_SECONDS: f64 = 24.0;
/// A jump in time is shown as a pause of this many seconds.
const JUMP_SECONDS: f64 = 0.6;
const TRAIL_SECONDS: f64 = 2.0;

const MARGIN: f32 = 12.0;
const HEADING_HEIGHT: f32 = 36.0;
const PANEL_TITLE_HEIGHT: f32 = 18.0;
/// Panels shrink to fit in this width, but to no less than the least. Below the last, names would hide them.
const MAX_WIDTH: f32 = 1200.0;
const LEAST_PANEL_WIDTH: f32 = 140.0;
const NAMED_PANEL_WIDTH: f32 = 380.0;

/// An animation with what must be known about all of it before the first picture is drawn.
pub(super) struct Playback<'a> {
    animation: &'a Animation,
    /// In order, and at least one.
    keyframes: Vec<(u64, &'a Keyframe)>,
    /// When each keyframe is reached, in seconds of the run with its jumps cut out.
    times: Vec<f64>,
    /// At least one.
    panels: Vec<(Map, Rect)>,
}

impl<'a> Playback<'a> {
    pub(super) fn new(animation: &'a Animation) -> Self {
        static NOBODY: Keyframe = Keyframe { after_jump: false, people: Vec::new() };
        let mut keyframes: Vec<_> = animation.keyframes.iter().map(|(&frame, keyframe)| (frame, keyframe)).collect();
        keyframes.extend(keyframes.is_empty().then_some((0, &NOBODY)));
        let mut times = vec![0.0];
        for ((before, _), (frame, keyframe)) in keyframes.iter().zip(&keyframes[1..]) {
            let seconds = if keyframe.after_jump { JUMP_SECONDS } else { animation.time_of(frame - before) };
            times.push(times[times.len() - 1] + seconds);
        }
        let floors = animation.plans.values().map(Plan::bounds).filter(|bounds| !bounds.is_empty());
        let floors = floors.chain(animation.panels.iter().map(Map::extent).filter(|bounds| !bounds.is_empty()));
        let corners = floors.flat_map(|bounds| [bounds.min, bounds.max]);
        let positions = keyframes.iter().flat_map(|(_, keyframe)| &keyframe.people).map(|person| person.position);
        let view = with_margin(positions.chain(corners).collect::<Bounds>());
        Self { animation, keyframes, times, panels: lay_out(&animation.panels, view) }
    }

    fn right(&self) -> f32 {
        self.panels.iter().map(|(_, place)| place.right()).fold(0.0, f32::max)
    }

    /// The legend, and its place under the panels.
    fn legend(&self) -> (Legend, Rect) {
        let entries = self.animation.legend.iter().map(|(name, colour)| (name.as_str(), Key::Dot, *colour));
        let (top, width) = (self.panels[self.panels.len() - 1].1.bottom(), self.right() - MARGIN);
        let legend = Legend::new(entries, width);
        let place = Rect { left: MARGIN, top, width, height: legend.height() };
        (legend, place)
    }

    pub(super) fn encode(&self) -> Result<Vec<u8>, Error> {
        let size = [self.right() + MARGIN, self.legend().1.bottom() + MARGIN / 2.0];
        raster::check_size(size[0] as u32, size[1] as u32)?;
        let mut gif = Gif::new(size[0] as u16, size[1] as u16)?;
        let length = self.times[self.times.len() - 1];
        let speed_up = (length / MAX_SECONDS).ceil().max(1.0);
        let step = speed_up * f64::from(DELAY) / 100.0;
        let last = (length / step).ceil() as u32;
        let projections: Vec<Projection> = self.panels.iter().map(|(map, place)| map.projection(*place)).collect();
        let mut background = None;
        for index in 0..=last {
            let time = (f64::from(index) * step).min(length);
            let (frame, _) = self.keyframes[self.locate(time).0];
            let changes = self.animation.plans.keys().filter(|(_, since)| *since <= frame).count();
            let pixels = match background.take() {
                Some((shown, pixels)) if shown == changes => pixels,
                _ => raster::render(&self.background(frame, size), 1.0)?,
            };
            let mut picture = pixels.clone();
            raster::paint_over(&mut picture, &self.foreground(time, speed_up, &projections), 1.0);
            gif.add_frame(&picture, if index == last { FINAL_DELAY } else { DELAY })?;
            background = Some((changes, pixels));
        }
        gif.finish()
    }

    fn background(&self, frame: u64, size: [f32; 2]) -> Drawing {
        let mut drawing = Drawing { size, ..Drawing::default() };
        drawing.text(Label::new(&self.animation.title, [MARGIN, 19.0], 15.0).bold().fitted(self.right() - 142.0));
        for (panel, (map, place)) in self.panels.iter().enumerate() {
            let plan = self.animation.plans.range((panel, 0)..=(panel, frame)).next_back();
            map.clone().plan(plan.map_or(&map.plan, |(_, plan)| plan)).draw(*place, &mut drawing);
            drawing.text(Label::new(&map.title, [place.left, place.top - 9.0], 12.0).bold().fitted(place.width));
        }
        let (legend, place) = self.legend();
        legend.draw(place, &mut drawing);
        let missing = (!drawing.can_be_lettered()).then_some("Boxes stand for letters that no font here has.");
        if let Some(note) = self.animation.note.as_deref().or(missing) {
            drawing.text(Label::new(note, [MARGIN, place.top - 10.0], 11.0).colour(Colour::GREY));
        }
        drawing
    }

    /// The keyframe at or before a time, and how far it is to the next, from 0 to 1.
    fn locate(&self, time: f64) -> (usize, f64) {
        let index = self.times.partition_point(|&reached| reached <= time).saturating_sub(1);
        match self.keyframes.get(index + 1) {
            Some((_, next)) if !next.after_jump => {
                (index, (time - self.times[index]) / (self.times[index + 1] - self.times[index]))
            }
            _ => (index, 0.0),
        }
    }

    fn foreground(&self, time: f64, speed_up: f64, projections: &[Projection]) -> Drawing {
        let (index, share) = self.locate(time);
        let ((frame, keyframe), next) = (self.keyframes[index], self.keyframes.get(index + 1));
        let later = |person: &Person| next.and_then(|(_, next)| next.person(person.id)).copied();
        let people: Vec<Person> =
            keyframe.people.iter().map(|person| blend(person, &later(person).unwrap_or(*person), share)).collect();
        let colour = |person: &Person| person.colour.towards(Colour::WHITE, if person.hidden { 0.72 } else { 0.0 });
        let mut drawing = Drawing::default();
        let placed = || people.iter().filter_map(|person| Some((person, projections.get(person.panel)?)));
        for (person, projection) in placed() {
            let trail = self.trail(person, index, time).map(|point| projection.to_screen(point)).collect();
            let width = (projection.pixels(person.radius.into()) * 0.45).clamp(1.0, 3.0);
            drawing.line(trail, Style::stroke(colour(person).towards(Colour::WHITE, 0.72), width));
        }
        placed().for_each(|(person, projection)| draw_person(person, colour(person), projection, &mut drawing));
        let seconds = self.animation.time_of(frame) + if share > 0.0 { time - self.times[index] } else { 0.0 };
        let clock = if speed_up > 1.0 { format!("{seconds:.0} s  ({speed_up}×)") } else { format!("{seconds:.1} s") };
        drawing.text(Label::new(&clock, [self.right(), 19.0], 13.0).anchor(Anchor::End).colour(Colour::GREY));
        drawing
    }

    fn trail(&self, person: &Person, index: usize, time: f64) -> impl Iterator<Item = Point> {
        let keyframes = &self.keyframes;
        let recent = (0..=index).rev().take_while(move |&earlier| {
            time - self.times[earlier] < TRAIL_SECONDS && (earlier == index || !keyframes[earlier + 1].1.after_jump)
        });
        let before = recent.map_while(move |earlier| keyframes[earlier].1.person(person.id));
        std::iter::once(person.position).chain(before.take_while(|it| it.panel == person.panel).map(|it| it.position))
    }
}

/// Gives each map the view and a place. With none, there is one of open ground.
fn lay_out(maps: &[Map], view: Bounds) -> Vec<(Map, Rect)> {
    let open_ground = maps.is_empty().then(Map::default);
    let maps: Vec<Map> = maps.iter().cloned().chain(open_ground).map(|map| map.view(view.min, view.max)).collect();
    let ([east, north], columns) = (view.size(), columns_for(maps.len(), maps[0].shape()));
    let widest = (MAX_WIDTH / columns as f32 - MARGIN).max(LEAST_PANEL_WIDTH);
    let width = (440.0 * (east / north) as f32).clamp(440.0, 696.0).min(widest).round();
    let heading = if maps.iter().all(|map| map.title.is_empty()) { 0.0 } else { PANEL_TITLE_HEIGHT };
    let height = maps.iter().map(|map| map.natural_height(width)).fold(0.0, f32::max);
    let place = |(index, mut map): (usize, Map)| {
        if width < NAMED_PANEL_WIDTH {
            map.symbols.iter_mut().for_each(|(_, name, _)| name.clear());
        }
        let left = MARGIN + (index % columns) as f32 * (width + MARGIN);
        let top = HEADING_HEIGHT + heading + (index / columns) as f32 * (heading + height);
        (map, Rect { left, top, width, height })
    };
    maps.into_iter().enumerate().map(place).collect()
}

fn blend(from: &Person, to: &Person, share: f64) -> Person {
    let turn = |from: f32, to: f32| from + ((to - from + PI).rem_euclid(TAU) - PI) * share as f32;
    let position = [0, 1].map(|axis| from.position[axis] + (to.position[axis] - from.position[axis]) * share);
    Person { position, heading: turn(from.heading, to.heading), gaze: turn(from.gaze, to.gaze), ..*from }
}

/// From above: shoulders across the heading, and a head turned to the gaze. From afar, a dot.
fn draw_person(person: &Person, colour: Colour, projection: &Projection, drawing: &mut Drawing) {
    let ([x, y], radius) = (projection.to_screen(person.position), projection.pixels(person.radius.into()));
    if radius < 4.0 {
        return drawing.circle([x, y], radius.max(1.8), Style::fill(colour));
    }
    let towards = |angle: f32, reach: f32| -> ScreenPoint {
        [x + angle.cos() * reach * radius, y - angle.sin() * reach * radius]
    };
    let shoulders = vec![towards(person.heading + PI / 2.0, 0.42), towards(person.heading - PI / 2.0, 0.42)];
    drawing.line(shoulders, Style::stroke(colour, 1.25 * radius));
    drawing.circle(towards(person.gaze, 0.3), 0.48 * radius, Style::fill(colour.towards(Colour::INK, 0.6)));
}

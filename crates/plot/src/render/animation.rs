//! Draws an animation, picture by picture.

use std::f32::consts::{PI, TAU};

use super::drawing::{Anchor, Drawing, Label, Rect, ScreenPoint, Style};
use super::gif::Gif;
use super::map::Projection;
use super::raster;
use crate::animation::Keyframe;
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

/// An animation with what must be known about all of it before the first picture is drawn.
pub(super) struct Playback<'a> {
    animation: &'a Animation,
    /// In order, and at least one.
    keyframes: Vec<(u64, &'a Keyframe)>,
    /// When each keyframe is reached, in seconds of the run with its jumps cut out.
    times: Vec<f64>,
    map: Map,
    place: Rect,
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
        let corners = floors.flat_map(|bounds| [bounds.min, bounds.max]);
        let positions = keyframes.iter().flat_map(|(_, keyframe)| &keyframe.people).map(|person| person.position);
        let view = with_margin(positions.chain(corners).collect::<Bounds>());
        let map = Map { legend: animation.legend.clone(), ..Map::new("").view(view.min, view.max) };
        let [east, north] = view.size();
        let width = (440.0 * (east / north) as f32).clamp(440.0, 696.0).round();
        let place = Rect { left: MARGIN, top: HEADING_HEIGHT, width, height: map.natural_height(width) };
        Self { animation, keyframes, times, map, place }
    }

    pub(super) fn encode(&self) -> Result<Vec<u8>, Error> {
        let size = [self.place.right() + MARGIN, self.place.bottom() + MARGIN / 2.0];
        let mut gif = Gif::new(size[0] as u16, size[1] as u16)?;
        let length = self.times[self.times.len() - 1];
        let speed_up = (length / MAX_SECONDS).ceil().max(1.0);
        let step = speed_up * f64::from(DELAY) / 100.0;
        let last = (length / step).ceil() as u32;
        let projection = self.map.projection(self.place);
        let mut background = None;
        for index in 0..=last {
            let time = (f64::from(index) * step).min(length);
            let (frame, _) = self.keyframes[self.locate(time).0];
            let plan = self.animation.plans.range(..=frame).next_back();
            let since = plan.map(|(since, _)| since);
            let pixels = match background.take() {
                Some((shown, pixels)) if shown == since => pixels,
                _ => raster::render(&self.background(plan.map_or(&Plan::default(), |(_, plan)| plan), size), 1.0)?,
            };
            let mut picture = pixels.clone();
            raster::paint_over(&mut picture, &self.foreground(time, speed_up, &projection), 1.0);
            gif.add_frame(&picture, if index == last { FINAL_DELAY } else { DELAY })?;
            background = Some((since, pixels));
        }
        gif.finish()
    }

    fn background(&self, plan: &Plan, size: [f32; 2]) -> Drawing {
        let mut drawing = Drawing { size, ..Drawing::default() };
        drawing.text(Label::new(&self.animation.title, [MARGIN, 19.0], 15.0).bold().fitted(self.place.width - 130.0));
        self.map.clone().plan(plan).draw(self.place, &mut drawing);
        if let Some(note) = &self.animation.note {
            let position = [MARGIN, self.map.projection(self.place).window.bottom() + 12.0];
            drawing.text(Label::new(note, position, 11.0).colour(Colour::GREY));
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

    fn foreground(&self, time: f64, speed_up: f64, projection: &Projection) -> Drawing {
        let (index, share) = self.locate(time);
        let ((frame, keyframe), next) = (self.keyframes[index], self.keyframes.get(index + 1));
        let later = |person: &Person| next.and_then(|(_, next)| next.person(person.id)).copied();
        let people: Vec<Person> =
            keyframe.people.iter().map(|person| blend(person, &later(person).unwrap_or(*person), share)).collect();
        let colour = |person: &Person| person.colour.towards(Colour::WHITE, if person.hidden { 0.72 } else { 0.0 });
        let mut drawing = Drawing::default();
        for person in &people {
            let trail = self.trail(person, index, time).map(|point| projection.to_screen(point)).collect();
            let width = (projection.pixels(person.radius.into()) * 0.45).clamp(1.0, 3.0);
            drawing.line(trail, Style::stroke(colour(person).towards(Colour::WHITE, 0.72), width));
        }
        people.iter().for_each(|person| draw_person(person, colour(person), projection, &mut drawing));
        let seconds = self.animation.time_of(frame) + if share > 0.0 { time - self.times[index] } else { 0.0 };
        let clock = if speed_up > 1.0 { format!("{seconds:.0} s  ({speed_up}×)") } else { format!("{seconds:.1} s") };
        drawing.text(Label::new(&clock, [self.place.right(), 19.0], 13.0).anchor(Anchor::End).colour(Colour::GREY));
        drawing
    }

    fn trail(&self, person: &Person, index: usize, time: f64) -> impl Iterator<Item = Point> {
        let keyframes = &self.keyframes;
        let recent = (0..=index).rev().take_while(move |&earlier| {
            time - self.times[earlier] < TRAIL_SECONDS && (earlier == index || !keyframes[earlier + 1].1.after_jump)
        });
        std::iter::once(person.position)
            .chain(recent.map_while(move |earlier| Some(keyframes[earlier].1.person(person.id)?.position)))
    }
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

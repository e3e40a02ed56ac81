//! A run as a short, looping animation.

use std::collections::{BTreeMap, BTreeSet};
use std::f32::consts::{PI, TAU};
use std::path::PathBuf;

use passerby_files::write_atomically;

use super::gif::Gif;
use super::with_legend;
use crate::figure::drawing::{Anchor, Drawing, Label, Rect, Spot, Style};
use crate::figure::map::{Projection, with_margin};
use crate::figure::{Colour, Map, raster};
use crate::reel::{Body, Changes, Reel};
use crate::writer::Sink;
use crate::{Bounds, Error, Header, Plan, Point, Sample};

const MAX_STILLS: usize = 2000;
const MAX_BODIES: usize = 1_000_000;
const MAX_PLAN_VERTICES: usize = 1_000_000;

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

pub(crate) struct Animation {
    path: PathBuf,
    reel: Reel,
    plans: Changes<Plan>,
}

impl Animation {
    pub(crate) fn new(path: PathBuf, header: &Header) -> Self {
        let plans = Changes::of_plan(&header.plan, MAX_PLAN_VERTICES);
        Self { path, reel: Reel::new(header, MAX_STILLS, MAX_BODIES), plans }
    }
}

impl Sink for Animation {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        self.plans.reach(frame);
        self.reel.add_frame(frame, samples);
        Ok(())
    }

    fn set_plan(&mut self, plan: &Plan) {
        self.plans.set(plan);
    }

    fn finish(&mut self) -> Result<(), Error> {
        if self.reel.stills.is_empty() {
            self.write_frame(0, &[])?;
        }
        write_atomically(&self.path, Film::new(&self.reel, &self.plans.states).encode()?)
    }
}

/// A reel with what must be known about all of it before the first picture is drawn.
struct Film<'a> {
    reel: &'a Reel,
    plans: &'a [(u64, Plan)],
    /// When each still is reached, in seconds of the run with its jumps cut out.
    cues: Vec<f64>,
    colours: BTreeMap<u64, Colour>,
    map: Map,
    place: Rect,
}

impl<'a> Film<'a> {
    fn new(reel: &'a Reel, plans: &'a [(u64, Plan)]) -> Self {
        let mut cues = vec![0.0];
        for (before, still) in reel.stills.iter().zip(&reel.stills[1..]) {
            let seconds = if still.after_jump { JUMP_SECONDS } else { reel.header.time_of(still.frame - before.frame) };
            cues.push(cues[cues.len() - 1] + seconds);
        }
        let bodies = || reel.stills.iter().flat_map(|still| &still.bodies);
        let crowds: BTreeSet<u32> = bodies().map(|body| body.crowd).collect();
        let mut journeys: BTreeMap<u64, (&Body, Point)> = BTreeMap::new();
        bodies().for_each(|body| journeys.entry(body.id).or_insert((body, body.position)).1 = body.position);
        let colour = |(first, end): (&Body, Point)| super::colour_of(first.crowd, &crowds, [first.position, end]);
        let colours = journeys.into_iter().map(|(id, journey)| (id, colour(journey))).collect();

        let floors = plans.iter().map(|(_, plan)| plan.bounds()).filter(|bounds| !bounds.is_empty());
        let corners = floors.flat_map(|bounds| [bounds.min, bounds.max]);
        let view = with_margin(bodies().map(|body| body.position).chain(corners).collect::<Bounds>());
        let map = with_legend(Map::new("").view(view.min, view.max), &reel.header, &crowds);
        let [east, north] = view.size();
        let width = (440.0 * (east / north) as f32).clamp(440.0, 696.0).round();
        let place = Rect { left: MARGIN, top: HEADING_HEIGHT, width, height: map.natural_height(width) };
        Self { reel, plans, cues, colours, map, place }
    }

    fn encode(&self) -> Result<Vec<u8>, Error> {
        let size = [self.place.right() + MARGIN, self.place.bottom() + MARGIN / 2.0];
        let mut gif = Gif::new(size[0] as u16, size[1] as u16)?;
        let length = self.cues[self.cues.len() - 1];
        let pace = (length / MAX_SECONDS).ceil().max(1.0);
        let step = pace * f64::from(DELAY) / 100.0;
        let last = (length / step).ceil() as u32;
        let projection = self.map.projection(self.place);
        let mut backdrop = None;
        for index in 0..=last {
            let cue = (f64::from(index) * step).min(length);
            let frame = self.reel.stills[self.locate(cue).0].frame;
            let plan = self.plans.partition_point(|(since, _)| *since <= frame).saturating_sub(1);
            let pixels = match backdrop.take() {
                Some((shown, pixels)) if shown == plan => pixels,
                _ => raster::render(&self.backdrop(&self.plans[plan].1, size), 1.0)?,
            };
            let mut picture = pixels.clone();
            raster::paint_over(&mut picture, &self.foreground(cue, pace, &projection), 1.0);
            gif.add_frame(&picture, if index == last { FINAL_DELAY } else { DELAY })?;
            backdrop = Some((plan, pixels));
        }
        gif.finish()
    }

    fn backdrop(&self, plan: &Plan, size: [f32; 2]) -> Drawing {
        let mut drawing = Drawing::default();
        drawing.size = size;
        drawing.text(Label::new(&self.reel.header.title, [MARGIN, 19.0], 15.0).bold().fitted(self.place.width - 130.0));
        self.map.clone().plan(plan).draw(self.place, &mut drawing);
        if let Some(note) = self.reel.note_on_people() {
            let spot = [MARGIN, self.map.projection(self.place).window.bottom() + 12.0];
            drawing.text(Label::new(&note, spot, 11.0).colour(Colour::GREY));
        }
        drawing
    }

    /// The still at or before a cue, and how far it is to the next, from 0 to 1.
    fn locate(&self, cue: f64) -> (usize, f64) {
        let index = self.cues.partition_point(|&reached| reached <= cue).saturating_sub(1);
        match self.reel.stills.get(index + 1) {
            Some(next) if !next.after_jump => {
                (index, (cue - self.cues[index]) / (self.cues[index + 1] - self.cues[index]))
            }
            _ => (index, 0.0),
        }
    }

    fn foreground(&self, cue: f64, pace: f64, projection: &Projection) -> Drawing {
        let (index, share) = self.locate(cue);
        let (still, next) = (&self.reel.stills[index], self.reel.stills.get(index + 1));
        let later = |body: &Body| next.and_then(|next| next.body(body.id)).copied();
        let bodies: Vec<Body> =
            still.bodies.iter().map(|body| blend(body, &later(body).unwrap_or(*body), share)).collect();
        let colour = |body: &Body| self.colours[&body.id].towards(Colour::WHITE, if body.hidden { 0.72 } else { 0.0 });
        let mut drawing = Drawing::default();
        for body in &bodies {
            let trail = self.trail(body, index, cue).map(|point| projection.spot(point)).collect();
            let width = (projection.pixels(body.radius.into()) * 0.45).clamp(1.0, 3.0);
            drawing.line(trail, Style::stroke(colour(body).towards(Colour::WHITE, 0.72), width));
        }
        bodies.iter().for_each(|body| draw_person(body, colour(body), projection, &mut drawing));
        let seconds = self.reel.header.time_of(still.frame) + if share > 0.0 { cue - self.cues[index] } else { 0.0 };
        let clock = if pace > 1.0 { format!("{seconds:.0} s  ({pace}×)") } else { format!("{seconds:.1} s") };
        drawing.text(Label::new(&clock, [self.place.right(), 19.0], 13.0).anchor(Anchor::End).colour(Colour::GREY));
        drawing
    }

    fn trail(&self, body: &Body, index: usize, cue: f64) -> impl Iterator<Item = Point> {
        let stills = &self.reel.stills;
        let recent = (0..=index).rev().take_while(move |&earlier| {
            cue - self.cues[earlier] < TRAIL_SECONDS && (earlier == index || !stills[earlier + 1].after_jump)
        });
        std::iter::once(body.position)
            .chain(recent.map_while(move |earlier| Some(stills[earlier].body(body.id)?.position)))
    }
}

fn blend(from: &Body, to: &Body, share: f64) -> Body {
    let turn = |from: f32, to: f32| from + ((to - from + PI).rem_euclid(TAU) - PI) * share as f32;
    let position = [0, 1].map(|axis| from.position[axis] + (to.position[axis] - from.position[axis]) * share);
    Body { position, heading: turn(from.heading, to.heading), gaze: turn(from.gaze, to.gaze), ..*from }
}

/// From above: shoulders across the heading, and a head turned to the gaze. From afar, a dot.
fn draw_person(body: &Body, colour: Colour, projection: &Projection, drawing: &mut Drawing) {
    let ([x, y], radius) = (projection.spot(body.position), projection.pixels(body.radius.into()));
    if radius < 4.0 {
        return drawing.circle([x, y], radius.max(1.8), Style::fill(colour));
    }
    let towards =
        |angle: f32, reach: f32| -> Spot { [x + angle.cos() * reach * radius, y - angle.sin() * reach * radius] };
    let shoulders = vec![towards(body.heading + PI / 2.0, 0.42), towards(body.heading - PI / 2.0, 0.42)];
    drawing.line(shoulders, Style::stroke(colour, 1.25 * radius));
    drawing.circle(towards(body.gaze, 0.3), 0.48 * radius, Style::fill(colour.towards(Colour::INK, 0.6)));
}

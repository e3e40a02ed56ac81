//! Setting up jumps and fog.

use std::ops::Range;

use glam::Vec2;
use passerby_core::{Agent, AgentId, LevelId};
use passerby_fastforward::{Fog, FogGrid, Jumper, Jumping, Paces, Viewer};
use passerby_steering::{Attention, Groups};

use super::Builder;
use crate::format::{File, FogEntry, JumpEntry, Shape, ViewerEntry};
use crate::problem::{Problem, Under, entry, seconds, within};
use crate::registry::Settings;

/// The longest jump, in seconds.
const LONGEST_JUMP: f64 = 1e6;

/// The jumps and the fog of a scenario.
#[derive(Debug)]
pub(crate) struct FastForward {
    /// Each from the last frame before it to the first after it.
    pub(crate) jumps: Vec<Range<u64>>,
    /// The fog as it falls, with no viewers.
    pub(crate) fresh_fog: Fog,
    pub(crate) fog: Option<FogSetup>,
}

#[derive(Debug)]
pub(crate) struct FogSetup {
    pub(crate) during: Range<f64>,
    pub(crate) viewers: Vec<TimedViewer>,
}

/// A viewer and its movements.
#[derive(Debug)]
pub(crate) struct TimedViewer {
    shape: Shape,
    range: f32,
    level: LevelId,
    path: Vec<Vec2>,
    speed: f64,
    carrier: Option<AgentId>,
    pub(crate) during: Range<f64>,
}

impl TimedViewer {
    pub(crate) fn viewer_at(&self, time: f64) -> Viewer {
        let make = if self.shape == Shape::Square { Viewer::square } else { Viewer::round };
        self.carrier.into_iter().fold(make(self.position_at(time), self.range).on(self.level), Viewer::carried_by)
    }

    fn position_at(&self, time: f64) -> Vec2 {
        let length: f64 = self.path.windows(2).map(|ends| f64::from(ends[0].distance(ends[1]))).sum();
        let gone = self.speed * (time - self.during.start).max(0.0) % (2.0 * length).max(1e-9);
        let (mut position, mut rest) = (self.path[0], (length - (gone - length).abs()).max(0.0) as f32);
        for ends in self.path.windows(2) {
            if rest > 0.0 {
                position = ends[0].move_towards(ends[1], rest);
                rest -= ends[0].distance(ends[1]);
            }
        }
        position
    }
}

impl Builder<'_> {
    pub(super) fn fast_forward(&self, file: &File, dt: f64) -> Result<(Jumper, FastForward), Problem> {
        let settings = Settings::new(&self.behaviours.assembled[0].params);
        let mut paces = Paces::default();
        paces.group = settings.get::<Groups>("groups")?.pace;
        paces.phone = f32::midpoint(settings.get::<Attention>("attention")?.phone_pace, 1.0);
        let jumping: Jumping = settings.get("jump")?;
        let jumps = file.jump.iter().enumerate().map(|(index, jump)| frames(jump, dt).under(entry("jump", index)));
        let (jumper, jumps) =
            (Jumper::new(jumping.clone())?.with_paces(paces.clone())?, jumps.collect::<Result<_, _>>()?);
        let mut grid = FogGrid::default();
        if let Some(fog) = &file.fog {
            (grid.cell, grid.subdivision) =
                (fog.cell.unwrap_or(grid.cell), fog.subdivision.unwrap_or(grid.subdivision));
        }
        let fresh_fog = Fog::new(grid).under("fog")?.with_paces(paces)?.with_queues(&jumping)?;
        let fog = file.fog.as_ref().map(|fog| self.fog(fog, &fresh_fog)).transpose().under("fog")?;
        Ok((jumper, FastForward { jumps, fresh_fog, fog }))
    }

    fn fog(&self, fog: &FogEntry, fresh: &Fog) -> Result<FogSetup, Problem> {
        let viewer = |(index, viewer)| self.viewer(viewer, fresh).under(entry("viewer", index));
        let viewers = fog.viewer.iter().enumerate().map(viewer).collect::<Result<_, _>>()?;
        Ok(FogSetup { during: span(fog.from, fog.until)?, viewers })
    }

    fn viewer(&self, viewer: &ViewerEntry, fog: &Fog) -> Result<TimedViewer, Problem> {
        let (path, carrier) = match (viewer.position, viewer.path.as_deref(), viewer.agent) {
            (Some(position), None, None) => (vec![self.site.point(position.0).under("position")?], None),
            (None, Some(path @ [_, _, ..]), None) => {
                (path.iter().map(|spot| self.site.point(spot.0)).collect::<Result<_, _>>().under("path")?, None)
            }
            (None, Some(_), None) => return Err(Problem::at("path", "needs at least two points")),
            (None, None, Some(number)) => {
                let carrier = self.world.absent().find(|agent| agent.number() == number).map(Agent::id);
                let unknown =
                    || Problem::at("agent", format!("is {number}, and no listed or placed agent has that number"));
                (vec![Vec2::ZERO], Some(carrier.ok_or_else(unknown)?))
            }
            _ => return Err(Problem::at("", "needs one of `position`, `path` and `agent`")),
        };
        if viewer.speed.is_some() && viewer.path.is_none() {
            return Err(Problem::at("speed", "needs a `path`"));
        }
        let viewer = TimedViewer {
            shape: viewer.shape.unwrap_or(Shape::Round),
            range: viewer.range as f32,
            level: self.site.level(viewer.level.as_deref())?,
            path,
            speed: within("speed", viewer.speed.unwrap_or(Agent::DEFAULT_SPEED.into()), 0.0..=1000.0)?,
            carrier,
            during: span(viewer.from, viewer.until)?,
        };
        fog.clone().add_viewer(viewer.viewer_at(0.0))?;
        Ok(viewer)
    }
}

fn frames(jump: &JumpEntry, dt: f64) -> Result<Range<u64>, Problem> {
    let (from, to) = (seconds("from", jump.from)?, seconds("to", jump.to)?);
    if to < from {
        return Err(Problem::at("", format!("runs backwards, from {from} s to {to} s; a jump can only go forwards")));
    }
    within("to", to, from..=from + LONGEST_JUMP)?;
    let first = (from / dt + 1e-6) as u64;
    Ok(first..if to == from { first } else { (to / dt - 1e-6).ceil() as u64 })
}

fn span(from: Option<f64>, until: Option<f64>) -> Result<Range<f64>, Problem> {
    let from = seconds("from", from.unwrap_or(0.0))?;
    Ok(from..until.map_or(Ok(f64::INFINITY), |until| within("until", until, from..=1e8))?)
}

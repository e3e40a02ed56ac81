//! Placing the `[[crowd]]` entries.

use passerby_core::{Agent, Random};

use super::level::Level;
use super::placement::{Occupancy, Region, Scatter, on_circle};
use super::{Builder, Template};
use crate::format::{Circle, CrowdEntry};
use crate::problem::{Problem, Under, entry, within};

impl Builder<'_> {
    pub(super) fn add_crowds(&mut self, crowds: &[CrowdEntry]) -> Result<(), Problem> {
        if crowds.is_empty() {
            return Ok(());
        }
        let radii = crowds.iter().filter_map(|crowd| crowd.traits().radius?.between("radius", 0.0, 10.0).ok());
        let radii = radii.map(|radius| radius.bounds().1 as f32);
        let largest = radii.chain(self.world.absent().map(Agent::radius)).fold(Agent::DEFAULT_RADIUS, f32::max);
        let largest =
            if crowds.iter().any(|crowd| crowd.traits().wheelchair.is_some()) { largest.max(0.4) } else { largest };
        let mut taken: Vec<Occupancy> = self.site.levels.iter().map(|_| Occupancy::new(largest.min(10.0))).collect();
        for agent in self.world.absent().filter(|agent| agent.start() == 0.0) {
            taken[agent.level().index()].take(agent.position(), agent.radius());
        }
        for (index, crowd) in crowds.iter().enumerate() {
            self.add_crowd(crowd, index, &mut taken).under(entry("crowd", index))?;
        }
        Ok(())
    }

    fn add_crowd(&mut self, crowd: &CrowdEntry, index: usize, taken: &mut [Occupancy]) -> Result<(), Problem> {
        let (name, random) = (&name_of(crowd, index), Random::new(self.world.seed(), index as u64, "crowd"));
        let template = self.template(&crowd.traits(), name)?.starting(crowd.start)?.in_groups(crowd.groups.as_ref())?;
        let taken = &mut taken[template.level().index()];
        match (&crowd.area, crowd.circle, &crowd.file) {
            (_, None, None) => self.scatter(crowd, &template, taken, random),
            (None, Some(circle), None) => self.encircle(crowd, circle, template, taken, random),
            (None, None, Some(file)) => self.add_spreadsheet(crowd, name, &self.document.resolve(file)),
            _ => Err(Problem::at("", "can have only one of `area`, `circle` and `file`")),
        }
    }

    fn scatter(
        &mut self,
        crowd: &CrowdEntry,
        template: &Template,
        taken: &mut Occupancy,
        mut random: Random,
    ) -> Result<(), Problem> {
        let level = template.level();
        let region = self.region_of(crowd, &self.site.levels[level.index()])?;
        let count = match (crowd.count, crowd.density) {
            (Some(count), None) => count as usize,
            (None, Some(density)) => {
                (within("density", density, 0.0..=1000.0)? * region.size(self.site.floor(level))).round() as usize
            }
            _ => return Err(Problem::at("", "needs either `count` or `density`")),
        };
        self.make_room(count).under("count")?;
        let mut scatter =
            Scatter::new(&region, self.site.floor(level), taken, count, template.radius.bounds().1 as f32)?;
        for party in parties(template, count, random.fork(0)) {
            let party = scatter.place(party, self.site.floor(level), taken, &mut random)?;
            self.spawn(template, party, &mut random)?;
        }
        Ok(())
    }

    fn region_of(&self, crowd: &CrowdEntry, level: &Level) -> Result<Region, Problem> {
        let drawn = &level.plan.start_areas;
        let areas = match &crowd.area {
            Some(area) => vec![self.site.area(area)?],
            None if level.walkable.is_empty() => {
                return Err(Problem::at("", "needs an `area`, a `circle` or a `file`"));
            }
            None if drawn.is_empty() => return Ok(Region::floor(level)),
            None => drawn.iter().map(|area| self.site.polygon(area)).collect::<Result<_, _>>()?,
        };
        Ok(Region::new(areas).indoors(level))
    }

    fn encircle(
        &mut self,
        crowd: &CrowdEntry,
        circle: Circle,
        mut template: Template,
        taken: &mut Occupancy,
        mut random: Random,
    ) -> Result<(), Problem> {
        let (Some(count), None) = (crowd.count, crowd.density) else {
            return Err(Problem::at("", "needs a `count`, and no `density`, on a circle"));
        };
        self.make_room(count as usize).under("count")?;
        let centre = self.site.point(circle.centre.unwrap_or_default().0).under("circle.centre")?;
        let radius = within("circle.radius", circle.radius, 0.01..=1e5)? as f32;
        template.goal_rule.set_centre(centre);
        let mut offsets = on_circle(count as usize, radius, template.radius.bounds().1 as f32).into_iter();
        for party in parties(&template, count as usize, random.fork(0)) {
            let mut placed = Vec::new();
            for (member, offset) in party.into_iter().zip(&mut offsets) {
                self.site.on_floor(template.level(), self.site.to_map(centre + offset)).under("circle")?;
                taken.take(centre + offset, member.radius());
                placed.push(member.with_position(centre + offset));
            }
            self.spawn(&template, placed, &mut random)?;
        }
        Ok(())
    }
}

pub(super) fn name_of(crowd: &CrowdEntry, index: usize) -> String {
    crowd.name.clone().unwrap_or_else(|| format!("crowd {}", index + 1))
}

/// `count` people, split into those who come together.
fn parties(template: &Template, mut count: usize, mut random: Random) -> impl Iterator<Item = Vec<Agent>> {
    std::iter::from_fn(move || {
        let size = template.party_size(&mut random).min(count);
        count -= size;
        (size > 0).then(|| (0..size).map(|_| template.body(&mut random)).collect())
    })
}

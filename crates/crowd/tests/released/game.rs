//! The game that the fixtures were saved from, twenty seconds in. It uses only what release 8850e51 offered.

use passerby_crowd::prelude::*;
use passerby_journeys::JourneyId;
use passerby_wayfinding::{Sight, Wayfinding};

pub(crate) struct Game {
    pub(crate) crowd: Crowd,
    pub(crate) wayfinding: Wayfinding,
}

impl Game {
    /// Two storeys with a stair, a lift, a turnstile and a desk, under fog, with a player and some strangers.
    pub(crate) fn new() -> Result<Self, Error> {
        let (mut building, hall) = (Building::builder(), |from| Polygon::rectangle([from, 0.0], [20.0, 10.0]));
        let ground = building.level(Floor::new([hall(0.0)?]), 0.0)?;
        let first = building.level(Floor::new([hall(10.0)?]), 3.0)?;
        building.flight(Flight::stair(ground, [[5.0, 8.0], [5.0, 10.0]], first, [[10.0, 8.0], [10.0, 10.0]]))?;
        building.lift(Lift::new([[20.0, 1.0], [20.0, 2.2]], [ground, first]))?;
        building.door(Door::new(ground, [[2.0, 0.0], [2.0, 10.0]]).with_rate(0.5))?;
        let (building, mut journeys) = (building.build()?, Journeys::builder());
        let desk = journeys.service(&building, Service::new(first, [[15.0, 5.0]], 6.0))?;
        let errand = journeys.journey([Step::serve(desk), Step::wait(2.0)])?;
        let exit = Place::area(Polygon::rectangle([0.0, 4.0], [0.5, 6.0])?);
        let wayfinding = Wayfinding::builder(&building).exit(exit.clone()).build()?;
        let journeys = journeys.build(&building);
        let mut game =
            Self { crowd: Crowd::builder(building).model(Model::Orca).journeys(journeys).build()?, wayfinding };
        game.add_people(first, errand, &exit)?;
        Ok(game)
    }

    fn add_people(&mut self, level: LevelId, errand: JourneyId, exit: &Place) -> Result<(), Error> {
        for at in 0..16_u8 {
            let position = [11.0 + 2.0 * f32::from(at % 4), 1.0 + f32::from(at / 4)];
            let agent = Agent::new(position).with_level(level).with_goal(exit.clone());
            let id = self.crowd.spawn(if at > 12 { agent.with_mobility(Mobility::wheelchair()) } else { agent })?;
            match at % 3 {
                0 => self.crowd.start_journey(&[id], errand)?,
                1 => self.wayfinding.add(self.crowd.world_mut()?, id, (at > 6).then_some(0), Sight::Lines)?,
                _ => {}
            }
        }
        let player = self.crowd.spawn_player(Agent::new([12.0, 6.0]))?;
        self.crowd.add_viewer(Viewer::round([0.0, 0.0], 4.0).carried_by(player)).map(drop)
    }

    pub(crate) fn play(&mut self, seconds: u32) -> Result<(), Error> {
        for _ in 0..2 * seconds {
            self.wayfinding.update(self.crowd.world_mut()?)?;
            self.crowd.update(0.5)?;
        }
        Ok(())
    }

    /// What a game would notice to be missing after loading.
    pub(crate) fn describe(&self) -> String {
        let (crowd, world) = (&self.crowd, self.crowd.world());
        let person = |agent: &Agent| {
            let known = self.wayfinding.known_exits(agent.id()).map(Vec::from_iter);
            let has_journey = crowd.journeys().travellers().any(|it| it.0 == agent.id());
            let (number, status, place) = (agent.number(), agent.status(), crowd.position(agent.id()));
            format!("{number:02} {status:?} {place:?} {:?} {known:?} {has_journey}\n", agent.level())
        };
        let mut people = Vec::from_iter(world.agents().chain(world.absent()).map(person));
        people.sort();
        let (hidden, lines) = (crowd.fog().map(|fog| fog.hidden()), crowd.journeys().queue_lengths());
        format!("{} s, {hidden:?} hidden, lines {lines:?}\n{}", world.time(), people.concat())
    }
}

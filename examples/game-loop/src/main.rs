//! A player walks through a market. Only the people near the player are simulated; the rest walk on under fog.
//!
//! The crowd steps ten times a second and is drawn between steps, whatever the frame rate.

use passerby_core::{Agent, AgentId, Behaviour, Error, EventKind, Floor, Goal, Polygon, Random, Vec2, World};
use passerby_fastforward::{AStar, Fog, FogGrid, Viewer};
use passerby_steering::{Gbm, Walker};
use passerby_vision_cpu::{CpuVision, Eye};

const STEP: f32 = 0.1;
const SIZE: Vec2 = Vec2::new(80.0, 30.0);

struct Game {
    world: World,
    fog: Fog,
    player: AgentId,
    player_position: Vec2,
    random: Random,
    /// Time that has passed and has not been stepped yet.
    behind: f32,
}

impl Game {
    fn new() -> Result<Self, Error> {
        let behaviour = Behaviour::new(CpuVision::new(Eye::default())?, Walker::new(Gbm::default()))?;
        let floor = Floor::new([Polygon::rectangle(Vec2::ZERO, SIZE)?]);
        let mut world = World::builder(behaviour).floor(floor).router(AStar::default()).build();
        let player_position = Vec2::new(2.0, 15.0);
        let player = world.spawn(Agent::new(player_position).driven())?;
        let mut fog = Fog::new(FogGrid::default())?;
        fog.add_viewer(Viewer::round(player_position, 9.0).carried_by(player))?;
        let mut random = Random::new(1, 0, "market");
        for _ in 0..400 {
            world.spawn(Agent::new(somewhere(&mut random)).with_goal(errand(&mut random)))?;
        }
        Ok(Self { world, fog, player, player_position, random, behind: 0.0 })
    }

    fn update(&mut self, frame_time: f32, joystick: Vec2) -> Result<(), Error> {
        self.player_position += joystick * frame_time;
        self.behind += frame_time;
        while self.behind >= STEP {
            self.behind -= STEP;
            self.world.place(self.player, self.player_position, joystick)?;
            self.world.step(STEP)?;
            self.fog.update(&mut self.world)?;
            for event in self.world.events().to_vec() {
                match event.kind {
                    EventKind::Bump(_) if event.agent == self.player => println!("{:.1} s: \"Sorry!\"", event.time),
                    EventKind::Arrived => {
                        self.fog.wake(&mut self.world, [event.agent])?;
                        self.world.set_goal(event.agent, errand(&mut self.random))?;
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// The 48 by 12 metres round the player, as text.
    fn draw(&self) -> String {
        let corner = self.player_position.round() - Vec2::new(24.0, 6.0);
        let ground = |at: Vec2| if self.fog.is_revealed(at) && self.world.floor().contains(at) { '.' } else { ' ' };
        let row = |y: u8| (0..48_u8).map(|x| ground(corner + Vec2::new(x.into(), y.into()))).collect();
        let mut rows: Vec<Vec<char>> = (0..12).map(row).collect();
        for agent in self.world.agents() {
            let cell = (agent.position_between(self.behind / STEP) - corner).round().as_ivec2();
            if (0..48).contains(&cell.x) && (0..12).contains(&cell.y) {
                rows[cell.y as usize][cell.x as usize] = if agent.id() == self.player { '@' } else { 'o' };
            }
        }
        rows.iter().rev().flat_map(|row| row.iter().chain(&['\n'])).collect()
    }
}

fn somewhere(random: &mut Random) -> Vec2 {
    Vec2::new(random.between(1.0, SIZE.x - 1.0), random.between(1.0, SIZE.y - 1.0))
}

fn errand(random: &mut Random) -> Goal {
    Goal::new(somewhere(random)).and_stay()
}

fn main() -> Result<(), Error> {
    let (mut game, mut frame_times) = (Game::new()?, Random::new(1, 0, "frame times"));
    for frame in 1..=2400 {
        game.update(frame_times.between(1.0 / 90.0, 1.0 / 40.0), Vec2::new(1.4, 0.0))?;
        if frame == 600 {
            game.world.add_obstacle(Polygon::rectangle([30.0, 17.0], [36.0, 19.0])?);
        }
        if frame % 600 == 0 {
            let (time, stepped, hidden) = (game.world.time(), game.world.agents().len(), game.fog.hidden());
            println!("{}{time:.1} s: {stepped} simulated, {hidden} under fog\n", game.draw());
        }
    }
    Ok(())
}

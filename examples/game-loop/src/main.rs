//! A player walks through a market. Only the people near the player are simulated; the rest walk on under fog.

use passerby_crowd::prelude::*;

fn main() -> Result<(), Error> {
    let mut random = Random::new(1, 0, "market");
    let mut somewhere = || Vec2::new(random.between(1.0, 79.0), random.between(1.0, 29.0));
    let mut crowd = Crowd::new(Floor::new([Polygon::rectangle([0.0, 0.0], [80.0, 30.0])?]));
    let mut position = Vec2::new(2.0, 15.0);
    let player = crowd.spawn_player(Agent::new(position))?;
    crowd.add_viewer(Viewer::round(position, 9.0).carried_by(player))?;
    for _ in 0..400 {
        crowd.spawn(Agent::new(somewhere()).with_goal(Goal::new(somewhere()).and_stay()))?;
    }
    for frame in 1..=2400 {
        let (frame_time, joystick) = (1.0 / 60.0, Vec2::new(1.4, 0.0));
        position += joystick * frame_time;
        crowd.move_player(player, position)?;
        for event in crowd.update(frame_time)? {
            match event.kind {
                EventKind::Bump(_) if event.agent == player => println!("{:.1} s: \"Sorry!\"", event.time),
                EventKind::Arrived => crowd.set_goal(event.agent, Goal::new(somewhere()).and_stay())?,
                _ => {}
            }
        }
        if frame == 600 {
            crowd.add_obstacle(Polygon::rectangle([30.0, 17.0], [36.0, 19.0])?);
        }
        if frame % 600 == 0 {
            draw(&crowd, player, position);
        }
    }
    Ok(())
}

/// Prints the 48 by 12 metres round the player.
fn draw(crowd: &Crowd, player: AgentId, centre: Vec2) {
    let mut rows = [['.'; 48]; 12];
    for (agent, position) in crowd.agents() {
        let cell = (position - centre + Vec2::new(24.0, 6.0)).round().as_ivec2();
        if (0..48).contains(&cell.x) && (0..12).contains(&cell.y) {
            rows[11 - cell.y as usize][cell.x as usize] = if agent.id() == player { '@' } else { 'o' };
        }
    }
    rows.iter().for_each(|row| println!("{}", String::from_iter(row)));
    println!("{} simulated, {} under fog\n", crowd.agents().count(), crowd.fog().map_or(0, |fog| fog.hidden()));
}

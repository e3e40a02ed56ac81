//! Compares routes for a point with the shortest lengths listed for a Moving AI map.
//!
//! `cargo run --release -p passerby-routes --example route_lengths -- den312d.map den312d.map.scen`

use std::error::Error;
use std::process::ExitCode;

use passerby_core::{Behaviour, Floor, Place, Polygon, Vec2, World};
use passerby_files::{Plan, read_text};
use passerby_routes::AStar;
use passerby_steering::{Nearest, Orca};

/// A route may be this many times the listed length.
const ALLOWED: f32 = 1.02;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [map, problems] => compare(map, problems),
        _ => Err("usage: route_lengths MAP SCEN".into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn compare(map: &str, problems: &str) -> Result<(), Box<dyn Error>> {
    let behaviour = Behaviour::new(Nearest::default(), Orca::default())?;
    let world = World::builder(behaviour).floor(read_floor(map)?).router(AStar::default()).build();
    let mut ratios = Vec::new();
    for (line, text) in (1..).zip(read_text(problems)?.lines()).skip(1) {
        let numbers: Vec<f32> = text.split_whitespace().rev().take(6).map_while(|field| field.parse().ok()).collect();
        let [listed, goal_row, goal_column, row, column, height] = numbers[..] else {
            if text.trim().is_empty() {
                continue;
            }
            return Err(
                format!("{problems}, line {line}: expected the map's size, a start, a goal and a length").into()
            );
        };
        let centre = |column: f32, row: f32| Vec2::new(column + 0.5, height - row - 0.5);
        let (start, goal) = (centre(column, row), centre(goal_column, goal_row));
        let path = world.plan(start, 0.0, &[Place::disc(goal, 0.0)]);
        let length = path.ok_or_else(|| format!("{problems}, line {line}: no route"))?.length(start);
        ratios.push(if length == listed { 1.0 } else { length / listed });
    }
    let worst = ratios.iter().copied().reduce(f32::max).ok_or_else(|| format!("{problems} lists no routes"))?;
    let mean = ratios.iter().sum::<f32>() / ratios.len() as f32;
    println!("{} routes; length over listed length: mean {mean:.4}, worst {worst:.4}", ratios.len());
    if worst <= ALLOWED { Ok(()) } else { Err("a route is more than 2% too long".into()) }
}

fn read_floor(path: &str) -> Result<Floor, Box<dyn Error>> {
    let ring = |points: &[[f64; 2]]| points.iter().map(|&[x, y]| Vec2::new(x as f32, y as f32)).collect::<Vec<_>>();
    let convert = |area: &passerby_files::Polygon| {
        area.holes.iter().try_fold(Polygon::new(ring(&area.exterior))?, |polygon, hole| polygon.with_hole(ring(hole)))
    };
    Ok(Floor::new(Plan::open(path)?.walkable.iter().map(convert).collect::<Result<Vec<_>, _>>()?))
}

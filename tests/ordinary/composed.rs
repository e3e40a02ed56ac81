//! Small scenarios composed at random from every feature. `PROPTEST_CASES` sets how many.

use passerby_core::Status;
use passerby_scenario::Scenario;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::MODELS;
use crate::invariants::Watch;

/// Rooms of this side stand in a row, with walls of this thickness between them.
const SIDE: f64 = 5.0;
const WALL: f64 = 0.2;

/// Multiples of a tenth, which keep a failing scenario readable.
fn tenths(low: f64, high: f64) -> impl Strategy<Value = f64> + Clone {
    ((low * 10.0).round() as i32..=(high * 10.0).round() as i32).prop_map(|tenths| f64::from(tenths) / 10.0)
}

fn west_of(room: usize) -> f64 {
    room as f64 * (SIDE + WALL)
}

fn rectangle([x, y]: [f64; 2], [width, height]: [f64; 2]) -> String {
    format!("[[{x:.2}, {y:.2}], [{:.2}, {:.2}]]", x + width, y + height)
}

/// A point at least `margin` from the walls of some room.
fn point(rooms: usize, margin: f64) -> impl Strategy<Value = [f64; 2]> {
    (0..rooms, tenths(margin, SIDE - margin), tenths(margin, SIDE - margin))
        .prop_map(|(room, x, y)| [west_of(room) + x, y])
}

/// An area in some room.
fn area(rooms: usize) -> impl Strategy<Value = String> {
    (point(rooms, 1.5), tenths(2.0, 3.0))
        .prop_map(|([x, y], side)| rectangle([x - side / 2.0, y - side / 2.0], [side; 2]))
}

/// The floor, and the walls between its rooms with a door in each.
fn floor(rooms: usize) -> impl Strategy<Value = String> {
    prop::collection::vec((tenths(0.3, 3.0), tenths(0.8, 1.6)), rooms - 1).prop_map(move |doors| {
        let east = west_of(rooms) - WALL;
        let mut text = format!("[world]\nwalkable = 'POLYGON ((0 0, {east:.2} 0, {east:.2} {SIDE}, 0 {SIDE}))'\n");
        for (room, (y, width)) in doors.into_iter().enumerate() {
            let x = west_of(room) + SIDE;
            for wall in [rectangle([x, 0.0], [WALL, y]), rectangle([x, y + width], [WALL, SIDE])] {
                text += &format!("[[obstacle]]\narea = {wall}\n");
            }
        }
        text
    })
}

/// An exit in the outer wall at `x`, from which `inward` is 1 or -1.
fn exit(name: &'static str, x: f64, inward: f64) -> impl Strategy<Value = String> {
    (0..6, tenths(0.0, 3.0), tenths(0.8, 2.0)).prop_map(move |(form, y, width)| {
        let area =
            |from: f64, depth: f64| format!("area = {}", rectangle([x + inward * from, y], [inward * depth, width]));
        let drawing = match form {
            0 => format!("line = {}", rectangle([x, y], [0.0, width])),
            1 => format!("line = {}", rectangle([x + inward * 0.4, 0.0], [0.0, SIDE])),
            2 => area(0.0, 0.5),
            3 => area(0.1, -1.0),
            4 => area(0.0, -1.0),
            _ => area(0.4, 0.05),
        };
        format!("[[exit]]\nname = '{name}'\n{drawing}\n")
    })
}

fn goal(rooms: usize) -> impl Strategy<Value = String> {
    let at = move |margin| point(rooms, margin).prop_map(|[x, y]| format!("[{x:.2}, {y:.2}]"));
    let destination = prop_oneof![
        Just(String::new()),
        Just("exit = 'east'\n".to_owned()),
        Just("exit = 'west'\n".to_owned()),
        at(0.5).prop_map(|at| format!("goal = {at}\n")),
        (at(1.5), tenths(0.5, 2.0))
            .prop_map(|(at, radius)| format!("goal = {at}\ngoal_radius = {radius:?}\nstay = true\n")),
        (area(rooms), any::<bool>()).prop_map(|(area, stay)| format!("goal = {{ area = {area} }}\nstay = {stay}\n")),
    ];
    (destination, weighted(0.3, at(0.5)))
        .prop_map(|(goal, via)| via.map_or(goal.clone(), |via| format!("{goal}via = [{via}]\n")))
}

/// A crowd, some who stand, or a source, and how many people that makes.
fn people(rooms: usize) -> impl Strategy<Value = (u64, String)> {
    (0..5, 1..=6u64, area(rooms), goal(rooms), any::<bool>()).prop_map(|(kind, count, area, goal, in_groups)| {
        let (table, goal) = match kind {
            0..3 => ("[[crowd]]", goal.as_str()),
            3 => ("[[source]]\nrate = 1", goal.as_str()),
            _ => ("[[crowd]]", "goal = 'none'\n"),
        };
        let groups = if in_groups { "groups.share = 0.7\n" } else { "" };
        (count, format!("{table}\ncount = {count}\narea = {area}\n{goal}{groups}"))
    })
}

fn obstacle(rooms: usize) -> impl Strategy<Value = String> {
    let size = || tenths(0.2, 3.5);
    (point(rooms, 0.0), size(), size(), tenths(0.0, 6.0), tenths(0.5, 6.0)).prop_map(
        |([x, y], width, height, from, lasts)| {
            let area = rectangle([x - width / 2.0, y - height / 2.0], [width, height]);
            format!("[[obstacle]]\narea = {area}\nfrom = {from:?}\nuntil = {:.1}\n", from + lasts)
        },
    )
}

fn fast_forward(rooms: usize) -> impl Strategy<Value = String> {
    let jump = (tenths(0.0, 5.0), tenths(0.5, 10.0))
        .prop_map(|(from, lasts)| format!("[[jump]]\nfrom = {from:?}\nto = {:.1}\n", from + lasts));
    let fog = (point(rooms, 0.0), tenths(1.0, 4.0))
        .prop_map(|([x, y], range)| format!("[[fog.viewer]]\nposition = [{x:.2}, {y:.2}]\nrange = {range:?}\n"));
    (weighted(0.25, jump), weighted(0.2, fog))
        .prop_map(|(jump, fog)| jump.unwrap_or_default() + &fog.unwrap_or_default())
}

/// The text of a scenario in which everybody can arrive, and the number of its people.
fn scenario() -> impl Strategy<Value = (String, u64)> {
    (1..=3usize).prop_flat_map(|rooms| {
        let run = (prop::sample::select(MODELS.to_vec()), 1..1000u32, prop::bool::weighted(0.2));
        let site = (floor(rooms), exit("west", 0.0, 1.0), exit("east", west_of(rooms) - WALL, -1.0));
        let people = prop::collection::vec(people(rooms), 1..=3);
        let obstacles = prop::collection::vec(obstacle(rooms), 0..=2);
        (run, site, people, obstacles, fast_forward(rooms)).prop_map(|(run, site, people, obstacles, fast_forward)| {
            let ((model, seed, congestion), (floor, west, east)) = (run, site);
            let (counts, people): (Vec<u64>, String) = people.into_iter().unzip();
            let head = format!(
                "seed = {seed}\nmodel.steering = '{model}'\nparams.routing.congestion = {}\n",
                u8::from(congestion)
            );
            ([head, floor, west, east, people, obstacles.concat(), fast_forward].concat(), counts.iter().sum())
        })
    })
}

fn holds(text: &str, count: u64) -> Result<(), Box<dyn std::error::Error>> {
    let mut simulation = Scenario::from_text(text)?.build()?;
    simulation.findings()?;
    let mut watch = Watch::default();
    watch.look(&simulation)?;
    while !simulation.is_over() {
        simulation.step()?;
        watch.look(&simulation)?;
        if simulation.time() > 120.0 {
            return Err(format!("starved: {:?}", simulation.summary()).into());
        }
    }
    let (world, summary) = (simulation.world(), simulation.summary());
    let everyone = world.agents().chain(world.absent());
    let standing = everyone.filter(|it| it.goal().destinations().is_empty() && it.status() != Status::Waiting).count();
    if summary.agents != count || summary.arrived + standing as u64 != count {
        return Err(format!("lost: {standing} of {count} stand, and {summary:?}").into());
    }
    Ok(())
}

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(200, |_| Config::default().cases);
    Config { cases, rng_seed: RngSeed::Fixed(1), max_shrink_iters: 300, failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn nobody_is_lost_stacked_through_a_wall_falsely_arrived_or_starved((text, count) in scenario()) {
        holds(&text, count).map_err(|fault| TestCaseError::fail(format!("{fault}\n\n{text}")))?;
    }
}

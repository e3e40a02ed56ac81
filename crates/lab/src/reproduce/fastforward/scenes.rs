//! The paper's scenes. Its text gives their areas and counts but no coordinates, so the layouts are ours.

use passerby_files::Point;

/// The laboratory's frame, in seconds, and its agents' speed.
pub(super) const FRAME: f64 = 0.02;
const SPEED: &str = "speed = 1.5";

type Rectangle = [Point; 2];

fn floor([width, height]: Point, obstacles: &[Rectangle]) -> String {
    let mut text = format!(
        "dt = {FRAME}\nmodel.steering = 'biocrowds'\nmodel.preset = 'paper'\n\
         world.walkable = 'POLYGON ((0 0, {width} 0, {width} {height}, 0 {height}, 0 0))'\n"
    );
    text.extend(obstacles.iter().map(|obstacle| format!("[[obstacle]]\narea = {obstacle:?}\n")));
    text
}

fn crowd(count: u32, area: Rectangle, goal: &str, rest: &str) -> String {
    format!("[[crowd]]\ncount = {count}\narea = {area:?}\ngoal = {goal}\n{rest}\n")
}

fn square(with_obstacles: bool) -> String {
    let obstacles = [[[9.0, 9.5], [13.0, 13.5]], [[19.0, 14.5], [25.0, 17.5]], [[15.0, 20.0], [18.0, 26.0]]];
    floor([30.0, 30.0], if with_obstacles { &obstacles } else { &[] })
}

/// Two parties who set off side by side from the bottom left corner, each for a goal of its own.
fn two_parties(each: u32, first: &str, second: &str) -> String {
    crowd(each, [[0.5, 3.5], [3.5, 6.5]], "[22, 29]", first)
        + &crowd(each, [[3.5, 0.5], [6.5, 3.5]], "[29, 22]", second)
}

/// A row of Table I, for Table II or, with obstacles, Table III.
pub(super) fn table_one(agents: u32, with_obstacles: bool) -> String {
    let people = match agents {
        ..=5 => crowd(agents, [[1.0, 1.0], [4.0, 4.0]], "[28, 28]", SPEED),
        _ => two_parties(agents / 2, SPEED, SPEED),
    };
    square(with_obstacles) + &people
}

/// The third row of Table III as two groups with these traits. Each may have a `leader` in place of one member.
pub(super) fn with_personality([o, c, e, a, n]: [f64; 5], leader: bool) -> String {
    let traits =
        format!("openness = {o}, conscientiousness = {c}, extraversion = {e}, agreeableness = {a}, neuroticism = {n}");
    let groups = |each, traits: &str| {
        let [first, second] = ["first", "second"].map(|name| format!("group = '{name}'\npersonality = {{ {traits} }}"));
        two_parties(each, &first, &second)
    };
    let people =
        if leader { groups(4, &traits) + &groups(1, "extraversion = 1, neuroticism = 0") } else { groups(5, &traits) };
    square(true) + &people
}

/// A scene of fig. 4: 40 x 23 m with obstacles of 109.71, 128.68 or 582.22 square metres in all.
pub(super) fn hall(obstacles: usize, agents: u32) -> String {
    let block = |[x, y]: Point, width: f64, area: f64| {
        [[x - width / 2.0, y - area / width / 2.0], [x + width / 2.0, y + area / width / 2.0]]
    };
    let (arm_x, arm_y) = (16.9, 582.22 / 4.0 / 16.9);
    let seven = [[10.0, 6.5], [10.0, 16.5], [20.0, 4.0], [20.0, 11.5], [20.0, 19.0], [30.0, 6.5], [30.0, 16.5]];
    let blocks: Vec<Rectangle> = match obstacles {
        2 => [[12.0, 11.5], [28.0, 11.5]].map(|centre| block(centre, 5.0, 109.71 / 2.0)).into(),
        7 => seven.map(|centre| block(centre, 4.0, 128.68 / 7.0)).into(),
        4 => [[0.0, 0.0], [40.0 - arm_x, 0.0], [0.0, 23.0 - arm_y], [40.0 - arm_x, 23.0 - arm_y]]
            .map(|[x, y]| [[x, y], [x + arm_x, y + arm_y]])
            .into(),
        _ => Vec::new(),
    };
    let ways: &[(Rectangle, Point)] = match obstacles {
        4 => &[
            ([[0.3, 9.0], [4.5, 14.0]], [35.0, 0.0]),
            ([[35.5, 9.0], [39.7, 14.0]], [-35.0, 0.0]),
            ([[17.3, 0.3], [22.7, 4.2]], [0.0, 18.5]),
            ([[17.3, 18.8], [22.7, 22.7]], [0.0, -18.5]),
        ],
        _ => &[([[0.5, 2.0], [4.5, 21.0]], [35.0, 0.0]), ([[35.5, 2.0], [39.5, 21.0]], [-35.0, 0.0])],
    };
    let crossing = |(area, shift): &(Rectangle, Point)| {
        crowd(agents / ways.len() as u32, *area, &format!("{{ shift = {shift:?} }}"), SPEED)
    };
    floor([40.0, 23.0], &blocks) + &ways.iter().map(crossing).collect::<String>()
}

/// The centre and range of fig. 5's round tower, and of its square one.
pub(super) const TOWERS: [(Point, f64); 2] = [([5.0, 12.0], 2.5), ([8.0, 20.0], 2.0)];

/// The goal of fig. 5's walker.
pub(super) const FLAG: Point = [15.0, 29.0];

/// Fig. 5 without its fog, in frames of this many seconds.
pub(super) fn detour(frame: f64) -> String {
    floor([30.0, 30.0], &[[[5.0, 13.0], [27.0, 17.0]]]).replace(&format!("dt = {FRAME}"), &format!("dt = {frame}"))
        + &crowd(1, [[14.0, 1.0], [15.0, 2.0]], &format!("{FLAG:?}"), SPEED)
}

/// Fig. 5 with fog from frame 100 to frame 3500.
pub(super) fn detour_in_fog(frame: f64, with_towers: bool) -> String {
    let towers = TOWERS.iter().zip(["round", "square"]).filter(|_| with_towers).map(|((position, range), shape)| {
        format!("[[fog.viewer]]\nposition = {position:?}\nrange = {range}\nshape = '{shape}'\n")
    });
    let fog = format!("[fog]\nfrom = {}\nuntil = {}\n", 100.0 * frame, 3500.0 * frame);
    detour(frame) + &fog + &towers.collect::<String>()
}

/// A crowd that queues at a door in the wall at x = [`DOOR`], with a long hall beyond. It has the defaults, since
/// the paper has no queue.
pub(super) fn queue(width: f64) -> String {
    let jambs = [[[DOOR, 0.0], [DOOR + 0.2, 7.0 - width / 2.0]], [[DOOR, 7.0 + width / 2.0], [DOOR + 0.2, 14.0]]];
    let people =
        crowd(120 + (50.0 * width) as u32, [[2.0, 1.0], [13.0, 13.0]], "[53, 7]", "speed = { mean = 1.3, sd = 0.15 }");
    floor([54.0, 14.0], &jambs).replace(&format!("dt = {FRAME}"), "dt = 0.1").replace("'paper'", "'default'") + &people
}

pub(super) const DOOR: f64 = 14.0;

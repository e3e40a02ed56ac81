//! Buildings of several levels.

mod composed;
mod doors;
mod lift_groups;
mod lifts;
mod routes;
mod stairs;

fn level(name: &str, elevation: f64, [west, south, east, north]: [f64; 4]) -> String {
    let ring = format!("{west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}");
    format!("[[level]]\nname = '{name}'\nelevation = {elevation:?}\nwalkable = 'POLYGON (({ring}))'\n")
}

/// A flight along x, between these values of y. Each end is a level and an x.
fn flight(kind: &str, foot: (&str, f64), head: (&str, f64), [south, north]: [f64; 2]) -> String {
    let end = |(level, x): (&str, f64)| format!("{{ level = '{level}', line = [[{x}, {south}], [{x}, {north}]] }}");
    format!("[[stair]]\nkind = '{kind}'\nfoot = {}\nhead = {}\n", end(foot), end(head))
}

/// Storeys of 10 x 8 m named by their numbers, with a stairwell 1.5 m wide on their west side.
fn tower(storeys: usize) -> String {
    let name = |storey: usize| storey.to_string();
    let mut text: String =
        (0..storeys).map(|storey| level(&name(storey), 3.0 * storey as f64, [0.0, 0.0, 10.0, 8.0])).collect();
    for storey in 1..storeys {
        let landing = format!("below {storey}");
        text += &level(&landing, 3.0 * storey as f64 - 1.5, [-4.1, 2.0, -2.6, 5.2]);
        text += &flight("stair", (&name(storey - 1), 0.0), (&landing, -2.6), [2.0, 3.5]);
        text += &flight("stair", (&landing, -2.6), (&name(storey), 0.0), [3.7, 5.2]);
    }
    text
}

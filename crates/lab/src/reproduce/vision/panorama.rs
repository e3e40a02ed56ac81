//! Figs. 2 and 3: what someone in the middle of a circle of people sees.

use passerby_core::Vec2;
use passerby_scenario::Scenario;
use passerby_trajectory::figure::{Colour, Figure, Map};

use super::Report;
use super::trial::scenario;
use crate::reproduce::failure;
use crate::{Colouring, Error, View};
use passerby_files::TextTable;

const PEOPLE: u32 = 24;
/// Of the circle, in metres.
const RADIUS: f32 = 3.0;

/// The bearings of those on the circle, in degrees. None is on the edge of a field of view.
fn bearings() -> impl Iterator<Item = f32> {
    (0..PEOPLE).map(|person| (person as f32 + 0.5) * 360.0 / PEOPLE as f32 - 180.0)
}

fn place(bearing: f32) -> [f64; 2] {
    (Vec2::from_angle(bearing.to_radians()) * RADIUS).as_dvec2().into()
}

pub(super) fn run(report: &mut Report) -> Result<(), Error> {
    report.section("Panoramas (figures 2 and 3)");
    report.paragraph(&format!(
        "Someone faces east in the middle of a circle of {PEOPLE} people, {RADIUS} m in radius. The paper gives seven \
         slices for figure 2 and no number for figure 3, so all have seven. The images are 1024 pixels wide."
    ));
    let map = Map::new("").disc([0.0; 2], 0.225, Colour::RED).track([[0.0; 2], [1.0, 0.0]], Colour::RED);
    let map = bearings().fold(map, |map, bearing| map.disc(place(bearing), 0.225, Colour::GREY));
    report.figure("circle", &Figure::new("The viewer and the circle").panel(map).panel_size(320, 320))?;
    let mut table = TextTable::new(["Figure", "Degrees", "People in the field", "People seen"]);
    let mut sees_all = Vec::new();
    for (figure, angle) in [(2, 280), (3, 90), (3, 180), (3, 270), (3, 360)] {
        report.paragraph(&format!("Figure {figure}, {angle} degrees:"));
        let seen = look(report, angle)?;
        let in_field = bearings().filter(|bearing| bearing.abs() < angle as f32 / 2.0).count();
        table.row([figure, angle, in_field, seen]);
        sees_all.push(seen >= in_field);
    }
    report.table(&table);
    report.verdict("Fig. 2", &[("Seven slices of 40° show everyone within 280°", sees_all[0])]);
    report.verdict("Fig. 3", &[("From 90° to 360°, everyone in the field shows", !sees_all[1..].contains(&false))]);
    Ok(())
}

/// Saves the panorama, and counts the people in it.
fn look(report: &mut Report, angle: usize) -> Result<usize, Error> {
    let others: String = bearings().map(|bearing| format!("[[agent]]\nposition = {:?}\n", place(bearing))).collect();
    let scene = Scenario::from_text(format!("[[agent]]\nposition = [0, 0]\nheading = 0\n{others}"))?;
    let eye = [("fov_x", angle), ("slices", 7), ("width", 1024), ("height", 192)];
    let mut simulation = scenario(scene, "gbm", &eye)?.build()?;
    let view = View::capture(&mut simulation, 1, 0.0)?;
    report.picture(&format!("panorama-{angle}"), |path| view.save(path, Colouring::Object))?;
    let (world, mut seen) = (simulation.world_mut(), 0);
    let viewer: Vec<_> = world.agents().filter(|agent| agent.number() == 1).map(|agent| agent.id()).collect();
    world.inspect(&viewer, |_, _, sightings, _| seen = sightings.len()).map_err(failure)?;
    Ok(seen)
}

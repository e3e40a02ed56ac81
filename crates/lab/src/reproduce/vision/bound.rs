//! The paper's claim that 120 degrees are enough to see someone at one's side.

use passerby_core::{Agent, Perception, World};
use passerby_eye::{Eye, Projection};
use passerby_scenario::Registry;
use passerby_trajectory::figure::{Chart, Colour, Figure};
use passerby_vision_cpu::CpuVision;

use super::trial::{MERGING, Trials};
use super::{MODELS, Report, name};
use crate::Error;
use crate::reproduce::failure;
use crate::reproduce::verdict::is_rare;
use passerby_files::TextTable;

const RADIUS: f32 = 0.2;
/// From contact outwards, in metres.
const DISTANCES: [f32; 8] = [0.401, 0.5, 0.6, 0.8, 1.0, 1.5, 2.0, 3.0];

pub(super) fn run(report: &mut Report, starts: u64) -> Result<(), Error> {
    report.section("The 120 degree bound (figures 5 and 6)");
    report.paragraph(
        "The narrowest field of view, in degrees, in which a body of radius R = 0.2 m shows when it stands abeam at \
         the distance D. Geometry gives 180 - 2 asin(R / D). All three eyes are 80 degrees high and tilted 40 \
         down, so a single slice sees no floor that is less than 0.3 m ahead.",
    );
    let mut table = TextTable::new(["D (m)", "Geometry", "Seamless", "Four slices", "One slice"]);
    let mut curves = [const { Vec::new() }; 4];
    for distance in DISTANCES {
        let angles = [
            Some(180.0 - 2.0 * (RADIUS / distance).asin().to_degrees()),
            narrowest(distance, Projection::Seamless, 1)?,
            narrowest(distance, Projection::Slices, 4)?,
            narrowest(distance, Projection::Slices, 1)?,
        ];
        let cells = angles.map(|angle| angle.map_or("never".to_owned(), |angle| format!("{angle:.0}")));
        table.row(std::iter::once(format!("{distance:.1}")).chain(cells));
        for (curve, angle) in curves.iter_mut().zip(angles) {
            curve.extend(angle.map(|angle| [distance, angle].map(f64::from)));
        }
    }
    let [geometry, seamless, flat, _] = curves;
    let narrows = seamless.is_sorted_by(|nearer, farther| nearer[1] < farther[1]);
    let is_about_120 = |point: &[f64; 2]| (point[1] - 120.0).abs() <= 3.0;
    let (at_contact, always) =
        (seamless.first().is_some_and(is_about_120), seamless.iter().all(|point| point[1] <= 123.0));
    let chart = Chart::new("The narrowest view that shows someone abeam")
        .axes("distance between centres (m)", "field of view (degrees)")
        .line("geometry", geometry)
        .scatter("seamless", seamless)
        .line("four tilted slices", flat)
        .dashed_line("the paper's bound", [[0.4, 120.0], [3.0, 120.0]])
        .colour(Colour::GREY);
    report.figure("bound", &Figure::new("").panel(chart).panel_size(560, 380))?;
    report.table(&table);

    report.paragraph("Two walk abreast, 2 m apart, on paths that cross after 8 m.");
    let mut table = TextTable::new(["Model", "Degrees", "Gap (m)", "Collisions"]);
    let mut suffices = true;
    for model in MODELS {
        for angle in [30, 60, 90, 120, 150, 270] {
            let trials = Trials::run(MERGING, model, &[("fov_x", angle)], starts)?;
            table.row([name(model), angle.to_string()].into_iter().chain(trials.cells()));
            suffices &= angle < 120 || is_rare(trials.collisions());
        }
    }
    report.table(&table);
    report.verdict("Fig. 5", &[("The nearer someone abeam, the narrower the view that shows them", narrows)]);
    let claims = [
        ("120° show someone abeam at contact, to within 3°", at_contact),
        ("They do before contact too", always),
        ("With 120° or more, two on converging paths do not collide", suffices),
    ];
    report.verdict("Fig. 6", &claims);
    Ok(())
}

/// The least whole number of degrees at which someone abeam shows in a pixel.
fn narrowest(distance: f32, projection: Projection, slices: u16) -> Result<Option<f32>, Error> {
    let mut world = World::builder(Registry::default().behaviour("gbm")?).build();
    for position in [[0.0, 0.0], [0.0, distance]] {
        world.spawn(Agent::new(position).with_radius(RADIUS).with_heading([1.0, 0.0])).map_err(failure)?;
    }
    world.admit();
    let ((scene, agents), mut sightings) = (world.scene(), Vec::new());
    for angle in 1..(180 * slices).min(361) {
        let mut eye = Eye::default();
        (eye.fov_x, eye.slices, eye.projection) = (angle.into(), Some(slices.into()), projection);
        CpuVision::new(eye).map_err(failure)?.perceive(&scene, &agents[0], &mut sightings);
        if !sightings.is_empty() {
            return Ok(Some(angle.into()));
        }
    }
    Ok(None)
}

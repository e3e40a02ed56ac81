//! Puts the page's sources and the data into one file.

use base64::prelude::{BASE64_STANDARD, Engine};
use passerby_plot::Colour;
use serde_json::{Value, json};

use super::figure::pack_figure;
use crate::format::VERSION;
use crate::sample::Named;
use crate::solids::Material;
use crate::{Activity, GazeTarget, Status};

const TEMPLATE: &str = include_str!("../../page/index.html");
const STYLE: &str = include_str!("../../page/style.css");

/// Each module after those it imports.
const MODULES: &[&str] = &[
    include_str!("../../page/dom.js"),
    include_str!("../../page/unpacker.js"),
    include_str!("../../page/animation/math.js"),
    include_str!("../../page/animation/state.js"),
    include_str!("../../page/animation/character.js"),
    include_str!("../../page/animation/flight.js"),
    include_str!("../../page/animation/gait.js"),
    include_str!("../../page/animation/layers.js"),
    include_str!("../../page/animation/legs.js"),
    include_str!("../../page/animation/upper_body.js"),
    include_str!("../../page/animation/wheelchair.js"),
    include_str!("../../page/animation/animator.js"),
    include_str!("../../page/tracks.js"),
    include_str!("../../page/knowledge.js"),
    include_str!("../../page/colours.js"),
    include_str!("../../page/ground.js"),
    include_str!("../../page/visibility.js"),
    include_str!("../../page/scenery.js"),
    include_str!("../../page/run.js"),
    include_str!("../../page/levels.js"),
    include_str!("../../page/smoke.js"),
    include_str!("../../page/features.js"),
    include_str!("../../page/layers.js"),
    include_str!("../../page/people.js"),
    include_str!("../../page/view3d/figure.js"),
    include_str!("../../page/view3d/camera.js"),
    include_str!("../../page/view3d/crowd.js"),
    include_str!("../../page/view3d/building.js"),
    include_str!("../../page/view3d/shaders.js"),
    include_str!("../../page/view3d/renderer.js"),
    include_str!("../../page/view3d/view.js"),
    include_str!("../../page/state.js"),
    include_str!("../../page/pane.js"),
    include_str!("../../page/inspector.js"),
    include_str!("../../page/sight_controls.js"),
    include_str!("../../page/controls.js"),
    include_str!("../../page/input.js"),
    include_str!("../../page/main.js"),
];

/// The view in which a page opens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Camera {
    Plan,
    Orbit,
}

pub(super) fn assemble(title: &str, runs: Vec<Value>, camera: Camera) -> String {
    let data = json!({
        "version": VERSION,
        "title": title,
        "camera": if camera == Camera::Plan { "plan" } else { "3D" },
        "figure": BASE64_STANDARD.encode(pack_figure()),
        "materials": Material::ALL.iter().map(|(_, colour)| colour).collect::<Vec<_>>(),
        "palette": (0..10).map(|index| Colour::nth(index).css()).collect::<Vec<_>>(),
        "activities": names::<Activity>(),
        "statuses": names::<Status>(),
        "gazeTargets": names::<GazeTarget>(),
        "runs": runs,
    });
    // Joined, the modules share one scope and need no imports. Nor does a browser need their types.
    let is_needed =
        |line: &&str| !(line.starts_with("import ") || (line.trim().starts_with("/**") && line.ends_with("*/")));
    let script: Vec<&str> = MODULES.iter().flat_map(|module| module.lines()).filter(is_needed).collect();
    // Users' text goes in last, so that it cannot be taken for a placeholder, and without `<`, which could end a script.
    TEMPLATE.replacen("/* style */", STYLE, 1).replacen("/* script */", &script.join("\n"), 1).replacen(
        "/* data */",
        &data.to_string().replace('<', "\\u003c"),
        1,
    )
}

fn names<T: Named>() -> Vec<&'static str> {
    T::ALL.iter().map(|(_, name)| *name).collect()
}

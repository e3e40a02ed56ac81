//! The data that the viewer is given.

use base64::prelude::{BASE64_STANDARD, Engine};
use passerby_plot::Colour;
use serde_json::{Value, json};

use super::figure::pack_figure;
use crate::format::VERSION;
use crate::sample::Named;
use crate::solids::Material;
use crate::{Activity, GazeTarget, Status};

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
    passerby_viewer::page(&data.to_string())
}

fn names<T: Named>() -> Vec<&'static str> {
    T::ALL.iter().map(|(_, name)| *name).collect()
}

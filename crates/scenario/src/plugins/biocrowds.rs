//! BioCrowds with its markers, and the parameters of jumps.

use passerby_fastforward::{BioCrowds, Jumping, Markers};

use crate::registry::{Plugin, Preset};

pub(super) fn plugins() -> Vec<Plugin> {
    let paper = Preset::paper().with("biocrowds", &BioCrowds::paper()).with("markers", &Markers::paper());
    vec![
        Plugin::model::<BioCrowds>("biocrowds", "markers")
            .about("Walks towards the free floor that it has claimed (Bicho et al.)")
            .preset("paper", paper.with_body_radius(0.228)),
        Plugin::perception::<Markers>("markers", |settings, name| {
            Ok(Box::new(settings.get::<Markers>(name)?.edited_by(&settings.marker_edits())))
        })
        .about("The spots of floor that are nearer to it than to others"),
        Plugin::shared::<Jumping>("jump").about("How jumps in time are made"),
    ]
}

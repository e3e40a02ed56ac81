//! The models that steer by a rendered view, the baselines, and what acts under every model.

use passerby_eye::Eye;
use passerby_routes::Routing;
use passerby_steering::{Gbm, Manners, Orca, Osv, SocialForce};

use crate::registry::{Plugin, Preset};

/// The middle of the cones' bases in public implementations, which are 0.4 to 0.5 m across.
const CONE_RADIUS: f32 = 0.225;

pub(super) fn plugins() -> Vec<Plugin> {
    vec![
        Plugin::model::<Gbm>("gbm", "vision")
            .about("Walks downhill on the risk of collision in its view (Dutra et al.)")
            .preset("paper", seeing_everybody().with("gbm", &Gbm::paper())),
        Plugin::model::<Osv>("osv", "vision")
            .about("Turns until nothing in view keeps a steady bearing (Ondřej et al.)")
            .preset("paper", seeing_everybody().with("osv", &Osv::paper())),
        Plugin::model::<Orca>("orca", "nearest")
            .about("Baseline: optimal reciprocal collision avoidance (van den Berg et al.)")
            .preset("paper", Preset::paper().with("orca", &Orca::paper())),
        Plugin::model::<SocialForce>("social-force", "nearest")
            .about("Baseline: people and walls repel (Helbing and Molnár)")
            .preset("paper", Preset::paper().with("social-force", &SocialForce::paper())),
        Plugin::shared::<Manners>("manners").about("Time gaps, lanes and giving way in a dense crowd"),
        Plugin::shared::<Routing>("routing").about("How routes and exits are chosen"),
        Plugin::shared::<passerby_wayfinding::Looking>("wayfinding").about("How those with `knows` look for a way out"),
    ]
}

/// The published eye reports everybody in its image.
fn seeing_everybody() -> Preset {
    Preset::paper().with_body_radius(CONE_RADIUS).changing("vision", |eye: &mut Eye| eye.most_people = 1_000_000)
}

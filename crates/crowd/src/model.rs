use passerby_core::{Behaviour, Error};
use passerby_fastforward::{BioCrowds, Markers};
use passerby_steering::{
    Attention, Flocking, GazeSector, Gbm, Groups, Nearest, Orca, Osv, Social, SocialForce, TrianglePerception, Walker,
};
use passerby_vision_cpu::CpuVision;

/// A built-in steering model, with the perception that suits it and the manners that dense crowds need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// Descends the risk of collision in a rendered view. The most realistic.
    #[default]
    Gbm,
    /// Turns until nothing in a rendered view keeps a steady bearing.
    Osv,
    /// Glances, talks and looks at phones. It renders no view, so it is several times cheaper.
    Social,
    /// Reynolds' rules, on what a triangle ahead takes in.
    Flocking,
    /// Walks towards the free floor that is nearest to it.
    BioCrowds,
    /// Reciprocal velocity obstacles, as in RVO2.
    Orca,
    /// People and walls repel. The cheapest.
    SocialForce,
}

impl Model {
    /// The model with its default parameters, as a scenario file gets it by name.
    pub fn behaviour(self) -> Result<Behaviour, Error> {
        match self {
            Self::Gbm => Behaviour::new(CpuVision::default(), Walker::new(Gbm::default())),
            Self::Osv => Behaviour::new(CpuVision::default(), Walker::new(Osv::default())),
            Self::Social => Behaviour::new(
                GazeSector::default(),
                Walker::new(Social::default()).with_groups(Groups::everyday()).with_attention(Attention::everyday()),
            ),
            Self::Flocking => Behaviour::new(TrianglePerception::default(), Walker::new(Flocking::default())),
            Self::BioCrowds => Behaviour::new(Markers::default(), Walker::new(BioCrowds::default())),
            Self::Orca => Behaviour::new(Nearest::default(), Walker::new(Orca::default())),
            Self::SocialForce => Behaviour::new(Nearest::default(), Walker::new(SocialForce::default())),
        }
    }
}

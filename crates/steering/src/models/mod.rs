mod flocking;
mod gbm;
mod half_planes;
mod orca;
mod osv;
mod social;
mod social_force;

pub use flocking::Flocking;
pub use gbm::Gbm;
pub use orca::Orca;
pub use osv::Osv;
pub use social::Social;
pub use social_force::SocialForce;

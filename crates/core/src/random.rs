use crate::math;

/// Random numbers derived from a seed, a subject and a purpose.
///
/// No stream is shared, so one agent's draws never depend on another's, nor on the number of threads. The algorithm
/// (SplitMix64) is written out here because saved runs must resume identically whatever the dependencies' versions.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// The stream for one `subject`, such as an agent's number, and one `purpose`.
    #[inline]
    pub fn new(seed: u64, subject: u64, purpose: &str) -> Self {
        Self(seed).fork(subject).fork(hash_name(purpose))
    }

    /// An independent stream, one for each `key`.
    #[inline]
    pub fn fork(&self, key: u64) -> Self {
        Self(Self(self.clone().bits() ^ key).bits())
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    /// Uniform from 0 up to, but not including, 1.
    #[inline]
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }

    /// Uniform between `low` and `high`.
    #[inline]
    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f32) -> bool {
        self.unit() < probability
    }

    /// Normally distributed.
    pub fn normal(&mut self, mean: f32, deviation: f32) -> f32 {
        let size = (-2.0 * math::ln(1.0 - self.unit())).sqrt();
        mean + deviation * size * math::cos(std::f32::consts::TAU * self.unit())
    }
}

/// FNV-1a.
#[inline]
pub(crate) const fn hash_name(name: &str) -> u64 {
    let (mut hash, mut at) = (0xCBF2_9CE4_8422_2325_u64, 0);
    while at < name.len() {
        hash = (hash ^ name.as_bytes()[at] as u64).wrapping_mul(0x0100_0000_01B3);
        at += 1;
    }
    hash
}

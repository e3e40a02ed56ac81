//! What agents perceived, within a budget of bytes.

use std::collections::{BTreeMap, BTreeSet};

use super::packer::{CENTIMETRES, Packer};
use crate::frame_sampler::is_chosen;
use crate::{Panorama, PerceptionRecord, Pixel};

const MAX_BYTES: usize = 4_000_000;

/// Seconds between an agent's records in a small run.
const FINEST_INTERVAL: f64 = 0.25;

/// Beyond this many seconds a record is too stale to show, so fewer agents get any instead, down to `FEW_AGENTS`.
const COARSE_INTERVAL: f64 = 1.5;
const FEW_AGENTS: usize = 16;

/// One record. The page unpacks all routes at once, and the details only for the selected agent.
pub(super) struct Packed {
    pub(super) id: u64,
    pub(super) frame: u64,
    pub(super) route: Vec<u8>,
    pub(super) details: Vec<u8>,
}

impl Packed {
    fn size(&self) -> usize {
        const INDEX_ENTRY: usize = 8;
        INDEX_ENTRY + self.route.len() + self.details.len()
    }
}

pub(super) struct Perceptions {
    pub(super) kept: Vec<Packed>,
    next: Vec<Packed>,
    bytes: usize,
    frame_rate: f64,
    stride: u64,
    one_in: u64,
}

impl Perceptions {
    pub(super) fn new(frame_rate: f64) -> Self {
        let stride = ((FINEST_INTERVAL * frame_rate) as u64).max(1);
        Self { kept: Vec::new(), next: Vec::new(), bytes: 0, frame_rate, stride, one_in: 1 }
    }

    pub(super) fn wants(&self, frame: u64, id: u64) -> bool {
        frame.is_multiple_of(self.stride) && is_chosen(id, self.one_in)
    }

    /// Seconds between the records of one agent.
    fn interval(&self) -> f64 {
        self.stride as f64 / self.frame_rate
    }

    pub(super) fn add(&mut self, id: u64, record: &PerceptionRecord) {
        let (mut route, mut details) = (Packer::default(), Packer::default());
        route.points(&record.route, CENTIMETRES);
        details.points(&record.outline, CENTIMETRES);
        details.points(&record.markers, CENTIMETRES);
        details.list(&record.perceived, |packer, &id| packer.whole(id));
        details.list(record.panorama.as_slice(), pack_panorama);
        self.next.push(Packed { id, frame: 0, route: route.bytes, details: details.deflated() });
    }

    pub(super) fn advance_to(&mut self, frame: u64) {
        self.bytes += self.next.iter().map(Packed::size).sum::<usize>();
        self.kept.extend(self.next.drain(..).map(|record| Packed { frame, ..record }));
        while self.bytes > MAX_BYTES {
            self.thin();
        }
    }

    fn thin(&mut self) {
        let agents = self.kept.iter().map(|record| record.id).collect::<BTreeSet<_>>().len();
        let is_one_frame = self.kept.first().map(|first| first.frame) == self.kept.last().map(|last| last.frame);
        if agents > 1 && (is_one_frame || (self.interval() >= COARSE_INTERVAL && agents > FEW_AGENTS)) {
            self.one_in = self.one_in.saturating_mul(2);
        } else if is_one_frame {
            self.kept.clear();
        } else {
            self.stride *= 2;
        }
        let mut kept = std::mem::take(&mut self.kept);
        kept.retain(|record| self.wants(record.frame, record.id));
        (self.bytes, self.kept) = (kept.iter().map(Packed::size).sum(), kept);
    }

    pub(super) fn note(&self) -> Option<String> {
        let (seconds, one_in) = (self.interval(), self.one_in);
        (one_in > 1)
            .then(|| format!("Perception and routes are kept for one person in {one_in}, every {seconds:.1} s."))
    }
}

/// The ids that appear, then runs of 0 for nothing, 1 for a wall, and 2 and up for those ids.
fn pack_panorama(packer: &mut Packer, panorama: &Panorama) {
    let (mut ids, mut codes) = (Vec::new(), BTreeMap::new());
    let mut code_of = |pixel| match pixel {
        Pixel::Nothing => 0,
        Pixel::Wall => 1,
        Pixel::Agent(id) => *codes.entry(id).or_insert_with(|| {
            ids.push(id);
            1 + ids.len()
        }),
    };
    let pixels: Vec<usize> = panorama.runs.iter().map(|&(pixel, _)| code_of(pixel)).collect();
    packer.whole(panorama.width.into());
    packer.whole(panorama.height.into());
    packer.list(&ids, |packer, &id| packer.whole(id));
    // Codes and lengths apart: each row repeats most codes of the one above, which deflates well.
    packer.list(&pixels, |packer, &code| packer.count(code));
    panorama.runs.iter().for_each(|&(_, length)| packer.whole(length.into()));
}

//! Where signs and exits can be seen from, within a budget, packed as `page/visibility.js` expects it.

use super::packer::{MILLIMETRES, Packer};
use crate::VisibilityMap;
use crate::overlay::run_lengths;

/// Before they are deflated.
const MAX_BYTES: usize = 2_000_000;
/// Maps are slow to make, so this also bounds the time that a long run spends on them.
const MAX_MOMENTS: usize = 128;

pub(super) struct Visibility {
    /// The eyes and the grids.
    legend: Packer,
    /// Each frame with its maps.
    moments: Vec<(u64, Vec<u8>)>,
    next: Option<Vec<u8>>,
    /// The first frame in each span of this many has maps.
    span: u64,
}

impl Visibility {
    pub(super) fn new(frame_rate: f64) -> Self {
        Self { legend: Packer::default(), moments: Vec::new(), next: None, span: (frame_rate.round() as u64).max(1) }
    }

    pub(super) fn wants(&self, frame: u64) -> bool {
        self.moments.last().is_none_or(|(latest, _)| latest / self.span != frame / self.span)
    }

    pub(super) fn add(&mut self, eyes: &[(&str, f32)], maps: &[VisibilityMap]) {
        if self.legend.bytes.is_empty() {
            self.legend.list(eyes, |packer, &(name, height)| packer.text(&format!("{name}, {height} m")));
            self.legend.list(maps, |packer, map| {
                packer.count(map.feature);
                packer.points(&[map.origin], MILLIMETRES);
                packer.whole((map.cell_size * MILLIMETRES).round() as u64);
                packer.count(map.columns);
                packer.count(map.empty.len().checked_div(map.columns).unwrap_or(0));
            });
        }
        let mut packer = Packer::default();
        packer.list(maps, |packer, map| {
            let cells = map.empty.iter().zip(&map.crowded).map(|(empty, crowded)| empty << 4 | crowded & 0xf);
            packer.list(&run_lengths(cells), |packer, &(cell, length)| {
                packer.whole(cell.into());
                packer.whole(length.into());
            });
        });
        self.next = Some(packer.bytes);
    }

    pub(super) fn advance_to(&mut self, frame: u64) {
        let Some(maps) = self.next.take() else { return };
        self.moments.push((frame, maps));
        while self.moments.len() > 2 && (self.moments.len() > MAX_MOMENTS || self.bytes() > MAX_BYTES) {
            self.span = self.span.saturating_mul(2);
            self.moments.dedup_by_key(|(frame, _)| *frame / self.span);
        }
    }

    fn bytes(&self) -> usize {
        self.moments.iter().map(|(_, maps)| maps.len()).sum()
    }

    pub(super) fn pack(&self, packer: &mut Packer) {
        packer.list(&self.moments, |packer, (frame, maps)| {
            packer.whole(*frame);
            packer.count(maps.len());
            packer.bytes.extend_from_slice(maps);
        });
        if !self.moments.is_empty() {
            packer.bytes.extend_from_slice(&self.legend.bytes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How often maps of so many chequered cells are asked for in an hour, and what is kept.
    fn hour(cells: usize) -> (usize, Visibility) {
        let chequered: Vec<u8> = (0..cells).map(|cell| cell as u8 % 2).collect();
        let maps = [VisibilityMap { empty: chequered.clone(), crowded: chequered, ..VisibilityMap::default() }];
        let (mut visibility, mut asked) = (Visibility::new(10.0), 0);
        for frame in 7..36_000 {
            if visibility.wants(frame) {
                visibility.add(&[("adult", 1.7)], &maps);
                asked += 1;
            }
            visibility.advance_to(frame);
        }
        (asked, visibility)
    }

    #[test]
    fn a_long_run_keeps_evenly_spaced_maps_within_the_budget_and_asks_for_few() {
        for (cells, most_asked) in [(10, 450), (100_000, 60)] {
            let (asked, kept) = hour(cells);
            assert!(asked < most_asked && kept.bytes() <= MAX_BYTES && kept.moments.len() <= MAX_MOMENTS, "{asked}");
            let frames = kept.moments.iter().map(|moment| moment.0);
            assert!(frames.eq([7].into_iter().chain((0..36_000).step_by(kept.span as usize).skip(1))));
        }
    }
}

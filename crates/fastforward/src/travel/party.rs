//! Groups that travel as one.

use std::collections::BTreeMap;

use glam::Vec2;
use passerby_core::Surface;

use super::{Progress, Traveller};

/// Members count as together within this many metres of their centre, and one more for each root of their number.
const TOGETHER: f32 = 3.0;

/// For each group, the indices of the members who set off together.
pub(crate) fn parties(travellers: &[Traveller]) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (at, traveller) in travellers.iter().enumerate().filter(|(_, traveller)| traveller.itinerary.length() > 0.0) {
        if let Some(group) = traveller.group {
            groups.entry((group, traveller.since.to_bits())).or_default().push(at);
        }
    }
    let together = |mut members: Vec<usize>| {
        let centre = mean(members.iter().map(|&at| travellers[at].start()));
        let reach = TOGETHER + (members.len() as f32).sqrt();
        let surface = |at: usize| travellers[at].itinerary.footing_at(0.0).0;
        let storey = members.iter().map(|&at| surface(at)).find(|surface| matches!(surface, Surface::Level(_)));
        let is_elsewhere = |at: usize| matches!(surface(at), Surface::Level(_)) && Some(surface(at)) != storey;
        members.retain(|&at| travellers[at].start().distance(centre) <= reach && !is_elsewhere(at));
        (members.len() > 1).then_some(members)
    };
    groups.into_values().filter_map(together).collect()
}

/// Where each traveller would be if its party had kept its formation, turning with the way.
pub(super) fn places_in_formation(travellers: &[Traveller], progress: &[Progress]) -> Vec<Option<Vec2>> {
    let mut places = vec![None; travellers.len()];
    for mut members in parties(travellers) {
        members.retain(|&at| !travellers[at].itinerary.is_complete_after(progress[at].times.len()));
        if members.len() < 2 || members.iter().any(|&at| progress[at].queued || progress[at].in_file) {
            continue;
        }
        let before: Vec<_> = members.iter().map(|&at| travellers[at].itinerary.at(0.0)).collect();
        let after: Vec<_> = members.iter().map(|&at| travellers[at].place(&progress[at])).collect();
        let ([old_centre, old_course], [centre, course]) = (summary(&before), summary(&after));
        // Members whose ways lead apart have no formation to keep.
        if course.length() < 0.5 || spread(&after, centre) > spread(&before, old_centre) + TOGETHER {
            continue;
        }
        let turn = Vec2::new(old_course.dot(course), old_course.perp_dot(course)).normalize_or(Vec2::X);
        for (&at, (start, _)) in members.iter().zip(before) {
            places[at] = Some(centre + turn.rotate(start - old_centre));
        }
    }
    places
}

/// The mean position and the mean direction.
fn summary(members: &[(Vec2, Vec2)]) -> [Vec2; 2] {
    [mean(members.iter().map(|member| member.0)), mean(members.iter().map(|member| member.1))]
}

fn spread(members: &[(Vec2, Vec2)], centre: Vec2) -> f32 {
    members.iter().map(|member| member.0.distance(centre)).fold(0.0, f32::max)
}

fn mean(points: impl ExactSizeIterator<Item = Vec2>) -> Vec2 {
    let count = points.len() as f64;
    (points.map(|point| point.as_dvec2()).sum::<glam::DVec2>() / count).as_vec2()
}

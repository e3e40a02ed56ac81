use glam::Vec2;
use passerby_core::{Activity, Agent, Floor, GroupId};
use passerby_steering::GazeSector;
use proptest::prelude::*;

use crate::support::{View, direction, floor_with_wall, point, seeded};

/// Each activity with its published angle and reach.
const VIEWS: [(Activity, f32, f32); 3] =
    [(Activity::Walk, 120.0, 3.6), (Activity::Talk, 60.0, 2.8), (Activity::Phone, 30.0, 2.0)];

fn crowd() -> impl Strategy<Value = Vec<Vec2>> {
    prop::collection::vec(point(4.5), 40)
}

fn with_crowd(first: impl IntoIterator<Item = Agent>, crowd: &[Vec2]) -> Vec<Agent> {
    first.into_iter().chain(crowd.iter().map(|&spot| Agent::new(spot))).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn exactly_those_who_reach_into_the_sector_are_seen(
        facing in direction(), view in 0..3usize, walk_angle in 1.0..360f32, published in any::<bool>(), crowd in crowd(),
    ) {
        let ((activity, mut angle, reach), mut sector) = (VIEWS[view], GazeSector::default());
        if !published && activity == Activity::Walk {
            (sector.walk_angle, angle) = (walk_angle, walk_angle);
        }
        let viewer = Agent::new(Vec2::ZERO).with_heading(facing).with_activity(activity);
        let view = View::new(sector, Floor::open(), with_crowd([viewer], &crowd));
        for &(number, offset) in &view.present {
            let bearing = facing.perp_dot(offset).atan2(facing.dot(offset)).abs();
            let outside_by = (bearing - (Agent::DEFAULT_RADIUS / offset.length()).asin()).to_degrees() - angle / 2.0;
            if outside_by.abs() > 0.01 {
                prop_assert_eq!(view.of(number).is_some(), outside_by < 0.0 && offset.length() <= reach, "{}", offset);
            }
        }
    }

    #[test]
    fn a_group_sees_the_union_of_what_its_members_see(facings in [direction(), direction()], crowd in crowd()) {
        let member = |which: usize| {
            Agent::new([0.0, 0.8 * which as f32]).with_heading(facings[which]).with_group(GroupId(1))
        };
        let seen = |first: usize, shared: bool| {
            let mut sector = GazeSector::default();
            sector.shared = shared;
            View::new(sector, Floor::open(), with_crowd([member(first), member(1 - first)], &crowd))
        };
        let (together, own, companions) = (seen(0, true), seen(0, false), seen(1, false));
        for &(number, _) in together.present.iter().filter(|(number, _)| *number > 2) {
            let expected = own.of(number).map(|_| false).or(companions.of(number).map(|_| true));
            prop_assert_eq!(together.of(number).map(|sighting| sighting.secondhand), expected);
        }
    }

    #[test]
    fn nobody_is_seen_or_heard_of_through_a_wall(facing in direction(), beside in point(1.5), crowd in crowd()) {
        let floor = floor_with_wall(Vec2::new(1.6, -1.0), Vec2::new(1.6, 1.0));
        let members = [Vec2::ZERO, beside].map(|spot| Agent::new(spot).with_heading(facing).with_group(GroupId(1)));
        let crowd: Vec<Vec2> = crowd.into_iter().filter(|spot| (spot.x - 1.6).abs() > 0.2).collect();
        for (_, seen) in View::new(GazeSector::default(), floor.clone(), with_crowd(members, &crowd)).people {
            prop_assert!(floor.is_clear(Vec2::ZERO, seen.offset, 0.0));
            prop_assert!(!seen.secondhand || floor.is_clear(beside, seen.offset, 0.0));
        }
    }
}

#[test]
fn without_attention_the_phone_does_not_narrow_the_view() {
    let sees = |attentive: bool| {
        let mut sector = GazeSector::default();
        sector.attentive = attentive;
        let viewer = Agent::new(Vec2::ZERO).with_heading(Vec2::X).with_activity(Activity::Phone);
        View::new(sector, Floor::open(), [viewer, Agent::new([2.0, 2.0])]).of(2).is_some()
    };
    assert_eq!((sees(true), sees(false)), (false, true));
}

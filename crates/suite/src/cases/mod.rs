//! The cases, by what they are about.

mod crowds;
mod goals;
mod hosts;
mod numbers;
mod routes;
mod walls;

use crate::Case;

macro_rules! cases {
    ($($module:ident: $($name:ident)+;)+) => {
        &[$($(Case { name: stringify!($name), run: $module::$name },)+)+]
    };
}

pub(crate) const ALL: &[Case] = cases! {
    walls: stuck_at_a_corner pushed_into_a_wall winding_matters sensing_through_walls on_an_edge;
    routes: swept_off_the_route body_size_ignored unreachable_goal a_door_closes;
    goals: arrived_behind_a_door stepped_over stacked_by_an_obstacle;
    crowds: pinned_beside_a_gap perfect_symmetry a_standing_row one_spot nearest_is_dropped never_settles crowded_sources;
    numbers: silent_nan no_heading far_from_the_origin step_size;
    hosts: threads_change_results no_resume stale_ids a_body_that_will_not_yield;
};

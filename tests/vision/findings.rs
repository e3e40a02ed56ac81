//! The findings of the paper on panoramic vision that hold here, under the `paper` presets.

use crate::support::{Frames, MODELS, frames, mean_shift, scenario};

const PAIR: &str = "
    duration = 30
    [[agent]]\nposition = [0, 0.4]\ngoal = [18, 0.4]\nspeed = 1.0
    [[agent]]\nposition = [0.1, -0.4]\ngoal = [18, -0.4]\nspeed = 1.0";

/// The pair, and someone who comes up behind it `aside` metres left of its middle.
fn overtaking(aside: f32) -> String {
    format!("{PAIR}\n[[agent]]\nposition = [-5, {aside}]\ngoal = [21, {aside}]\nspeed = 1.8")
}

/// Two who would pass `aside` metres apart.
fn meeting(aside: f32) -> String {
    format!("[[agent]]\nposition = [0, 0]\ngoal = [16, 0]\n[[agent]]\nposition = [16, {aside}]\ngoal = [0, {aside}]")
}

/// Two whose ways cross at a right angle, one of them `ahead` metres before the other.
fn crossing(ahead: f32) -> String {
    format!("[[agent]]\nposition = [0, 0]\ngoal = [16, 0]\n[[agent]]\nposition = [8, {}]\ngoal = [8, 8]", ahead - 8.0)
}

fn run(scene: &str, model: &str, eye: &str) -> Frames {
    frames(&scenario(scene, &[("model.steering", model), ("model.preset", "paper"), ("params.vision", eye)]))
}

/// By the median over meetings of three kinds, since a seam, or a glimpse of someone abeam, can tip a single one.
#[test]
fn the_slice_count_changes_little() {
    let scenes = [meeting, crossing, overtaking].map(|scene| [-0.6, -0.4, -0.15, 0.3, 0.5].map(scene)).concat();
    for model in MODELS {
        let median_shift = |eye: &str| {
            let shift = |scene: &String| mean_shift(&run(scene, model, "{ slices = 1 }"), &run(scene, model, eye));
            let mut shifts: Vec<_> = scenes.iter().map(shift).collect();
            shifts.sort_by(f32::total_cmp);
            shifts[shifts.len() / 2]
        };
        let blind = median_shift("{ range = 0.1 }");
        for slices in [4, 16] {
            let shift = median_shift(&format!("{{ slices = {slices} }}"));
            assert!(shift < 0.05 && shift < blind / 3.0, "{model}, {slices} slices: {shift} m; blind: {blind} m");
        }
    }
}

#[test]
fn a_lowered_gaze_delays_avoidance() {
    let scene = &meeting(0.15);
    for model in MODELS {
        let apart_at_the_first_sidestep = |eye| {
            let frames = run(scene, model, eye);
            let frame = frames.iter().find(|frame| frame[0].y.abs() > 0.03).expect("nobody steps aside");
            frame[1].x - frame[0].x
        };
        let level = apart_at_the_first_sidestep("{ fov_y = 80, tilt = -40 }");
        let lowered = apart_at_the_first_sidestep("{ fov_y = 40, tilt = -60 }");
        assert!(level > 5.0 && lowered < 2.5, "{model}: {level} m with a level gaze, {lowered} m with a lowered one");
    }
}

#[test]
fn only_a_wide_view_reacts_to_someone_coming_from_behind() {
    for model in MODELS {
        let reaction = |angle: u32| {
            let eye = format!("{{ fov_x = {angle} }}");
            let (alone, followed) = (run(PAIR, model, &eye), run(&overtaking(-0.15), model, &eye));
            let approach = alone.iter().zip(&followed).take_while(|(alone, followed)| followed[2].x < alone[0].x - 0.5);
            let shifts = approach.flat_map(|(alone, followed)| [0, 1].map(|one| alone[one].distance(followed[one])));
            shifts.fold(0.0, f32::max)
        };
        let [narrow, usual, wide, all_round] = [30, 150, 270, 360].map(reaction);
        assert!(narrow < 1e-3 && usual < 1e-3, "{model}: {narrow} m at 30 degrees, {usual} m at 150");
        assert!(wide > 0.02 && all_round > 0.1, "{model}: {wide} m at 270 degrees, {all_round} m at 360");
    }
}

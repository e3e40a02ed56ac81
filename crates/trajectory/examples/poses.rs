//! Prints random walks with their poses as JSON, which the page's own animator must match.

use passerby_animation::glam::DVec2;
use passerby_animation::{Activity, Animator, Bone, Character, Flight, State};
use serde_json::{Value, json};

/// A stair or a ramp that widens as it goes, from just ahead of where everybody starts.
const FOOT: [[f64; 2]; 2] = [[1.0, 6.0], [1.3, -6.0]];
const HEAD: [[f64; 2]; 2] = [[5.0, 7.0], [5.3, -7.0]];

fn main() {
    println!("{}", (0..28).map(walk).collect::<Value>());
}

fn walk(seed: u32) -> Value {
    let mut bits = u64::from(seed);
    let mut draw = |least: f64, most: f64| {
        bits = bits.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        least + (most - least) * (bits >> 11) as f64 / (1u64 << 53) as f64
    };
    let (height, traits) = (draw(1.1, 2.0), [(); 5].map(|()| draw(0.0, 1.0)));
    let (rise, has_treads) = [(0.0, false), (2.2, true), (-2.2, true), (0.4, false)][seed as usize % 4];
    let flights = [if has_treads { Flight::stair } else { Flight::ramp }(FOOT, HEAD, [0.0, rise])];
    let mut state = State::default();
    let (mut place, mut velocity) = (DVec2::ZERO, DVec2::new(draw(0.2, 1.2), 0.0));
    let (mut wanted, mut turning) = (velocity, 0.0);
    state.velocity = velocity.into();
    let is_seated = seed >= 24;
    let size = if is_seated { Character::in_wheelchair } else { Character::with_height };
    let character = size(Character::new(seed), height).with_personality(traits);
    let mut animator = Animator::on_flights(character, &state, &flights);
    let mut frames = Vec::new();
    for frame in 0..150 {
        let dt = if frame == 0 { 0.0 } else { draw(0.01, 0.11) };
        state.bump = frame > 0 && draw(0.0, 1.0) < 0.02;
        if frame % 25 == 24 {
            let top_speed = if has_treads { 1.2 } else { 3.0 };
            wanted = DVec2::from_angle(state.heading + draw(-1.2, 1.2).powi(5)) * draw(-0.4, top_speed).max(0.0);
            (turning, state.gaze) = (draw(-1.3, 1.3).powi(3), state.heading + draw(-2.0, 2.0));
            state.activity = [Activity::Walk, Activity::Talk, Activity::Phone][draw(0.0, 3.0) as usize];
            (state.is_riding, state.gaze_pitch) = (draw(0.0, 1.0) < 0.1, Some(draw(-3.0, 0.5)).filter(|it| *it > -0.5));
        }
        velocity = velocity.move_towards(wanted, 3.0 * dt);
        place += velocity * dt + if frame == 135 { DVec2::Y * 3.0 } else { DVec2::ZERO };
        state.position = [place.x, place.y, rise * ((place.x - 1.15) / 4.0).clamp(0.0, 1.0)];
        (state.heading, state.squeeze) = (state.heading + turning * dt, 0.0);
        let neighbour = [place.x + draw(-0.5, 0.5), place.y + draw(-0.2, 0.6), state.position[2]];
        if frame > 0 {
            state.make_room(neighbour);
        }
        animator.update(dt, &state, &flights);
        let pose = animator.pose();
        let rotations: Value = Bone::ALL.iter().map(|&it| (it.name(), pose.rotation(it).to_array().to_vec())).collect();
        frames.push(json!({
            "dt": dt,
            "neighbour": neighbour,
            "state": {
                "position": state.position,
                "velocity": [state.velocity[0], state.velocity[1], 0],
                "heading": state.heading,
                "gaze": state.gaze,
                "gazePitch": state.gaze_pitch,
                "activity": format!("{:?}", state.activity).to_lowercase(),
                "bump": state.bump,
                "isRiding": state.is_riding,
            },
            "pose": { "hips": pose.hips.to_array(), "scale": pose.scale, "phone": pose.phone, "rotations": rotations },
        }));
    }
    json!({ "seed": seed, "height": height, "isSeated": is_seated, "traits": traits, "flight": [FOOT, HEAD, [0.0, rise], has_treads], "frames": frames })
}

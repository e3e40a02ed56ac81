//! What holds of the poses on any walk: with starts, stops, side steps, turns, stairs, and any activity and gaze.

use std::f64::consts::PI;

use passerby_animation::glam::{DQuat, DVec2, DVec3, EulerRot, Vec3Swizzles};
use passerby_animation::{Activity, Animator, Bone, Character, Detail, Flight, Mesh, Pose, State};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const DT: f64 = 1.0 / 60.0;
const FEET: [(Bone, Bone); 2] = [(Bone::LeftFoot, Bone::LeftToes), (Bone::RightFoot, Bone::RightToes)];

/// What somebody wants for a while.
#[derive(Clone, Debug)]
struct Leg {
    seconds: f64,
    speed: f64,
    turn: f64,
    /// Of the way of travel from the heading.
    slip: f64,
    glance: f64,
    activity: Activity,
    bump: bool,
    squeeze: f64,
}

impl Leg {
    fn straight(seconds: f64, speed: f64) -> Self {
        Self { seconds, speed, turn: 0.0, slip: 0.0, glance: 0.0, activity: Activity::Walk, bump: false, squeeze: 0.0 }
    }
}

fn characters() -> impl Strategy<Value = Character> {
    (any::<u32>(), 1.1..2.05, prop::array::uniform5(0.0..=1.0))
        .prop_map(|(seed, height, traits)| Character::new(seed).with_height(height).with_personality(traits))
}

fn legs(top_speed: f64, top_turn: f64) -> impl Strategy<Value = Vec<Leg>> {
    let speed = prop_oneof![1 => Just(0.0), 3 => 0.0..top_speed];
    let slip = prop_oneof![2 => Just(0.0), 1 => -PI..PI];
    let activity = prop::sample::select(vec![Activity::Walk, Activity::Talk, Activity::Phone]);
    let leg = (0.3..2.5, speed, -top_turn..top_turn, slip, -2.0..2.0, activity, any::<bool>(), -1.0..1.0);
    let leg =
        leg.prop_map(|(seconds, speed, turn, slip, glance, activity, bump, squeeze): (_, f64, _, _, _, _, _, _)| {
            // Nobody runs sideways.
            let speed = if slip == 0.0 { speed } else { speed.min(0.7) };
            Leg { seconds, speed, turn, slip, glance, activity, bump, squeeze }
        });
    prop::collection::vec(leg, 3..8)
}

/// A wide stair from x = 1, at an angle to the axes like all the walks here.
#[derive(Clone, Copy, Debug)]
struct Stair {
    risers: f64,
    going: f64,
    rise: f64,
}

const EAST: DVec2 = DVec2::new(0.8, 0.6);

impl Stair {
    fn flight(self) -> Flight {
        let edge = |x: f64| [30.0, -30.0].map(|y| EAST.rotate(DVec2::new(x, y)).to_array());
        Flight::stair(edge(1.0), edge(1.0 + self.risers * self.going), [0.0, self.rise])
    }

    fn treads_to(self, place: DVec2) -> f64 {
        ((place.dot(EAST) - 1.0) / self.going).clamp(0.0, self.risers)
    }
}

fn stairs() -> impl Strategy<Value = Stair> {
    (4..20u32, 0.27..0.36, prop::sample::select(vec![0.168, -0.168, 0.172, -0.172]))
        .prop_map(|(risers, going, riser)| Stair { risers: risers.into(), going, rise: f64::from(risers) * riser })
}

fn walk(character: Character, legs: &[Leg], stair: Option<Stair>) -> Vec<(State, Animator)> {
    walk_at(DT, character, legs, stair)
}

/// Steers at 10 Hz with the limits of a walker, as a simulation does, and shows a frame every `dt`.
fn walk_at(dt: f64, character: Character, legs: &[Leg], stair: Option<Stair>) -> Vec<(State, Animator)> {
    let flights = Vec::from_iter(stair.map(Stair::flight));
    let mut state = State::default();
    (state.heading, state.gaze) = (EAST.to_angle(), EAST.to_angle());
    let (mut animator, mut frames) = (Animator::new(character, &state), Vec::new());
    let (mut place, mut velocity, mut course) = (DVec2::ZERO, DVec2::ZERO, state.heading);
    for leg in legs {
        course += leg.turn;
        for frame in 0..(leg.seconds / dt) as usize {
            state.heading += (course - state.heading).clamp(-5.0 * dt, 5.0 * dt);
            if frames.len() % (0.1 / dt).round() as usize == 0 {
                velocity = velocity.move_towards(DVec2::from_angle(state.heading + leg.slip) * leg.speed, 0.3);
            }
            place += velocity * dt;
            let z = stair.map_or(0.0, |stair| stair.treads_to(place) / stair.risers * stair.rise);
            (state.position, state.gaze) = ([place.x, place.y, z], state.heading + leg.glance);
            (state.activity, state.bump, state.squeeze) = (leg.activity, leg.bump && frame == 0, leg.squeeze);
            animator.update(dt, &state, &flights);
            frames.push((state, animator.clone()));
        }
    }
    frames
}

fn poses(character: Character, legs: &[Leg], stair: Option<Stair>) -> Vec<Pose> {
    walk(character, legs, stair).iter().map(|(_, animator)| animator.pose()).collect()
}

/// The points of the sole under the heel and the ball, from the bones alone.
fn sole(pose: &Pose, side: usize) -> [DVec3; 2] {
    let (foot, toes) = FEET[side];
    [(foot, DVec3::new(-0.06, 0.0, -0.07)), (toes, DVec3::new(0.0, 0.0, -0.02))]
        .map(|(bone, offset)| pose.position(bone) + pose.orientation(bone) * offset * pose.scale)
}

/// The frames of each stay of a foot on the ground.
fn stances(poses: &[Pose], side: usize) -> impl Iterator<Item = &[Pose]> {
    poses.chunk_by(move |a, b| a.planted[side] == b.planted[side]).filter(move |stance| stance[0].planted[side])
}

/// How far in all the lower of heel and ball moves.
fn slide(stance: &[Pose], side: usize) -> f64 {
    let step = |pair: &[Pose]| {
        let (before, after) = (sole(&pair[0], side), sole(&pair[1], side));
        let lower = usize::from(before[1].z + after[1].z < before[0].z + after[0].z);
        before[lower].xy().distance(after[lower].xy())
    };
    stance.windows(2).map(step).sum()
}

/// The least and the most yaw, roll and pitch of a left or a middle bone, in degrees: the usual ranges of motion.
fn range_of_motion(bone: Bone) -> [[f64; 2]; 3] {
    const NONE: [f64; 2] = [-0.01, 0.01];
    match bone.name().trim_start_matches("Left").trim_start_matches("Right") {
        "Spine" | "Chest" => [[-22.0, 22.0], [-15.0, 15.0], [-15.0, 30.0]],
        "Neck" | "Head" => [[-25.0, 25.0], [-20.0, 20.0], [-30.0, 30.0]],
        "Eye" => [[-40.0, 40.0], [-25.0, 25.0], [-30.0, 40.0]],
        "Shoulder" => [NONE, [-5.0, 30.0], NONE],
        "LowerArm" => [[-145.0, 0.0], NONE, NONE],
        "Hand" => [NONE, NONE, [-90.0, 80.0]],
        "UpperLeg" => [[-45.0, 45.0], [-40.0, 50.0], [-120.0, 40.0]],
        "LowerLeg" => [NONE, NONE, [0.0, 150.0]],
        "Foot" => [[-40.0, 40.0], [-45.0, 45.0], [-40.0, 55.0]],
        "Toes" => [NONE, NONE, [-70.0, 30.0]],
        // From hanging: turned outwards, raised sideways, raised backwards.
        "UpperArm" => [[-100.0, 80.0], [-60.0, 90.0], [-90.0, 60.0]],
        _ => [[-180.0, 180.0]; 3],
    }
}

fn check_joints(poses: &[Pose]) -> Result<(), TestCaseError> {
    for (frame, pose) in poses.iter().enumerate() {
        for &bone in Bone::ALL {
            let sign = if bone.name().starts_with("Right") { -1.0 } else { 1.0 };
            let rotation = pose.rotation(bone);
            let (yaw, roll, pitch) = if bone.name().ends_with("UpperArm") {
                let (pitch, roll, yaw) = (rotation * DQuat::from_rotation_x(sign * PI / 2.0)).to_euler(EulerRot::YXZ);
                (yaw, roll, pitch)
            } else {
                rotation.to_euler(EulerRot::ZXY)
            };
            let angles = [sign * yaw, sign * roll, pitch].map(f64::to_degrees);
            let is_within = angles.iter().zip(range_of_motion(bone)).all(|(it, [min, max])| (min..=max).contains(it));
            prop_assert!(is_within, "{bone:?} at {angles:.0?} in frame {frame}");
        }
    }
    Ok(())
}

/// The most that any joint moves from one frame to the next, in metres, and turns, in degrees.
fn largest_change(frames: &[(State, Animator)]) -> (f64, f64) {
    let poses: Vec<Pose> = frames.iter().map(|(_, animator)| animator.pose()).collect();
    let changes = poses.windows(2).flat_map(|pair| {
        Bone::ALL.iter().map(|&bone| {
            let turned = pair[0].rotation(bone).angle_between(pair[1].rotation(bone));
            (pair[0].position(bone).distance(pair[1].position(bone)), turned.to_degrees())
        })
    });
    changes.fold((0.0, 0.0), |most, change| (change.0.max(most.0), change.1.max(most.1)))
}

fn bearing(pose: &Pose, bone: Bone, from: f64) -> f64 {
    DVec2::from_angle(from).angle_to((pose.orientation(bone) * DVec3::X).xy()).to_degrees()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_planted_foot_stays_put_on_the_level(character in characters(), legs in legs(3.0, PI)) {
        let poses = poses(character, &legs, None);
        for side in 0..2 {
            for stance in stances(&poses, side) {
                prop_assert!(slide(stance, side) < 0.01, "slid {} m", slide(stance, side));
            }
            for pose in &poses {
                let lowest = sole(pose, side).map(|point| point.z).into_iter().fold(f64::MAX, f64::min);
                prop_assert!(lowest > -0.01 && (lowest < 0.01 || !pose.planted[side]), "{lowest} m high");
            }
        }
    }

    #[test]
    fn a_walker_has_a_foot_on_the_ground(character in characters(), speed in 0.1..1.3) {
        let poses = poses(character, &[Leg::straight(8.0, speed)], None);
        prop_assert!(poses[120..].iter().all(|pose| pose.planted != [false; 2]));
    }

    #[test]
    fn a_planted_foot_stays_on_its_tread(character in characters(), stair in stairs(), legs in legs(1.0, 0.7)) {
        let legs = [vec![Leg::straight(2.5, 0.7)], legs].concat();
        let poses = poses(character, &legs, Some(stair));
        let mut treads_trodden = 0;
        for side in 0..2 {
            for stance in stances(&poses, side) {
                prop_assert!(slide(stance, side) < 0.01, "slid {} m", slide(stance, side));
                for pose in stance {
                    let [heel, ball] = sole(pose, side);
                    let tread = stair.treads_to(heel.lerp(ball, 0.65).xy()).round();
                    let above = heel.z.min(ball.z) - tread / stair.risers * stair.rise;
                    prop_assert!(above.abs() < 0.02, "{above} m above tread {tread}");
                }
                treads_trodden += usize::from(sole(&stance[0], side)[1].z.abs() > 0.1);
            }
        }
        prop_assert!(treads_trodden > 0);
    }

    #[test]
    fn joints_keep_their_limits_on_the_level(character in characters(), legs in legs(3.0, PI)) {
        let poses = poses(character, &legs, None);
        check_joints(&poses)?;
    }

    #[test]
    fn joints_keep_their_limits_on_a_stair(character in characters(), stair in stairs(), legs in legs(1.0, 0.7)) {
        let poses = poses(character, &[vec![Leg::straight(2.5, 0.7)], legs].concat(), Some(stair));
        check_joints(&poses)?;
    }

    #[test]
    fn somebody_in_a_wheelchair_sits_at_their_height_on_wheels_that_touch_the_floor(
        character in characters(), height in 0.9..1.5, legs in legs(2.0, PI),
    ) {
        let poses = poses(character.in_wheelchair(height), &legs, None);
        check_joints(&poses)?;
        let chair = Mesh::wheelchair().vertices;
        for pose in poses.iter().step_by(10) {
            let posed = |rest: DVec3| pose.hips + pose.orientation(Bone::Hips) * (rest - Bone::Hips.rest()) * pose.scale;
            let lowest = chair.iter().map(|vertex| posed(vertex.position).z).fold(f64::MAX, f64::min);
            prop_assert!(lowest.abs() < 0.01, "the chair is {lowest} m above the floor");
            prop_assert!((pose.position(Bone::Head).z + 0.18 * pose.scale - height).abs() < 0.04);
            prop_assert!(sole(pose, 0).iter().all(|point| (0.02..0.08).contains(&point.z)));
        }
    }

    #[test]
    fn the_head_points_where_the_gaze_says(character in characters(), legs in legs(1.8, PI), glance in -1.6..1.6f64) {
        let last = Leg { seconds: 3.0, turn: 0.0, glance, ..legs[0].clone() };
        let (state, animator) = walk(character, &[legs, vec![last]].concat(), None).pop().unwrap();
        let pose = animator.pose();
        let [head, eyes] = [Bone::Head, Bone::LeftEye].map(|bone| bearing(&pose, bone, state.gaze).abs());
        prop_assert!(eyes < 1.0, "the eyes are {eyes}° off");
        prop_assert!(head < if glance.abs() < 1.0 { 1.0 } else { 35.0 }, "the head is {head}° off");
        prop_assert!(bearing(&pose, Bone::Chest, state.gaze).abs() < 41.0 + head);
    }

    #[test]
    fn any_input_gives_a_finite_pose(numbers in prop::collection::vec(prop::array::uniform8(prop_oneof![any::<f64>(), -3.0..3.0, Just(0.0)]), 1..20)) {
        let mut animator = Animator::new(Character::new(1).with_height(numbers[0][0]), &State::new([numbers[0][1]; 3]));
        for [dt, x, y, z, a, b, c, d] in numbers {
            let mut state = State::new([x, y, z]);
            (state.velocity, state.heading, state.gaze) = ([a, b], c, d);
            animator.update(dt, &state, &[Flight::stair([[a, b], [c, d]], [[x, d], [b, y]], [z, a])]);
            let pose = animator.pose();
            prop_assert!(Bone::ALL.iter().all(|&bone| pose.position(bone).is_finite()));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// A jump is as long however short the frame, so very short frames tell it from a fast movement.
    #[test]
    fn no_joint_jumps(character in characters(), stair in stairs(), level in legs(3.0, PI), climb in legs(1.0, 0.7)) {
        for (legs, stair) in [(level, None), ([vec![Leg::straight(2.5, 0.7)], climb].concat(), Some(stair))] {
            let (moved, turned) = largest_change(&walk_at(1e-3, character, &legs, stair));
            prop_assert!(moved < 0.02 && turned < 5.0, "{moved} m and {turned}°");
        }
    }

    #[test]
    fn an_ordinary_walk_is_smooth_at_60_frames_a_second(seed: u32, speed in 0.3..1.5) {
        let legs = [Leg::straight(4.0, speed), Leg::straight(2.0, 0.0)];
        let (moved, turned) = largest_change(&walk(Character::new(seed), &legs, None));
        prop_assert!(moved < 0.11 && turned < 15.0, "{moved} m and {turned}°");
    }
}

/// In steps a minute, counted from the feet.
fn cadence(character: Character, speed: f64) -> f64 {
    let poses = poses(character, &[Leg::straight(63.0, speed)], None);
    poses[180..]
        .windows(2)
        .map(|pair| (0..2).filter(|&side| pair[1].planted[side] && !pair[0].planted[side]).count())
        .sum::<usize>() as f64
}

#[test]
fn cadence_follows_speed_and_height() {
    let adult = Character::new(3);
    let [slow, usual, brisk] = [0.9, 1.34, 1.8].map(|speed| cadence(adult, speed));
    assert!((105.0..122.0).contains(&usual) && slow < usual - 12.0 && brisk > usual + 12.0, "{slow} {usual} {brisk}");
    assert!(cadence(adult.with_height(1.2), 1.34) > 1.2 * usual);
}

#[test]
fn a_steady_climber_takes_each_tread_once() {
    for (rise, speed) in [(2.72, 0.5), (2.72, 0.61), (-2.72, 0.69), (-2.72, 0.9)] {
        let stair = Stair { risers: 16.0, going: 0.29, rise };
        let poses = poses(Character::new(5), &[Leg::straight(7.5 / speed, speed)], Some(stair));
        let tread = |side| move |stance: &[Pose]| (sole(&stance[0], side)[1].z / rise * 16.0).round() as u32;
        let mut treads: Vec<u32> = (0..2).flat_map(|side| stances(&poses, side).map(tread(side))).collect();
        treads.retain(|tread| (2..15).contains(tread));
        treads.sort_unstable();
        assert_eq!(treads, Vec::from_iter(2..15), "at {speed} m/s");
    }
}

#[test]
fn somebody_who_stops_or_rides_stands_still() {
    let (mut state, mut animator) =
        walk(Character::new(2), &[Leg::straight(3.0, 1.3), Leg::straight(3.0, 0.0)], None).pop().unwrap();
    state.is_riding = true;
    for _ in 0..300 {
        state.position = (DVec3::from(state.position) + DVec3::new(0.5, 0.0, 0.3) * DT).into();
        animator.update(DT, &state, &[]);
        let (pose, blend) = (animator.pose(), animator.blend());
        assert!(pose.planted == [true; 2] && blend.cadence == 0.0 && blend.idle > 0.99);
        assert!((sole(&pose, 0)[1] - DVec3::from(state.position)).length() < 0.3);
    }
}

#[test]
fn the_phase_is_that_of_the_feet() {
    let frames = walk(Character::new(4), &[Leg::straight(6.0, 1.3)], None);
    for side in 0..2 {
        let lifts =
            frames[90..].windows(2).filter(|pair| pair[0].1.pose().planted[side] && !pair[1].1.pose().planted[side]);
        let phases: Vec<f64> = lifts.map(|pair| pair[1].1.blend().phase - 0.5 * side as f64).collect();
        assert!(phases.len() >= 3 && phases.iter().all(|phase| (0.0..0.03).contains(phase)), "{phases:?}");
    }
}

#[test]
fn activities_bumps_squeezes_and_personality_show() {
    let walking = Leg::straight(10.0, 1.2);
    let span = |character, leg: Leg, measure: &dyn Fn(&Pose) -> f64| {
        let values: Vec<f64> = poses(character, &[walking.clone(), leg], None)[600..].iter().map(measure).collect();
        [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap())
    };
    let (usual, heading) = (Character::new(6), EAST.to_angle());
    let hand = |pose: &Pose| pose.position(Bone::RightHand).z;
    assert!(span(usual, walking.clone(), &hand)[1] < 0.95);
    for activity in [Activity::Talk, Activity::Phone] {
        assert!(span(usual, Leg { activity, ..walking.clone() }, &hand)[1] > 1.1, "{activity:?}");
    }
    let dip = |pose: &Pose| -(pose.orientation(Bone::Head) * DVec3::X).z;
    assert!(span(usual, Leg { activity: Activity::Phone, ..walking.clone() }, &dip)[1] > 0.45);
    let lean = |pose: &Pose| (pose.orientation(Bone::Chest) * DVec3::Z).xy().dot(EAST);
    assert!(
        span(usual, Leg { bump: true, ..walking.clone() }, &lean)[0] < span(usual, walking.clone(), &lean)[0] - 0.15
    );

    let mut beside = State::default();
    [[0.1, -0.38, 0.0], [0.0, 0.3, 3.0], [0.4, 0.0, 0.0], [0.0, 0.7, 0.0]]
        .into_iter()
        .for_each(|it| beside.make_room(it));
    let squeezed = Leg { squeeze: beside.squeeze, ..walking.clone() };
    assert!(span(usual, squeezed, &|pose| bearing(pose, Bone::Chest, heading))[0] < -35.0);

    let swing = |extraversion| {
        let reach = |pose: &Pose| (pose.position(Bone::LeftHand) - pose.hips).xy().dot(EAST);
        let [back, front] = span(usual.with_personality([0.5, 0.5, extraversion, 0.5, 0.5]), walking.clone(), &reach);
        front - back
    };
    assert!(swing(1.0) > 1.5 * swing(0.0));
}

#[test]
fn every_figure_faces_outwards_and_is_as_tall_as_it_says() {
    let meshes = [Detail::Near, Detail::Middle, Detail::Far].map(Mesh::figure);
    for mesh in &meshes {
        let volume = |triangle: &[u16; 3]| {
            let [a, b, c] = triangle.map(|corner| mesh.vertices[usize::from(corner)].position);
            a.dot(b.cross(c)) / 6.0
        };
        assert!((0.04..0.14).contains(&mesh.triangles.iter().map(volume).sum::<f64>()));
        assert!(mesh.vertices.iter().all(|vertex| vertex.normal.is_normalized() && vertex.position.z > -0.003));
        assert_eq!(mesh.vertices.iter().map(|vertex| vertex.position.z).fold(0.0, f64::max), 1.7);
    }
    assert!(meshes.windows(2).all(|pair| pair[0].triangles.len() > 2 * pair[1].triangles.len()));
}

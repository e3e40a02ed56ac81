//! The geometry that both renderers and the reference take on trust.

use passerby_core::Vec2;
use passerby_eye::backend::{EYE_HEIGHT, Pose, Ray};
use passerby_eye::{Eye, Projection};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn eyes() -> impl Strategy<Value = Eye> {
    (16..200u32, 1..20u32, 1.0..360f32, 3..17u32, any::<bool>()).prop_map(|(width, height, fov_x, slices, seamless)| {
        let mut eye = Eye::default();
        (eye.width, eye.height, eye.fov_x, eye.slices) = (width, height, fov_x, Some(slices));
        eye.projection = if seamless { Projection::Seamless } else { Projection::Slices };
        eye
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn slices_share_out_the_columns_and_the_field_from_left_to_right(eye in eyes()) {
        let (mut column, mut edge) = (0, eye.fov_x.to_radians() / 2.0);
        for slice in eye.slices() {
            prop_assert!(slice.columns.start == column && !slice.columns.is_empty());
            prop_assert!((slice.turn + slice.half_angle - edge).abs() < 1e-5);
            (column, edge) = (slice.columns.end, slice.turn - slice.half_angle);
        }
        prop_assert!(column == eye.width && (edge + eye.fov_x.to_radians() / 2.0).abs() < 1e-5);
    }

    #[test]
    fn with_the_usual_tilt_no_ray_looks_up_even_behind(eye in eyes(), turn in -3.0..3f32) {
        let rays = eye.rays(Pose::new(Vec2::from_angle(turn), eye.tilt));
        prop_assert!(rays.len() as u32 == eye.width * eye.height && rays.iter().all(|ray| ray.rise < 0.0));
    }

    #[test]
    fn a_ray_aimed_at_the_near_side_of_a_cone_meets_it_there(
        bearing in -3.0..3f32, distance in 0.6..10f32, radius in 0.1..0.5f32, round in -1.3..1.3f32, down in 0.05..0.99f32,
    ) {
        let centre = Vec2::from_angle(bearing) * distance;
        let ray = Ray { across: centre - Vec2::from_angle(bearing + round) * radius * down, rise: -EYE_HEIGHT * down };
        prop_assert!(ray.meets_cone(centre, radius).is_some_and(|t| (t - 1.0).abs() < 1e-3));
        let past_the_base = Ray { across: centre + centre.perp().normalize() * radius * 2.0, rise: -EYE_HEIGHT };
        prop_assert_eq!(past_the_base.meets_cone(centre, radius), None);
    }
}

#[test]
fn an_eye_that_cannot_be_rendered_is_refused_by_its_key() {
    let refusal = |change: fn(&mut Eye)| {
        let mut eye = Eye::default();
        change(&mut eye);
        eye.validate().unwrap_err().to_string()
    };
    assert!(refusal(|eye| (eye.fov_x, eye.slices) = (180.0, Some(1))).contains("use 2 or more"));
    assert!(refusal(|eye| eye.slices = Some(0)).starts_with("`slices`"));
    assert!(refusal(|eye| eye.slices = Some(257)).starts_with("`slices`"));
    assert!(refusal(|eye| eye.height = 0).starts_with("`height`"));
    assert!(refusal(|eye| eye.range = f32::NAN).starts_with("`range`"));
}

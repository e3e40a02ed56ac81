//! What a projection must say about an object for the rasteriser to draw it.

use fearless_simd::{Simd, f32x16, prelude::*};
use glam::Vec2;
use passerby_eye::backend::EYE_HEIGHT;

use crate::lanes::{LANES, Lanes};

/// Stands for no bound, and can still be multiplied by zero.
pub(crate) const FAR: f32 = 1e12;

/// Where a viewport is, and which way it faces.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// Turns an offset on the floor into the viewport's (ahead, left), and multiplies it by `scale`.
    pub(crate) rotation: Vec2,
    /// The height of the eye.
    pub(crate) height: f32,
    /// A tiling is for an eye at the default height. One at any other sees the floor as that sees it scaled by this.
    pub(crate) scale: f32,
}

impl Frame {
    #[inline(always)]
    pub(crate) fn new(facing: Vec2, height: f32) -> Self {
        let scale = EYE_HEIGHT / height;
        Self { rotation: facing * Vec2::new(scale, -scale), height, scale }
    }
}

/// Where each of sixteen objects can hide the floor, in the frame of a viewport.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    /// How far right of the axis its two sides are: as slopes in a flat slice, and as angles in a seamless one.
    pub(crate) sides: [Lanes; 2],
    /// The least and the greatest distance ahead.
    pub(crate) near: Lanes,
    pub(crate) far: Lanes,
    /// The least distance to the side.
    pub(crate) aside: Lanes,
}

/// Where an object begins and ends in each row of a band, and where its axis is: in metres to the left in a flat
/// slice, and in radians to the left in a seamless one.
#[derive(Clone, Copy)]
pub(crate) struct Edges<S: Simd> {
    pub(crate) left: f32x16<S>,
    pub(crate) middle: f32x16<S>,
    pub(crate) right: f32x16<S>,
    /// Whether its left half lies right of `middle`, as for something behind a slice.
    pub(crate) mirrored: bool,
}

impl<S: Simd> Edges<S> {
    #[inline(always)]
    pub(crate) fn times(self, gain: f32x16<S>) -> Self {
        Self { left: self.left * gain, middle: self.middle * gain, right: self.right * gain, ..self }
    }
}

/// Sixteen objects of one kind, made ready for one viewport.
pub(crate) trait Outlines: Sized {
    /// A cone or a patch.
    type Object: Copy + Default;

    fn new<S: Simd>(simd: S, objects: &[Self::Object; LANES], frame: Frame) -> Self;

    fn bounds(&self) -> &Bounds;

    /// The edges of one of them in the rows that end `ahead`.
    fn edges<S: Simd>(&self, which: usize, ahead: f32x16<S>) -> Edges<S>;
}

/// Outlines that walls can hide a part of.
pub(crate) trait Cut: Outlines {
    /// Keeps what lies between two directions in the viewport's frame, the right one first.
    fn cut<S: Simd>(&self, which: usize, ahead: f32x16<S>, wedge: [Vec2; 2], edges: Edges<S>) -> Edges<S>;
}

/// The outlines of up to sixteen objects. Spare lanes repeat the default object.
#[inline(always)]
pub(crate) fn prepare<S: Simd, O: Outlines>(simd: S, objects: &[O::Object], frame: Frame) -> O {
    let mut padded;
    let objects = match objects.try_into() {
        Ok(whole) => whole,
        Err(_) => {
            padded = [O::Object::default(); LANES];
            padded[..objects.len()].copy_from_slice(objects);
            &padded
        }
    };
    O::new(simd, objects, frame)
}

/// `value` in every lane of a vector like `like`.
#[inline(always)]
pub(crate) fn all<S: Simd>(like: f32x16<S>, value: f32) -> f32x16<S> {
    f32x16::splat(like.simd, value)
}

//! How the paint of an SVG shape looks.

use usvg::{Color, Paint, Stop};

use super::{DARK, LIGHT, brightness};

/// So many stops stand for a gradient, which any number of shapes may share.
const STOPS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Tone {
    /// On white paper.
    pub(super) is_dark: bool,
    /// Whether it would make a black wall light.
    pub(super) wipes: bool,
    /// Whether it is not dark, but has a colour that a wall might have.
    pub(super) is_doubtful: bool,
}

impl Tone {
    /// A gradient counts as the mean of its stops.
    pub(super) fn of(paint: &Paint, opacity: f32) -> Self {
        let value = |colour: Color| brightness(colour.red, colour.green, colour.blue);
        let of_stops = |stops: &[Stop]| {
            let sample = stops.iter().step_by(1 + stops.len() / STOPS);
            sample.map(|stop| (value(stop.color()), opacity * stop.opacity().get())).collect()
        };
        let parts: Vec<(u8, f32)> = match paint {
            Paint::Color(colour) => vec![(value(*colour), opacity)],
            Paint::LinearGradient(gradient) => of_stops(gradient.stops()),
            Paint::RadialGradient(gradient) => of_stops(gradient.stops()),
            // A hatching.
            Paint::Pattern(_) => vec![(0, opacity)],
        };
        let over = |ground: f32| {
            let mixed = parts.iter().map(|&(value, opacity)| ground + (f32::from(value) - ground) * opacity);
            mixed.sum::<f32>() / parts.len() as f32
        };
        let is_dark = over(255.0) <= f32::from(DARK);
        Self {
            is_dark,
            wipes: !is_dark && over(0.0) > f32::from(DARK),
            is_doubtful: !is_dark && parts.iter().any(|part| part.0 < LIGHT),
        }
    }
}

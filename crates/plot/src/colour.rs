/// A colour in a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour {
    pub(crate) rgb: [u8; 3],
    pub(crate) alpha: u8,
}

/// Neighbours in the list differ in lightness as well as hue.
const SERIES: [Colour; 10] = [
    Colour::hex(0x2f6fde),
    Colour::hex(0xf0742b),
    Colour::hex(0x159a74),
    Colour::hex(0xc93f9b),
    Colour::hex(0xd9a404),
    Colour::hex(0x7655d3),
    Colour::hex(0x1aa7c4),
    Colour::hex(0x94643c),
    Colour::hex(0xd9364a),
    Colour::hex(0x6fa51c),
];

impl Colour {
    /// Nearly black, as text and walls are.
    pub const INK: Self = Self::hex(0x252c37);
    /// For what stays in the background.
    pub const GREY: Self = Self::hex(0x6c7582);
    /// For what is wrong.
    pub const RED: Self = Self::hex(0xd9364a);
    /// For what is right, and exits.
    pub const GREEN: Self = Self::hex(0x159a74);

    pub(crate) const WHITE: Self = Self::hex(0xffffff);
    pub(crate) const SOLID: Self = Self::hex(0xdde1e7);
    pub(crate) const GRID: Self = Self::hex(0xeceef2);

    /// The colour of the `index`th series or crowd, from a cycle of ten.
    pub const fn nth(index: usize) -> Self {
        SERIES[index % SERIES.len()]
    }

    /// A colour as CSS writes it, such as `0x2f6fde`.
    pub const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self { rgb: [red, green, blue], alpha: u8::MAX }
    }

    /// The same colour, from invisible at 0 to solid at 1.
    #[must_use]
    pub fn opacity(self, opacity: f32) -> Self {
        Self { alpha: (opacity * 255.0).round() as u8, ..self }
    }

    /// Goes `share` of the way to another colour.
    pub(crate) fn towards(self, other: Self, share: f32) -> Self {
        let mix = |channel: usize| f32::from(self.rgb[channel]) * (1.0 - share) + f32::from(other.rgb[channel]) * share;
        Self { rgb: [0, 1, 2].map(|channel| mix(channel).round() as u8), ..self }
    }

    /// Red, green and blue, without the opacity.
    pub const fn channels(self) -> [u8; 3] {
        self.rgb
    }

    /// As `#rrggbb`, without the opacity.
    pub fn css(self) -> String {
        let [red, green, blue] = self.rgb;
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

//! Small GIFs: one palette made for our colours, and only the pixels that change.

use std::borrow::Cow;
use std::collections::HashMap;

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use tiny_skia::Pixmap;

use crate::Colour;
use crate::Error;

const UNCHANGED: u8 = 0;

pub(super) struct Gif {
    encoder: Encoder<Vec<u8>>,
    width: usize,
    palette: Vec<[u8; 3]>,
    nearest: HashMap<[u8; 3], u8>,
    shown: Vec<u8>,
}

impl Gif {
    pub(super) fn new(width: u16, height: u16) -> Result<Self, Error> {
        let palette = palette();
        let mut encoder = Encoder::new(Vec::new(), width, height, palette.as_flattened()).map_err(explain)?;
        encoder.set_repeat(Repeat::Infinite).map_err(explain)?;
        let shown = vec![UNCHANGED; usize::from(width) * usize::from(height)];
        Ok(Self { encoder, width: width.into(), palette, nearest: HashMap::new(), shown })
    }

    pub(super) fn add_frame(&mut self, picture: &Pixmap, hundredths: u16) -> Result<(), Error> {
        let mut changes = vec![UNCHANGED; self.shown.len()];
        let mut latest = None;
        for (place, pixel) in picture.data().chunks_exact(4).enumerate() {
            let rgb = [pixel[0], pixel[1], pixel[2]];
            let (_, index) =
                *latest.insert(latest.filter(|&(same, _)| same == rgb).unwrap_or_else(|| (rgb, self.index_of(rgb))));
            if std::mem::replace(&mut self.shown[place], index) != index {
                changes[place] = index;
            }
        }
        let frame = Frame {
            width: self.width as u16,
            height: (changes.len() / self.width) as u16,
            delay: hundredths,
            dispose: DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            buffer: Cow::Owned(changes),
            ..Frame::default()
        };
        self.encoder.write_frame(&frame).map_err(explain)
    }

    pub(super) fn finish(self) -> Result<Vec<u8>, Error> {
        self.encoder.into_inner().map_err(explain)
    }

    fn index_of(&mut self, rgb: [u8; 3]) -> u8 {
        let error =
            |other: [u8; 3]| (0..3).map(|channel| u32::from(rgb[channel].abs_diff(other[channel])).pow(2)).sum::<u32>();
        let search = || (1..self.palette.len()).min_by_key(|&index| error(self.palette[index])).unwrap_or(1) as u8;
        *self.nearest.entry(rgb).or_insert_with(search)
    }
}

/// The blends that smoothing makes of each colour with the floor and with the colour of text. Few steps keep the file small.
fn palette() -> Vec<[u8; 3]> {
    let mut colours = vec![Colour::WHITE, Colour::WHITE, Colour::SOLID, Colour::GREY];
    colours.extend((0..8u8).map(|step| Colour::INK.towards(Colour::WHITE, f32::from(step) / 8.0)));
    for colour in (0..10).map(Colour::nth) {
        colours.extend([0.0, 0.3, 0.55, 0.72, 0.86].map(|share| colour.towards(Colour::WHITE, share)));
        colours.extend([0.3, 0.6].map(|share| colour.towards(Colour::INK, share)));
    }
    colours.into_iter().map(|colour| colour.rgb).collect()
}

fn explain(error: EncodingError) -> Error {
    Error::new(error.to_string())
}

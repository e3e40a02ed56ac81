//! The brightness of each pixel of a PNG or PGM file.

use std::io::Cursor;

use super::brightness;
use crate::Error;

const MAX_PIXELS: usize = 64 << 20;

pub(super) struct Pixels {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Row by row from the top, from 0 for black to 255. What is transparent lies on white.
    pub(super) values: Vec<u8>,
}

impl Pixels {
    /// With `see_through`, every pixel that is not opaque has that value.
    pub(super) fn decode(bytes: &[u8], see_through: Option<u8>) -> Result<Self, Error> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => png(bytes, see_through),
            [b'P', kind @ (b'2' | b'5'), rest @ ..] => pgm(rest, *kind == b'5'),
            _ => Err(Error::new("this picture is neither PNG nor PGM; save it as PNG")),
        }
    }
}

fn count(width: usize, height: usize) -> Result<usize, Error> {
    let count = width.checked_mul(height).filter(|count| (1..=MAX_PIXELS).contains(count));
    count.ok_or_else(|| {
        Error::new(format!("the picture has {width} by {height} pixels; the limit is {MAX_PIXELS} in all"))
    })
}

fn png(bytes: &[u8], see_through: Option<u8>) -> Result<Pixels, Error> {
    let explain = |error: png::DecodingError| Error::new(format!("the PNG is damaged or cut short: {error}"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(explain)?;
    let (width, height) = (reader.info().width as usize, reader.info().height as usize);
    let channels = reader.output_color_type().0.samples();
    let mut buffer = vec![0; count(width, height)? * channels];
    reader.next_frame(&mut buffer).map_err(explain)?;
    let on_white = |value: u8, alpha: u8| {
        let blended = 255 - (u32::from(255 - value) * u32::from(alpha) / 255) as u8;
        see_through.filter(|_| alpha < 255).unwrap_or(blended)
    };
    let value = |pixel: &[u8]| match *pixel {
        [grey, alpha] => on_white(grey, alpha),
        [red, green, blue] => brightness(red, green, blue),
        [red, green, blue, alpha] => on_white(brightness(red, green, blue), alpha),
        _ => pixel[0],
    };
    Ok(Pixels { width, height, values: buffer.chunks_exact(channels).map(value).collect() })
}

fn pgm(mut rest: &[u8], is_binary: bool) -> Result<Pixels, Error> {
    let (width, height, white) = (number(&mut rest)?, number(&mut rest)?, number(&mut rest)?);
    let count = count(width, height)?;
    if !(1..=65535).contains(&white) {
        return Err(Error::new(format!("the PGM's white is {white}, which is not from 1 to 65535")));
    }
    let scaled = |value: usize| (value.min(white) * 255 / white) as u8;
    let values = if is_binary {
        let size = 1 + usize::from(white > 255);
        let data = rest.get(1..=count * size).ok_or_else(|| Error::new("the PGM is cut short"))?;
        data.chunks_exact(size)
            .map(|bytes| scaled(bytes.iter().fold(0, |sum, &it| sum << 8 | usize::from(it))))
            .collect()
    } else {
        (0..count).map(|_| number(&mut rest).map(scaled)).collect::<Result<_, _>>()?
    };
    Ok(Pixels { width, height, values })
}

/// Takes the next number, past white space and comments.
fn number(rest: &mut &[u8]) -> Result<usize, Error> {
    *rest = rest.trim_ascii_start();
    while rest.starts_with(b"#") {
        *rest = rest[rest.iter().take_while(|byte| !b"\r\n".contains(byte)).count()..].trim_ascii_start();
    }
    let digits;
    (digits, *rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    String::from_utf8_lossy(digits).parse().map_err(|_| Error::new("the PGM is cut short, or has text for a number"))
}

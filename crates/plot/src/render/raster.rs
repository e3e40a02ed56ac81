//! A drawing as pixels, and pixels as PNG.

use tiny_skia::{FillRule, LineCap, LineJoin, Mask, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::drawing::{Anchor, Drawing, Label, ScreenPoint, Shape, Style};
use super::font;
use crate::{Colour, Error};

const MAX_SIDE: u32 = 16_384;
const MAX_PIXELS: u32 = 100_000_000;

pub(super) fn encode(drawing: &Drawing, scale: f32) -> Result<Vec<u8>, Error> {
    let pixmap = render(drawing, scale)?;
    let rgb: Vec<u8> = pixmap.data().chunks_exact(4).flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect();
    encode_rgb(pixmap.width(), pixmap.height(), &rgb)
}

pub(super) fn fits(drawing: &Drawing, scale: f32) -> bool {
    let [width, height] = size_of(drawing, scale);
    check_size(width, height).is_ok()
}

fn size_of(drawing: &Drawing, scale: f32) -> [u32; 2] {
    drawing.size.map(|side| (side * scale).round() as u32)
}

pub(super) fn check_size(width: u32, height: u32) -> Result<(), Error> {
    if [width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) && width * height <= MAX_PIXELS {
        return Ok(());
    }
    let limits = format!("from 1 to {MAX_SIDE} pixels a side and at most {MAX_PIXELS} in all");
    Err(Error::new(format!("the picture would be {width} by {height}, but must be {limits}")))
}

pub(crate) fn encode_rgb(width: u32, height: u32, rgb: &[u8]) -> Result<Vec<u8>, Error> {
    check_size(width, height)?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(rgb).and(writer.finish()));
    written.map_err(|error| Error::new(error.to_string()))?;
    Ok(bytes)
}

pub(super) fn render(drawing: &Drawing, scale: f32) -> Result<Pixmap, Error> {
    let [width, height] = size_of(drawing, scale);
    check_size(width, height)?;
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| Error::new("the picture is too large"))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    paint_over(&mut pixmap, drawing, scale);
    Ok(pixmap)
}

pub(super) fn paint_over(pixmap: &mut Pixmap, drawing: &Drawing, scale: f32) {
    Painter { pixmap, transform: Transform::from_scale(scale, scale), mask: None }.shapes(&drawing.shapes);
}

struct Painter<'a> {
    pixmap: &'a mut Pixmap,
    transform: Transform,
    mask: Option<Mask>,
}

impl Painter<'_> {
    fn shapes(&mut self, shapes: &[Shape]) {
        for shape in shapes {
            match shape {
                Shape::Path { parts, closed, style } => self.path(polyline(parts, *closed), style),
                Shape::Circle { centre: [x, y], radius, style } => {
                    self.path(PathBuilder::from_circle(*x, *y, *radius), style);
                }
                Shape::Text(label) => self.text(label),
                Shape::Clipped { window, shapes } => {
                    let mut mask = Mask::new(self.pixmap.width(), self.pixmap.height());
                    if let (Some(mask), Some(window)) = (&mut mask, polyline(&[window.corners()], true)) {
                        mask.fill_path(&window, FillRule::Winding, false, self.transform);
                    }
                    let outer = std::mem::replace(&mut self.mask, mask);
                    self.shapes(shapes);
                    self.mask = outer;
                }
            }
        }
    }

    fn path(&mut self, path: Option<tiny_skia::Path>, style: &Style) {
        let Some(path) = path else { return };
        if let Some(colour) = style.fill {
            self.pixmap.fill_path(&path, &paint(colour), FillRule::EvenOdd, self.transform, self.mask.as_ref());
        }
        if let Some((colour, width)) = style.stroke {
            let dash = style.dashed.then(|| StrokeDash::new(Style::DASHES.to_vec(), 0.0)).flatten();
            let stroke =
                Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, dash, ..Stroke::default() };
            self.pixmap.stroke_path(&path, &paint(colour), &stroke, self.transform, self.mask.as_ref());
        }
    }

    fn text(&mut self, label: &Label) {
        let Some(outline) = font::outline(&label.text, label.size, label.bold) else { return };
        let shift = match label.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => label.width() / 2.0,
            Anchor::End => label.width(),
        };
        let transform = self
            .transform
            .pre_translate(label.position[0], label.position[1])
            .pre_rotate(if label.upright { -90.0 } else { 0.0 })
            .pre_translate(-shift, Label::BASELINE * label.size);
        self.pixmap.fill_path(&outline, &paint(label.colour), FillRule::Winding, transform, self.mask.as_ref());
    }
}

fn polyline(parts: &[Vec<ScreenPoint>], closed: bool) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    for (&[x, y], rest) in parts.iter().filter_map(|part| part.split_first()) {
        path.move_to(x, y);
        rest.iter().for_each(|&[x, y]| path.line_to(x, y));
        if closed {
            path.close();
        }
    }
    path.finish()
}

fn paint(Colour { rgb: [red, green, blue], alpha }: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

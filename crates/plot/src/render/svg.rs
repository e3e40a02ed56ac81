//! A drawing as SVG. Text stays text, so that it can be searched and edited.

use super::drawing::{Anchor, Drawing, Label, Rect, ScreenPoint, Shape, Style};
use crate::Colour;

pub(super) fn encode(drawing: &Drawing) -> String {
    let [width, height] = drawing.size;
    let shapes: String = drawing.shapes.iter().map(element).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" fill=\"none\" \
         fill-rule=\"evenodd\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{shapes}</svg>\n"
    )
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Path { parts, closed, style } => {
            let data: String = parts.iter().map(|part| subpath(part, *closed)).collect();
            format!("<path d=\"{data}\"{}/>\n", attributes(style))
        }
        Shape::Circle { centre: [x, y], radius, style } => {
            format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"{}/>\n", attributes(style))
        }
        Shape::Text(label) => text(label),
        // A nested viewport clips without needing an id, which could clash when the figure is inlined in a page.
        Shape::Clipped { window: Rect { left, top, width, height }, shapes } => format!(
            "<svg x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"{left} {top} {width} {height}\">\n{}</svg>\n",
            shapes.iter().map(element).collect::<String>()
        ),
    }
}

fn subpath(positions: &[ScreenPoint], closed: bool) -> String {
    let mut pairs: Vec<String> = positions.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    pairs.dedup();
    format!("M{}{}", pairs.join(" "), if closed { "Z" } else { "" })
}

fn attributes(style: &Style) -> String {
    let mut attributes = style.fill.map(|colour| paint("fill", colour)).unwrap_or_default();
    if let Some((colour, width)) = style.stroke {
        attributes += &format!("{} stroke-width=\"{width:.2}\"", paint("stroke", colour));
    }
    if style.dashed {
        attributes += &format!(" stroke-dasharray=\"{} {}\"", Style::DASHES[0], Style::DASHES[1]);
    }
    attributes
}

fn paint(property: &str, colour: Colour) -> String {
    match colour.alpha {
        u8::MAX => format!(" {property}=\"{}\"", colour.css()),
        alpha => format!(" {property}=\"{}\" {property}-opacity=\"{:.2}\"", colour.css(), f32::from(alpha) / 255.0),
    }
}

fn text(label: &Label) -> String {
    let Label { position: [x, y], size, .. } = label;
    let anchor = match label.anchor {
        Anchor::Start => "",
        Anchor::Middle => " text-anchor=\"middle\"",
        Anchor::End => " text-anchor=\"end\"",
    };
    let weight = if label.bold { " font-weight=\"bold\"" } else { "" };
    let turn = if label.upright { format!(" transform=\"rotate(-90 {x:.1} {y:.1})\"") } else { String::new() };
    let content = label.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let (baseline, fill) = (y + Label::BASELINE * size, paint("fill", label.colour));
    format!(
        "<text x=\"{x:.1}\" y=\"{baseline:.1}\" font-size=\"{size:.1}\"{anchor}{weight}{turn}{fill}>{content}</text>\n"
    )
}

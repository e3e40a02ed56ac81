//! Puts the names of a map's symbols where they cover neither each other nor the symbols.

use super::drawing::{Drawing, Label, Rect, ScreenPoint, Style};
use super::projection::Projection;
use crate::{Colour, Symbol};

const SIZE: f32 = 10.5;
const HEIGHT: f32 = 13.0;
const LONGEST: f32 = 150.0;
/// More could not be read, and placing them takes a time that grows with their square.
const MOST: usize = 200;
/// How far from its symbol a name may be, in pixels. From the second on, a line joins the two.
const DISTANCES: [f32; 5] = [3.0, 16.0, 30.0, 44.0, 58.0];
const DIRECTIONS: [[f32; 2]; 8] =
    [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [1.0, -1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

/// Names that find no room are left out, and counted in a corner.
pub(super) fn draw(symbols: &[(Symbol, String, Colour)], projection: &Projection, drawing: &mut Drawing) {
    let window = projection.window;
    let boxed = symbols.iter().filter_map(|(symbol, name, colour)| {
        let place = Rect::around(&projection.all_to_screen(symbol.points()))?.grown(2.0);
        (!name.is_empty() && place.overlaps(window)).then_some((symbol, name, *colour, place))
    });
    let named: Vec<_> = boxed.collect();
    // A name may lie on a large area, which stays recognisable.
    let is_large = |symbol: &Symbol, place: Rect| matches!(symbol, Symbol::Area(_)) && place.height > 2.5 * HEIGHT;
    let mut taken: Vec<Rect> =
        named.iter().take(MOST).filter(|it| !(is_large(it.0, it.3) && it.3.width > 40.0)).map(|it| it.3).collect();
    let mut labels = Vec::new();
    for &(symbol, name, colour, place) in named.iter().take(MOST) {
        let label = Label::new(name, [0.0; 2], SIZE).colour(colour.towards(Colour::INK, 0.35)).fitted(LONGEST);
        let size = [label.width() + 4.0, HEIGHT];
        let within = (is_large(symbol, place) && place.width > size[0]).then(|| Rect::centred(place.centre(), size));
        let beside = DISTANCES.iter().flat_map(|&gap| DIRECTIONS.map(|way| (beside(place, size, way, gap), gap)));
        let is_free = |spot: Rect| window.holds(spot) && !taken.iter().any(|other| other.overlaps(spot));
        let Some((spot, gap)) = within.map(|spot| (spot, 0.0)).into_iter().chain(beside).find(|it| is_free(it.0))
        else {
            continue;
        };
        if gap > DISTANCES[0] {
            let end = spot.nearest_to(place.centre());
            drawing.line(vec![place.grown(-2.0).nearest_to(end), end], Style::stroke(label.colour, 0.7));
        }
        taken.push(spot);
        labels.push((spot, label));
    }
    if labels.len() < named.len() {
        let label = Label::new(&format!("{} more names do not fit", named.len() - labels.len()), [0.0; 2], SIZE);
        let spot = Rect { top: window.bottom() - HEIGHT, width: label.width() + 4.0, height: HEIGHT, ..window };
        labels.push((spot, label.colour(Colour::GREY)));
    }
    for (spot, label) in labels {
        drawing.rectangle(spot, Style::fill(Colour::WHITE.opacity(0.8)));
        drawing.text(Label { position: [spot.left + 2.0, spot.centre()[1]], ..label });
    }
}

fn beside(place: Rect, size: [f32; 2], way: ScreenPoint, gap: f32) -> Rect {
    let (centre, extent) = (place.centre(), [place.width, place.height]);
    Rect::centred([0, 1].map(|axis| centre[axis] + way[axis] * (gap + (extent[axis] + size[axis]) / 2.0)), size)
}

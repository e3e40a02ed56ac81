use crate::drawing::{Drawing, Tile};

/// The drawings of one submission, laid end to end as the shader reads them.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(crate) shapes: Vec<[f32; 4]>,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) entries: Vec<u32>,
}

impl Batch {
    pub(crate) fn clear(&mut self) {
        self.shapes.clear();
        self.tiles.clear();
        self.entries.clear();
    }

    /// The size in bytes that the largest of the three lists would have with `drawing` added.
    pub(crate) fn size_with(&self, drawing: &Drawing) -> u64 {
        let shapes = size_of_val(&*self.shapes) + size_of_val(&*drawing.shapes);
        let tiles = size_of_val(&*self.tiles) + size_of_val(&*drawing.tiles);
        let entries = size_of_val(&*self.entries) + size_of_val(&*drawing.entries);
        shapes.max(tiles).max(entries) as u64
    }

    pub(crate) fn add(&mut self, drawing: &Drawing) {
        let (first_shape, first_entry) = (self.shapes.len() as u32, self.entries.len() as u32);
        self.tiles.extend(drawing.tiles.iter().copied().map(|mut tile| {
            tile.shapes = tile.shapes.map(|shape| first_shape + shape);
            tile.entries = tile.entries.map(|entry| first_entry + entry);
            tile
        }));
        self.shapes.extend_from_slice(&drawing.shapes);
        self.entries.extend_from_slice(&drawing.entries);
    }
}

use crate::draw_list::{DrawList, Tile};

/// The draw lists of one submission, laid end to end as the shader reads them.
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

    /// The size in bytes that the largest of the three lists would have with `list` added.
    pub(crate) fn size_with(&self, list: &DrawList) -> u64 {
        let shapes = size_of_val(&*self.shapes) + size_of_val(&*list.shapes);
        let tiles = size_of_val(&*self.tiles) + size_of_val(&*list.tiles);
        let entries = size_of_val(&*self.entries) + size_of_val(&*list.entries);
        shapes.max(tiles).max(entries) as u64
    }

    pub(crate) fn add(&mut self, list: &DrawList) {
        let (first_shape, first_entry) = (self.shapes.len() as u32, self.entries.len() as u32);
        self.tiles.extend(list.tiles.iter().copied().map(|mut tile| {
            tile.shapes = tile.shapes.map(|shape| first_shape + shape);
            tile.entries = tile.entries.map(|entry| first_entry + entry);
            tile
        }));
        self.shapes.extend_from_slice(&list.shapes);
        self.entries.extend_from_slice(&list.entries);
    }
}

//! Expands the blocks of a drawing.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};

use super::document::{Block, Document, Entity, INHERITED};
use super::pairs::{FLAGS, NAME, START_ANGLE, X};
use super::transform::{plane_of, rotation};
use crate::Error;

const MAX_DEPTH: usize = 32;
/// Of group codes, with every block expanded.
const MAX_SIZE: f64 = 50e6;

const SCALES: [i32; 3] = [41, 42, 43];
const COLUMNS_AND_ROWS: [i32; 2] = [70, 71];
const SPACINGS: [i32; 2] = [44, 45];
const EXTERNAL: u32 = 4;

/// An entity where it finally stands.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub(super) entity: &'a Entity<'a>,
    pub(super) layer: usize,
    pub(super) transform: DAffine3,
    /// The frozen layer of a block that it is in.
    pub(super) frozen_by: Option<usize>,
    /// The line of a clipped `INSERT` that it is in.
    pub(super) clipped_by: Option<usize>,
}

/// Visits each `INSERT`, and then what it inserts.
pub(super) fn for_each_entity<'a>(
    document: &'a Document<'a>,
    mut visit: impl FnMut(Placed<'a>) -> Result<(), Error>,
) -> Result<(), Error> {
    size_of(document, &document.entities, &mut Vec::new(), &mut HashMap::new())?;
    document.entities.iter().try_for_each(|entity| {
        let placed =
            Placed { entity, layer: entity.layer, transform: DAffine3::IDENTITY, frozen_by: None, clipped_by: None };
        expand(document, placed, 0, &mut visit)
    })
}

fn name_of(insert: &Entity) -> String {
    insert.own.text(NAME).unwrap_or_default().to_lowercase()
}

fn block_of<'a>(document: &'a Document<'a>, entity: &Entity) -> Option<&'a Block<'a>> {
    (entity.kind == "INSERT").then(|| document.blocks.get(&name_of(entity)))?
}

/// What an `INSERT` refers to, if the file does not have it.
pub(super) fn lack(document: &Document, insert: &Entity) -> Option<String> {
    let name = insert.own.text(NAME).unwrap_or_default();
    match document.blocks.get(&name_of(insert)) {
        None => Some(format!("use(s) of the block {name:?}, which the drawing does not define")),
        Some(block) if block.header.has(FLAGS, EXTERNAL) && block.entities.is_empty() => {
            Some(format!("use(s) of the external reference {name:?}, which must be bound before saving"))
        }
        Some(_) => None,
    }
}

fn copies_of(insert: &Entity) -> [f64; 2] {
    COLUMNS_AND_ROWS.map(|code| insert.own.number(code).unwrap_or(1.0).max(1.0).floor())
}

/// Finds the work before any is done, so that a block of blocks of blocks is refused at once.
fn size_of(
    document: &Document,
    entities: &[Entity],
    within: &mut Vec<String>,
    known: &mut HashMap<String, f64>,
) -> Result<f64, Error> {
    let mut size = 0.0;
    for entity in entities {
        size += (entity.own.0.len() + entity.children.0.len()) as f64;
        let name = name_of(entity);
        if let Some(block) = document.blocks.get(&name).filter(|_| entity.kind == "INSERT") {
            if within.contains(&name) {
                return Err(Error::about(&name, "is a block that inserts itself").on_line(entity.line()));
            }
            check_depth(within.len(), entity)?;
            if !known.contains_key(&name) {
                within.push(name.clone());
                let inner = size_of(document, &block.entities, within, known)?;
                known.extend(within.pop().map(|name| (name, inner + block.header.0.len() as f64)));
            }
            size += copies_of(entity).iter().product::<f64>() * known[&name];
        }
        if size > MAX_SIZE {
            let cause = format!("with its blocks expanded, the drawing has more than {MAX_SIZE} group codes");
            return Err(Error::new(cause).on_line(entity.line()));
        }
    }
    Ok(size)
}

fn check_depth(depth: usize, insert: &Entity) -> Result<(), Error> {
    if depth >= MAX_DEPTH {
        return Err(Error::new(format!("blocks are nested more than {MAX_DEPTH} deep")).on_line(insert.line()));
    }
    Ok(())
}

fn expand<'a>(
    document: &'a Document<'a>,
    placed: Placed<'a>,
    depth: usize,
    visit: &mut impl FnMut(Placed<'a>) -> Result<(), Error>,
) -> Result<(), Error> {
    visit(placed)?;
    let Some(block) = block_of(document, placed.entity).filter(|it| !it.entities.is_empty()) else { return Ok(()) };
    check_depth(depth, placed.entity)?;
    let (insert, header) = (placed.entity.own, block.header);
    let shift = |x, y, z| DAffine3::from_translation(DVec3::new(x, y, z));
    let at = shift(insert.number(X)?, insert.number(X + 10)?, insert.number(X + 20)?);
    let outer = placed.transform * plane_of(insert)? * at * rotation(insert.number(START_ANGLE)?);
    let [x, y, z] = SCALES.map(|code| insert.number_or(code, 1.0));
    let base = shift(-header.number(X)?, -header.number(X + 10)?, -header.number(X + 20)?);
    let inner = DAffine3::from_scale(DVec3::new(x?, y?, z?)) * base;
    let frozen_by = placed.frozen_by.or(document.is_frozen[placed.layer].then_some(placed.layer));
    let clipped_by = placed.clipped_by.or(document.is_clipped(placed.entity).then(|| placed.entity.line()));
    let [columns, rows] = copies_of(placed.entity).map(|count| count as u32);
    let spacing = [insert.number(SPACINGS[0])?, insert.number(SPACINGS[1])?];
    for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
        let transform = outer * shift(f64::from(column) * spacing[0], f64::from(row) * spacing[1], 0.0) * inner;
        for entity in &block.entities {
            let layer = if entity.layer == INHERITED { placed.layer } else { entity.layer };
            expand(document, Placed { entity, layer, transform, frozen_by, clipped_by }, depth + 1, visit)?;
        }
    }
    Ok(())
}

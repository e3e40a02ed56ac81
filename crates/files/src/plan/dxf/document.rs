//! The sections of a drawing: its header, layers, blocks and entities.

use std::collections::{HashMap, HashSet};

use super::encoding::unescape;
use super::pairs::{FLAGS, LAYER, NAME, Pair, Record, TYPE};
use crate::Error;
use crate::plan::survey::Layer;

const HANDLE: i32 = 5;
const VARIABLE: i32 = 9;
const INVISIBLE: i32 = 60;
const COLOUR: i32 = 62;
const PAPER_SPACE: i32 = 67;
const CLIPS: i32 = 71;
const SOFT_OWNED: i32 = 350;
const HARD_OWNED: i32 = 360;
const FROZEN: u32 = 1;

/// The index of the layer `0`, on which an entity in a block takes the layer of the block's `INSERT`.
pub(super) const INHERITED: usize = 0;

pub(super) struct Entity<'a> {
    /// In capitals.
    pub(super) kind: String,
    pub(super) layer: usize,
    pub(super) own: Record<'a>,
    /// The `VERTEX` entities of an old-style `POLYLINE`.
    pub(super) children: Record<'a>,
}

impl Entity<'_> {
    pub(super) fn line(&self) -> usize {
        self.own.0[0].line
    }
}

pub(super) struct Block<'a> {
    pub(super) header: Record<'a>,
    pub(super) entities: Vec<Entity<'a>>,
}

#[derive(Default)]
pub(super) struct Document<'a> {
    unit: Option<Pair<'a>>,
    pub(super) layers: Vec<Layer>,
    /// A frozen layer also hides the blocks on it, which one that is only switched off does not.
    pub(super) is_frozen: Vec<bool>,
    layer_numbers: HashMap<String, usize>,
    /// By name, in lower case.
    pub(super) blocks: HashMap<String, Block<'a>>,
    pub(super) entities: Vec<Entity<'a>>,
    /// The handles of the dictionaries by which an `INSERT` is clipped.
    clippers: HashSet<&'a str>,
}

impl<'a> Document<'a> {
    pub(super) fn new(pairs: &'a [Pair<'a>]) -> Result<Self, Error> {
        let unit = pairs.windows(2).find(|window| window[0].is(VARIABLE, "$INSUNITS")).map(|window| window[1]);
        let mut document = Self { unit, ..Self::default() };
        document.layer_named("0");
        for record in Record(section(pairs, "TABLES")?.unwrap_or_default()).split(TYPE) {
            if let Some(name) = record.text(NAME).filter(|_| record.0[0].is(TYPE, "LAYER")) {
                let (layer, is_frozen) = (document.layer_named(name), record.has(FLAGS, FROZEN));
                document.layers[layer].is_hidden = is_frozen || record.number(COLOUR).is_ok_and(|colour| colour < 0.0);
                document.is_frozen[layer] = is_frozen;
            }
        }
        for block in section(pairs, "BLOCKS")?.unwrap_or_default().chunk_by(|_, next| !next.is(TYPE, "BLOCK")) {
            let Some(header) = Record(block).split(TYPE).next() else { continue };
            let mut entities = document.entities_in(block);
            entities.retain(|entity| !["BLOCK", "ENDBLK"].contains(&entity.kind.as_str()));
            document.blocks.insert(header.text(NAME).unwrap_or_default().to_lowercase(), Block { header, entities });
        }
        let entities = section(pairs, "ENTITIES")?.ok_or_else(|| Error::new("the drawing has no ENTITIES section"))?;
        document.entities = document.entities_in(entities);
        // The geometry is whole even if the file is cut short among its objects.
        document.clippers = clippers(Record(section(pairs, "OBJECTS").ok().flatten().unwrap_or_default()));
        Ok(document)
    }

    pub(super) fn is_clipped(&self, insert: &Entity) -> bool {
        insert.own.text(HARD_OWNED).is_some_and(|handle| self.clippers.contains(handle))
    }

    fn layer_named(&mut self, name: &str) -> usize {
        let name = unescape(name);
        *self.layer_numbers.entry(name.to_lowercase()).or_insert_with(|| {
            self.layers.push(Layer { name, ..Layer::default() });
            self.is_frozen.push(false);
            self.layers.len() - 1
        })
    }

    fn entities_in(&mut self, pairs: &'a [Pair<'a>]) -> Vec<Entity<'a>> {
        let continues =
            |next: &Pair| next.code != TYPE || ["VERTEX", "ATTRIB", "SEQEND"].iter().any(|it| next.is(TYPE, it));
        let entity = |pairs: &'a [Pair<'a>]| {
            let own = Record(pairs).split(TYPE).next().filter(|_| pairs[0].code == TYPE)?;
            let (kind, children) = (pairs[0].value.to_uppercase(), Record(&pairs[own.0.len()..]));
            let is_shown = !own.has(PAPER_SPACE, 1) && !own.has(INVISIBLE, 1);
            is_shown.then(|| Entity { kind, layer: self.layer_named(own.text(LAYER).unwrap_or("0")), own, children })
        };
        pairs.chunk_by(|_, next| continues(next)).filter_map(entity).collect()
    }

    pub(super) fn metres_per_unit(&self) -> Result<Option<f64>, Error> {
        let Some(unit) = self.unit else { return Ok(None) };
        Ok(Some(match unit.value {
            "0" => return Ok(None),
            "1" => 0.0254,
            "2" => 0.3048,
            "4" => 0.001,
            "5" => 0.01,
            "6" => 1.0,
            "7" => 1000.0,
            "10" => 0.9144,
            "14" => 0.1,
            "21" => 1200.0 / 3937.0,
            other => {
                return Err(
                    Error::about(other, "is not a unit for a floor plan ($INSUNITS); give `unit`").on_line(unit.line)
                );
            }
        }))
    }
}

/// XCLIP gives an `INSERT` a dictionary, which holds another, which holds the filter.
fn clippers(objects: Record<'_>) -> HashSet<&str> {
    let of_kind = |kind: &'static str| objects.split(TYPE).filter(move |object| object.0[0].is(TYPE, kind));
    let filters = of_kind("SPATIAL_FILTER").filter(|filter| filter.text(CLIPS) != Some("0"));
    let mut handles: HashSet<&str> = filters.filter_map(|filter| filter.text(HANDLE)).collect();
    for _ in 0..2 {
        let is_held = |pair: &Pair| [SOFT_OWNED, HARD_OWNED].contains(&pair.code) && handles.contains(pair.value);
        handles =
            of_kind("DICTIONARY").filter(|it| it.0.iter().any(is_held)).filter_map(|it| it.text(HANDLE)).collect();
    }
    handles
}

fn section<'a>(pairs: &'a [Pair<'a>], name: &str) -> Result<Option<&'a [Pair<'a>]>, Error> {
    let start = pairs.windows(2).position(|window| window[0].is(TYPE, "SECTION") && window[1].is(NAME, name));
    let Some(rest) = start.map(|start| &pairs[start + 2..]) else { return Ok(None) };
    let end = rest.iter().position(|pair| pair.is(TYPE, "ENDSEC"));
    Ok(Some(&rest[..end.ok_or_else(|| Error::new(format!("the drawing is cut short inside its {name} section")))?]))
}

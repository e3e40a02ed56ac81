//! The container: JSON arrays whose items refer to each other by index, and one buffer of numbers.

use std::collections::BTreeMap;

use passerby_animation::glam::DVec3;
use serde_json::{Value, json};

use crate::Error;

/// What a buffer view is bound as, if at all.
pub(super) const VERTICES: Option<u32> = Some(34962);
pub(super) const INDICES: Option<u32> = Some(34963);

/// A type of number that accessors can hold.
pub(super) trait Component: Copy + Into<f64> {
    const CODE: u32;
    fn write(self, bytes: &mut Vec<u8>);
}

macro_rules! components {
    ($($type:ty = $code:literal),+) => {$(
        impl Component for $type {
            const CODE: u32 = $code;
            fn write(self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }
        }
    )+};
}

components!(u8 = 5121, i16 = 5122, u16 = 5123, f32 = 5126);

pub(super) struct Document {
    origin: DVec3,
    arrays: BTreeMap<&'static str, Vec<Value>>,
    buffer: Vec<u8>,
    materials: BTreeMap<(String, [u8; 3]), usize>,
}

impl Document {
    pub(super) fn new(origin: DVec3) -> Self {
        Self { origin, arrays: BTreeMap::new(), buffer: Vec::new(), materials: BTreeMap::new() }
    }

    /// In glTF, y is up and north is -z.
    pub(super) fn place(&self, point: DVec3) -> [f32; 3] {
        let [x, y, z] = (point - self.origin).as_vec3().to_array();
        [x, z, -y]
    }

    /// The index that the next item of an array will have.
    pub(super) fn next(&self, array: &str) -> usize {
        self.arrays.get(array).map_or(0, Vec::len)
    }

    pub(super) fn push(&mut self, array: &'static str, item: Value) -> usize {
        self.arrays.entry(array).or_default().push(item);
        self.next(array) - 1
    }

    /// There must be an item. Those of `i16` stand for -1 to 1.
    pub(super) fn accessor<T: Component, const N: usize>(&mut self, items: &[[T; N]], target: Option<u32>) -> usize {
        let start = self.buffer.len();
        items.as_flattened().iter().for_each(|number| number.write(&mut self.buffer));
        let mut view = json!({ "buffer": 0, "byteOffset": start, "byteLength": self.buffer.len() - start });
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        if let Some(target) = target {
            view["target"] = target.into();
        }
        let kind = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let view = self.push("bufferViews", view);
        let mut accessor = json!({ "bufferView": view, "componentType": T::CODE, "count": items.len(), "type": kind });
        if T::CODE == i16::CODE {
            accessor["normalized"] = true.into();
        } else if T::CODE == f32::CODE && N <= 3 {
            // Positions and times need their range.
            for (key, pick) in [("min", f64::min as fn(f64, f64) -> f64), ("max", f64::max)] {
                accessor[key] =
                    (0..N).filter_map(|axis| items.iter().map(|item| item[axis].into()).reduce(pick)).collect();
            }
        }
        self.push("accessors", accessor)
    }

    /// A matt material of an sRGB colour, which is added once.
    pub(super) fn material(&mut self, name: &str, colour: [u8; 3], opacity: f64) -> usize {
        let key = (name.to_owned(), colour);
        if let Some(&index) = self.materials.get(&key) {
            return index;
        }
        let linear = |value: f64| if value < 0.04045 { value / 12.92 } else { libm::pow((value + 0.055) / 1.055, 2.4) };
        let [red, green, blue] = colour.map(|channel| linear(f64::from(channel) / 255.0).min(1.0));
        let surface =
            json!({ "baseColorFactor": [red, green, blue, opacity], "metallicFactor": 0, "roughnessFactor": 0.85 });
        let mut material = json!({ "name": name, "pbrMetallicRoughness": surface, "doubleSided": true });
        if opacity < 1.0 {
            material["alphaMode"] = "BLEND".into();
        }
        let index = self.push("materials", material);
        self.materials.insert(key, index);
        index
    }

    pub(super) fn finish(mut self, title: &str, roots: &[usize], extras: Value) -> Result<Vec<u8>, Error> {
        // The format allows no empty array.
        self.push(
            "scenes",
            if roots.is_empty() { json!({ "name": title }) } else { json!({ "name": title, "nodes": roots }) },
        );
        if !self.buffer.is_empty() {
            self.push("buffers", json!({ "byteLength": self.buffer.len() }));
        }
        let mut root: Value = self.arrays.into_iter().collect();
        root["asset"] = json!({ "version": "2.0", "generator": "Passerby", "extras": extras });
        root["scene"] = 0.into();
        let mut text = root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');

        let chunks = [(b"JSON", text), (b"BIN\0", self.buffer)].into_iter().filter(|(_, bytes)| !bytes.is_empty());
        let mut file = [*b"glTF", 2u32.to_le_bytes(), [0; 4]].concat();
        for (kind, bytes) in chunks {
            file.extend([(bytes.len() as u32).to_le_bytes(), *kind].concat());
            file.extend(bytes);
        }
        let length =
            u32::try_from(file.len()).map_err(|_| Error::new("the building is beyond glTF's limit of 4 GB"))?;
        file[8..12].copy_from_slice(&length.to_le_bytes());
        Ok(file)
    }
}

//! A skeleton for each person, the meshes that they share, and the animation.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use passerby_animation::glam::{DQuat, DVec3, Mat4};
use passerby_animation::{Animator, Bone, Character, Detail, Flight, Mesh, Part, Pose};
use passerby_plot::Colour;
use serde_json::{Value, json};

use super::document::{Component, Document, INDICES, VERTICES};
use super::tracks::{KEYS_A_SECOND, Stretch, Tracks};
use crate::Header;
use crate::solids::flight_of;

/// glTF cannot hide a node, so what is absent shrinks to this. At zero, importers fail to invert its matrix.
const ABSENT: f32 = 1e-4;

/// A figure at rest faces z, as glTF asks, and this turns it to face east.
const EASTWARDS: DQuat = DQuat::from_xyzw(0.0, FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2);

/// From a figure's forward, left and up to glTF's left, up and forward.
fn figure_axes(vector: DVec3) -> [f32; 3] {
    [vector.y, vector.z, vector.x].map(|value| value as f32)
}

pub(super) fn add(document: &mut Document, header: &Header, tracks: &Tracks) -> Vec<usize> {
    if tracks.people.is_empty() {
        return Vec::new();
    }
    let flights: Vec<Flight> = header.features.iter().filter_map(|it| Some(flight_of(header, it)?.0)).collect();
    let figure = add_primitives(document, &Mesh::figure(Detail::Near));
    let is_any_seated = tracks.people.values().any(|person| person.in_wheelchair);
    let chair = if is_any_seated { add_primitives(document, &Mesh::wheelchair()) } else { Vec::new() };
    let unbind = |bone: &Bone| Mat4::from_translation(figure_axes(-bone.rest()).into()).to_cols_array();
    let unbind = document.accessor(&Bone::ALL.iter().map(unbind).collect::<Vec<_>>(), None);
    let (mut roots, mut meshes, mut animation) = (Vec::new(), BTreeMap::new(), Animation::default());
    for (&id, person) in &tracks.people {
        let (seed, shirt) = (id as u32, Colour::nth(person.crowd as usize).channels());
        let is_seated = person.in_wheelchair;
        let size = if is_seated { Character::in_wheelchair } else { Character::with_height };
        let character = size(Character::new(seed), person.height);
        let mut keys: Vec<(f32, Pose)> =
            person.stretches.iter().flat_map(|stretch| poses(character, stretch, &flights)).collect();
        keys.dedup_by(|later, earlier| later.0 <= earlier.0);

        let root = add_skeleton(document, id, &keys[0].1);
        animation.add_poses(document, root, &keys);
        animation.add_presence(document, root, &person.stretches, keys[0].1.scale as f32, tracks.duration());
        let outfit = seed % Part::OUTFITS;
        let primitives = figure.iter().chain(chair.iter().filter(|_| is_seated));
        let mesh =
            *meshes.entry((outfit, shirt, is_seated)).or_insert_with(|| add_mesh(document, primitives, outfit, shirt));
        let joints: Vec<usize> = Bone::ALL.iter().map(|&bone| node_of(root, bone)).collect();
        let skin =
            document.push("skins", json!({ "joints": joints, "skeleton": joints[0], "inverseBindMatrices": unbind }));
        let body = document.push("nodes", json!({ "name": format!("Person {id} body"), "mesh": mesh, "skin": skin }));
        roots.extend([root, body]);
    }
    document
        .push("animations", json!({ "name": "Crowd", "samplers": animation.samplers, "channels": animation.channels }));
    roots
}

/// A pose at each end of a stretch, and on the grid of keys in between.
fn poses(character: Character, stretch: &Stretch, flights: &[Flight]) -> Vec<(f32, Pose)> {
    let (mut now, first) = stretch[0];
    let mut animator = Animator::on_flights(character, &first, flights);
    let mut keys = vec![(now as f32, animator.pose())];
    for (index, pair) in stretch.windows(2).enumerate() {
        let [(start, from), (end, to)] = [pair[0], pair[1]];
        while now < end {
            let due = ((now * KEYS_A_SECOND + 1e-3).floor() + 1.0) / KEYS_A_SECOND;
            let (next, mut state) = if due < end - 1e-5 { (due, from) } else { (end, to) };
            let share = (next - start) / (end - start);
            let round = |from: f64, to: f64| from + ((to - from + PI).rem_euclid(TAU) - PI) * share;
            state.position = DVec3::from(from.position).lerp(to.position.into(), share).into();
            (state.heading, state.gaze) = (round(from.heading, to.heading), round(from.gaze, to.gaze));
            state.bump &= next == end;
            animator.update(next - now, &state, flights);
            now = next;
            if due < end + 1e-5 || index + 2 == stretch.len() {
                keys.push((now as f32, animator.pose()));
            }
        }
    }
    keys
}

fn node_of(root: usize, bone: Bone) -> usize {
    root + 1 + bone as usize
}

/// Where a skeleton's root is: below the hips by their height at rest.
fn root_of(pose: &Pose) -> DVec3 {
    pose.hips - Bone::Hips.rest() * pose.scale
}

/// The root, which moves and scales the person, and after it the bones at rest.
fn add_skeleton(document: &mut Document, id: u64, first: &Pose) -> usize {
    let root = document.next("nodes");
    let mut person = json!({ "name": format!("Person {id}"), "children": [node_of(root, Bone::Hips)] });
    person["translation"] = json!(document.place(root_of(first)));
    person["scale"] = json!([first.scale, first.scale, first.scale]);
    document.push("nodes", person);
    for &bone in Bone::ALL {
        let mut node = json!({ "name": bone.name(), "translation": figure_axes(bone.offset()) });
        let children = Bone::ALL.iter().filter(|child| child.parent() == Some(bone));
        let children: Vec<usize> = children.map(|&child| node_of(root, child)).collect();
        if !children.is_empty() {
            node["children"] = children.into();
        }
        document.push("nodes", node);
    }
    root
}

/// One for each part that the mesh has, still without its material.
fn add_primitives(document: &mut Document, Mesh { vertices, triangles, .. }: &Mesh) -> Vec<(Part, Value)> {
    let add_part = |&part: &Part| {
        let own: Vec<u16> = (0..vertices.len() as u16).filter(|&it| vertices[usize::from(it)].part == part).collect();
        let corners = triangles.iter().flatten().filter_map(|corner| Some([own.binary_search(corner).ok()? as u16]));
        let own: Vec<_> = own.iter().map(|&index| vertices[usize::from(index)]).collect();
        let skin = own.iter().map(|vertex| match vertex.bones {
            [one, other] if one == other => ([one as u8, 0, 0, 0], [1.0f32, 0.0, 0.0, 0.0]),
            [one, other] => ([one as u8, other as u8, 0, 0], [0.5, 0.5, 0.0, 0.0]),
        });
        let (joints, weights): (Vec<_>, Vec<_>) = skin.unzip();
        let (positions, normals): (Vec<_>, Vec<_>) =
            own.iter().map(|vertex| (figure_axes(vertex.position), figure_axes(vertex.normal))).unzip();
        let attributes = json!({
            "POSITION": document.accessor(&positions, VERTICES),
            "NORMAL": document.accessor(&normals, VERTICES),
            "JOINTS_0": document.accessor(&joints, VERTICES),
            "WEIGHTS_0": document.accessor(&weights, VERTICES),
        });
        (part, json!({ "attributes": attributes, "indices": document.accessor(&corners.collect::<Vec<_>>(), INDICES) }))
    };
    Part::ALL.iter().filter(|&&part| vertices.iter().any(|vertex| vertex.part == part)).map(add_part).collect()
}

fn add_mesh<'a>(
    document: &mut Document,
    primitives: impl Iterator<Item = &'a (Part, Value)>,
    outfit: u32,
    shirt: [u8; 3],
) -> usize {
    let paint = |(part, mut primitive): (Part, Value)| {
        let name = format!("{part:?}").to_lowercase();
        primitive["material"] = document.material(&name, part.colour(outfit).unwrap_or(shirt), 1.0).into();
        primitive
    };
    let primitives: Vec<Value> = primitives.cloned().map(paint).collect();
    document.push("meshes", json!({ "name": "figure", "primitives": primitives }))
}

#[derive(Default)]
struct Animation {
    samplers: Vec<Value>,
    channels: Vec<Value>,
}

impl Animation {
    fn add_channel(&mut self, node: usize, path: &str, sampler: Value) {
        self.channels.push(json!({ "sampler": self.samplers.len(), "target": { "node": node, "path": path } }));
        self.samplers.push(sampler);
    }

    fn add_poses(&mut self, document: &mut Document, root: usize, keys: &[(f32, Pose)]) {
        let times: Vec<[f32; 1]> = keys.iter().map(|(time, _)| [*time]).collect();
        let mut times = Times { times, accessors: BTreeMap::new() };
        let places = keys.iter().map(|(_, pose)| document.place(root_of(pose))).collect();
        self.add_channel(root, "translation", times.sampler(document, places));
        let sizes = keys.iter().map(|(_, pose)| [(pose.phone as f32).max(ABSENT); 3]).collect();
        self.add_channel(node_of(root, Bone::Phone), "scale", times.sampler(document, sizes));
        for &bone in Bone::ALL.iter().filter(|&&bone| bone != Bone::Phone) {
            let mut before = DQuat::IDENTITY;
            let rotation = |(_, pose): &(f32, Pose)| {
                let [x, y, z, w] = pose.rotation(bone).to_array();
                let own = if bone == Bone::Hips { EASTWARDS } else { DQuat::IDENTITY } * DQuat::from_xyzw(y, z, x, w);
                // Of the two that mean the same, the one that is the short way from the key before.
                before = if own.dot(before) < 0.0 { -own } else { own };
                before.to_array().map(|value| (value * f64::from(i16::MAX)).round() as i16)
            };
            self.add_channel(
                node_of(root, bone),
                "rotation",
                times.sampler(document, keys.iter().map(rotation).collect()),
            );
        }
    }

    fn add_presence(&mut self, document: &mut Document, root: usize, stretches: &[Stretch], scale: f32, end: f64) {
        let mut keys = BTreeMap::from([(0, ABSENT)]);
        // Times are never negative, so their bits are in order.
        let key = |time: f64| (time as f32).to_bits();
        for stretch in stretches {
            let gone = stretch[stretch.len() - 1].0 + 0.25 / KEYS_A_SECOND;
            keys.extend((gone < end).then_some((key(gone), ABSENT)));
            keys.insert(key(stretch[0].0), scale);
        }
        let (times, sizes): (Vec<_>, Vec<_>) =
            keys.into_iter().map(|(time, size)| ([f32::from_bits(time)], [size; 3])).unzip();
        let (input, output) = (document.accessor(&times, None), document.accessor(&sizes, None));
        self.add_channel(root, "scale", json!({ "input": input, "output": output, "interpolation": "STEP" }));
    }
}

/// One person's times, and their accessors by length.
struct Times {
    times: Vec<[f32; 1]>,
    accessors: BTreeMap<usize, usize>,
}

impl Times {
    /// What never changes takes one key.
    fn sampler<T: Component + PartialEq, const N: usize>(
        &mut self,
        document: &mut Document,
        values: Vec<[T; N]>,
    ) -> Value {
        let keys = if values.iter().all(|value| *value == values[0]) { 1 } else { values.len() };
        let input = *self.accessors.entry(keys).or_insert_with(|| document.accessor(&self.times[..keys], None));
        json!({ "input": input, "output": document.accessor(&values[..keys], None) })
    }
}

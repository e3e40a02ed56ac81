//! What the layers of a drawing stand for.

use super::Role;
use super::survey::Layer;
use crate::Error;

/// How the words in a layer's name begin, in the CAD standards and in common languages.
const WALLS: &[&str] = &[
    "wall",
    "wand",
    "wänd",
    "waend",
    "mauer",
    "mur",
    "muur",
    "cloison",
    "pared",
    "paret",
    "tabiq",
    "partition",
    "ścian",
    "vägg",
    "duvar",
    "стен",
    "перегород",
];
const COLUMNS_AND_WINDOWS: &[&str] = &[
    "column",
    "cols",
    "colonn",
    "pilar",
    "pillar",
    "poteau",
    "stütz",
    "stuetz",
    "glaz",
    "window",
    "fenster",
    "fenetre",
    "fenêtre",
    "ventana",
    "janela",
    "finestr",
    "окн",
    "колонн",
];
const DOORS: &[&str] = &["door", "opening", "tür", "tuer", "porte", "porta", "puerta", "deur", "двер", "门"];
const ANNOTATION: &[&str] = &[
    "anno",
    "text",
    "dim",
    "note",
    "iden",
    "tag",
    "label",
    "title",
    "ttlb",
    "grid",
    "axis",
    "axes",
    "defpoints",
    "bemass",
    "bemaß",
    "cote",
    "cota",
];
/// What lies above or below the people, or will be gone.
const ELSEWHERE: &[&str] =
    &["stem", "foot", "found", "fndn", "demo", "abov", "ovhd", "head", "below", "roof", "beam", "ceil", "clng", "slab"];

/// Labels and the like, by the names of their kinds.
const NOT_SHAPES: [&str; 11] = [
    "TEXT",
    "MTEXT",
    "ATTDEF",
    "DIMENSION",
    "LEADER",
    "MULTILEADER",
    "POINT",
    "IMAGE",
    "VIEWPORT",
    "INSERT",
    "WIPEOUT",
];

pub(super) fn is_label(kind: &str) -> bool {
    NOT_SHAPES.contains(&kind)
}

/// The name without that of the external reference through which it came.
fn own_name(name: &str) -> &str {
    name.rsplit(['$', '|']).next().filter(|own| !own.is_empty()).unwrap_or(name)
}

fn has_word(name: &str, starts: &[&str]) -> bool {
    let name = own_name(name).to_lowercase();
    name.split(|letter: char| !letter.is_alphabetic()).any(|word| starts.iter().any(|start| word.starts_with(start)))
}

pub(super) fn is_about_doors(name: &str) -> bool {
    has_word(name, DOORS)
}

/// JuPedSim's layers, whose names may go on, as `jps-obstacles-1` does.
pub(super) fn role_of(name: &str) -> Option<Role> {
    let name = own_name(name).to_lowercase();
    let roles = [
        ("walkablearea", Role::Walkable),
        ("obstacles", Role::Obstacle),
        ("exits", Role::Exit),
        ("distributions", Role::Start),
    ];
    let is_named = |word: &str| name == word || name.strip_prefix("jps-").is_some_and(|rest| rest.starts_with(word));
    roles.into_iter().find(|role| is_named(role.0)).map(|role| role.1)
}

pub(super) fn matches(pattern: &str, name: &str) -> bool {
    let pattern = pattern.trim().to_lowercase();
    [name, own_name(name)].iter().any(|name| {
        let (name, mut parts) = (name.to_lowercase(), pattern.split('*'));
        let Some(rest) = name.strip_prefix(parts.next().unwrap_or_default()) else { return false };
        let Some(end) = parts.next_back() else { return rest.is_empty() };
        let rest = parts.try_fold(rest, |rest, part| rest.split_once(part).map(|halves| halves.1));
        rest.is_some_and(|rest| rest.ends_with(end))
    })
}

/// The role of each layer. One that is hidden has none, unless `walls` names it in full.
pub(super) fn assign(layers: &mut [Layer], walls: &[String]) -> Result<Vec<Option<Role>>, Error> {
    let is_named = |pattern: &String, layer: &Layer| {
        !layer.contents.is_empty() && matches(pattern, &layer.name) && !(layer.is_hidden && pattern.contains('*'))
    };
    if let Some(unknown) = walls.iter().find(|pattern| !layers.iter().any(|layer| is_named(pattern, layer))) {
        return Err(Error::about(unknown, &format!("in `walls` is no layer with anything on it. {}", listed(layers))));
    }
    let role = |layer: &mut Layer| {
        layer.is_walls = walls.iter().any(|pattern| is_named(pattern, layer));
        if layer.is_walls { Some(Role::Wall) } else { role_of(&layer.name).filter(|_| !layer.is_hidden) }
    };
    Ok(layers.iter_mut().map(role).collect())
}

fn shapes_on(layer: &Layer) -> usize {
    layer.contents.iter().filter(|(kind, _)| !is_label(kind)).map(|(_, count)| count).sum()
}

fn could_be_in_the_way(layer: &Layer) -> bool {
    shapes_on(layer) > 0 && !layer.is_hidden && !has_word(&layer.name, ANNOTATION) && !has_word(&layer.name, ELSEWHERE)
}

/// The layers named like walls or else the fullest, and with them those of columns and windows.
pub(super) fn guess_walls(layers: &[Layer]) -> Vec<String> {
    let candidates = || layers.iter().filter(|it| could_be_in_the_way(it) && role_of(&it.name).is_none());
    // Compounds such as Aussenwand end in the word, and Chinese, Japanese and Korean have no spaces.
    let has_part = |name: &str| ["wall", "wand", "wänd", "墙", "牆", "壁", "벽"].iter().any(|it| name.contains(it));
    let is_wall = |layer: &&Layer| has_word(&layer.name, WALLS) || has_part(&own_name(&layer.name).to_lowercase());
    let mut walls: Vec<&Layer> = candidates().filter(is_wall).filter(|it| !is_about_doors(&it.name)).collect();
    if walls.is_empty() {
        walls.extend(candidates().filter(|it| !is_about_doors(&it.name)).max_by_key(|layer| shapes_on(layer)));
    }
    let is_solid = |it: &&Layer| has_word(&it.name, COLUMNS_AND_WINDOWS) || it.name.contains(['柱', '窗', '窓']);
    let others: Vec<&Layer> = candidates().filter(is_solid).filter(|it| !is_about_doors(&it.name)).collect();
    let mut names: Vec<String> = walls.into_iter().chain(others).map(|layer| layer.name.clone()).collect();
    names.sort();
    names.dedup();
    names
}

fn quoted<'a>(layers: impl Iterator<Item = &'a Layer>) -> String {
    const SHOWN: usize = 40;
    let names: Vec<String> = layers.map(|layer| format!("{:?} ({})", layer.name, layer.summary())).collect();
    let more = if names.len() > SHOWN { format!(" and {} more", names.len() - SHOWN) } else { String::new() };
    names[..names.len().min(SHOWN)].join(", ") + &more
}

pub(super) fn listed(layers: &[Layer]) -> String {
    match quoted(layers.iter().filter(|layer| !layer.contents.is_empty())) {
        names if names.is_empty() => "The drawing is empty".to_owned(),
        names => format!("The layers are {names}"),
    }
}

/// Warns of the layers without a role that may have been meant to have one.
pub(super) fn unused(layers: &[Layer], roles: &[Option<Role>]) -> Vec<String> {
    let idle = || layers.iter().zip(roles).filter(|it| it.1.is_none() && !it.0.contents.is_empty()).map(|it| it.0);
    let is_jps = |layer: &Layer| own_name(&layer.name).to_lowercase().starts_with("jps");
    let is_frozen = |layer: &Layer| layer.is_hidden && shapes_on(layer) > 0 && !has_word(&layer.name, ANNOTATION);
    let groups = [
        (quoted(idle().filter(|it| is_frozen(it))), "frozen or switched off, and left out"),
        (
            quoted(idle().filter(|it| is_jps(it) && !is_frozen(it))),
            "not used, being none of jps-walkablearea, jps-obstacles, jps-exits and jps-distributions",
        ),
        (quoted(idle().filter(|it| !is_jps(it) && could_be_in_the_way(it))), "not used; `walls` can name them"),
    ];
    groups
        .into_iter()
        .filter(|it| !it.0.is_empty())
        .map(|(names, fate)| format!("these layers are {fate}: {names}"))
        .collect()
}

impl Layer {
    /// Its contents in a few words, such as `170 LINE, 7 LWPOLYLINE`.
    pub fn summary(&self) -> String {
        let counts = self.contents.iter().map(|(kind, count)| format!("{count} {}", kind.escape_debug()));
        counts.chain(self.is_hidden.then(|| "hidden".to_owned())).collect::<Vec<_>>().join(", ")
    }
}

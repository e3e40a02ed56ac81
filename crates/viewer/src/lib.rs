#![doc = include_str!("../README.md")]

const TEMPLATE: &str = include_str!("../page/index.html");
const STYLE: &str = include_str!("../page/style.css");

macro_rules! modules {
    ($($name:literal)*) => { &[$(include_str!(concat!("../page/", $name, ".js"))),*] };
}

/// Each module after those it imports.
const MODULES: &[&str] = modules! {
    "dom" "unpacker" "animation/math" "animation/state" "animation/character" "animation/flight" "animation/gait"
    "animation/layers" "animation/legs" "animation/upper_body" "animation/wheelchair" "animation/animator" "tracks"
    "knowledge" "colours" "ground" "visibility" "scenery" "run" "levels" "smoke" "features" "layers" "people"
    "view3d/figure" "view3d/camera" "view3d/crowd" "view3d/building" "view3d/shaders" "view3d/renderer" "view3d/view"
    "state" "pane" "inspector" "sight_controls" "controls" "input" "main"
};

/// The page as one file of HTML. `data` is the JSON that the same release of `passerby-trajectory` makes of its runs.
pub fn page(data: &str) -> String {
    // Joined, the modules share one scope and need no imports. Nor does a browser need their types.
    let is_needed =
        |line: &&str| !(line.starts_with("import ") || (line.trim().starts_with("/**") && line.ends_with("*/")));
    let script: Vec<&str> = MODULES.iter().flat_map(|module| module.lines()).filter(is_needed).collect();
    // Users' text goes in last, so that it cannot be taken for a placeholder, and without `<`, which could end a script.
    TEMPLATE.replacen("/* style */", STYLE, 1).replacen("/* script */", &script.join("\n"), 1).replacen(
        "/* data */",
        &data.replace('<', "\\u003c"),
        1,
    )
}

#[cfg(test)]
mod tests {
    /// On Metal and Direct3D, browsers must otherwise emulate WebGL's rule, which is slow.
    #[test]
    fn no_varying_is_flat_unless_the_first_vertex_provokes() {
        let page = super::page("[]");
        let has_flat = page.contains("flat out ") || page.contains("flat in ");
        assert_eq!(has_flat, page.contains("WEBGL_provoking_vertex"));
    }
}

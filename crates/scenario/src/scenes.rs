/// A scene that is inside the program. [`Scenario::open`](crate::Scenario::open) takes its name.
#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    name: &'static str,
    text: &'static str,
}

macro_rules! scenes {
    ($($name:literal)+) => {
        &[$(BuiltIn { name: $name, text: include_str!(concat!("../scenes/", $name, ".toml")) },)+]
    };
}

impl BuiltIn {
    /// Every built-in scene.
    pub fn all() -> &'static [Self] {
        scenes!(
            "circle" "swapping" "crossing" "corridor" "bottleneck" "street" "fog" "school" "station" "signs"
            "rimea-1" "rimea-2" "rimea-3" "rimea-4" "rimea-5" "rimea-6" "rimea-7" "rimea-8" "rimea-9" "rimea-10"
            "rimea-11" "rimea-12" "rimea-13" "rimea-14" "rimea-15" "rimea-16" "imo-4" "imo-8" "imo-11"
        )
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it shows, in a line.
    pub fn about(&self) -> &'static str {
        self.text.lines().find_map(|line| line.strip_prefix("description = \"")?.strip_suffix('"')).unwrap_or_default()
    }

    /// Its scenario file.
    pub fn text(&self) -> &'static str {
        self.text
    }
}

//! The social and flocking models, the perceptions that render no image, groups and attention.

use passerby_steering::{Attention, Flocking, GazeSector, Groups, Nearest, Social, Triangle, TrianglePerception};

use crate::registry::{DEFAULT_PRESET, PLAIN_PRESET, Plugin, Preset};

pub(super) fn plugins() -> Vec<Plugin> {
    let attentive = |preset: Preset| {
        preset
            .changing("attention", |attention: &mut Attention| (attention.activities, attention.glances) = (true, true))
            .changing("groups", |groups: &mut Groups| groups.formation = false)
    };
    let published = Preset::paper().with_body_radius(0.3);
    let paper = attentive(published.clone().with("social", &Social::paper()))
        .changing("attention", |attention: &mut Attention| attention.put_phone_away = false);
    let everyday =
        |preset: Preset| preset.with("attention", &Attention::everyday()).with("groups", &Groups::everyday());
    // In both control conditions, company and activities change neither what is seen nor how fast people walk.
    let basic = published
        .with("social", &Social::basic())
        .changing("gaze", |gaze: &mut GazeSector| (gaze.attentive, gaze.shared) = (false, false))
        .changing("groups", |groups: &mut Groups| (groups.formation, groups.pace) = (false, 1.0))
        .changing("attention", |attention: &mut Attention| attention.phone_pace = 1.0);
    vec![
        Plugin::model::<Social>("social", "gaze")
            .about("Social forces, groups and activities, on what the gaze takes in (Itatani and Pelechano)")
            .preset(DEFAULT_PRESET, everyday(Preset::default()))
            .preset(PLAIN_PRESET, everyday(Preset::plain()))
            .preset("paper", paper)
            .preset("basic", basic.clone())
            .preset("random", basic.changing("attention", |attention: &mut Attention| attention.random = true)),
        Plugin::model::<Flocking>("flocking", "triangle").about("Reynolds' rules, with a response for each edge"),
        Plugin::plain_perception::<GazeSector>("gaze").about("A sector round the gaze that shrinks with the activity"),
        Plugin::perception::<Triangle>("triangle", |settings, name| {
            Ok(Box::new(TrianglePerception::new(settings.get(name)?)))
        })
        .about("A triangle that lengthens with speed, against others' paths (Abdullasim et al.)"),
        Plugin::plain_perception::<Nearest>("nearest").about("The nearest people in any direction"),
        Plugin::shared::<Groups>("groups").about("How groups keep together"),
        Plugin::shared::<Attention>("attention").about("Activities and gaze"),
    ]
}

use passerby_core::Subject;

use crate::{ALL_MODELS, crossings, scenario};

fn corridor(smoke: &str) -> String {
    format!(
        "[world]\nwalkable = 'POLYGON ((0 0, 20 0, 20 3, 0 3, 0 0))'\n[[exit]]\narea = [[19, 0], [20, 3]]
        [[agent]]\nposition = [1, 1.5]\nactivity = 'walk'\n[[smoke]]\narea = [[4, 0], [16, 3]]\n{smoke}\n"
    )
}

#[test]
fn speed_follows_the_curve_of_fridolf_et_al() {
    let curve =
        [(0.3, 1.0, 0.2), (0.5, 1.3, 0.45), (1.0, 1.3, 0.62), (2.0, 1.0, 0.66), (2.5, 1.6, 1.43), (5.0, 1.3, 1.3)];
    for ((visibility, speed, expected), model) in
        curve.into_iter().flat_map(|point| ALL_MODELS.map(|model| (point, model)))
    {
        let settings = [("model.steering", model), ("agent.speed", &speed.to_string())];
        let recording =
            scenario(&corridor(&format!("visibility = {visibility}")), &settings).build().unwrap().record().unwrap();
        let walked = 8.0 / (crossings(&recording, 15.0)[0] - crossings(&recording, 7.0)[0]);
        assert!((walked / expected - 1.0).abs() < 0.04, "{model} at {visibility} m: {walked:.3} m/s");
    }
}

#[test]
fn smoke_that_comes_thickens_and_clears_holds_people_up_as_long_in_jumps_and_fog() {
    for smoke in [
        "visibility = 1",
        "visibility = [[0, 10], [10, 0.5], [20, 0.5], [30, 5]]",
        "visibility = 0.5\nfrom = 5\nuntil = 15",
    ] {
        let times = [("dt", "0.1"), ("jump", "[{ from = 1, to = 60 }]"), ("fog.cell", "2")].map(|setting| {
            scenario(&corridor(smoke), &[setting]).build().unwrap().finish().unwrap().last_arrival.unwrap()
        });
        assert!(times[0] > 19.0 && times.iter().all(|time| (time / times[0] - 1.0).abs() < 0.12), "{smoke}: {times:?}");
    }
}

#[test]
fn smoke_hides_people_with_or_without_an_image() {
    for (perception, (visibility, is_seen)) in
        ["vision", "gaze", "nearest"].into_iter().flat_map(|it| [(it, (0.5, false)), (it, (1.0, true))])
    {
        // One metre of the way between them is in the smoke.
        let text = corridor(&format!("visibility = {visibility}\n[[agent]]\nposition = [5, 1.5]"));
        let simulation =
            scenario(&text, &[("model.perception", perception), ("agent.1.position", "[3.5, 1.5]")]).build().unwrap();
        let (viewer, mut people) = (simulation.world().agents().find(|it| it.number() == 1).unwrap().id(), 0);
        let count =
            |sightings: &[passerby_core::Sighting]| sightings.iter().filter(|it| it.subject == Subject::Agent).count();
        simulation.world().inspect(&[viewer], |_, _, sightings, _| people = count(sightings)).unwrap();
        assert_eq!(people, usize::from(is_seen), "{perception} at {visibility} m");
    }
}

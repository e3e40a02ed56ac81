use passerby_core::Agent;

use crate::scenario;

/// The first 2,000 people of a source on open ground, as they entered.
fn sent(keys: &str, until: f64) -> Vec<Agent> {
    let text = format!("duration = {until}\n[[source]]\narea = [[0, 0], [900, 900]]\ncount = 2000\n{keys}");
    let mut simulation = scenario(&text, &[("model.steering", "orca")]).build().unwrap();
    simulation.jump_to(until).unwrap();
    let mut agents: Vec<Agent> = simulation.world().agents().cloned().collect();
    agents.sort_by_key(Agent::number);
    agents
}

#[test]
fn random_arrivals_have_exponential_gaps() {
    let gaps: Vec<f64> =
        sent("rate = 4\narrivals = 'random'", 600.0).windows(2).map(|pair| pair[1].start() - pair[0].start()).collect();
    let share_over = |limit: f64| gaps.iter().filter(|&&gap| gap > limit).count() as f64 / gaps.len() as f64;
    assert!(
        gaps.len() == 1999
            && [0.1, 0.25, 0.75].iter().all(|&limit| (share_over(limit) - (-4.0 * limit).exp()).abs() < 0.03)
    );
}

#[test]
fn loads_come_by_their_timetable() {
    let starts = |keys| sent(keys, 100.0).iter().map(Agent::start).collect::<Vec<_>>();
    assert_eq!(starts("times = [40, 5]\nsize = 2"), [5.0, 5.0, 40.0, 40.0]);
    assert_eq!(starts("start = 20\nevery = 50\nsize = 2\nrate = 0.5"), [20.0, 22.0, 70.0, 72.0]);
    assert_eq!(starts("times = [10, 15]\nevery = 30\nuntil = 70"), [10.0, 15.0, 45.0]);
}

#[test]
fn a_population_has_the_speeds_of_its_groups() {
    for (name, least, mean, most) in
        [("imo", 0.37, 0.923, 1.85), ("rimea", 0.58, 1.209, 1.61), ("imo-male-30-to-50", 0.97, 1.295, 1.62)]
    {
        let speeds: Vec<f32> = sent(&format!("times = [0]\nsize = 2000\npopulation = '{name}'"), 1.0)
            .iter()
            .map(Agent::preferred_speed)
            .collect();
        let found = speeds.iter().sum::<f32>() / speeds.len() as f32;
        assert!(
            speeds.iter().all(|speed| (least..=most).contains(speed)) && (found - mean).abs() < 0.02,
            "{name}: {found}"
        );
    }
}

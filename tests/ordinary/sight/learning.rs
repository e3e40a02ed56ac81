use passerby_scenario::{Fact, Source};

use super::{HALL, lessons};
use crate::{ALL_MODELS, scenario};

const VISITORS: &str = "[[crowd]]\ncount = 16\narea = [[15, 0], [20, 5]]\nknows = ['main']\n";
const SIGN: &str = "[[sign]]\nat = [13, 4.5]\nexit = 'side'\nnotice = 0.999\n";

#[test]
fn people_take_the_way_that_they_know_unless_a_sign_shows_a_shorter() {
    for model in ALL_MODELS {
        let counts = |text: &str| {
            let summary = lessons(&scenario(&format!("{HALL}{VISITORS}{text}"), &[("model.steering", model)])).1;
            [summary.exits[0].count, summary.exits[1].count]
        };
        assert_eq!(counts(""), [16, 0], "{model}");
        assert!(counts(SIGN)[1] >= 5, "{model}: {:?}", counts(SIGN));
    }
}

#[test]
fn a_sign_teaches_only_from_its_front_within_its_range_and_through_glass_but_not_walls_or_smoke() {
    let cases = [
        ("", true),
        ("facing = 0", true),
        ("facing = 180", false),
        ("range = 3", false),
        ("[[obstacle]]\narea = [[14, 0], [14.1, 8]]", false),
        ("[[obstacle]]\narea = [[14, 0], [14.1, 8]]\nglass = true", true),
        ("[[obstacle]]\narea = [[14, 0], [14.1, 8]]\nheight = 1.5", true),
        ("height = 1\n[[obstacle]]\narea = [[14, 0], [14.1, 8]]\nheight = 1.5", false),
        ("[[smoke]]\narea = [[0, 0], [20, 9]]\nvisibility = 3", false),
        ("lit = true\n[[smoke]]\narea = [[0, 0], [20, 9]]\nvisibility = 3", true),
    ];
    let onlooker = "[[agent]]\nposition = [18, 4.5]\nheading = 180\ndelay = 100\nknows = ['main']\n";
    for ((more, is_read), model) in cases.into_iter().flat_map(|case| [(case, "gbm"), (case, "orca")]) {
        let learnt =
            lessons(&scenario(&format!("duration = 20\n{HALL}{onlooker}{SIGN}{more}"), &[("model.steering", model)])).0;
        assert_eq!(learnt.iter().any(|it| it.source == Source::Sign(0)), is_read, "{model}: {more}");
    }
}

#[test]
fn a_plain_sign_is_noticed_by_as_many_as_were_measured() {
    let text = "[world]\nwalkable = 'POLYGON ((0 0, 30 0, 30 3, 0 3, 0 0))'
        [[exit]]\nline = [[30, 0], [30, 3]]\n[[exit]]\narea = [[40, 0], [41, 3]]
        [[sign]]\nat = [25, 1.5]\nfacing = 180\nexit = '2'
        [[source]]\narea = [[0.5, 1.2], [1, 1.8]]\nrate = 0.2\ncount = 500\nexit = '1'\nknows = ['1']\n";
    for perception in ["vision", "nearest"] {
        let learnt = lessons(&scenario(text, &[("model.steering", "orca"), ("model.perception", perception)])).0;
        let share = learnt.iter().filter(|it| it.source == Source::Sign(0)).count() as f64 / 500.0;
        println!("{perception}: {share}");
        assert!((0.32..0.44).contains(&share));
    }
}

/// Forty people of this height queue among 300 adults, at 2.5 a square metre, for a door under a sign. Returns the
/// share of their looks in ten seconds that show the sign, and the share of them to whom it shows at all.
fn shares_who_see(eye: f32, sign: f32) -> [f64; 2] {
    let text = format!(
        "[model]\nsteering = 'social'\n[world]\nwalkable = 'POLYGON ((0 0, 16 0, 16 10, 0 10, 0 0))'
        [[exit]]\nline = [[16, 4], [16, 6]]\n[[sign]]\nat = [16, 5]\nfacing = 180\nheight = {sign}\nexit = '1'
        [[crowd]]\ncount = 40\narea = [[3, 2], [10, 8]]\nheight = {eye}
        [[crowd]]\ncount = 300\narea = [[2, 0], [15.6, 10]]\nheight = {{ mean = 1.7, sd = 0.09 }}"
    );
    let (mut seen, mut looks) = ([0; 120], 0);
    for seed in 0..3 {
        let mut simulation = scenario(&text, &[("seed", &seed.to_string())]).build().unwrap();
        let vision = passerby_vision_cpu::CpuVision::new(simulation.wayfinding().eye_and_signs().0.clone()).unwrap();
        for _ in 0..33 {
            let ((scene, agents), signs) = (simulation.world().scene(), simulation.wayfinding().eye_and_signs().1);
            for viewer in agents.iter().filter(|agent| agent.number() <= 40) {
                seen[40 * seed + viewer.number() as usize - 1] += vision.count_signs(&scene, viewer, &signs[..1]).len();
                looks += 1;
            }
            (0..3).for_each(|_| simulation.step().unwrap());
        }
    }
    [
        seen.iter().sum::<usize>() as f64 / f64::from(looks),
        seen.iter().filter(|&&count| count > 0).count() as f64 / 120.0,
    ]
}

#[test]
fn in_a_crowd_a_child_misses_a_low_sign_and_a_high_one_closes_most_of_the_gap() {
    let [low, _, high] = [1.8, 2.3, 3.5].map(|sign| {
        let [child, adult] = [1.2, 1.7].map(|eye| shares_who_see(eye, sign));
        println!("a sign at {sign} m, in looks and at all: child {child:.2?}, adult {adult:.2?}");
        [0, 1].map(|measure| adult[measure] - child[measure])
    });
    assert!(low[0] > 0.2 && low[1] > 0.2 && high[1] < 0.5 * low[1]);
}

#[test]
fn companions_and_announcements_teach() {
    let people = "[[agent]]\nposition = [18, 2]\nknows = ['side']\ngroup = 'a'
        [[agent]]\nposition = [18, 3]\nknows = ['main']\ngroup = 'a'
        [[agent]]\nposition = [12, 3]\nknows = ['main']\n[[event]]\nat = 2\nagent = 3\nexit = 'side'";
    let (learnt, summary) = lessons(&scenario(&format!("{HALL}{people}"), &[]));
    let source = |agent| learnt.iter().find(|it| it.agent == agent && it.fact == Fact::Exit(1)).unwrap().source;
    assert_eq!(([1, 2, 3].map(source), summary.exits[1].count), ([Source::Start, Source::Group, Source::Told], 3));
}

#[test]
fn a_shut_door_is_walked_up_to_until_it_is_seen() {
    let closures = [
        "[[obstacle]]\narea = [[20, 12], [20.2, 14]]\nfrom = 1",
        "[[door]]\nline = [[20, 12], [20, 14]]\nopen = [[0, 1]]",
    ];
    for (closure, (knows, goes_to_look)) in
        closures.into_iter().flat_map(|it| [(it, ("knows = ['main', 'side']", true)), (it, ("", false))])
    {
        let text = format!("{HALL}[[agent]]\nposition = [18, 2]\n{knows}\n{closure}");
        let recording = scenario(&text, &[]).build().unwrap().record().unwrap();
        let track = recording.tracks().next().unwrap();
        let farthest = track.samples().map(|(_, it)| it.position[1]).fold(0.0, f64::max);
        assert!(
            track.last().1.position[0] < 1.0 && (farthest > 8.0) == goes_to_look && farthest < 13.0,
            "{text}: {farthest}"
        );
    }
}

#[test]
fn knowledge_is_kept_and_gained_in_jumps_and_fog_and_across_checkpoints() {
    let text = format!(
        "{HALL}{VISITORS}delay = 4\nheading = 170\n{SIGN}[[crowd]]\ncount = 5\narea = [[8, 0], [12, 3]]\nknows = []\n"
    );
    for setting in [("dt", "0.1"), ("jump", "[{ from = 0.5, to = 12 }]"), ("fog.cell", "2")] {
        let scenario = scenario(&text, &[setting, ("model.steering", "social")]);
        let (learnt, summary) = lessons(&scenario);
        assert!(summary.arrived == 21 && summary.exits[1].count >= 8, "{setting:?}: {summary:?}");
        let mut facts: Vec<String> = learnt.iter().map(|it| format!("{} {:?}", it.agent, it.fact)).collect();
        facts.sort();
        assert!(facts.windows(2).all(|pair| pair[0] != pair[1]), "{setting:?}: somebody forgot");

        let (folder, [mut whole, mut resumed]) =
            (tempfile::tempdir().unwrap(), [(); 2].map(|()| scenario.build().unwrap()));
        (0..20).for_each(|_| whole.step().unwrap());
        whole.save(folder.path().join("state")).and_then(|()| resumed.resume(folder.path().join("state"))).unwrap();
        while !whole.is_over() {
            whole.step().and(resumed.step()).unwrap();
            assert_eq!((whole.samples(), whole.lessons()), (resumed.samples(), resumed.lessons()), "{setting:?}");
        }
    }
}

#[test]
fn congestion_behind_a_wall_counts_only_for_those_who_know_everything() {
    let people = "[[agent]]\nposition = [18, 2]\n[[crowd]]\ncount = 28\narea = [[18.5, 12], [22, 14]]\ndelay = 1000\n";
    let first_way = |only_in_sight| {
        let settings =
            [("params.routing.congestion", "1"), ("params.routing.only_in_sight", only_in_sight), ("duration", "3")];
        scenario(&format!("{HALL}{people}"), &settings)
            .build()
            .unwrap()
            .record()
            .unwrap()
            .tracks()
            .next()
            .unwrap()
            .last()
            .1
            .position
    };
    assert!(first_way("false")[1] < 3.0 && first_way("true")[1] > 4.5);
}

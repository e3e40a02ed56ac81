//! The features of the social model, each on and off, with the defaults and with the published values.

use glam::Vec2;
use passerby_core::{Activity, Agent, Behaviour, Floor, Focus, GroupId};
use passerby_steering::{GazeSector, Manners, Social};

use crate::support::{Run, SEEDS, dice, median};

#[derive(Clone, Debug)]
struct Setup {
    model: Social,
    view: GazeSector,
    manners: Manners,
}

impl Setup {
    fn both() -> [Self; 2] {
        [(Social::default(), Manners::default()), (Social::paper(), Manners::none())].map(|(model, manners)| Self {
            model,
            view: GazeSector::default(),
            manners,
        })
    }

    fn runs(&self, scene: impl Fn(u64) -> Vec<Agent>) -> Vec<Run> {
        let walker = self.model.clone().walker().with_manners(self.manners.clone());
        let behaviour = || Behaviour::new(self.view.clone(), walker.clone()).unwrap();
        (0..2 * SEEDS).map(|seed| Run::new(behaviour(), Floor::open(), seed, scene(seed))).collect()
    }
}

fn count(runs: &[Run], holds: impl Fn(&Run) -> bool) -> usize {
    runs.iter().filter(|run| holds(run)).count()
}

fn walker(from: impl Into<Vec2>, to: impl Into<Vec2>, activity: Activity) -> Agent {
    let (from, to) = (from.into(), to.into());
    Agent::new(from).with_goal(to).with_velocity((to - from).normalize() * 1.2).with_activity(activity)
}

fn pair(activity: Activity) -> Vec<Agent> {
    [0.36, -0.36].map(|y| walker([-7.0, y], [7.0, y], activity).with_group(GroupId(1))).to_vec()
}

/// Someone stands in the way of the first of a talking pair, who is looking the other way.
fn unseen_stranger(seed: u64) -> Vec<Agent> {
    let y = dice(seed).between(0.4, 0.6);
    [pair(Activity::Talk), vec![Agent::new([1.0, y])]].concat()
}

fn stranger_and_pair(seed: u64) -> Vec<Agent> {
    let mut dice = dice(seed);
    let (x, y) = (dice.between(6.0, 8.0), dice.between(-0.3, 0.3));
    let activity = if seed.is_multiple_of(2) { Activity::Walk } else { Activity::Talk };
    [pair(activity), vec![walker([x, y], [-x, y], Activity::Walk)]].concat()
}

fn passes_between(run: &Run) -> bool {
    run.closest([1, 3]).y * run.closest([2, 3]).y < 0.0
}

/// Eight people cross a small square from all sides.
fn square(seed: u64, activity: Activity) -> Vec<Agent> {
    let mut dice = dice(seed);
    let cross = |place: u32| {
        let side = Vec2::from_angle((place as f32 + dice.between(-0.3, 0.3)) * std::f32::consts::FRAC_PI_4);
        let aside = side.perp() * dice.between(-1.0, 1.0);
        walker(side * dice.between(4.0, 7.0) + aside, aside - side * 5.0, activity)
    };
    (0..8).map(cross).collect()
}

/// Two whose paths meet at a slant, so that stepping away from each other takes both to the same side.
fn slanting(seed: u64) -> Vec<Agent> {
    let mut dice = dice(seed);
    let slant = dice.between(18.0, 35.0).to_radians();
    let come = |side: f32| {
        let from = Vec2::new(side * slant.cos(), -slant.sin());
        walker(from * dice.between(2.95, 3.05), -from * 5.0, Activity::Walk)
    };
    [-1.0, 1.0].map(come).to_vec()
}

fn head_on(seed: u64) -> Vec<Agent> {
    let mut dice = dice(seed);
    let (x, y) = (dice.between(4.0, 6.0), dice.between(-0.15, 0.15) * (seed % 3) as f32 / 2.0);
    vec![walker([-5.0, 0.0], [5.0, 0.0], Activity::Walk), walker([x, y], [-x, y], Activity::Walk)]
}

#[test]
fn a_talking_pair_avoids_someone_whom_only_one_of_them_sees() {
    let swerves_blindly = |run: &Run| {
        let sees = |&[talker, stranger]: &[&Agent; 2]| {
            let offset = stranger.position() - talker.position();
            let to_edge = talker.gaze().direction.angle_to(offset).abs() - (stranger.radius() / offset.length()).asin();
            offset.length() < 2.8 && to_edge < 30_f32.to_radians()
        };
        let blind = run.together([1, 3]).take_while(|both| !sees(both) && both[0].position().x < 0.5);
        blind.last().is_some_and(|[talker, _]| talker.position().y < 0.2)
    };
    for mut setup in Setup::both() {
        let shared = setup.runs(unseen_stranger);
        assert_eq!(count(&shared, |run| swerves_blindly(run) && run.bumps() == 0 && run.all_arrived()), shared.len());
        setup.view.shared = false;
        let unshared = setup.runs(unseen_stranger);
        let [wide, narrow] = [shared, unshared].map(|runs| median(runs.iter().map(|run| run.closest([1, 3]).length())));
        assert!(wide > narrow + 0.1, "{wide} against {narrow}");
    }
}

#[test]
fn a_stranger_goes_round_a_pair() {
    for mut setup in Setup::both() {
        let as_one = setup.runs(stranger_and_pair);
        setup.model.group_avoidance = false;
        let (seldom, often) = (count(&as_one, passes_between), count(&setup.runs(stranger_and_pair), passes_between));
        assert!(10 * seldom <= as_one.len() && often >= 2 * seldom + 10, "{seldom} against {often}");
        assert!(as_one.iter().all(Run::all_arrived));
    }
}

#[test]
fn phone_users_bump_more() {
    for setup in Setup::both() {
        let [attentive, on_phone] = [Activity::Walk, Activity::Phone].map(|activity| {
            let runs = setup.runs(|seed| square(seed, activity));
            assert!(runs.iter().all(Run::all_arrived));
            runs.iter().map(Run::bumps).sum::<u64>()
        });
        assert!(on_phone > 2 * attentive + 20, "{on_phone} against {attentive}");
    }
}

#[test]
fn coordination_resolves_meetings_in_which_both_step_to_one_side() {
    let is_muddled = |run: &Run| run.bumps() > 0 || run.world.time() > 7.0;
    for mut setup in Setup::both() {
        // Foresight would settle the sides before the question arose.
        (setup.model.anticipation, setup.model.foresee_side) = (false, false);
        let agreed = setup.runs(slanting);
        assert!(agreed.iter().all(|run| run.has_coordinated(1) && run.has_coordinated(2) && run.all_arrived()));
        let look_at_each_other = |run: &Run| {
            run.together([1, 2]).any(|[a, b]| {
                (a.gaze().focus, b.gaze().focus) == (Focus::Coordinating(b.id()), Focus::Coordinating(a.id()))
            })
        };
        assert!(agreed.iter().all(look_at_each_other));
        setup.model.coordination = false;
        let (seldom, often) = (count(&agreed, is_muddled), count(&setup.runs(slanting), is_muddled));
        assert!(10 * seldom <= agreed.len() && 2 * often > agreed.len(), "{seldom} against {often}");
    }
}

#[test]
fn head_on_walkers_keep_right() {
    for setup in Setup::both() {
        let runs = setup.runs(head_on);
        assert_eq!(count(&runs, |run| run.closest([1, 2]).y > 0.4 && run.bumps() == 0), runs.len());
    }
}

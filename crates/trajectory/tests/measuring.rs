//! Measurements of crowds whose figures are known. `tests/interop` holds them to PedPy as well.

use passerby_trajectory::{Header, Level, Plan, Point, Polygon, Recording, Sample, Status, measure};

const GATE: [Point; 2] = [[0.0, -1.0], [0.0, 1.0]];

/// One frame a second, with people numbered from 0.
fn walk(paths: &[&[Point]]) -> Recording {
    let mut header = Header::new(1.0);
    header.has_events = false;
    let mut recording = Recording::new(header).unwrap();
    for frame in 0..paths.iter().map(|path| path.len()).max().unwrap() {
        let present = (0..).zip(paths).filter_map(|(id, path)| Some(Sample::new(id, *path.get(frame)?)));
        recording.push_frame(frame as u64, &present.collect::<Vec<_>>()).unwrap();
    }
    recording
}

#[test]
fn a_person_crosses_once_and_only_when_past_the_line() {
    let recording = walk(&[
        &[[-1.0, 0.0], [0.0, 0.0], [0.0, 0.0], [1.0, 0.0]],
        &[[1.0, 0.0], [-1.0, 0.0], [1.0, 0.0]],
        &[[-1.0, 2.0], [1.0, 2.0]],
        &[[0.0, 5.0], [0.0, 5.0], [0.0, 6.0]],
    ]);
    let crossings: Vec<_> = measure::crossings(&recording, GATE).iter().map(|at| (at.id, at.frame)).collect();
    assert_eq!(crossings, [(1, 1), (0, 3)]);
    assert_eq!(measure::flow(&recording, GATE).unwrap().per_second, 0.5);
}

#[test]
fn too_few_crossings_are_an_error_not_a_figure() {
    for path in [[[-1.0, 0.0], [1.0, 0.0]], [[2.0, 0.0], [3.0, 0.0]]] {
        assert!(measure::flow(&walk(&[&path]), GATE).unwrap_err().cause().contains("a flow needs"));
    }
}

#[test]
fn an_area_counts_those_strictly_inside() {
    let recording = walk(&[&[[0.0, 1.0], [0.5, 1.0], [1.5, 1.0], [3.5, 1.0]], &[[1.0, 0.5]; 2]]);
    let area = Polygon::rectangle([0.0, 0.0], [2.0, 2.0]);
    let frames: Vec<_> = measure::occupancy(&recording, &area).iter().map(|at| (at.density, at.speed)).collect();
    assert_eq!(frames, [(0.25, Some(0.0)), (0.5, Some(0.375)), (0.25, Some(1.5)), (0.0, None)]);
    let diagram = measure::fundamental_diagram(&recording, &area, 2.0);
    assert_eq!(diagram.iter().map(|at| (at.density, at.speed)).collect::<Vec<_>>(), [(0.375, 0.1875), (0.125, 1.5)]);
}

#[test]
fn a_lasting_or_jittering_contact_counts_once() {
    let approach = [1.0, 0.39, 0.41, 0.39, 1.0, 0.3].map(|apart| [-apart, 0.0]);
    let recording = walk(&[&[[0.0, 0.0]; 6], &approach]);
    assert_eq!((measure::contacts(&recording, 0.2), measure::bumps(&recording, 0.2)), (2, 4));
    assert_eq!(measure::contacts(&recording, 0.1), 0);
}

#[test]
fn events_and_arrivals_are_taken_from_the_samples() {
    let mut recording = Recording::new(Header::new(2.0)).unwrap();
    for (frame, position) in (4..).zip([[0.0, 0.0], [3.0, 0.0], [3.0, 4.0], [3.0, 4.0], [3.0, 4.1]]) {
        let mut sample = Sample::new(1, position);
        sample.status = if frame >= 6 { Status::Arrived } else { Status::Walking };
        sample.events.bump = frame == 5;
        recording.push_frame(frame, &[sample]).unwrap();
    }
    let journey = measure::journeys(&recording)[0];
    assert_eq!(
        [journey.start, journey.travel_time, journey.path_length, journey.straight_distance],
        [2.0, 1.0, 7.0, 5.0]
    );
    assert_eq!(measure::bumps(&recording, 0.2), 1);
}

/// A file of 40 people, 2 m apart at 1 m/s, each of whom is seen for 20 m. A frame with nobody in it is absent.
fn procession(is_kept: impl Fn(u64) -> bool, delay: impl Fn(u64) -> f64) -> Recording {
    let mut header = Header::new(10.0);
    header.has_events = false;
    let mut recording = Recording::new(header).unwrap();
    for frame in (0..2000).filter(|&frame| is_kept(frame)) {
        let place = |id| Sample::new(id, [frame as f64 / 10.0 - 2.0 * id as f64 - delay(id) - 9.95, 0.5]);
        let samples: Vec<_> = (0..40).map(place).filter(|sample| sample.position[0].abs() < 10.0).collect();
        if !samples.is_empty() {
            recording.push_frame(frame, &samples).unwrap();
        }
    }
    recording
}

#[test]
fn gaps_and_thinned_frames_change_no_figure() {
    let area = Polygon::rectangle([0.0, 0.0], [4.0, 1.0]);
    for (stride, gaps) in [(1, [300..400, 500..540]), (1, [100..200, 300..600]), (5, [300..400, 780..860])] {
        let is_kept = |frame| frame % stride == 0 && !gaps.iter().any(|gap| gap.start < frame && frame < gap.end);
        let recording = procession(is_kept, |_| 0.0);
        assert_eq!(measure::gaps(&recording), gaps);
        let steady = measure::steady_state(&recording, GATE, &area).unwrap();
        let figures = [steady.flow / 0.5, steady.density / 0.5, steady.speed];
        assert!(figures.iter().all(|figure| (figure - 1.0).abs() < 0.04), "{steady:?} with {gaps:?}");
    }
}

#[test]
fn a_time_with_nobody_there_is_no_gap() {
    let recording = procession(|_| true, |id| if id < 20 { 0.0 } else { 64.0 });
    assert!(measure::gaps(&recording).is_empty());
    assert_eq!(measure::flow(&recording, GATE).unwrap().per_second, 0.25);
}

#[test]
fn storeys_are_never_mixed() {
    let levels = ["ground", "first"].map(|name| Level::new(name, 0.0, Plan::default()));
    let mut recording = Recording::new(Header::new(1.0).levels(levels.to_vec())).unwrap();
    // The second walks over the first. The third changes level as they cross, and the fourth while unseen.
    for (frame, x) in [(0, -2.0), (1, -1.0), (2, 1.0), (9, 2.0)] {
        let is_past = u32::from(x > 0.0);
        let people = [([x, 0.0], 0), ([x, 0.0], 1), ([x, 0.9], is_past), ([x - 1.5, -0.9], u32::from(frame == 9))];
        let sample = |(id, (position, level))| {
            let mut sample = Sample::new(id, position);
            sample.level = level;
            sample
        };
        recording.push_frame(frame, &(1..).zip(people).map(sample).collect::<Vec<_>>()).unwrap();
    }
    let on = |name| measure::Storey::named(&recording, name);
    let who = |name| on(Some(name)).unwrap().crossings(GATE).iter().map(|at| at.id).collect::<Vec<_>>();
    assert_eq!([who("ground"), who("first")], [[1, 3], [2, 3]]);
    let everywhere = Polygon::rectangle([-9.0; 2], [9.0; 2]);
    let upstairs = on(Some("first")).unwrap().occupancy(&everywhere);
    assert_eq!(upstairs.iter().map(|at| at.people).collect::<Vec<_>>(), [1, 1, 2, 3]);
    assert_eq!(measure::occupancy(&recording, &everywhere)[0].people, 3);
    assert_eq!(measure::contacts(&recording, 0.2), 0);
    assert!([None, Some("roof")].iter().all(|&name| on(name).unwrap_err().cause().contains(r#""ground", "first""#)));
}

//! Services, waiting areas and signals: what journeys can name.

use passerby_core::{Place, math};
use passerby_journeys::{
    self as journeys, JourneysBuilder, Service, ServiceId, Signal, SignalId, WaitingArea, WaitingAreaId,
};
use passerby_trajectory::{Feature, FeatureKind};

use super::Site;
use super::origin::polygon_of;
use crate::format::{File, Quantity, ServiceEntry, SignalEntry, Spot, WaitingAreaEntry};
use crate::problem::{Problem, Under, entry, seconds, within};

/// Things of one kind, by name.
#[derive(Debug)]
pub(crate) struct Named<T> {
    kind: &'static str,
    all: Vec<(String, T)>,
}

impl<T> Named<T> {
    /// Reads a list of the file's, whose key is `kind`.
    pub(super) fn read<'a, E>(
        kind: &'static str,
        entries: &'a [E],
        name: fn(&E) -> &str,
        mut read: impl FnMut(&'a E) -> Result<T, Problem>,
    ) -> Result<Self, Problem> {
        let mut all: Vec<(String, T)> = Vec::new();
        for (index, one) in entries.iter().enumerate() {
            if all.iter().any(|other| other.0 == name(one)) {
                return Err(Problem::at("name", format!("is the name of another {kind}")).under(entry(kind, index)));
            }
            all.push((name(one).to_owned(), read(one).under(entry(kind, index))?));
        }
        Ok(Self { kind, all })
    }

    pub(crate) fn name_of(&self, index: usize) -> &str {
        &self.all[index].0
    }

    pub(crate) fn get(&self, name: &str) -> Result<&T, Problem> {
        let found = self.all.iter().find(|known| known.0 == name).map(|known| &known.1);
        found.ok_or_else(|| Problem::unknown(self.kind, name, self.all.iter().map(|known| known.0.as_str())))
    }
}

#[derive(Debug)]
pub(crate) struct Facilities {
    /// Each with the places that its users must be able to get to.
    pub(crate) services: Named<(ServiceId, Vec<Place>)>,
    pub(super) areas: Named<(WaitingAreaId, Place)>,
    /// Each with whether its timetable ever gives it.
    pub(crate) signals: Named<(SignalId, bool)>,
}

impl Facilities {
    pub(super) fn new(file: &File, site: &mut Site, journeys: &mut JourneysBuilder) -> Result<Self, Problem> {
        let services = Named::read("service", &file.service, |it| &it.name, |it| service(it, site, journeys))?;
        let area = |entry| waiting_area(entry, site, journeys);
        let areas = Named::read("waiting_area", &file.waiting_area, |it| &it.name, area)?;
        let signals = Named::read("signal", &file.signal, |it| &it.name, |it| signal(it, journeys))?;
        Ok(Self { services, areas, signals })
    }
}

/// A quantity of seconds or of times, for a journey to draw from.
pub(super) fn drawn(quantity: Quantity, key: &str) -> Result<journeys::Quantity, Problem> {
    let quantity = quantity.between(key, 0.0, 1e8)?;
    Ok(journeys::Quantity::drawn(move |random| quantity.draw(random)))
}

fn service(
    entry: &ServiceEntry,
    site: &mut Site,
    journeys: &mut JourneysBuilder,
) -> Result<(ServiceId, Vec<Place>), Problem> {
    let (level, queue) = (site.level(entry.level.as_deref())?, entry.queue.as_deref().unwrap_or_default());
    let points = |spots: &[Spot], key| {
        spots.iter().map(|spot| site.near_floor(level, spot.0, 0.25)).collect::<Result<Vec<_>, _>>().under(key)
    };
    let (desks, line) = (points(&entry.desks, "desks")?, points(queue, "queue")?);
    if (1..desks.len()).any(|at| desks[..at].iter().any(|other| other.distance(desks[at]) < 0.1)) {
        return Err(Problem::at("desks", "has two at one place, where only one person can stand"));
    }
    let places = line.iter().take(1).chain(&desks).map(|&point| Place::from(point).on(level)).collect();
    let service = Service::new(level, desks, drawn(entry.time, "time")?).with_queue(line);
    let id = journeys.service(&site.building, entry.spacing.into_iter().fold(service, Service::with_spacing))?;
    let on_map = |spots: &[Spot]| spots.iter().map(|spot| spot.0).collect();
    let queue = (!queue.is_empty()).then(|| FeatureKind::Queue(on_map(queue)));
    let kinds = [FeatureKind::Desks(on_map(&entry.desks))].into_iter().chain(queue);
    site.features.extend(kinds.map(|kind| Feature::new(&entry.name, level.index() as u32, kind)));
    Ok((id, places))
}

fn waiting_area(
    entry: &WaitingAreaEntry,
    site: &mut Site,
    journeys: &mut JourneysBuilder,
) -> Result<(WaitingAreaId, Place), Problem> {
    let (level, area) = (site.level(entry.level.as_deref())?, site.area(&entry.area)?);
    let facing = entry.facing.map(|facing| within("facing", facing, -360.0..=360.0)).transpose()?;
    let facing = facing.map(|degrees| math::direction((degrees as f32).to_radians()));
    let waiting = facing.into_iter().fold(WaitingArea::new(level, area.clone()), WaitingArea::facing);
    let id = journeys.waiting_area(&site.building, waiting)?;
    let shape = FeatureKind::WaitingArea(polygon_of(&entry.area)?);
    site.features.push(Feature::new(&entry.name, level.index() as u32, shape));
    Ok((id, Place::area(area).on(level)))
}

fn signal(entry: &SignalEntry, journeys: &mut JourneysBuilder) -> Result<(SignalId, bool), Problem> {
    let times: Vec<f64> = entry.times.iter().flatten().map(|&time| seconds("times", time)).collect::<Result<_, _>>()?;
    let is_given = !times.is_empty() || entry.every.is_some();
    let signal = entry.every.into_iter().fold(Signal::at(times).lasting(entry.lasts.unwrap_or(0.0)), Signal::every);
    Ok((journeys.signal(entry.capacity.into_iter().fold(signal, Signal::with_capacity))?, is_given))
}

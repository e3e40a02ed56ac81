//! From a document to a world at time 0, and what else the scenario fixes.

mod arrivals;
mod behaviours;
mod companions;
mod crowd;
mod doorway;
mod facilities;
mod fastforward;
mod fingerprint;
mod goal_rule;
mod journeys;
mod level;
mod markers;
mod newcomer;
mod origin;
mod personality;
mod placement;
mod plan_file;
mod population;
mod setup;
mod site;
mod source;
mod spreadsheet;
mod template;
mod timeline;
mod via;

use passerby_core::{Agent, GroupId, LevelId, Random, World};
use passerby_fastforward::Jumper;
use passerby_files::Point;
use passerby_journeys::Journeys;
use passerby_routes::AStar;
use passerby_wayfinding::Wayfinding;

pub(crate) use self::behaviours::Assembled;
use self::behaviours::Behaviours;
pub(crate) use self::doorway::{along, outline};
pub(crate) use self::fastforward::FastForward;
pub(crate) use self::fingerprint::Fingerprint;
pub(crate) use self::goal_rule::GoalRule;
use self::journeys::JourneySetup;
pub(crate) use self::journeys::{DeadEnd, Departing, Itineraries};
use self::newcomer::LISTED_CROWD;
pub(crate) use self::newcomer::{Newcomer, Redirection};
use self::personality::Personality;
pub(crate) use self::setup::Setup;
pub(crate) use self::site::Site;
pub(crate) use self::source::Source;
pub(crate) use self::template::Party;
use self::template::Template;
pub(crate) use self::timeline::{Change, TimedChange};
use crate::document::{Document, read};
use crate::format::{self, AgentEntry, Area, File, Traits};
use crate::problem::{Problem, Under, entry, seconds, within};
use crate::registry::Settings;
use crate::{MAX_AGENTS, Registry};

/// Numbers names in the order in which they first appear.
#[derive(Debug, Default)]
pub(crate) struct Numbering(std::collections::HashMap<String, u32>);

impl Numbering {
    fn number(&mut self, name: &str) -> u32 {
        let next = self.0.len() as u32;
        self.0.get(name).copied().unwrap_or_else(|| *self.0.entry(name.to_owned()).or_insert(next))
    }

    fn known(&self, crowd: &str) -> Result<u32, Problem> {
        self.0.get(crowd).copied().ok_or_else(|| {
            let mut known: Vec<&str> = self.0.keys().map(String::as_str).collect();
            known.sort_unstable();
            Problem::unknown("crowd or source", crowd, known)
        })
    }

    fn into_names(self) -> Vec<String> {
        let mut names: Vec<_> = self.0.into_iter().collect();
        names.sort_by_key(|name| name.1);
        names.into_iter().map(|name| name.0).collect()
    }
}

/// The world while it is being filled.
struct Builder<'a> {
    document: &'a Document,
    world: World,
    site: Site,
    behaviours: Behaviours<'a>,
    journeys: JourneySetup<'a>,
    census: Census,
    fingerprint: Fingerprint,
    warnings: Vec<String>,
}

/// What the entries so far have told of their people.
#[derive(Default)]
struct Census {
    /// Those who do not know every exit.
    strangers: Vec<Party>,
    /// Whether any entry has `knows`.
    has_strangers: bool,
    crowds: Numbering,
    groups: Numbering,
    /// From which number on the agents have which personality.
    personalities: Vec<(u64, Option<Personality>)>,
}

/// A scenario at time 0.
pub(crate) struct Built {
    pub(crate) world: World,
    pub(crate) journeys: Journeys,
    pub(crate) wayfinding: Wayfinding,
    pub(crate) jumper: Jumper,
    pub(crate) setup: Setup,
}

pub(crate) fn world_and_setup(document: &Document, registry: &Registry) -> Result<Built, Problem> {
    check_version(document)?;
    let mut file: File = read(document.table().clone().into())?;
    let problem = match build(document, &file, registry) {
        Err(problem) if problem.is_lack_of_room() && !file.params.contains_key("bodies") => problem,
        built => return built,
    };
    // The papers' bodies are larger than the usual ones, and a scene that is drawn for those must still run.
    let usual = toml::Table::from_iter([("radius".to_owned(), f64::from(Agent::DEFAULT_RADIUS).into())]);
    file.params.insert("bodies".to_owned(), usual);
    let Ok(mut built) = build(document, &file, registry) else { return Err(problem) };
    let radius = Agent::DEFAULT_RADIUS;
    let warning = format!("bodies of the preset's size do not fit, so they have the usual radius of {radius} m");
    built.setup.warnings.push(warning);
    Ok(built)
}

fn build(document: &Document, file: &File, registry: &Registry) -> Result<Built, Problem> {
    let dt = within("dt", file.dt.unwrap_or(0.1), 1e-4..=60.0)?;
    let duration = file.duration.map(|duration| seconds("duration", duration)).transpose()?;
    registry.check(&file.params)?;

    let mut site = Site::new(file, document, first_point(file, document))?;
    let journeys = JourneySetup::new(file, &mut site)?;
    let mut wayfinding = site.wayfinding(file)?;
    let (behaviours, first) = Behaviours::new(registry, file)?;
    let router = AStar::new(Settings::new(&file.params).get("routing")?)?;
    let world =
        World::builder(first).building(site.building.clone()).router(router).seed(file.seed.unwrap_or(1)).build();
    let fingerprint = Fingerprint::new(document.table(), &site, &behaviours.assembled[0]);
    let mut warnings: Vec<String> = Vec::new();
    for warning in site.levels.iter().flat_map(|level| &level.plan.warnings) {
        // Several levels may come from one file.
        warnings.extend((!warnings.contains(warning)).then(|| warning.clone()));
    }
    warnings.extend(site.doubts(file));
    let census = Census::default();
    let mut builder = Builder { document, world, site, behaviours, journeys, census, fingerprint, warnings };

    builder.add_agents()?;
    builder.add_crowds(&file.crowd)?;
    builder.temper_named_groups()?;
    builder.share_ways_in_named_groups()?;
    let sources = builder.sources(&file.source)?;
    let timeline = builder.timeline(file)?;
    let (jumper, fast_forward) = builder.fast_forward(file, dt)?;
    builder.edit_markers(file)?;
    builder.check_crowds_of_zones(file)?;

    let Builder { mut world, site, behaviours, journeys, census, fingerprint, mut warnings, .. } = builder;
    let Census { strangers, has_strangers, crowds, groups, .. } = census;
    let (journeys, itineraries) = journeys.start(&site, &mut world)?;
    strangers.iter().try_for_each(|party| party.find_way(&mut world, &mut wayfinding))?;
    if !file.sign.is_empty() && !has_strangers {
        warnings.push("everybody knows every exit, so the signs change nothing: give some people `knows`".to_owned());
    }
    if world.tally().spawned == 0 && sources.is_empty() {
        warnings.push("there is nobody in this scenario: add an [[agent]], a [[crowd]] or a [[source]]".to_owned());
    }
    let in_areas = file.crowd.iter().enumerate().filter(|(_, crowd)| crowd.circle.is_none() && crowd.file.is_none());
    let in_areas = in_areas.map(|(index, crowd)| crowds.0[&crowd::name_of(crowd, index)]);
    let scattered = in_areas.chain(sources.iter().map(Source::crowd)).collect();
    let stem = || document.name().file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let (title, crowds) = (file.title.clone().unwrap_or_else(stem), crowds.into_names());
    let Behaviours { assembled: behaviours, marker_edits, .. } = behaviours;
    let retired = behaviours.iter().flat_map(|behaviour| registry.retired(&behaviour.params));
    warnings.extend(retired.collect::<std::collections::BTreeSet<_>>());
    let setup = Setup {
        title,
        dt,
        duration,
        site,
        crowds,
        scattered,
        groups,
        behaviours,
        sources,
        itineraries,
        has_strangers,
        timeline,
        fast_forward,
        marker_edits,
        fingerprint,
        warnings,
    };
    Ok(Built { world, journeys, wayfinding, jumper, setup })
}

fn check_version(document: &Document) -> Result<(), Problem> {
    let version = document.table().get("version").and_then(toml::Value::as_integer);
    let Some(version) = version.filter(|&version| version != format::VERSION) else { return Ok(()) };
    Err(Problem::at("version", format!("is {version}, and this release of Passerby reads version {}", format::VERSION)))
}

/// A point where something happens, to put the origin near on open ground.
fn first_point(file: &File, document: &Document) -> Option<Point> {
    let corner = |area: &Area| origin::polygon_of(area).ok().map(|polygon| polygon.exterior[0]);
    let agent = document.agents().next().and_then(|first| read::<AgentEntry>(first.ok()?).ok());
    let of_crowds = file.crowd.iter().find_map(|crowd| {
        let listed = || spreadsheet::first_point(&document.resolve(crowd.file.as_ref()?));
        crowd.area.as_ref().and_then(corner).or(crowd.circle.map(|c| c.centre.unwrap_or_default().0)).or_else(listed)
    });
    agent.map(|agent| agent.position.0).or(of_crowds).or_else(|| corner(&file.source.first()?.area))
}

impl Builder<'_> {
    fn add_agents(&mut self) -> Result<(), Problem> {
        for (index, value) in self.document.agents().enumerate() {
            let value = value.map_err(Problem::Elsewhere)?;
            self.fingerprint.add_value("agent", &value);
            let added = read(value).and_then(|agent: AgentEntry| {
                let crowd = agent.crowd.as_deref().unwrap_or(LISTED_CROWD);
                let template = self.template(&agent.traits(), crowd)?.starting(agent.start)?;
                self.add_one(&template, agent.position.0)
            });
            added.under(entry("agent", index))?;
        }
        Ok(())
    }

    fn add_one(&mut self, template: &Template, position: Point) -> Result<(), Problem> {
        self.make_room(1)?;
        let position = self.site.on_floor(template.level(), position).under("position")?;
        let mut random = Random::new(self.world.seed(), self.world.tally().spawned, "listed agent");
        let body = template.body(&mut random).with_position(position);
        self.spawn(template, vec![body], &mut random)
    }

    fn spawn(&mut self, template: &Template, party: Vec<Agent>, random: &mut Random) -> Result<(), Problem> {
        let party = template.spawn(&mut self.world, party, None, random)?;
        let departing = party.journey.map(|journey| Departing { members: party.members.clone(), journey });
        self.journeys.departing.extend(departing);
        self.census.strangers.extend(party.must_find_way().then_some(party));
        Ok(())
    }

    fn check_crowds_of_zones(&self, file: &File) -> Result<(), Problem> {
        file.zone.iter().enumerate().try_for_each(|(index, zone)| {
            let mut names = zone.crowd.iter().flat_map(format::Names::as_slice);
            let is_known = |name: &String| self.census.crowds.known(name).map(drop);
            names.try_for_each(is_known).under("crowd").under(entry("zone", index))
        })
    }

    fn make_room(&self, more: usize) -> Result<(), Problem> {
        if self.world.tally().spawned as usize + more > MAX_AGENTS {
            return Err(Problem::at("", format!("makes more than the {MAX_AGENTS} people that a scenario may have")));
        }
        Ok(())
    }

    fn template(&mut self, traits: &Traits, crowd: &str) -> Result<Template, Problem> {
        let behaviour = self.behaviours.for_entry(&mut self.world, traits)?;
        let group = traits.group.as_deref().map(|name| GroupId(self.census.groups.number(name) + 1));
        let level = self.site.level(traits.level.as_deref())?;
        let via = self.journeys.read(traits.via.as_deref().unwrap_or_default(), &self.site, level, crowd)?;
        let blank = blank(traits, &self.site, level, (crowd, self.census.crowds.number(crowd)), group);
        let mut template = Template::new(blank, traits, GoalRule::new(traits, &self.site, level, via)?, behaviour)?;
        template.read_knows(traits, &self.site, behaviour)?;
        self.census.has_strangers |= traits.knows.is_some();
        let behaviour = behaviour.id;
        self.note_personality(&mut template.personality, behaviour)?;
        Ok(template)
    }
}

/// What an entry's people start from. `crowd` is a name with its number.
fn blank(traits: &Traits, site: &Site, level: LevelId, crowd: (&str, u32), group: Option<GroupId>) -> Agent {
    let mobility = template::mobility(traits).of_class(site.class_of(crowd.0));
    let blank = Agent::new([0.0; 2]).with_tag(crowd.1).with_level(level).with_mobility(mobility);
    group.into_iter().fold(blank, Agent::with_group)
}

use std::io::Write;
use std::path::{Path, PathBuf};

use passerby_files::{AtomicFile, sync_if_supported};
use rusqlite::{Connection, OpenFlags, ToSql};

use super::{OUR_VERSION_KEY, explain};
use crate::format::version_for;
use crate::sink::Sink;
use crate::{Bounds, Error, Header, Level, Plan, Polygon, Sample};

/// Version 2, because PedPy refuses the geometry of version 3.
const SCHEMA: &str = "
    CREATE TABLE trajectory_data (frame INTEGER NOT NULL, id INTEGER NOT NULL,
        pos_x REAL NOT NULL, pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
    CREATE INDEX frame_id_idx ON trajectory_data (frame, id);
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL UNIQUE, wkt TEXT NOT NULL);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);
    INSERT INTO metadata VALUES ('version', '2');";

/// PedPy and JuPedSim name the tables and columns that they read, and so pass over these.
const LEVEL_SCHEMA: &str = "
    ALTER TABLE trajectory_data ADD COLUMN pos_z REAL NOT NULL DEFAULT 0;
    ALTER TABLE trajectory_data ADD COLUMN level INTEGER NOT NULL DEFAULT 0;
    CREATE TABLE levels (level INTEGER PRIMARY KEY, name TEXT NOT NULL, elevation REAL NOT NULL, wkt TEXT NOT NULL);";

const ROWS_PER_TRANSACTION: usize = 20_000;

/// JuPedSim counts `frame_data` to find the last frame, so skipped frames get a row too, up to this many in a row.
const MAX_FILLED_GAP: i64 = 1_000_000;

/// The format needs a polygon, so open ground is a box with this margin round the people, in metres.
const OPEN_GROUND_MARGIN: f64 = 1.0;

pub(crate) fn create(path: &Path, header: &Header) -> Result<Box<dyn Sink>, Error> {
    if path.exists() && !path.is_file() {
        return Err(Error::new("a database needs an ordinary file"));
    }
    Ok(Box::new(Database {
        path: path.to_owned(),
        header: header.clone(),
        pending: Some(AtomicFile::create(path)?),
        connection: None,
        plan: header.plan.merged()?,
        next_plan: None,
        plan_number: 0,
        bounds: Bounds::default(),
        next_frame: 0,
        saved_frames: 0,
        unsaved_rows: 0,
    }))
}

struct Database {
    path: PathBuf,
    header: Header,
    pending: Option<AtomicFile>,
    connection: Option<Connection>,
    plan: Plan,
    next_plan: Option<Plan>,
    plan_number: i64,
    bounds: Bounds,
    next_frame: i64,
    saved_frames: i64,
    unsaved_rows: usize,
}

impl Database {
    /// Puts an empty file in place. SQLite cannot be renamed while open, and discards an old journal beside one.
    fn open(&mut self, pending: AtomicFile) -> Result<Connection, Error> {
        // Proves that the tables will fit before the old file is given up.
        AtomicFile::create(&self.path)?.write_all(&[0; 64 << 10])?;
        let can_sync = sync_if_supported(&pending.commit_and_keep_open()?)?;
        let connection = Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE).map_err(explain)?;
        let setting = if can_sync { "" } else { "PRAGMA synchronous = OFF;" };
        connection.execute_batch(&format!("{setting} BEGIN; {SCHEMA}")).map_err(explain)?;
        self.save_levels(&connection).and_then(|()| self.commit(&connection)).map_err(explain)?;
        Ok(connection)
    }

    fn save_levels(&self, connection: &Connection) -> rusqlite::Result<()> {
        if !self.header.levels.is_empty() {
            connection.execute_batch(LEVEL_SCHEMA)?;
        }
        (0..).zip(&self.header.levels).try_for_each(|(number, Level { name, elevation, plan })| {
            connection
                .execute("INSERT INTO levels VALUES (?, ?, ?, ?)", (number, name, elevation, plan.to_wkt()))
                .map(drop)
        })
    }

    /// After a failure the connection is dropped, which rolls back to the last whole frame.
    fn with_connection(
        &mut self,
        work: impl FnOnce(&mut Self, &Connection) -> rusqlite::Result<()>,
    ) -> Result<(), Error> {
        let connection = match (self.pending.take(), self.connection.take()) {
            (Some(pending), _) => self.open(pending)?,
            (None, Some(connection)) => connection,
            (None, None) => return Ok(()),
        };
        work(self, &connection).map_err(|error| {
            Error::new(format!("{}; the file is complete before frame {}", explain(error), self.saved_frames))
        })?;
        self.connection = Some(connection);
        Ok(())
    }

    fn insert(&mut self, connection: &Connection, frame: i64, samples: &[Sample]) -> rusqlite::Result<()> {
        let mut insert = connection.prepare_cached(if self.header.levels.is_empty() {
            "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)"
        } else {
            "INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
        })?;
        let columns = insert.parameter_count();
        for &Sample { id, position: [x, y], z, level, heading, .. } in samples {
            let row: [&dyn ToSql; 8] =
                [&frame, &(id as i64), &x, &y, &libm::cos(heading), &libm::sin(heading), &z, &level];
            insert.execute(&row[..columns])?;
        }
        let first = if frame - self.next_frame > MAX_FILLED_GAP { frame } else { self.next_frame };
        let mut insert = connection.prepare_cached("INSERT INTO frame_data VALUES (?, ?)")?;
        (first..=frame).try_for_each(|frame| insert.execute((frame, self.plan_number)).map(drop))?;
        self.bounds.extend(samples.iter().map(|sample| sample.position));
        self.next_frame = frame + 1;
        self.unsaved_rows += 1 + samples.len();
        if self.saved_frames == 0 || self.unsaved_rows >= ROWS_PER_TRANSACTION {
            self.commit(connection)
        } else {
            Ok(())
        }
    }

    /// Every commit leaves a complete recording, with its geometry and bounds up to date.
    fn commit(&mut self, connection: &Connection) -> rusqlite::Result<()> {
        self.save_plan(connection)?;
        let Bounds { min: [xmin, ymin], max: [xmax, ymax] } = self.extent();
        let entries = [("fps", self.header.frame_rate), ("xmin", xmin), ("xmax", xmax), ("ymin", ymin), ("ymax", ymax)];
        for (key, value) in entries.into_iter().chain([(OUR_VERSION_KEY, version_for(&self.header) as f64)]) {
            connection.execute("INSERT OR REPLACE INTO metadata VALUES (?, ?)", (key, value.to_string()))?;
        }
        connection.execute_batch("COMMIT; BEGIN")?;
        (self.saved_frames, self.unsaved_rows) = (self.next_frame, 0);
        Ok(())
    }

    fn save_plan(&self, connection: &Connection) -> rusqlite::Result<()> {
        let Bounds { min, max } = self.extent();
        let wkt =
            if self.plan.walkable.is_empty() { Polygon::rectangle(min, max).to_wkt() } else { self.plan.to_wkt() };
        connection.execute("INSERT OR REPLACE INTO geometry VALUES (?, ?)", (self.plan_number, wkt)).map(drop)
    }

    fn extent(&self) -> Bounds {
        let people = if self.bounds.is_empty() { Bounds::from_iter([[0.0; 2]]) } else { self.bounds };
        if self.plan.walkable.is_empty() { people.grown(OPEN_GROUND_MARGIN) } else { self.plan.bounds() }
    }
}

impl Sink for Database {
    fn write_frame(&mut self, frame: u64, samples: &[Sample]) -> Result<(), Error> {
        if let Some(sample) = samples.iter().find(|sample| i64::try_from(sample.id).is_err()) {
            return Err(Error::new(format!("the id {} is too large for SQLite", sample.id)));
        }
        if let Some(plan) = self.next_plan.take().map(|plan| plan.merged()).transpose()?.filter(|new| *new != self.plan)
        {
            if self.next_frame > 0 {
                self.with_connection(|database, connection| database.save_plan(connection))?;
                self.plan_number += 1;
            }
            self.plan = plan;
        }
        self.with_connection(|database, connection| database.insert(connection, frame as i64, samples))
    }

    fn set_level_plan(&mut self, level: u32, plan: &Plan) {
        if level == 0 {
            self.next_plan = Some(plan.clone());
        }
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.with_connection(Self::commit)
    }

    fn finish(&mut self, _: &Path) -> Result<(), Error> {
        self.flush()?;
        self.connection = None;
        Ok(())
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if self.connection.is_some() {
            self.flush().ok();
        }
    }
}

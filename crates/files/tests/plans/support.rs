//! Writes plans to files and opens them.

use std::path::PathBuf;

use passerby_files::{Error, Plan, PlanOptions, Point, Polygon};
use tempfile::TempDir;

pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) options: PlanOptions,
    _folder: TempDir,
}

impl File {
    pub(crate) fn new(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        Self { path, options: PlanOptions::default(), _folder: folder }
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut PlanOptions)) -> Self {
        change(&mut self.options);
        self
    }

    pub(crate) fn open(&self) -> Result<Plan, Error> {
        Plan::open_with(&self.path, &self.options)
    }
}

pub(crate) fn area(plan: &Plan) -> f64 {
    plan.walkable.iter().map(Polygon::area).sum()
}

pub(crate) fn are_joined(plan: &Plan, a: Point, b: Point) -> bool {
    assert!(plan.contains(a) && plan.contains(b), "{a:?} and {b:?} must be on the floor");
    plan.walkable.iter().any(|piece| piece.contains(a) && piece.contains(b))
}

#[track_caller]
pub(crate) fn assert_warns(warnings: &[String], expected: &str) {
    assert!(warnings.iter().any(|warning| warning.contains(expected)), "{warnings:?} lacks {expected:?}");
}

//! The layout of the source: imports point one way, and nothing public is hidden.

mod source;
mod uses;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;
use source::Crate;
use uses::{Use, uses};

/// What the expansion of `parameters!` needs: each file, with the start of its hidden item.
const HIDDEN_FOR_MACROS: [(&str, &str); 2] =
    [("core/src/lib.rs", "pub use serde as __serde;"), ("core/src/parameters.rs", "pub const fn new(")];

/// The `lib.rs` and `main.rs` of every crate and example.
fn roots() -> Vec<PathBuf> {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let packages = ["crates", "examples"].iter().flat_map(|folder| fs::read_dir(workspace.join(folder)).unwrap());
    let roots = packages
        .map(|package| package.unwrap().path().join("src"))
        .chain([workspace.join("python/src")])
        .flat_map(|src| [src.join("lib.rs"), src.join("main.rs")]);
    let roots: BTreeSet<PathBuf> = roots.filter(|root| root.exists()).collect();
    assert!(roots.iter().any(|root| root.ends_with("core/src/lib.rs")));
    roots.into_iter().collect()
}

/// Each circle, as a line for each of its imports.
///
/// A module stands for everything inside it, so circles are between siblings. Parents and children may use each other.
fn circles(source: &Crate) -> Vec<Vec<String>> {
    let uses = uses(source);
    let mut edges: BTreeMap<_, Vec<&Use>> = BTreeMap::new();
    for one in &uses {
        if let Some(fork) = one.from.iter().zip(&one.to).position(|(from, to)| from != to) {
            edges.entry((&one.from[..=fork], &one.to[..=fork])).or_default().push(one);
        }
    }
    let modules: Vec<&[String]> = source.modules.keys().map(Vec::as_slice).collect();
    let number = |module| modules.binary_search(module).unwrap() as u32;
    let graph = DiGraph::<(), ()>::from_edges(edges.keys().map(|(from, to)| (number(from), number(to))));
    let describe = |uses: &Vec<&Use>| {
        let Use { from, to, item } = uses[0];
        let more = if uses.len() > 1 { format!(" and {} more", uses.len() - 1) } else { String::new() };
        format!("{} uses {}: {item}{more}", from.join("::"), to.join("::"))
    };
    let circles = tarjan_scc(&graph).into_iter().filter(|circle| circle.len() > 1);
    circles
        .map(|circle| {
            let inside = edges
                .iter()
                .filter(|((from, to), _)| [from, to].iter().all(|end| circle.contains(&number(end).into())));
            inside.map(|(_, uses)| describe(uses)).collect()
        })
        .collect()
}

#[test]
fn no_module_imports_one_that_imports_it() {
    let mut report = String::new();
    for root in roots() {
        for circle in circles(&Crate::read(&root)) {
            report += &format!("\nA circle below {}:\n    {}", root.display(), circle.join("\n    "));
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn nothing_is_hidden_but_what_macros_need() {
    let mut report = String::new();
    for file in roots().iter().flat_map(|root| Crate::read(root).files) {
        for rest in fs::read_to_string(&file).unwrap().split("doc(hidden)").skip(1) {
            let item = rest.lines().skip(1).map(str::trim).find(|line| !line.starts_with(['#', '/'])).unwrap_or(rest);
            if !HIDDEN_FOR_MACROS.iter().any(|(place, start)| file.ends_with(place) && item.starts_with(start)) {
                report += &format!("\n{} hides {item}", file.display());
            }
        }
    }
    assert!(report.is_empty(), "{report}");
}

fn count_circles(code: &str) -> usize {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, code).unwrap();
    circles(&Crate::read(file.path())).len()
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let ways_back = [
        "use crate::a::A;",
        "use super::a::{self as other};",
        "use crate::Renamed;",
        "use crate::a::*;",
        "use super::*; fn f(_: Renamed) {}",
        "fn f() { use crate::a::A; }",
        "fn f() -> Vec<crate::Renamed> {}",
        "fn f() { println!(\"{}\", crate::a::A); }",
        "mod inner { use super::super::a::A; }",
        "use crate::c::C;",
        "fn f() { B::open(); }",
        "impl B { fn f(&self) { self.save(); } }",
        "fn f(b: &B) { b.save(); }",
        "struct S { b: B } fn f(s: S) { s.b.save(); }",
    ];
    let with = |way_back| {
        count_circles(&format!(
            "pub use a::A as Renamed;
             mod a {{ use crate::b::B; pub struct A; impl B {{ fn open() {{}} fn save(&self) {{}} }} }}
             mod b {{ pub struct B; {way_back} }}
             mod c {{ pub struct C(crate::a::A); }}"
        ))
    };
    for way_back in ways_back {
        assert_eq!(with(way_back), 1, "{way_back}");
    }
    for harmless in
        ["", "use std::a::A;", "fn f(a: Other, b: B) { a.save() }", "#[cfg(test)] mod tests { use crate::a::A; }"]
    {
        assert_eq!(with(harmless), 0, "{harmless}");
    }
}

#[test]
fn parents_and_children_may_use_each_other() {
    assert_eq!(count_circles("mod a { use b::B; struct A; mod b { use super::A; pub struct B; } }"), 0);
}

//! A crate's modules, parsed, and what the names in them stand for.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ExprLit, Item, ItemMod, Lit, Meta, Token, UseTree};

/// Names from the crate's root down, or a path as it is written.
pub(crate) type Names = Vec<String>;

/// Stands for the name of a glob import.
const GLOB: &str = "*";

#[derive(Default)]
pub(crate) struct Module {
    /// All but its child modules.
    pub(crate) items: Vec<Item>,
    /// Each name that it imports, with the path as written.
    imports: Vec<(String, Names)>,
}

/// Where a path leads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Definition {
    pub(crate) module: Names,
    /// The item and what follows it, such as a method. Empty for the module itself.
    pub(crate) item: Names,
}

#[derive(Default)]
pub(crate) struct Crate {
    /// Unit tests are left out: they may use anything.
    pub(crate) modules: BTreeMap<Names, Module>,
    pub(crate) files: Vec<PathBuf>,
}

impl Crate {
    /// Reads `lib.rs` or `main.rs`, and every module below it.
    pub(crate) fn read(root: &Path) -> Self {
        let mut this = Self::default();
        this.add_file(&[], root, root.parent().unwrap());
        this
    }

    fn add_file(&mut self, module: &[String], file: &Path, children: &Path) {
        let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        self.files.push(file.to_owned());
        self.add_items(module, syn::parse_file(&text).unwrap().items, children);
    }

    fn add_items(&mut self, path: &[String], items: Vec<Item>, folder: &Path) {
        self.modules.entry(path.to_vec()).or_default();
        for item in items {
            let module = self.modules.get_mut(path).unwrap();
            match item {
                Item::Mod(child) if child.attrs.iter().any(is_for_tests) => {}
                Item::Mod(child) => self.add_child(path, child, folder),
                item => {
                    if let Item::Use(import) = &item {
                        module.imports.extend(flatten(&import.tree, &[]));
                    }
                    module.items.push(item);
                }
            }
        }
    }

    fn add_child(&mut self, parent: &[String], child: ItemMod, folder: &Path) {
        let name = child.ident.to_string();
        let (children, flat) = (folder.join(&name), folder.join(format!("{name}.rs")));
        let path = [parent, &[name]].concat();
        if let Some((_, items)) = child.content {
            return self.add_items(&path, items, &children);
        }
        let usual = if flat.exists() { flat } else { children.join("mod.rs") };
        for file in child.attrs.iter().filter_map(other_file).map(|file| folder.join(file)).chain([usual]) {
            self.add_file(&path, &file, &children);
        }
    }

    /// Follows a path that is written in `module` through any re-exports. `None` if it leaves the crate.
    pub(crate) fn resolve(&self, module: &[String], path: &[String]) -> Option<Definition> {
        match path.split_first()? {
            (first, rest) if first == "crate" => self.within(&[], rest),
            (first, _) if ["self", "super"].contains(&first.as_str()) => self.within(module, path),
            (first, _) if self.has(module, first) || self.glob_with(module, first).is_some() => {
                self.within(module, path)
            }
            _ => None,
        }
    }

    fn within(&self, module: &[String], path: &[String]) -> Option<Definition> {
        let here = || Some(Definition { module: module.to_vec(), item: path.to_vec() });
        let Some((first, rest)) = path.split_first() else { return here() };
        let child = [module, &path[..1]].concat();
        let is_child = self.modules.contains_key(&child);
        // A function may have the name of a module, but nothing follows it.
        let import = self.import(module, first).filter(|_| !is_child || rest.is_empty());
        match (first.as_str(), import) {
            ("self", _) => self.within(module, rest),
            ("super", _) => self.within(module.split_last()?.1, rest),
            (_, Some(import)) if import[0] == *first && !is_child => None,
            (_, Some(import)) => self.resolve(module, &[import, rest].concat()),
            _ if is_child => self.within(&child, rest),
            _ if self.has(module, first) => here(),
            // What is nowhere to be found comes from a macro.
            _ => self.glob_with(module, first).map_or_else(here, |other| self.within(&other, path)),
        }
    }

    fn import(&self, module: &[String], name: &str) -> Option<&[String]> {
        self.modules[module].imports.iter().find(|(known, _)| known == name).map(|(_, path)| &path[..])
    }

    fn has(&self, module: &[String], name: &str) -> bool {
        self.modules.contains_key(&[module, &[name.to_owned()]].concat())
            || self.import(module, name).is_some()
            || self.modules[module].items.iter().filter_map(name_of).any(|known| known == name)
    }

    /// The module from which a glob brings `name`.
    fn glob_with(&self, module: &[String], name: &str) -> Option<Names> {
        let globs = self.modules[module].imports.iter().filter(|(known, _)| known == GLOB);
        let is_ours = |first: &str| ["crate", "self", "super"].contains(&first) || self.has(module, first);
        let others = globs.filter(|(_, path)| is_ours(&path[0])).filter_map(|(_, path)| self.resolve(module, path));
        others.map(|other| other.module).find(|other| self.has(other, name))
    }
}

/// Each name that a `use` brings, with its path.
pub(crate) fn flatten(tree: &UseTree, prefix: &[String]) -> Vec<(String, Names)> {
    let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &with(&path.ident)),
        UseTree::Group(group) => group.items.iter().flat_map(|tree| flatten(tree, prefix)).collect(),
        UseTree::Name(name) if name.ident == "self" => vec![(prefix[prefix.len() - 1].clone(), prefix.to_vec())],
        UseTree::Name(name) => vec![(name.ident.to_string(), with(&name.ident))],
        UseTree::Rename(name) => vec![(name.rename.to_string(), with(&name.ident))],
        UseTree::Glob(_) => vec![(GLOB.to_owned(), prefix.to_vec())],
    }
}

fn name_of(item: &Item) -> Option<&syn::Ident> {
    Some(match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        _ => return None,
    })
}

fn is_for_tests(attribute: &Attribute) -> bool {
    let is_test = |condition: String| condition == "test" || condition.replace(' ', "").starts_with("all(test,");
    matches!(&attribute.meta, Meta::List(list) if list.path.is_ident("cfg") && is_test(list.tokens.to_string()))
}

/// The file of `#[cfg_attr(..., path = "file")]`.
fn other_file(attribute: &Attribute) -> Option<String> {
    let arguments = attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()?;
    match &arguments.iter().find(|meta| meta.path().is_ident("path"))?.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(file), .. }) => Some(file.value()),
        _ => None,
    }
}

//! What each module uses of the others.

use std::collections::BTreeSet;

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Expr, ExprField, ExprMethodCall, Field, ImplItemFn, ItemImpl, ItemUse, Member, Pat, PatType, Type};

use crate::source::{Crate, Definition, Names, flatten};

/// That one module uses an item of another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Use {
    pub(crate) from: Names,
    pub(crate) to: Names,
    pub(crate) item: String,
}

/// A method belongs to the module of its `impl`, which need not be that of its type.
struct Method {
    owner: Definition,
    name: String,
    module: Names,
}

/// Every import, path and call of an inherent method.
///
/// Types are not inferred. A call counts if it is on `self`, or on a variable or field whose name the module declares
/// with a type.
pub(crate) fn uses(source: &Crate) -> BTreeSet<Use> {
    let scans: Vec<Scan> = source.modules.keys().map(|module| Scan::of(source, module)).collect();
    let methods: Vec<&Method> = scans.iter().flat_map(|scan| &scan.methods).collect();
    let mut uses = BTreeSet::new();
    for scan in &scans {
        let mut add = |to: &Names, item| uses.insert(Use { from: scan.module.to_vec(), to: to.clone(), item });
        for path in &scan.paths {
            add(&path.module, path.item.first().cloned().unwrap_or_else(|| "the module".to_owned()));
        }
        for Method { owner, name, module } in methods.iter().filter(|method| scan.calls(method)) {
            add(module, format!("{}::{name}", owner.item.join("::")));
        }
    }
    uses
}

struct Scan<'a> {
    source: &'a Crate,
    module: &'a [String],
    paths: BTreeSet<Definition>,
    /// The names of variables and fields, with their types.
    declared: Vec<(String, Definition)>,
    /// The names of variables and fields, with the methods that are called on them.
    calls: BTreeSet<(String, String)>,
    methods: Vec<Method>,
    /// The type of the `impl` that is being read.
    own_type: Option<Definition>,
    is_inherent: bool,
}

impl<'a> Scan<'a> {
    fn of(source: &'a Crate, module: &'a Names) -> Self {
        let (paths, declared, calls, methods, own_type, is_inherent) = Default::default();
        let mut scan = Self { source, module, paths, declared, calls, methods, own_type, is_inherent };
        source.modules[module].items.iter().for_each(|item| scan.visit_item(item));
        scan
    }

    fn calls(&self, Method { owner, name, .. }: &Method) -> bool {
        let path =
            Definition { module: owner.module.clone(), item: [&owner.item[..], std::slice::from_ref(name)].concat() };
        let mut receivers = self.declared.iter().filter(|(_, declared)| declared == owner);
        self.paths.contains(&path)
            || receivers.any(|(receiver, _)| self.calls.contains(&(receiver.clone(), name.clone())))
    }

    fn definition_of(&self, written: &Type) -> Option<Definition> {
        match written {
            Type::Path(written) => self.source.resolve(self.module, &names(&written.path)),
            Type::Reference(reference) => self.definition_of(&reference.elem),
            _ => None,
        }
    }

    fn add_path(&mut self, path: &[String]) {
        let definition = match (path, &self.own_type) {
            ([first, rest @ ..], Some(own)) if first == "Self" => {
                Some(Definition { module: own.module.clone(), item: [&own.item, rest].concat() })
            }
            _ => self.source.resolve(self.module, path),
        };
        self.paths.extend(definition);
    }

    /// The paths in a macro's arguments, which need not be Rust.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Names::new(), 0);
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => colons += 1,
                TokenTree::Ident(name) => {
                    if std::mem::take(&mut colons) != 2 {
                        self.add_long_path(&std::mem::take(&mut path));
                    }
                    path.push(name.to_string());
                }
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                _ => colons = 0,
            }
        }
        self.add_long_path(&path);
    }

    /// A single word in lower case is a variable, or else a function whose import has been seen.
    fn add_long_path(&mut self, path: &[String]) {
        if path.len() > 1 || path.iter().any(|word| word.starts_with(char::is_uppercase)) {
            self.add_path(path);
        }
    }
}

impl Visit<'_> for Scan<'_> {
    fn visit_item_use(&mut self, import: &ItemUse) {
        flatten(&import.tree, &[]).iter().for_each(|(_, path)| self.add_path(path));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add_long_path(&names(path));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone());
    }

    /// `pub(in path)` uses nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_impl(&mut self, block: &ItemImpl) {
        self.own_type = self.definition_of(&block.self_ty);
        self.is_inherent = block.trait_.is_none();
        visit::visit_item_impl(self, block);
        self.own_type = None;
    }

    fn visit_impl_item_fn(&mut self, function: &ImplItemFn) {
        if let Some(owner) = self.own_type.clone().filter(|_| self.is_inherent) {
            self.methods.push(Method { owner, name: function.sig.ident.to_string(), module: self.module.to_vec() });
        }
        visit::visit_impl_item_fn(self, function);
    }

    fn visit_field(&mut self, field: &Field) {
        self.declared.extend(field.ident.as_ref().map(ToString::to_string).zip(self.definition_of(&field.ty)));
        visit::visit_field(self, field);
    }

    fn visit_pat_type(&mut self, typed: &PatType) {
        if let Pat::Ident(variable) = &*typed.pat {
            self.declared.extend(self.definition_of(&typed.ty).map(|found| (variable.ident.to_string(), found)));
        }
        visit::visit_pat_type(self, typed);
    }

    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        let receiver = match &*call.receiver {
            Expr::Path(variable) => variable.path.get_ident(),
            Expr::Field(ExprField { member: Member::Named(field), .. }) => Some(field),
            _ => None,
        };
        match receiver {
            Some(name) if name == "self" => self.add_path(&["Self".to_owned(), call.method.to_string()]),
            _ => self.calls.extend(receiver.map(|name| (name.to_string(), call.method.to_string()))),
        }
        visit::visit_expr_method_call(self, call);
    }
}

fn names(path: &syn::Path) -> Names {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}

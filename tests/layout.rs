//! Imports go one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::Visit;

/// The modules of a folder, each of which may use only those before it. In the other folders any
/// order will do, as long as there is one.
const ORDERS: [(&str, &str); 2] = [
    (
        "",
        "error memory edition text formats boundary lexicon lattice analysis overlay tokenizer \
         learn picture phrase spelling fields query index opensearch files cli train",
    ),
    (
        "query",
        "syntax deadline filter graph lattice policy plan ranking score corpus rewrite signs user fields parts \
         highlight clauses relax complete terms parsed passage why reader parser speller stock budget",
    ),
];

/// A module or an item, from the crate's root.
type Name = Vec<String>;

/// What one file names.
#[derive(Default)]
struct Source {
    children: BTreeSet<String>,
    /// As they are written.
    paths: Vec<Name>,
    /// What each name that the file imports stands for.
    imports: BTreeMap<String, Name>,
}

impl Source {
    fn import(&mut self, mut path: Name, tree: &syn::UseTree) {
        let (last, name) = match tree {
            syn::UseTree::Path(inner) => {
                path.push(inner.ident.to_string());
                return self.import(path, &inner.tree);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(path.clone(), tree));
            }
            syn::UseTree::Glob(_) => return self.paths.push(path),
            syn::UseTree::Name(it) => (&it.ident, &it.ident),
            syn::UseTree::Rename(it) => (&it.ident, &it.rename),
        };
        path.push(last.to_string());
        self.imports.insert(name.to_string(), path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Source {
    /// Inline modules hold tests, which may use anything.
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if module.content.is_none() && module.ident != "tests" {
            self.children.insert(module.ident.to_string());
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }
}

fn read(module: Name, sources: &mut BTreeMap<Name, Source>) {
    let stem = if module.is_empty() { "lib".to_owned() } else { module.join("/") };
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("src/{stem}.rs"));
    let mut source = Source::default();
    source.visit_file(&syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap());
    for child in &source.children {
        read([&module[..], std::slice::from_ref(child)].concat(), sources);
    }
    sources.insert(module, source);
}

/// The module that defines what `path` names in `module`, through any re-exports.
fn resolve(sources: &BTreeMap<Name, Source>, module: &Name, path: &[String]) -> Name {
    let mut at = module.clone();
    for (i, step) in path.iter().enumerate() {
        let Source { children, imports, .. } = &sources[&at];
        match step.as_str() {
            "crate" => at.clear(),
            "super" => _ = at.pop(),
            _ if children.contains(step) => at.push(step.clone()),
            _ if i > 0 && imports.contains_key(step) => {
                return resolve(sources, &at, &imports[step]);
            }
            _ => break,
        }
    }
    at
}

/// For each folder, which of its modules use which others.
fn uses() -> BTreeMap<String, BTreeSet<(String, String)>> {
    let (mut sources, mut uses) = (BTreeMap::new(), BTreeMap::<_, BTreeSet<_>>::new());
    read(Vec::new(), &mut sources);
    for (module, source) in &sources {
        for target in source.paths.iter().map(|path| resolve(&sources, module, path)) {
            let shared = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            if let (Some(user), Some(used)) = (module.get(shared), target.get(shared)) {
                let folder = uses.entry(module[..shared].join("/")).or_default();
                folder.insert((user.clone(), used.clone()));
            }
        }
    }
    uses
}

#[test]
fn each_stage_uses_only_those_before_it() {
    let uses = uses();
    for (folder, order) in ORDERS {
        let place = |name: &str| {
            let place = order.split_whitespace().position(|it| it == name);
            place.unwrap_or_else(|| panic!("give `{name}` its place in ORDERS"))
        };
        for (user, used) in &uses[folder] {
            assert!(place(used) < place(user), "in src/{folder}, `{user}` uses the later `{used}`");
        }
    }
}

#[test]
fn no_modules_of_a_folder_use_each_other() {
    for (folder, mut uses) in uses() {
        // Peel off the modules that use no other, until none is left or the rest form a cycle.
        loop {
            let (before, users) =
                (uses.len(), BTreeSet::from_iter(uses.iter().map(|it| it.0.clone())));
            uses.retain(|(_, used)| users.contains(used));
            if uses.len() == before {
                break;
            }
        }
        assert!(uses.is_empty(), "in src/{folder}, a cycle lies among {uses:?}");
    }
}

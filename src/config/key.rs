//! A row of the key table, and finding one by name.

use super::Error;
use super::entry::Entry;
use super::keys::{DISPLAY, NODE};
use crate::driver::Model;

/// Where a key may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Any,
    /// A display has exactly one such key.
    NamesPort,
    /// Tells one display from the others, so it has no place in `[defaults]`.
    OneDisplay,
    /// Only for the models whose `keys` list it.
    SomeModels,
    /// Not for a display's own `vfdN`.
    FurtherNodes,
}

/// How a value is written in `--attach`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Word,
    /// Words that may hold commas.
    Phrase,
    /// Text for the glass, which may hold commas, `\n` and `\e`.
    Text,
    /// `NAME:VALUE+NAME:VALUE`
    Pairs,
    /// `PATH:DIALECT:ENCODING`. The key may be repeated.
    Node,
}

type Read<T> = fn(&mut T, &Entry) -> Result<(), Error>;

/// A key of the settings `T`. `default` and `meaning` are for the manual.
pub struct Key<T> {
    pub name: &'static str,
    pub scope: Scope,
    pub default: &'static str,
    pub meaning: &'static str,
    pub(super) form: Form,
    /// Stores the value. Of the other keys, only `model` is known to have been read.
    pub(super) read: Read<T>,
    /// Runs when all of the table's keys have been read.
    pub(super) check: Read<T>,
}

impl<T> Key<T> {
    pub(super) const fn new(
        name: &'static str,
        scope: Scope,
        default: &'static str,
        meaning: &'static str,
        read: Read<T>,
    ) -> Self {
        Self {
            name,
            scope,
            default,
            meaning,
            form: Form::Word,
            read,
            check: |_, _| Ok(()),
        }
    }

    pub(super) const fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    pub(super) const fn check(self, check: Read<T>) -> Self {
        Self { check, ..self }
    }
}

pub fn find<'a, T>(keys: &'a [Key<T>], name: &str) -> Option<&'a Key<T>> {
    keys.iter().find(|key| key.name == name)
}

pub fn names<T>(keys: &[Key<T>]) -> impl Iterator<Item = &'static str> {
    keys.iter().map(|key| key.name)
}

/// Every key that a `[[display]]` table takes.
pub fn display_names() -> impl Iterator<Item = &'static str> {
    let own_node = NODE.iter().filter(|key| key.scope != Scope::FurtherNodes);
    names(DISPLAY).chain(own_node.map(|key| key.name))
}

pub fn is_display_key(name: &str) -> bool {
    display_names().any(|it| it == name)
}

pub fn scope(name: &str) -> Option<Scope> {
    find(DISPLAY, name).map(|key| key.scope)
}

/// Whether `model` takes the display key `name`.
pub fn is_for(model: &Model, name: &str) -> bool {
    scope(name) != Some(Scope::SomeModels) || model.keys.contains(&name)
}

pub fn form(name: &str) -> Form {
    find(DISPLAY, name).map_or(Form::Word, |key| key.form)
}

/// Reads `entries` into `settings`, and then checks them. `stranger` explains an unknown key.
pub fn read_all<'a, T>(
    keys: &[Key<T>],
    entries: impl IntoIterator<Item = &'a Entry>,
    settings: &mut T,
    stranger: impl Fn(&str) -> String,
) -> Result<(), Error> {
    let mut read = Vec::new();
    for entry in entries {
        let key = find(keys, &entry.key).ok_or_else(|| entry.error(stranger(&entry.key)))?;
        (key.read)(settings, entry)?;
        read.push((key, entry));
    }
    read.iter()
        .try_for_each(|(key, entry)| (key.check)(settings, entry))
}

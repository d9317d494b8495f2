//! The page templates of a suite, and the resources that their pages load.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use wptsmith_core::diagnostic::{Diagnostic, Result, nearest};
use wptsmith_core::files;
use wptsmith_core::source::{Source, Span, display_path};
use wptsmith_sources::Sources;

/// A default template or resource: its path under the suite's templates folder, and its content.
pub type DefaultFile = (&'static str, &'static [u8]);

const RESOURCES: &str = "resources/";
/// Starts the shown name of a default template.
pub(super) const EMBEDDED: &str = "<embedded>/";

#[derive(Default)]
pub struct Templates {
    /// A file that is no text is an error only if something uses it.
    sources: BTreeMap<String, Result<Arc<Source>>>,
    resources: BTreeMap<String, Resource>,
    /// A folder that may hold much else, so that a file is read only when something names it.
    lazy_folder: Option<(Sources, PathBuf)>,
    first_read_later: OnceLock<Box<ReadLater>>,
}

/// A name that was looked for in the lazy folder. They form a list that can grow while others read it.
struct ReadLater {
    name: String,
    source: Option<Result<Arc<Source>>>,
    next: OnceLock<Box<ReadLater>>,
}

/// A file under `resources/`, which goes into the output as it is.
pub struct Resource {
    pub bytes: Vec<u8>,
    pub origin: Span,
    pub is_embedded: bool,
}

impl Templates {
    /// Reads `folder`, and takes from `embedded` what it lacks.
    pub fn load(inputs: &Sources, folder: Option<&Path>, embedded: &[DefaultFile]) -> Result<Self> {
        let mut templates = Self::default();
        for (name, path) in folder
            .map(|folder| inputs.list(folder))
            .transpose()?
            .unwrap_or_default()
        {
            if let Some(name) = name.strip_prefix(RESOURCES) {
                templates.add_resource(name, display_path(&path), inputs.bytes(&path)?, false);
            } else {
                templates.sources.insert(name, inputs.text(&path));
            }
        }
        for &(name, bytes) in embedded {
            let shown = format!("{EMBEDDED}{name}");
            if let Some(name) = name.strip_prefix(RESOURCES) {
                templates.add_resource(name, shown, bytes.to_vec(), true);
            } else {
                templates
                    .sources
                    .entry(name.into())
                    .or_insert_with(|| Source::decode(shown, bytes.to_vec()));
            }
        }
        Ok(templates)
    }

    /// Reads a file of `folder` when it is first needed. One with the name of a default replaces that.
    pub fn lazy(inputs: &Sources, folder: &Path, embedded: &[DefaultFile]) -> Result<Self> {
        let mut defaults = embedded.to_vec();
        defaults.retain(|(name, _)| !inputs.is_file(&folder.join(name)));
        Ok(Self {
            lazy_folder: Some((inputs.clone(), folder.to_owned())),
            ..Self::load(inputs, None, &defaults)?
        })
    }

    fn read_later(&self, name: &str) -> Option<&Result<Arc<Source>>> {
        let (inputs, folder) = self.lazy_folder.as_ref()?;
        let look_for_file = || {
            let path = folder.join(name);
            let is_inside = name
                .split('/')
                .all(|part| files::name_fault(part).is_none());
            Box::new(ReadLater {
                name: name.to_owned(),
                source: (is_inside && inputs.is_file(&path)).then(|| inputs.text(&path)),
                next: OnceLock::new(),
            })
        };
        let mut slot = &self.first_read_later;
        loop {
            // Another thread may put another name here first.
            let file = slot.get_or_init(look_for_file);
            if file.name == name {
                return file.source.as_ref();
            }
            slot = &file.next;
        }
    }

    fn names_read_later(&self) -> impl Iterator<Item = &str> {
        std::iter::successors(self.first_read_later.get(), |file| file.next.get())
            .filter(|file| file.source.is_some())
            .map(|file| file.name.as_str())
    }

    fn add_resource(&mut self, name: &str, shown: String, mut bytes: Vec<u8>, is_embedded: bool) {
        // The output must not depend on how git checked the sources out.
        if let Ok(text) = str::from_utf8(&bytes)
            && text.contains("\r\n")
            && !text.contains('\0')
        {
            bytes = text.replace("\r\n", "\n").into_bytes();
        }
        let origin = Source::new(shown, "").span(0..0);
        self.resources.entry(name.into()).or_insert(Resource {
            bytes,
            origin,
            is_embedded,
        });
    }

    pub fn get(&self, name: &str) -> Option<&Result<Arc<Source>>> {
        self.sources.get(name).or_else(|| self.read_later(name))
    }

    /// The user's own file of this name, as opposed to a default.
    pub fn own(&self, name: &str) -> Option<&Arc<Source>> {
        self.get(name)?
            .as_ref()
            .ok()
            .filter(|source| !source.name().starts_with(EMBEDDED))
    }

    /// Whether a template holds `words`, as one that imports another holds its name.
    pub fn mention(&self, words: &str) -> bool {
        self.sources
            .values()
            .flatten()
            .any(|source| source.text().contains(words))
    }

    /// Warns of each file that nothing uses and that nearly has the name of a default which is still in force.
    pub fn misnamed(&self, embedded: &[DefaultFile]) -> impl Iterator<Item = Diagnostic> {
        let defaults = move || embedded.iter().map(|(name, _)| *name);
        let others = self
            .sources
            .iter()
            .filter(move |(name, _)| !defaults().any(|default| default == *name));
        others.filter_map(move |(name, source)| {
            let meant = nearest(name, defaults().filter(|name| self.own(name).is_none()))
                .filter(|_| !self.mention(name))?;
            let warning = Diagnostic::warning(
                &source.as_ref().ok()?.span(0..0),
                format!("no page has a template `{name}`"),
            );
            Some(warning.help(format!("did you mean `{meant}`?")))
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.sources
            .keys()
            .map(String::as_str)
            .chain(self.names_read_later())
    }

    pub fn resources(&self) -> impl Iterator<Item = (&str, &Resource)> {
        self.resources
            .iter()
            .map(|(name, resource)| (name.as_str(), resource))
    }
}

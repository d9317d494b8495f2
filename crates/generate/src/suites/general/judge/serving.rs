//! Whether wptserve serves a test and its helpers, with the flags that its definition means.

use wptsmith_core::diagnostic::Diagnostic;
use wptsmith_pages::server::{self, Obstacle};
use wptsmith_pages::{name, script};

use crate::suites::general::judge::case::{Case, MISTAKEN_PAGE, RENAME, fault};
use crate::suites::general::settings;

impl Case<'_> {
    pub(super) fn unserved(&self) -> Option<Diagnostic> {
        let reason = |obstacle| match obstacle {
            Obstacle::UrlSyntax(text) => format!("`{text}` means something else in a URL"),
            Obstacle::TwoDots => "it refuses a path with two dots in a row".into(),
            Obstacle::HiddenFolder(folder) => format!("it hides `/{folder}`"),
            Obstacle::MadeUpEnding(ending) => {
                format!("it makes each page that ends in `{ending}` from a script")
            }
        };
        let (neighbour, directory) = (self.plain_neighbour(), self.writer.directory);
        if let Some(reason) = server::obstacle(&neighbour).map(reason) {
            let message = format!("wptserve would serve nothing in `{directory}/`: {reason}");
            return Some(self.at_directory(MISTAKEN_PAGE, message, "choose another `directory`"));
        }
        let obstacle = server::obstacle(self.source.path)?;
        let help = match obstacle {
            Obstacle::MadeUpEnding(_) => "give the variant, the flag or the name another last word",
            _ => RENAME,
        };
        let message = format!(
            "wptserve would not serve `{}`: {}",
            self.file_name(),
            reason(obstacle)
        );
        Some(self.at_name(MISTAKEN_PAGE, message, help))
    }

    pub(super) fn wrong_flag(&self) -> Option<Diagnostic> {
        let listed = settings::list(self.cell(), "flags").unwrap_or_default();
        let file_name = self.file_name();
        let words = self.file.output.origin.test.split('.').skip(1);
        let mut flags = words.filter(|word| name::FLAGS.contains(word));
        flags.find_map(|flag| {
            let (message, help) = if listed.iter().any(|listed| listed == flag) {
                return None;
            } else if !name::has_flag(file_name, flag) {
                (
                    format!(
                        "`{flag}` in `{file_name}` looks like a flag, but WPT would not read it"
                    ),
                    format!(
                        "write `flags: [{flag}]` if the flag is meant, or else use another word"
                    ),
                )
            } else if self.is_typed('.', flag) {
                return None;
            } else {
                (
                    format!("WPT would read `{flag}` in `{file_name}` as a flag"),
                    format!("rename the variant, or write `flags: [{flag}]` if the flag is meant"),
                )
            };
            Some(self.at_name(MISTAKEN_PAGE, message, &help))
        })
    }

    /// The manifest lists the pages of a script, and the server must find its way back from each.
    pub(super) fn unserved_scope(&self) -> Option<Diagnostic> {
        let path = self.source.path;
        if !script::is_test(path) || self.source.fault().is_some() {
            return None;
        }
        if let Some(scope) = server::lacking_scope(&self.source.markup) {
            let help = match scope {
                "jsshell" => "add a scope that a browser has",
                _ => "write `dedicatedworker-module`",
            };
            let message = format!("wptserve has no scope `{scope}`");
            return Some(fault(
                MISTAKEN_PAGE,
                self.cell().variant.span_of("globals"),
                message,
                help,
            ));
        }
        let is_lost =
            |page: &String| page != path && script::source_of(page).as_deref() != Some(path);
        let page = self.source.pages().into_iter().find(is_lost)?;
        let help = if path.matches(".any.").count() == usize::from(path.ends_with(".any.js")) {
            "this scope adds `https` by itself, so leave out either the flag or the scope"
        } else {
            "`any` must not stand between dots elsewhere in the path"
        };
        let message = format!(
            "WPT would list `/{page}`, but wptserve would not make that from `{}`",
            self.file_name()
        );
        Some(self.at_name(MISTAKEN_PAGE, message, help))
    }

    pub(super) fn hidden_helper(&self) -> Option<Diagnostic> {
        let markup = &self.source.markup;
        let references = markup.references.iter().map(|(url, _)| url);
        // A `.worker.js` loads its scripts by a call.
        let listed = settings::list(self.cell(), "scripts").unwrap_or_default();
        let mut urls = listed
            .iter()
            .chain(&markup.scripts)
            .chain(&markup.stylesheets)
            .chain(references);
        urls.find_map(|url| {
            let path = server::resolve(self.source.path, url)?;
            let folder = server::hidden_folder(&path)?;
            let message = format!("wptserve would not serve `{url}`: it hides `/{folder}`");
            let help = "move the file to a folder named `resources` or `support`";
            Some(fault(MISTAKEN_PAGE, self.place_of(url), message, help))
        })
    }
}

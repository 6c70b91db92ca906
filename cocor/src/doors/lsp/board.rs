//! The diagnostics that the editor shows. Those of a file come from its own check, and from each open grammar that
//! includes it.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde_json::{Value, json};

use super::transport;
use crate::workbench::editing::Document;
use crate::workbench::editing::diagnostics::ByFile;

#[derive(Default)]
pub struct Board {
    /// The last one of each open document.
    checks: BTreeMap<String, Check>,
    /// The files whose diagnostics are to be sent.
    due: BTreeSet<String>,
}

struct Check {
    number: usize,
    version: Value,
    found: ByFile,
    from_rustc: ByFile,
}

impl Board {
    /// An explanation for an older check is dropped.
    pub fn is_latest(&self, uri: &str, number: usize) -> bool {
        self.checks.get(uri).is_some_and(|check| check.number == number)
    }

    pub fn put(&mut self, document: &Document, number: usize, found: ByFile) {
        let same = self.checks.get(&document.uri).filter(|check| check.number == number);
        let from_rustc = same.map(|check| check.from_rustc.clone()).unwrap_or_default();
        self.close(&document.uri);
        self.due.extend(found.keys().cloned());
        self.checks
            .insert(document.uri.clone(), Check { number, version: document.version.clone(), found, from_rustc });
    }

    /// To the last check of that document.
    pub fn add_from_rustc(&mut self, uri: &str, found: ByFile) {
        self.due.extend(found.keys().cloned());
        if let Some(check) = self.checks.get_mut(uri) {
            check.from_rustc = found;
        }
    }

    pub fn close(&mut self, uri: &str) {
        self.due.insert(uri.into());
        self.due.extend(
            self.checks
                .remove(uri)
                .into_iter()
                .flat_map(|check| check.found.into_keys().chain(check.from_rustc.into_keys())),
        );
    }

    pub fn publish(&mut self) {
        for uri in std::mem::take(&mut self.due) {
            let own = self.checks.get(&uri);
            let includers = self.checks.iter().filter(|(other, _)| **other != uri).map(|(_, check)| check);
            let (mut diagnostics, mut shown) = (Vec::new(), HashSet::new());
            for found in own
                .into_iter()
                .chain(includers)
                .flat_map(|check| [&check.found, &check.from_rustc])
                .filter_map(|found| found.get(&uri))
            {
                diagnostics.extend(found.iter().filter(|diagnostic| !shown.contains(&gist(diagnostic))));
                shown.extend(found.iter().map(gist));
            }
            let mut publication = json!({ "uri": uri, "diagnostics": diagnostics });
            if let Some(own) = own {
                publication["version"] = own.version.clone();
            }
            transport::publish(publication);
        }
    }
}

/// What stays of a diagnostic when it is explained, and when another grammar finds it.
fn gist(diagnostic: &Value) -> (&Value, Option<&str>) {
    (&diagnostic["range"], diagnostic["message"].as_str().and_then(|message| message.lines().next()))
}

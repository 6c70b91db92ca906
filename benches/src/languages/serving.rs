//! How long `cocor lsp --grammar` takes from a keystroke in a broken text to its diagnostics.

use std::hint::black_box;
use std::path::PathBuf;
use std::process::Command;

use super::mistakes::{TRIALS, half_typed, long_text, seconds};
use super::{FINISHED, peers};
use crate::client::Client;
use crate::measure::{root, tool};

pub fn serving(folders: &[PathBuf]) {
    println!("| an edit of 5,000 lines | half-typed lines | median, ms | times tree-sitter's parse | ninth decile |");
    println!("| --- | --- | --- | --- | --- |");
    for language in &FINISHED {
        let (name, (texts, _)) = (language.name, language.texts(folders));
        let Some(grammar) = language.tree_sitter.filter(|_| !texts.is_empty()) else { continue };
        let (valid, mut peer) =
            (long_text(language, &texts, |lines, _| lines >= 5_000), peers::tree_sitter_for(grammar()));
        let path = root().join(format!("grammars/languages/{name}.atg"));
        let mut client = Client::start(Command::new(tool("cocor")).args(["lsp", "--grammar"]).arg(path));
        for mistakes in [1, 10] {
            let mut random = fastrand::Rng::with_seed(1);
            let mut damage = || {
                let trials = std::iter::repeat_with(|| half_typed(&valid, &mut random)).flatten();
                trials.filter(|(broken, _)| !language.own[0](broken)).map(|(_, edit)| edit).next()
            };
            let (mut times, mut ratios) = (Vec::new(), Vec::new());
            while times.len() < TRIALS {
                let mut edits = Vec::from_iter((0..mistakes).filter_map(|_| damage()));
                edits.sort_by_key(|edit| std::cmp::Reverse(edit.start_byte));
                edits.dedup_by_key(|edit| edit.start_byte);
                // All but the last are there already.
                let mut text = valid.clone();
                for (index, edit) in edits.iter().enumerate() {
                    (index + 1 == edits.len()).then(|| client.edit(None, &text));
                    text.replace_range(edit.start_byte..edit.old_end_byte, "");
                }
                let last = &edits[edits.len() - 1];
                let range = [last.start_position, last.old_end_position].map(|point| [point.row, point.column]);
                let own = seconds(|| assert!(client.edit(Some(range), "") > 0 || language.own[0](&text), "{name}"));
                times.push(own * 1e3);
                ratios.push(own / seconds(|| _ = black_box(peer.parse(&text, None))));
            }
            [&mut times, &mut ratios].into_iter().for_each(|figures| figures.sort_by(f64::total_cmp));
            let (median, ninth) = (TRIALS / 2, TRIALS * 9 / 10);
            println!("| {name} | {mistakes} | {:.0} | {:.1} | {:.1} |", times[median], ratios[median], ratios[ninth]);
        }
    }
}

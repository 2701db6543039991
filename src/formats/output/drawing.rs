//! A tree drawn with box characters, for the terminal.

use super::brackets::label;
use super::{Printable, put};
use crate::base::tree::{Place, Tree};

pub(super) fn write(tree: &Tree, out: &mut String) {
    put!(out, "{}: {}\n", Printable(&tree.key), Printable(&tree.forms().collect::<Vec<_>>().join(" ")));
    let places = tree.places();
    let mut lines_above: Vec<&str> = Vec::new();
    let mut branches = Vec::new();
    for (place, has_next_sister) in places.iter().zip(have_next_sister(&places)) {
        let mut branch = String::new();
        if place.depth > 0 {
            lines_above.truncate(place.depth - 1);
            branch = lines_above.concat() + if has_next_sister { "├─ " } else { "└─ " };
            lines_above.push(if has_next_sister { "│  " } else { "   " });
        }
        branches.push(branch + &label(tree, place));
    }
    let branch_width = branches.iter().map(|branch| branch.chars().count()).max().unwrap_or(0);
    // One long address must not push all other lines apart.
    let word_width = tree.forms().map(|form| form.chars().count()).max().unwrap_or(0).min(30);
    let yields = tree.yields();
    for (place, branch) in places.iter().zip(branches) {
        let line = match tree.nodes[place.node].word.map(|position| &tree.words[position]) {
            _ if place.is_repeat => {
                let forms: Vec<&str> =
                    yields[place.node].iter().map(|&it| tree.words[it].form.as_str()).collect();
                format!("{branch:branch_width$}  = {}", forms.join(" "))
            }
            Some(word) => {
                format!(
                    "{branch:branch_width$}  {:word_width$}  {:word_width$}  {}",
                    word.form,
                    word.shown_lemma(),
                    word.postag
                )
            }
            None => branch,
        };
        put!(out, "{}\n", Printable(line.trim_end()));
    }
    out.push('\n');
}

fn have_next_sister(places: &[Place]) -> Vec<bool> {
    let mut seen_at_depth = Vec::new();
    let mut answers = vec![false; places.len()];
    for (place, answer) in places.iter().zip(&mut answers).rev() {
        seen_at_depth.resize(place.depth + 1, false);
        *answer = std::mem::replace(&mut seen_at_depth[place.depth], true);
    }
    answers
}

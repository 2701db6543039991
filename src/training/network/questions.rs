//! Questions made from parsed statements. Raw text has hardly any that ask for a fact.

use crate::base::tree::Tree;

/// The finite verb of a usable statement stands within this many words.
const LATEST_VERB: usize = 6;
/// How many words may follow the question word.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=13;

/// Asks for the first phrase of a main clause with a name in it. The question need not be a sensible one.
/// `variant`, any number, chooses among the question words.
pub(crate) fn question_about(tree: &Tree, variant: usize) -> Option<Vec<&str>> {
    let (forms, triples) = (super::data::forms(tree), tree.triples());
    let clause = tree.nodes[Tree::TOP].daughters.iter().find(|it| tree.nodes[it.node].cat == "smain")?;
    let verb = tree.head_word(clause.node).filter(|&verb| verb <= LATEST_VERB)?;
    let first = triples.iter().find(|triple| triple.dependent < verb && triple.head >= Some(verb))?;
    let is_word = |form: &&str| form.contains(char::is_alphanumeric) || *form == "\"";
    let rest: Vec<&str> = forms[verb..].iter().copied().take_while(is_word).collect();
    let has_name = |word: &crate::base::tree::Word| word.postag.contains("eigen");
    if !LENGTHS.contains(&rest.len()) || !tree.words[..verb + rest.len()].iter().any(has_name) {
        return None;
    }
    let (head, tag) = (forms[first.dependent], tree.words[first.dependent].postag.as_str());
    let opening = match (first.rel, variant % 3) {
        ("su" | "obj1", 0) if tag.starts_with("N(soort,mv") => vec!["Hoeveel", head],
        ("su" | "obj1", 0 | 1) if tag.starts_with("N(soort") => {
            vec![if tag.contains("onz") { "Welk" } else { "Welke" }, head]
        }
        ("su", choice) if tree.words[verb].postag != "WW(pv,tgw,mv)" => vec![["Wie", "Wie", "Wat"][choice]],
        ("mod", 0) => vec!["In", "welk", "jaar"],
        ("mod" | "ld", choice) => vec![["Waar", "Waar", "Wanneer"][choice]],
        _ => return None,
    };
    Some([&opening[..], &rest, &["?"]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_as_subject_gives_way_to_a_question_word() {
        let question = |tag: &str| {
            let tree = Tree::from_brackets(&format!(
                "(top (--/smain (su Ada Ada {tag}) (hd kocht) (obj1/np (det een) (hd fiets))) (-- .))"
            ));
            question_about(&tree, 0).map(|words| words[1..].join(" "))
        };
        assert_eq!(question("N(eigen,ev)").as_deref(), Some("kocht een fiets ?"));
        assert_eq!(question("VNW(pers)"), None);
    }
}

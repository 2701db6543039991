use std::sync::LazyLock;

use proptest::prelude::*;

use super::*;
use crate::base::sentence::Sentence;

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| Lexicon::embedded().unwrap());

/// The sentence as the parser gets it.
fn read_with(lexicon: &Lexicon, tokens: &[Token], only_standard: bool) -> String {
    let mut forms: Vec<Option<String>> = tokens.iter().map(|token| Some(token.form.clone())).collect();
    for change in respell(lexicon, tokens, only_standard) {
        assert!(!(only_standard && change.is_deviant));
        forms[change.position] = match change.treatment {
            Treatment::ReadAs(form) | Treatment::PastWithGij(form) => Some(form),
            _ => None,
        };
    }
    forms.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn tokens(sentence: &str) -> Vec<Token> {
    Sentence::from_tokens("", sentence.split(' ')).tokens
}

fn assert_read(pairs: &[(&str, &str)]) {
    let read: Vec<String> =
        pairs.iter().map(|(written, _)| read_with(&LEXICON, &tokens(written), false)).collect();
    assert_eq!(read, pairs.iter().map(|pair| pair.1).collect::<Vec<_>>());
}

#[test]
fn old_spelling_loses_its_letters_and_its_case_endings() {
    assert_read(&[
        ("Zij loopen zoo langs den grooten stroom", "Zij lopen zo langs de grote stroom"),
        ("De Fransche heeren aten visch met hunne vrienden", "De Franse heren aten vis met hun vrienden"),
        ("Hij zag een ouden boer in Den Bosch", "Hij zag een oude boer in Den Bosch"),
    ]);
}

#[test]
fn chat_and_speech_get_their_full_words() {
    assert_read(&[
        ("k zie m ff nie", "'k zie 'm even niet"),
        ("me broer is heeeel boos", "m'n broer is heel boos"),
        ("wij gaan met ze auto spele", "wij gaan met z'n auto spelen"),
        ("waar is het poppie", "waar is het popje"),
        ("Ik wil , eh , een uhm appel", "Ik wil een appel"),
    ]);
}

#[test]
fn names_get_their_capitals_and_titles_lose_theirs() {
    assert_read(&[
        ("wij rijden met peter naar den haag", "wij rijden met Peter naar Den Haag"),
        ("Zij woont in groningen .", "Zij woont in Groningen ."),
        ("Politie Zoekt Nieuwe Getuigen In Utrecht", "Politie zoekt nieuwe getuigen in Utrecht"),
        ("DE NAVO STUURT SCHEPEN", "De NAVO stuurt schepen"),
    ]);
}

#[test]
fn standard_sentences_stay_as_they_are() {
    for sentence in [
        "Ik vraag of ze piano speelt .",
        "ik geef jou geld",
        "Ze fietsen naar de zoo .",
        "De muur is 3 m hoog .",
        "De letter k komt na de j .",
        "De zeeman kamt zijn haren .",
        "Het mijne is op den duur beter .",
        "De in- en uitvoer van de oud-minister daalt .",
        "Raad voor de Kinderbescherming",
        "Leonardo da Vinci",
        "Gij kookt goed .",
        "eh",
    ] {
        assert_read(&[(sentence, sentence)]);
    }
}

#[test]
fn only_what_is_standard_is_done_at_the_strict_level() {
    let read = read_with(&LEXICON, &tokens("Gĳ kwaamt eh ff op de ﬁets"), true);
    assert_eq!(read, "Gij kwam eh ff op de fiets");
}

#[test]
fn a_broken_word_is_mended_if_the_lexicon_knows_the_whole() {
    assert_read(&[
        ("De verga- dering begint", "De vergadering begint"),
        ("De rege-ring valt", "De regering valt"),
    ]);
    let text = "De leden kregen gisteren allemaal een brief over de verga-\ndering van het Noord-\nHollandse bestuur.";
    let sentence = crate::dutch::tokenizer::Tokenizer::default().sentences(text).remove(0);
    assert!(
        read_with(&LEXICON, &sentence.tokens, true)
            .ends_with("vergadering van het Noord-Hollandse bestuur .")
    );
}

#[test]
fn a_users_word_is_never_respelled() {
    let mut lexicon = Lexicon::embedded().unwrap();
    lexicon.add_user_text("mine.txt", "ontleed lexicon 1\n[noun de]\nff, boekie, utrecht").unwrap();
    assert_eq!(read_with(&lexicon, &tokens("zie ff boekie utrecht"), false), "zie ff boekie utrecht");
}

proptest! {
    #[test]
    fn any_tokens_can_be_respelled(forms in prop::collection::vec("gij|den|ze|k|eh|,|[A-ZİĲ]?(oo|ee|sch|[a-zëﬁ'-]){0,5}(ie|e|en|t)?|\\PC{0,3}", 0..6)) {
        let sentence = Sentence::from_tokens("", forms);
        let changes = respell(&LEXICON, &sentence.tokens, false);
        prop_assert!(changes.is_sorted_by(|left, right| left.position < right.position));
    }
}

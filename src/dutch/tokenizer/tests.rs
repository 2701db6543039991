use proptest::prelude::*;

use super::Tokenizer;
use crate::base::input::characters;
use crate::base::sentence::Sentence;
use crate::base::testing::{fuzz, seeded};

fn joined(sentences: &[Sentence]) -> String {
    sentences
        .iter()
        .map(|sentence| sentence.forms().collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join(" ⏎ ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(joined(&Tokenizer::default().sentences(text)), *expected);
    }
}

#[test]
fn apostrophes_stay_in_words_and_quotes_come_off() {
    check(&[
        ("De opa's en oma’s kwamen 's avonds.", "De opa's en oma’s kwamen 's avonds ."),
        ("Ze las 'Water' en ‘Vuur’ in '78.", "Ze las ' Water ' en ‘ Vuur ’ in '78 ."),
        ("Dat is Hans' huis in 's-Hertogenbosch.", "Dat is Hans' huis in 's-Hertogenbosch ."),
        ("Hij noemt 'Parijs' mooi.", "Hij noemt ' Parijs ' mooi ."),
        (",,Dat heeft-ie,'' zei ze. 't Is zo.", ",, Dat heeft -ie , '' zei ze . ⏎ 't Is zo ."),
        ("„Ja”, «nee».", "„ Ja ” , « nee » ."),
    ]);
}

#[test]
fn hyphens_stay_unless_they_are_dashes() {
    check(&[
        ("De 12- en 13-jarige leerlingen lazen 'Water'.", "De 12- en 13-jarige leerlingen lazen ' Water ' ."),
        (
            "Hij was de 12.345ste bezoeker van de in- en uitvoerbeurs.",
            "Hij was de 12.345ste bezoeker van de in- en uitvoerbeurs .",
        ),
        ("Het is -zo zei hij- te laat--echt.", "Het is - zo zei hij - te laat -- echt ."),
        ("Schoolboeken en -tassen, voor- en nadelen.", "Schoolboeken en -tassen , voor- en nadelen ."),
        ("-Kom binnen.", "- Kom binnen ."),
    ]);
}

#[test]
fn abbreviations_keep_their_stop() {
    check(&[
        (
            "Kom a.u.b., want wij verkopen o.a.: brood en kaas.",
            "Kom a.u.b. , want wij verkopen o.a. : brood en kaas .",
        ),
        (
            "De club (V.V.A.) won. Dr. J. de Wit keek toe.",
            "De club ( V.V.A. ) won . ⏎ Dr. J. de Wit keek toe .",
        ),
        ("Zie art. 3 over pop art. Lees het.", "Zie art. 3 over pop art . ⏎ Lees het ."),
        ("Appels, peren enz. Bananen niet.", "Appels , peren enz. ⏎ Bananen niet ."),
        ("Neem vitamine C. Het helpt, zegt A. De Smet.", "Neem vitamine C . ⏎ Het helpt , zegt A. De Smet ."),
        ("Ik zag Jan. Piet niet.", "Ik zag Jan . ⏎ Piet niet ."),
        ("Rond 50 v. Chr. kwam hij (Mat. 4:2).", "Rond 50 v. Chr. kwam hij ( Mat. 4:2 ) ."),
    ]);
}

#[test]
fn the_user_can_add_abbreviations() {
    let mut tokenizer = Tokenizer::default();
    assert_eq!(tokenizer.sentences("Vraag het opperwm. Bos.").len(), 2);
    tokenizer.add_abbreviation("Opperwm.");
    assert_eq!(joined(&tokenizer.sentences("Vraag het opperwm. Bos.")), "Vraag het opperwm. Bos .");
}

#[test]
fn numbers_addresses_and_emoji_stay_whole() {
    check(&[
        ("Het kost € 3,50 per ½ liter.", "Het kost € 3,50 per ½ liter ."),
        ("Om 10:30 was 5% en/of €4,- over.", "Om 10:30 was 5% en/of €4,- over ."),
        (
            "Zie https://example.org/a?b=1&c=2 of mail naar info@example.org.",
            "Zie https://example.org/a?b=1&c=2 of mail naar info@example.org .",
        ),
        ("(www.example.org/a_(b)), mail.Jan@example.org", "( www.example.org/a_(b) ) , mail.Jan@example.org"),
        ("Leuk👍🏽👨‍👩‍👧🇳🇱🇧🇪 :-)", "Leuk 👍🏽 👨‍👩‍👧 🇳🇱 🇧🇪 :-)"),
        ("De (oud-)leden en dader(s),zei hij", "De (oud-)leden en dader(s) , zei hij"),
    ]);
}

#[test]
fn a_sentence_ends_after_its_closing_marks() {
    check(&[
        (
            "\"Kom je?\" vroeg ze. Hij zweeg... Toen ging hij weg.",
            "\" Kom je ? \" vroeg ze . ⏎ Hij zweeg ... ⏎ Toen ging hij weg .",
        ),
        ("Het regende. 25 mensen bleven thuis.", "Het regende . ⏎ 25 mensen bleven thuis ."),
        (
            "Wat?! \"Ga weg. Nu. \" Ze ging.Daarna niets.",
            "Wat ? ! ⏎ \" Ga weg . ⏎ Nu . \" ⏎ Ze ging . ⏎ Daarna niets .",
        ),
        ("Hij won drie (!) Oscars.", "Hij won drie ( ! ) Oscars ."),
    ]);
}

#[test]
fn an_apostrophe_next_to_a_quotation_stays_with_its_word() {
    check(&[
        ("Zij las 'Paradijs' in Thomas' kamer.", "Zij las ' Paradijs ' in Thomas' kamer ."),
        ("Hij riep ‘mis’ naar Frits’ broer.", "Hij riep ‘ mis ’ naar Frits’ broer ."),
        ("'Kees' fiets is weg,' zei hij.", "' Kees' fiets is weg , ' zei hij ."),
        ("Lees Mulisch' 'De aanslag'.", "Lees Mulisch' ' De aanslag ' ."),
        ("''s Nachts slaap ik,' zei ze.", "' 's Nachts slaap ik , ' zei ze ."),
        ("Ze riep 'ik ben 't' en de 't' viel weg.", "Ze riep ' ik ben 't ' en de ' t ' viel weg ."),
    ]);
}

#[test]
fn a_label_or_a_unit_ends_a_sentence_and_an_initial_does_not() {
    check(&[
        ("Het werd 30 °C. Bomen verdorden.", "Het werd 30 °C . ⏎ Bomen verdorden ."),
        ("Hij heeft bloedgroep O. Artsen weten dat.", "Hij heeft bloedgroep O . ⏎ Artsen weten dat ."),
        ("Ga van A naar B. Fietsen mag.", "Ga van A naar B . ⏎ Fietsen mag ."),
        ("De lamp is 40 W. Koop er twee.", "De lamp is 40 W . ⏎ Koop er twee ."),
        ("Toen kwam Leopold I. België juichte.", "Toen kwam Leopold I . ⏎ België juichte ."),
        ("Neem 2 dl. Roer goed.", "Neem 2 dl . ⏎ Roer goed ."),
        ("In 1990 sprak Joop M. Bos met B. Smit.", "In 1990 sprak Joop M. Bos met B. Smit ."),
    ]);
}

#[test]
fn abbreviations_are_known_by_list_ending_and_spelling() {
    check(&[
        ("Vgl. Ktr. Utrecht 2 juni 2020.", "Vgl. Ktr. Utrecht 2 juni 2020 ."),
        ("Pt. gebruikt 3dd. 1 tabl. paracetamol.", "Pt. gebruikt 3dd. 1 tabl. paracetamol ."),
        ("Lees Ps. 23 en Mark. 4:2 voor.", "Lees Ps. 23 en Mark. 4:2 voor ."),
        ("Ik zag Mark. 10:05 was het.", "Ik zag Mark . ⏎ 10:05 was het ."),
        ("Van Keizersgr. 12 naar Beukenln. 3.", "Van Keizersgr. 12 naar Beukenln. 3 ."),
        ("Op Burg. Jansenln. 5 woont Pat. niet.", "Op Burg. Jansenln. 5 woont Pat. niet ."),
        ("De techn. dienst heeft een elektr. fiets.", "De techn. dienst heeft een elektr. fiets ."),
    ]);
}

#[test]
fn a_sentence_can_start_without_a_capital() {
    check(&[
        ("ik ben thuis. kom je ook? neem brood mee.", "ik ben thuis . ⏎ kom je ook ? ⏎ neem brood mee ."),
        ("Mooi hotel. kamers waren schoon.", "Mooi hotel . ⏎ kamers waren schoon ."),
        (
            "de zaal was vol. het duurt 5 min. ik kijk tv. doei",
            "de zaal was vol . ⏎ het duurt 5 min . ⏎ ik kijk tv . ⏎ doei",
        ),
        (
            "Kom je? vroeg ze. Ach! wat jammer... maar goed.",
            "Kom je ? vroeg ze . ⏎ Ach ! wat jammer ... maar goed .",
        ),
        ("ik kom om 8. tot dan", "ik kom om 8 . ⏎ tot dan"),
        ("Hoe mooi! jubelde ik. Open je .bashrc nu.", "Hoe mooi ! jubelde ik . ⏎ Open je . bashrc nu ."),
        ("Hij werd (echt waar! zie boven) de 3. man.", "Hij werd ( echt waar ! zie boven ) de 3 . man ."),
    ]);
}

#[test]
fn an_ellipsis_after_a_stop_leads_the_next_sentence() {
    check(&[
        ("Het bleef stil. ...en toen viel hij.", "Het bleef stil . ⏎ ... en toen viel hij ."),
        ("Klaar? … dachten wij.", "Klaar ? ⏎ … dachten wij ."),
        ("Wat?... Nee ...dat niet.", "Wat ? ... ⏎ Nee ... dat niet ."),
    ]);
}

#[test]
fn footnote_marks_and_faces_stay_with_the_sentence_before_them() {
    check(&[
        ("De wet² geldt.³ Zij kost 5 km².", "De wet ² geldt . ³ ⏎ Zij kost 5 km² ."),
        (
            "Dat klopt.[1][bron?] Dit niet.12 Zie art.3 Sv.",
            "Dat klopt . [ 1 ] [ bron ? ] ⏎ Dit niet . 12 ⏎ Zie art.3 Sv .",
        ),
        ("Het is gratis.*\nbehalve op zondag", "Het is gratis . * ⏎ behalve op zondag"),
        ("Dank je! <3 Tot zo :p", "Dank je ! <3 ⏎ Tot zo :p"),
        ("Leuk:) maar </3", "Leuk :) maar </3"),
        ("Voor kinderen <3 jaar.", "Voor kinderen < 3 jaar ."),
    ]);
}

#[test]
fn wrapped_lines_are_joined_and_headings_and_items_are_not() {
    check(&[
        ("Inleiding\nJan kwam\nlaat thuis.", "Inleiding ⏎ Jan kwam laat thuis ."),
        (
            "Gisteren sprak onze nieuwe buurman lang met minister\nJansen.",
            "Gisteren sprak onze nieuwe buurman lang met minister Jansen .",
        ),
        (
            "Een tamelijk lange kop boven een heel kort bericht\nHet regent.",
            "Een tamelijk lange kop boven een heel kort bericht ⏎ Het regent .",
        ),
        (
            "Nodig:\n- twee eieren\n- melk\n1. Klop\n2. Bak ze",
            "Nodig : ⏎ - twee eieren ⏎ - melk ⏎ 1. Klop ⏎ 2. Bak ze",
        ),
        (
            "In Noord-\nHolland is in-\nen uit\u{ad}\nvoer van dr.\nBos",
            "In Noord-Holland is in- en uitvoer van dr. Bos",
        ),
        ("# kop\ntekst\n\nmeer tekst", "# kop ⏎ tekst ⏎ meer tekst"),
    ]);
}

/// The tokens are the input less its white space, and each stands at its offsets.
fn assert_lossless(text: &str) {
    let visible = |text: &str| -> String {
        let decomposed = unicode_normalization::UnicodeNormalization::nfd(text);
        let mut characters: Vec<char> =
            decomposed.filter(|&c| !c.is_whitespace() && !characters::is_invisible(c, None)).collect();
        // Normalisation may reorder the accents on a letter.
        characters
            .chunk_by_mut(|_, &next| unicode_normalization::char::is_combining_mark(next))
            .for_each(<[char]>::sort);
        characters.into_iter().collect()
    };
    let (tokenizer, source) = (Tokenizer::default(), text.chars().collect::<Vec<_>>());
    for sentences in [tokenizer.sentences(text), vec![tokenizer.sentence("1", text)]] {
        let tokens = || sentences.iter().flat_map(|sentence| &sentence.tokens);
        assert_eq!(visible(&tokens().map(|token| token.form.as_str()).collect::<String>()), visible(text));
        for token in tokens() {
            assert!(!token.form.is_empty() && !token.form.contains(char::is_whitespace), "{token:?}");
            assert_eq!(
                visible(&String::from_iter(&source[token.offsets.clone().unwrap()])),
                visible(&token.form)
            );
        }
    }
}

const FRAGMENTS: [&str; 38] = [
    " ", " ", "\n", "\r\n", ".", "...", ",", "?", "'", "’", "\"", "(", ")", "-", "-ie", "s", "Hans", "De",
    "kat", "dr", "J", "1", "78", "enz", "www.", "é", "\u{301}", "\u{ad}", "\u{200d}", "👍", "🇳", ":", "[",
    "]", "²", "°C", "<3", "plan ",
];

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn no_character_is_lost(parts in prop::collection::vec(prop::sample::select(&FRAGMENTS[..]), 0..30), any in "\\PC{0,8}") {
        assert_lossless(&(parts.concat() + &any));
    }
}

#[test]
fn fuzz_tokenizer() {
    let text = "Kop\n\n\"Dr. J. de Wit (o.a. 's avonds) kwam -zo zei-ie- om 10.30 uur,\nenz.\" Zie www.example.org/a.\n1. Hans' 👍🏽";
    fuzz(&[text.as_bytes()], &FRAGMENTS, |bytes| assert_lossless(&String::from_utf8_lossy(bytes)));
}

//! Which words keep their full stop, and whether a sentence can end with them.

use std::sync::LazyLock;

use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Abbreviation {
    /// Something always follows: `dr.`, `o.a.`.
    Leading,
    /// Ends the sentence before a word that clearly starts one: `jl.`, `N.V.`.
    Plain,
    /// Ends the sentence before any capital: `enz.`.
    Closing,
    /// Also an ordinary word, so an abbreviation only before a number or in lower-case text: `art. 3`.
    Ambiguous,
}

const LEADING: &str = "a.h.w afb bijv bijz bv c.q ca cf cfr cq d.d d.i d.m.v d.w.z dhr dr dra drs ds dwz evt \
    excl fam gebr hr i.c i.h.b i.p.v i.s.m i.t.t i.v.m incl ing ir jhr jkvr lt m.a.w m.b.t m.b.v m.i m.i.v m.m.v m.n \
    m.u.v mej mevr mgr mme mr mrs mw n.a.v nl o.a o.b.v o.l.v o.m o.v.v plm plv prof resp sgt st t.a.v t.b.v t.g.v \
    t.h.v t.n.v t.o.v t.w t.w.v v.d v.l.n.r vgl vnl vs vz wnd z.g z.g.n zg zgn zr b.v";
const PLAIN: &str = "aanv adj afd afk afl alg ald arr artt bet betr blz bros chr co corp dept dl ed eds eerw \
    fa fl fr geb gem gest gld hfst hfdst ibid inc inz jg jl jo jr jrg kath lat ltd mc mld mln mrd ms ndl ned nrs nr \
    ong oorspr opm org pag pct ph pp prov red rolnr sr stb stcrt th trb uitg vlg volgnr vnr wm zn zoz";
const CLOSING: &str = "enz etc e.d e.a e.v c.s";
const AMBIGUOUS: &str = "art no nos tel fig tab vol par hoofdst max min sec bl p ad sub reg vers int kon burg \
    gen kol kapt ver jan feb febr mrt apr jun jul aug sep sept okt nov dec ma di wo do vr za uitv besl def kg km cm mm gr ha";

static BUILT_IN: LazyLock<HashMap<&str, Abbreviation>> = LazyLock::new(|| {
    // A word in two lists counts as being in the later one.
    let lists = [
        (AMBIGUOUS, Abbreviation::Ambiguous),
        (PLAIN, Abbreviation::Plain),
        (CLOSING, Abbreviation::Closing),
        (LEADING, Abbreviation::Leading),
    ];
    lists.iter().flat_map(|&(words, kind)| words.split_whitespace().map(move |word| (word, kind))).collect()
});

/// The built-in abbreviations and the user's.
#[derive(Clone, Debug, Default)]
pub(super) struct Abbreviations {
    added: hashbrown::HashSet<String>,
}

impl Abbreviations {
    pub fn add(&mut self, abbreviation: &str) {
        self.added.insert(abbreviation.trim_end_matches('.').to_lowercase());
    }

    /// What `word`, given without its last full stop, abbreviates.
    pub fn kind(&self, word: &str) -> Option<Abbreviation> {
        let lower = word.to_lowercase();
        if self.added.contains(&lower) {
            return Some(Abbreviation::Plain);
        }
        // In capitals it is an acronym or initials: `NL`, `B.V.`, `O.A.`.
        let is_capitals = !word.chars().any(char::is_lowercase);
        let is_name = matches!(word, "Jan" | "Jo" | "Ed" | "Bet" | "Fa" | "Ong");
        let listed = BUILT_IN.get(lower.as_str()).copied().filter(|_| !is_capitals && !is_name);
        let by_shape = || (is_initial(word) || is_dotted(word)).then_some(Abbreviation::Plain);
        let by_last_part = || {
            let last = word.rsplit_once('-')?.1;
            (is_dotted(last) || BUILT_IN.get(last) == Some(&Abbreviation::Leading))
                .then_some(Abbreviation::Plain)
        };
        let single_letter = || is_single(word, char::is_lowercase).then_some(Abbreviation::Ambiguous);
        listed.or_else(by_shape).or_else(by_last_part).or_else(single_letter)
    }
}

fn is_single(word: &str, class: fn(char) -> bool) -> bool {
    word.chars().count() == 1 && word.starts_with(class)
}

pub(super) fn is_initial(word: &str) -> bool {
    is_single(word, char::is_uppercase) || word == "IJ"
}

/// `d.w.z`, `J.Th`, `v.Chr`, `H.-G`; not `nu.nl` or `3.5`.
fn is_dotted(word: &str) -> bool {
    let parts = || word.split('.').map(|part| part.trim_start_matches('-'));
    let is_short = |part: &str| match part.chars().count() {
        1 => true,
        2 | 3 => part.starts_with(char::is_uppercase) && part.ends_with(char::is_lowercase),
        _ => false,
    };
    word.contains('.') && parts().all(|part| is_short(part) && part.chars().all(char::is_alphabetic))
}

/// Words that are capitalised only at the start of a sentence, and that hardly ever end one.
pub(super) fn is_function_word(word: &str) -> bool {
    const WORDS: &str = "aan al alle als bij daar daarbij daardoor daarmee daarna daarnaast daarom dan dat de \
        deze die dit door dus echter een elk elke en er geen haar het hier hierbij hij hoe hoewel hun ik in \
        indien je jij maar men met mijn na naar nadat niet nog nu of om omdat onder ons onze ook op over sinds \
        terwijl tijdens toch toen tot tussen u uit van veel volgens voor vervolgens waar waarom wanneer want wat \
        we welke wie wij ze zij zijn zo zoals bovendien";
    static SET: LazyLock<hashbrown::HashSet<&str>> = LazyLock::new(|| WORDS.split_whitespace().collect());
    SET.contains(word.to_lowercase().as_str())
}

/// Whether the word, by itself, shows that a sentence starts. `De` and `Van` may also start a name.
pub(super) fn starts_sentence(word: &str) -> bool {
    word.starts_with(char::is_uppercase) && word.ends_with(char::is_lowercase) && is_function_word(word)
}

//! The lexicon the other way round: from a lemma to its listed forms.

use hashbrown::HashSet;

use crate::dutch::lexicon::Lexicon;
use crate::dutch::lexicon::packed::Strings;
use crate::dutch::lexicon::table::Record;
use crate::engine::grammar::name_key;

/// It is built when the first sentence is generated, so it takes no room in the lexicon's file.
pub(crate) struct LemmaIndex {
    forms: Strings,
    /// A hash and a position in `forms`, sorted. A compound noun also stands under its modifier, followed by `_`.
    entries: Vec<(u32, u32)>,
    tags: HashSet<String>,
}

impl LemmaIndex {
    pub fn new(lexicon: &Lexicon) -> Self {
        let (mut forms, mut entries, mut tags) = (Strings::default(), Vec::new(), HashSet::new());
        for table in lexicon.additions.iter().map(|(words, _)| words).chain([&lexicon.words]) {
            let mut last = None;
            table.for_each_record(|form, record| {
                let id = last.filter(|&id| forms.get(id) == form).unwrap_or_else(|| forms.push(form));
                last = Some(id);
                let lemma = record.lemma();
                let modifier =
                    lemma.rfind('_').filter(|_| record.tag().starts_with("N(soort")).map(|at| &lemma[..=at]);
                entries
                    .extend([lemma].into_iter().chain(modifier).map(|key| (name_key(key) as u32, id as u32)));
                tags.extend(record.is_trusted().then(|| record.tag()));
            });
        }
        entries.sort_unstable();
        entries.dedup();
        Self { forms, entries, tags: tags.into_iter().map(String::from).collect() }
    }

    /// Whether some word is listed with just this tag, which therefore lacks no feature.
    pub fn is_whole_tag(&self, tag: &str) -> bool {
        self.tags.contains(tag)
    }

    /// The forms of a lemma, each with its record.
    pub fn forms_of<'a>(&'a self, lexicon: &'a Lexicon, lemma: &str) -> Vec<(&'a str, Record<'a>)> {
        self.records_under(lexicon, lemma).filter(|(_, record)| record.lemma() == lemma).collect()
    }

    /// Forms of the nouns whose lemma is this modifier and one more part.
    pub fn compounds_with<'a>(
        &'a self,
        lexicon: &'a Lexicon,
        modifier: &'a str,
    ) -> impl Iterator<Item = (&'a str, Record<'a>)> {
        let has_modifier = move |lemma: &str| lemma.rsplit_once('_').is_some_and(|(own, _)| own == modifier);
        self.records_under(lexicon, &format!("{modifier}_"))
            .filter(move |(_, record)| has_modifier(record.lemma()))
    }

    fn records_under<'a>(
        &'a self,
        lexicon: &'a Lexicon,
        key: &str,
    ) -> impl Iterator<Item = (&'a str, Record<'a>)> + use<'a> {
        let hash = name_key(key) as u32;
        let from_first = &self.entries[self.entries.partition_point(|&(own, _)| own < hash)..];
        let forms =
            from_first.iter().take_while(move |it| it.0 == hash).map(|&(_, id)| self.forms.get(id as usize));
        forms.flat_map(|form| lexicon.records(form).map(move |record| (form, record)))
    }
}

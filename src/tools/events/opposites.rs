//! Words that exclude each other. They occur in the same contexts, so their vectors would make them synonyms.

/// Each word of a set excludes the others. A word is in one set only.
const SETS: &[&[&str]] = &[
    &["in", "uit"],
    &["binnen", "buiten"],
    &["voor", "achter"],
    &["onder", "boven"],
    &["van", "naar"],
    &["omhoog", "omlaag"],
    &["links", "rechts"],
    &["rood", "oranje", "geel", "groen", "blauw", "paars", "roze", "bruin", "grijs", "zwart", "wit"],
    &["oud", "jong"],
    &["groot", "klein"],
    &["lang", "kort"],
    &["hoog", "laag"],
    &["snel", "langzaam"],
    &["warm", "koud"],
    &["nat", "droog"],
    &["licht", "donker"],
    &["vol", "leeg"],
    &["open", "dicht"],
    &["schoon", "vuil"],
    &["goed", "slecht"],
    &["rijk", "arm"],
    &["sterk", "zwak"],
    &["duur", "goedkoop"],
    &["vroeg", "laat"],
    &["dood", "levend"],
    &["schuldig", "onschuldig"],
    &["man", "vrouw"],
    &["jongen", "meisje"],
    &["vader", "moeder"],
    &["zoon", "dochter"],
    &["broer", "zus"],
    &["dag", "nacht"],
    &["oorlog", "vrede"],
    &["winst", "verlies"],
    &["overwinning", "nederlaag"],
    &["stijging", "daling"],
    &["toename", "afname"],
    &["invoer", "uitvoer"],
    &["import", "export"],
    &["stijgen", "dalen"],
    &["toenemen", "afnemen"],
    &["groeien", "krimpen"],
    &["verhogen", "verlagen"],
    &["verbeteren", "verslechteren"],
    &["winnen", "verliezen"],
    &["kopen", "verkopen"],
    &["huren", "verhuren"],
    &["openen", "sluiten"],
    &["beginnen", "eindigen"],
    &["starten", "stoppen"],
    &["aankomen", "vertrekken"],
    &["opstijgen", "landen"],
    &["slagen", "mislukken"],
    &["goedkeuren", "afkeuren", "verwerpen"],
    &["toestaan", "verbieden"],
    &["aannemen", "ontslaan"],
    &["aantreden", "aftreden"],
    &["veroordelen", "vrijspreken"],
    &["arresteren", "vrijlaten"],
    &["bevestigen", "ontkennen"],
    &["aanvallen", "verdedigen"],
    &["trouwen", "scheiden"],
    &["lachen", "huilen"],
    &["duwen", "trekken"],
    &["zitten", "staan", "liggen"],
];

/// The prepositions of a place that something leaves or is not in, and of one that it reaches or is in.
const AWAY: [&str; 5] = ["van", "uit", "vanaf", "vanuit", "buiten"];
const THERE: [&str; 4] = ["in", "op", "naar", "binnen"];

/// Whether two prepositions send a verb different ways: *van een stoel springen* and *op een stoel springen*.
pub(super) fn are_opposite_ways(one: &str, other: &str) -> bool {
    AWAY.contains(&one) && THERE.contains(&other) || THERE.contains(&one) && AWAY.contains(&other)
}

/// The set that a word is in, the word itself included; else nothing.
pub(super) fn opposites_of(word: &str) -> &'static [&'static str] {
    SETS.iter().copied().find(|set| set.contains(&word)).unwrap_or_default()
}

pub(super) fn are_opposites(word: &str, other: &str) -> bool {
    word != other && opposites_of(word).contains(&other)
}

//! The yes-or-no facts about a word, which a grammar tests with `having` and `lacking`.

/// A fact about a word's valency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Property {
    /// Its perfect is formed with *hebben*.
    Hebben,
    /// Its perfect is formed with *zijn*.
    Zijn,
    /// Its participle can be passive, with or without a subject.
    Passive,
    /// It takes a clause with *dat*.
    Dat,
    /// It takes a clause with *of*.
    Of,
    /// It takes an embedded question.
    Wh,
    /// It takes an infinitive with *om*.
    Om,
    /// Its te-infinitive can join the verb cluster: *dat hij het boek lijkt te lezen*.
    Cluster,
    /// Its te-infinitive can follow it with dependents of its own: *dat hij besloot het boek te lezen*.
    Extraposition,
    /// It takes a complement of place or direction.
    Ld,
    /// It takes a complement of measure.
    Me,
    /// As a singular noun it can be a subject or an object without a determiner: *zij drinkt koffie*.
    Bare,
    /// One of its frames has a direct object.
    Transitive,
    /// Said of one entry, and not of its lemma: its frame omits nothing, as that of an adjectival participle may.
    Complete,
    /// It can stand without any complement.
    Alone,
    /// Its prepositions are so fixed that a phrase with another one, in the place of its `pc`, is a mistake.
    Selective,
}

impl Property {
    /// Stored models depend on the order: add new ones at the end. [`Properties`] has room for sixteen.
    pub const NAMED: [(Self, &str); 16] = [
        (Self::Hebben, "hebben"),
        (Self::Zijn, "zijn"),
        (Self::Passive, "passive"),
        (Self::Dat, "dat"),
        (Self::Of, "of"),
        (Self::Wh, "wh"),
        (Self::Om, "om"),
        (Self::Cluster, "cluster"),
        (Self::Extraposition, "extraposition"),
        (Self::Ld, "ld"),
        (Self::Me, "me"),
        (Self::Bare, "bare"),
        (Self::Transitive, "transitive"),
        (Self::Complete, "complete"),
        (Self::Alone, "alone"),
        (Self::Selective, "selective"),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(_, known)| *known == name).map(|&(property, _)| property)
    }

    /// All names, for a message.
    pub fn names() -> String {
        Self::NAMED.map(|(_, name)| name).join(", ")
    }
}

/// A set of properties, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Properties(pub(super) u16);

impl Properties {
    pub fn has(self, property: Property) -> bool {
        self.0 & 1 << property as u16 != 0
    }

    pub fn set(&mut self, property: Property, is_member: bool) {
        self.0 = self.0 & !(1 << property as u16) | u16::from(is_member) << property as u16;
    }
}

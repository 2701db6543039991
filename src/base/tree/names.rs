//! The categories and relations that every tree has, whichever grammar built it.

/// The category of the top node, and the relation of its daughters.
pub const TOP: &str = "top";
pub const UNDER_TOP: &str = "--";

/// The relation of an ordinary head daughter.
pub const HEAD: &str = "hd";

/// A multi-word unit, and the relation of its words.
pub const UNIT: &str = "mwu";
pub const IN_UNIT: &str = "mwp";

/// Phrases that stand side by side without a dependency between them, and the relation of each.
pub const SEQUENCE: &str = "du";
pub const IN_SEQUENCE: &str = "dp";

//! What a column of measured data holds: the words of `columns`.

/// The places of a row's values in a [`Round`](crate::Round).
pub mod slot {
    use std::ops::Range;

    /// Alice's q.
    pub const ALICE_Q: usize = 0;
    /// Alice's p.
    pub const ALICE_P: usize = 1;
    /// Bob's q.
    pub const BOB_Q: usize = 2;
    /// Bob's p.
    pub const BOB_P: usize = 3;
    /// Alice's symbol, which stands in place of her q and p.
    pub const SYMBOL: usize = ALICE_Q;
    /// The bin or cell of q in a count table. That of p follows it.
    pub const Q_BIN: usize = 1;
    /// The count in a count table.
    pub const COUNT: usize = 3;
    /// The cell that tells test rounds from key rounds. It is no number, and comes after the round's own slots.
    pub const KIND: usize = 4;
    /// All slots of a round.
    pub const ROUND: Range<usize> = ALICE_Q..BOB_P + 1;
    /// Bob's slots.
    pub const BOB: Range<usize> = BOB_Q..BOB_P + 1;
}

/// The sender or the receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    /// The sender.
    Alice,
    /// The receiver.
    Bob,
}

impl Party {
    /// The name that messages use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Alice => "Alice",
            Self::Bob => "Bob",
        }
    }
}

/// What a column holds. An axis is 0 for q and 1 for p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The number of Alice's symbol.
    Symbol,
    /// A party's real value on one axis.
    Quadrature(Party, usize),
    /// A party's two quadratures as one complex number.
    Complex(Party),
    /// Bob's bin on one axis.
    Bin(usize),
    /// Bob's announced cell on one axis.
    Cell(usize),
    /// How many rounds the row stands for.
    Count,
    /// The word `test` or `key`, in a table of announced records.
    Round,
    /// Whether the round is a test, in a file with a row for each round.
    Test,
}

/// The role of each column; `None` where it is skipped.
pub type Roles = Vec<Option<Role>>;

/// The word for a column that is not read.
pub const SKIPPED: &str = "-";
/// Every role, with its word in the setting `columns`.
pub const ROLES: [(&str, Role); 14] = [
    ("symbol", Role::Symbol),
    ("alice_q", Role::Quadrature(Party::Alice, 0)),
    ("alice_p", Role::Quadrature(Party::Alice, 1)),
    ("bob_q", Role::Quadrature(Party::Bob, 0)),
    ("bob_p", Role::Quadrature(Party::Bob, 1)),
    ("alice", Role::Complex(Party::Alice)),
    ("bob", Role::Complex(Party::Bob)),
    ("q_bin", Role::Bin(0)),
    ("p_bin", Role::Bin(1)),
    ("count", Role::Count),
    ("test", Role::Test),
    ("round", Role::Round),
    ("q_cell", Role::Cell(0)),
    ("p_cell", Role::Cell(1)),
];

impl Role {
    /// The role that has this word.
    pub fn named(word: &str) -> Option<Self> {
        ROLES.iter().find(|(own, _)| *own == word).map(|(_, role)| *role)
    }

    /// The word for a role, or for a skipped column.
    pub fn word(role: Option<Self>) -> &'static str {
        ROLES.iter().find(|(_, own)| Some(*own) == role).map_or(SKIPPED, |(word, _)| word)
    }

    /// The roles of a party's q and p.
    pub fn pair(party: Party) -> [Self; 2] {
        [0, 1].map(|axis| Self::Quadrature(party, axis))
    }

    /// The party whose symbols or values it holds, if any.
    pub fn party(self) -> Option<Party> {
        match self {
            Self::Symbol => Some(Party::Alice),
            Self::Quadrature(party, _) | Self::Complex(party) => Some(party),
            Self::Bin(_) | Self::Cell(_) | Self::Count | Self::Round | Self::Test => None,
        }
    }

    /// Its place among a row's four values: Alice's two and Bob's two, or a symbol, its bins and their count. The kind
    /// of round comes after them.
    #[inline]
    pub fn slot(self) -> usize {
        match self {
            Self::Symbol => slot::SYMBOL,
            Self::Complex(Party::Alice) => slot::ALICE_Q,
            Self::Complex(Party::Bob) => slot::BOB_Q,
            Self::Quadrature(Party::Alice, axis) => slot::ALICE_Q + axis,
            Self::Quadrature(Party::Bob, axis) => slot::BOB_Q + axis,
            Self::Bin(axis) | Self::Cell(axis) => slot::Q_BIN + axis,
            Self::Count => slot::COUNT,
            Self::Round | Self::Test => slot::KIND,
        }
    }

    /// The slots of a round that it settles.
    pub fn slots(self) -> std::ops::Range<usize> {
        let width = if matches!(self, Self::Symbol | Self::Complex(_)) { 2 } else { 1 };
        self.slot()..self.slot() + width
    }
}

/// Writes `roles` as the value of the setting `columns`.
pub fn as_setting(roles: &[Option<Role>]) -> String {
    roles.iter().copied().map(Role::word).collect::<Vec<_>>().join("~")
}

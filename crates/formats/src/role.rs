//! What a column of measured data holds: the words of `columns`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Alice,
    Bob,
}

impl Party {
    pub fn name(self) -> &'static str {
        match self {
            Self::Alice => "Alice",
            Self::Bob => "Bob",
        }
    }
}

/// An axis is 0 for q and 1 for p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Symbol,
    Quadrature(Party, usize),
    Complex(Party),
    Bin(usize),
    Cell(usize),
    Count,
    Round,
    Test,
}

/// The role of each column; `None` where it is skipped.
pub type Roles = Vec<Option<Role>>;

pub const SKIPPED: &str = "-";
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
    pub fn named(word: &str) -> Option<Self> {
        ROLES.iter().find(|(own, _)| *own == word).map(|(_, role)| *role)
    }

    pub fn word(role: Option<Self>) -> &'static str {
        ROLES.iter().find(|(_, own)| Some(*own) == role).map_or(SKIPPED, |(word, _)| word)
    }

    pub fn pair(party: Party) -> [Self; 2] {
        [0, 1].map(|axis| Self::Quadrature(party, axis))
    }

    pub fn party(self) -> Option<Party> {
        match self {
            Self::Symbol => Some(Party::Alice),
            Self::Quadrature(party, _) | Self::Complex(party) => Some(party),
            Self::Bin(_) | Self::Cell(_) | Self::Count | Self::Round | Self::Test => None,
        }
    }

    /// Where it goes in a row's four values: Alice's two and Bob's two, or a symbol, its bins and
    /// their count. The kind of round comes after them.
    #[inline]
    pub fn slot(self) -> usize {
        match self {
            Self::Symbol | Self::Complex(Party::Alice) => 0,
            Self::Complex(Party::Bob) => 2,
            Self::Quadrature(party, axis) => 2 * party as usize + axis,
            Self::Bin(axis) | Self::Cell(axis) => 1 + axis,
            Self::Count => 3,
            Self::Round | Self::Test => 4,
        }
    }

    /// The slots of a round that it settles.
    pub fn slots(self) -> std::ops::Range<usize> {
        self.slot()..self.slot() + if matches!(self, Self::Symbol | Self::Complex(_)) { 2 } else { 1 }
    }
}

/// As the value of `columns`.
pub fn spelled(roles: &[Option<Role>]) -> String {
    roles.iter().copied().map(Role::word).collect::<Vec<_>>().join("~")
}

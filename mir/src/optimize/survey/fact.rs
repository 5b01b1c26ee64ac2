//! The lattice of what can be known about one value.

use cranelift_entity::EntityRef;

use crate::ir::{ClassId, Constant, Tables};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Fact {
    /// No value is known to arrive.
    Nothing,
    Constant(Constant),
    /// An object of exactly this class.
    Instance(ClassId),
    /// An array of this class and length.
    Array(ClassId, i32),
    InstanceOrNull(ClassId),
    NotNull,
    #[default]
    Anything,
}

impl Fact {
    pub const NULL: Fact = Fact::Constant(Constant::Null);

    pub fn integer(integer: i64) -> Fact {
        Fact::Constant(Constant::Integer(integer))
    }

    /// What is known of a new array, given what is known of its length.
    pub fn array(class: ClassId, length: Fact) -> Fact {
        match length {
            Fact::Constant(Constant::Integer(length)) => Fact::Array(class, length as i32),
            _ => Fact::Instance(class),
        }
    }

    pub fn constant(self) -> Option<Constant> {
        match self {
            Fact::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn is_not_null(self) -> bool {
        matches!(
            self,
            Fact::Instance(_) | Fact::Array(..) | Fact::NotNull | Fact::Constant(Constant::Text(_))
        )
    }

    /// The value's class, unless it is null.
    pub fn class(self, tables: &Tables) -> Option<ClassId> {
        match self {
            Fact::Instance(class) | Fact::Array(class, _) | Fact::InstanceOrNull(class) => Some(class),
            Fact::Constant(Constant::Text(text)) => {
                let widest = tables.texts[text].chars().max().unwrap_or_default();
                Some(ClassId::new(usize::from(widest > '\u{ff}') + usize::from(widest > '\u{ffff}')))
            }
            _ => None,
        }
    }

    /// What is known of a reference once it has turned out not to be null.
    pub fn without_null(self) -> Fact {
        match self {
            Fact::InstanceOrNull(class) => Fact::Instance(class),
            Fact::Anything => Fact::NotNull,
            _ => self,
        }
    }

    /// What is known of a value that is one or the other.
    pub fn join(self, other: Fact, tables: &Tables) -> Fact {
        let class = match (self, other) {
            (Fact::Nothing, only) | (only, Fact::Nothing) => return only,
            _ if self == other => return self,
            (Fact::Anything, _) | (_, Fact::Anything) => return Fact::Anything,
            (Fact::NULL, object) | (object, Fact::NULL) => object.class(tables),
            _ => self.class(tables).filter(|&class| other.class(tables) == Some(class)),
        };
        match (class, self.is_not_null() && other.is_not_null()) {
            (Some(class), true) => Fact::Instance(class),
            (Some(class), false) => Fact::InstanceOrNull(class),
            (None, true) => Fact::NotNull,
            (None, false) => Fact::Anything,
        }
    }
}

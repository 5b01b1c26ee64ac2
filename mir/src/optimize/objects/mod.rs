//! Keeps the fields of objects in values, where nothing can tell that the object was never made.
//!
//! An object that is taken apart leaves a *tag* in its place: the index of its class, or -1 for null. Tests for
//! null and of the class become comparisons of the tag, which mostly fold away.

mod replace;
mod sink;
mod split;
mod unbox;
mod webs;

use cranelift_entity::EntityRef;

pub use replace::replace_with_scalars;
pub use sink::sink_allocations;
pub use split::split_parameters;
pub use unbox::unbox_signatures;

use super::definitions::{Definition, Definitions};
use crate::ir::*;

/// The ways of using a reference that do not let it escape.
#[derive(Clone, Copy)]
enum Access {
    Load(FieldId),
    Store(FieldId, Value),
    Test(Test),
}

#[derive(Clone, Copy)]
enum Test {
    CompareWithNull(Comparison),
    InstanceOf(ClassSetId),
    ClassOf,
}

impl Access {
    /// With the object that is accessed.
    fn of(op: &Op, definitions: &Definitions) -> Option<(Value, Access)> {
        Some(match *op {
            Op::LoadField { object, field } => (object, Access::Load(field)),
            Op::StoreField { object, field, value } => (object, Access::Store(field, value)),
            Op::Compare(op, object, null) if definitions.is_null(null) => {
                (object, Access::Test(Test::CompareWithNull(op)))
            }
            Op::InstanceOf { object, classes } => (object, Access::Test(Test::InstanceOf(classes))),
            Op::ClassOf(object) => (object, Access::Test(Test::ClassOf)),
            _ => return None,
        })
    }
}

/// Whether the value is null or a static object, which have no fields and may be shared by any number of webs.
fn is_bare(definitions: &Definitions, value: Value) -> bool {
    definitions.is_null(value) || matches!(definitions.of(value), Definition::Static(_))
}

fn tag_of(class: Option<ClassId>) -> Op {
    Op::Constant(Constant::Integer(class.map_or(-1, |class| class.index() as i64)))
}

impl Test {
    /// The same test on a tag that stands for one of these classes, or for null.
    fn on_tag(
        self,
        function: &mut Function,
        block: Block,
        tag: Value,
        classes: &[ClassId],
        tables: &Tables,
    ) -> Op {
        match self {
            Test::CompareWithNull(op) => {
                Op::Compare(op, tag, function.append(block, Type::I32, tag_of(None)))
            }
            Test::ClassOf => Op::copy(tag),
            Test::InstanceOf(set) => {
                let mut admitted = function.append_zero(block, Type::Bool);
                for &class in
                    classes.iter().filter(|class| tables.class_sets[set].binary_search(class).is_ok())
                {
                    let own = function.append(block, Type::I32, tag_of(Some(class)));
                    let is_own = function.append(block, Type::Bool, Op::Compare(Comparison::Equal, tag, own));
                    admitted = function.append(block, Type::Bool, Op::Binary(Binary::Or, admitted, is_own));
                }
                Op::copy(admitted)
            }
        }
    }
}

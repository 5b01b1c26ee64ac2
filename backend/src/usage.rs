//! What of a module its code really uses. Only that is given room in the executable.

use cranelift_entity::EntitySet;
use jueju_mir::ir::{
    Callee, ClassId, ClassSetId, Constant, ExternalId, FunctionId, Module, Op, SelectorId, TEXT_CLASSES,
    Terminator, TextId,
};

#[derive(Default)]
pub struct Usage {
    pub functions: EntitySet<FunctionId>,
    /// The classes that have objects.
    pub classes: EntitySet<ClassId>,
    pub statics: EntitySet<ClassId>,
    pub class_sets: EntitySet<ClassSetId>,
    pub selectors: EntitySet<SelectorId>,
    pub texts: EntitySet<TextId>,
    pub externals: EntitySet<ExternalId>,
}

impl Usage {
    pub fn of(module: &Module) -> Usage {
        let mut usage = Usage::default();
        for class in module.tables.classes.keys().take(TEXT_CLASSES) {
            usage.classes.insert(class);
        }
        for global in module.tables.globals.values() {
            usage.note_constant(global.initial);
        }
        let mut callees = vec![Callee::Direct(module.entry)];
        while let Some(callee) = callees.pop() {
            match callee {
                Callee::Direct(function) if usage.functions.insert(function) => {
                    for block in module.functions[function].blocks.values() {
                        callees.extend(block.instructions.iter().filter_map(|each| usage.note(&each.op)));
                        if let Terminator::Invoke { call, .. } = &block.terminator {
                            callees.push(call.callee);
                        }
                    }
                }
                Callee::Virtual(selector) if usage.selectors.insert(selector) => {
                    let targets = &module.tables.selectors[selector].targets;
                    callees.extend(targets.iter().map(|&(_, function)| Callee::Direct(function)));
                }
                Callee::External(external) => _ = usage.externals.insert(external),
                Callee::Direct(_) | Callee::Virtual(_) => {}
            }
        }
        usage
    }

    /// Gives what the operation calls.
    fn note(&mut self, op: &Op) -> Option<Callee> {
        match *op {
            Op::Call(ref call) => return Some(call.callee),
            Op::Guard { failure, .. } => return Some(Callee::Direct(failure)),
            Op::Constant(constant) => self.note_constant(constant),
            Op::New { class, .. } | Op::NewArray { class, .. } => _ = self.classes.insert(class),
            Op::Static(class) => {
                self.classes.insert(class);
                self.statics.insert(class);
            }
            Op::InstanceOf { classes, .. } => _ = self.class_sets.insert(classes),
            _ => {}
        }
        None
    }

    fn note_constant(&mut self, constant: Constant) {
        if let Constant::Text(text) = constant {
            self.texts.insert(text);
        }
    }

    /// Whether the program calls this function of the runtime.
    pub fn calls(&self, module: &Module, symbol: &str) -> bool {
        self.externals.iter().any(|external| module.tables.externals[external].symbol == symbol)
    }
}

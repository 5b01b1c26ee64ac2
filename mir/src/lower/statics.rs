//! The entries of a module's tables that are made once and shared: texts, globals, externals and names.

use std::rc::Rc;

use jueju_frontend::program::{Constant, FunctionId, GlobalId, Local, LocalId, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Lowering;
use super::representation::Form;
use crate::ir::{self, Type as Scalar};

pub type Globals = SmallVec<[ir::GlobalId; 4]>;

#[derive(Default)]
pub struct Statics {
    texts: FxHashMap<Rc<str>, ir::TextId>,
    globals: FxHashMap<GlobalId, (Type, Globals)>,
    /// For each initializer of globals, the flag that says it has started.
    pub started: FxHashMap<FunctionId, ir::GlobalId>,
    /// The functions that traces leave out.
    pub hidden: FxHashSet<FunctionId>,
    variables: FxHashMap<(LocalId, Type), ir::VariableId>,
    externals: FxHashMap<(String, Option<String>, ir::Signature), ir::ExternalId>,
    source_functions: FxHashMap<FunctionId, ir::SourceFunctionId>,
}

pub fn zero(scalar: Scalar) -> ir::Constant {
    match scalar {
        Scalar::Ref => ir::Constant::Null,
        Scalar::F32 | Scalar::F64 => ir::Constant::Real(0),
        _ => ir::Constant::Integer(0),
    }
}

impl Lowering<'_> {
    /// The one scalar of a constant. 空 and 效果 have none of their own.
    pub fn constant(&mut self, constant: &Constant) -> Option<ir::Constant> {
        Some(match *constant {
            Constant::Integer(integer) => ir::Constant::Integer(integer),
            Constant::Real(real) => ir::Constant::Real(real.to_bits()),
            Constant::Char(char) => ir::Constant::Integer(char as i64),
            Constant::Bool(bool) => ir::Constant::Integer(bool.into()),
            Constant::Text(ref text) => {
                let entry = self.statics.texts.entry(text.clone());
                ir::Constant::Text(*entry.or_insert_with(|| self.tables.texts.push(text.to_string())))
            }
            Constant::Null | Constant::Unit => return None,
        })
    }

    /// A global's concrete type, and the storage for each of its scalars.
    pub fn global(&mut self, global: GlobalId) -> (Type, Globals) {
        if let Some(known) = self.statics.globals.get(&global) {
            return known.clone();
        }
        let declared = self.program.global_type(global);
        let ty = self.program.concrete(declared, &[], &[]);
        let initial =
            self.program.globals[global].initial.clone().and_then(|initial| self.constant(&initial));
        let scalars = self.scalars(ty);
        let name = self.program.globals[global].name.to_string();
        let started =
            self.program.globals[global].initializer.map(|initializer| self.started_flag(initializer));
        let parts = scalars.iter().enumerate().map(|(index, &scalar)| {
            // Any scalar before the last is the flag of a nullable type.
            let initial = match initial {
                Some(constant) if index + 1 == scalars.len() => constant,
                Some(_) => ir::Constant::Integer(1),
                None => zero(scalar),
            };
            let part = self.tables.globals.push(ir::Global { name: name.clone(), ty: scalar, initial });
            self.tables.flags[part] = started;
            part
        });
        self.statics.globals.entry(global).insert_entry((ty, parts.collect())).get().clone()
    }

    pub fn started_flag(&mut self, initializer: FunctionId) -> ir::GlobalId {
        *self.statics.started.entry(initializer).or_insert_with(|| {
            let name = format!("{}.已启", self.program.functions[initializer].name);
            let flag =
                self.tables.globals.push(ir::Global { name, ty: Scalar::Bool, initial: zero(Scalar::Bool) });
            self.tables.flags[flag] = Some(flag);
            flag
        })
    }

    pub fn external(&mut self, external: ir::External) -> ir::ExternalId {
        let key = (external.symbol.clone(), external.library.clone(), external.signature.clone());
        *self.statics.externals.entry(key).or_insert_with(|| self.tables.externals.push(external))
    }

    /// How a debugger knows a local of this concrete type, if the user wrote it and it is one plain scalar.
    pub fn debugger_variable(&mut self, local: LocalId, ty: Type) -> Option<ir::VariableId> {
        let Local { name, span, .. } = self.program.locals[local];
        let file = &self.program.syntax.sources[span.file];
        let is_written = !file.in_library && span.start < span.end && !name.as_str().is_empty();
        (is_written && matches!(self.form(ty), Form::Scalar(_))).then(|| {
            let variable = ir::Variable { name: name.to_string(), is_char: ty == self.program.builtins.char };
            *self.statics.variables.entry((local, ty)).or_insert_with(|| self.tables.variables.push(variable))
        })
    }

    pub fn source_function(&mut self, function: FunctionId) -> ir::SourceFunctionId {
        if let Some(&known) = self.statics.source_functions.get(&function) {
            return known;
        }
        let file = &self.program.syntax.sources[self.program.functions[function].span.file];
        let (name, in_library) = (self.qualified_name(function), file.in_library);
        let id = self.tables.source_functions.push(ir::SourceFunction {
            name,
            file: file.path.clone(),
            in_library,
        });
        self.statics.source_functions.insert(function, id);
        id
    }

    pub fn qualified_name(&self, function: FunctionId) -> String {
        let function = &self.program.functions[function];
        match function.owner {
            Some(owner) => format!("{}.{}", self.program.classes[owner].name, function.name),
            None => function.name.to_string(),
        }
    }
}

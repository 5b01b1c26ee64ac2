//! The functions that generated code can call.

use cranelift_codegen::ir::UserExternalName;
use jueju_mir::ir::{ExternalId, FunctionId, Module};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Symbol {
    Function(FunctionId),
    Helper(Helper),
    /// A function of the runtime that the library names.
    External(ExternalId),
    Runtime(Runtime),
}

/// Small functions that every program has, written in CLIF so that they can use the pinned register and
/// Cranelift's calling conventions: see `translate::helpers`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Helper {
    Main,
    Refill,
    NewArray,
    Remember,
    ColdCall,
    Throw,
}

impl Helper {
    pub const ALL: [Helper; 6] =
        [Helper::Main, Helper::Refill, Helper::NewArray, Helper::Remember, Helper::ColdCall, Helper::Throw];
}

/// The functions of the runtime that the backend calls on its own account.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Runtime {
    Collect,
    AllocateLarge,
    CopyReferences,
    CopyBytes,
    Throw,
    PrepareForeignCall,
    Exit,
}

impl Runtime {
    const ALL: [Runtime; 7] = [
        Runtime::Collect,
        Runtime::AllocateLarge,
        Runtime::CopyReferences,
        Runtime::CopyBytes,
        Runtime::Throw,
        Runtime::PrepareForeignCall,
        Runtime::Exit,
    ];
}

impl Symbol {
    pub fn name(self, module: &Module) -> &str {
        match self {
            Symbol::Function(function) => &module.functions[function].name,
            Symbol::External(external) => &module.tables.externals[external].symbol,
            // A debugger ends its backtraces at this name.
            Symbol::Helper(Helper::Main) => "main",
            Symbol::Helper(Helper::Refill) => "jueju_refill",
            Symbol::Helper(Helper::NewArray) => "jueju_new_array",
            Symbol::Helper(Helper::Remember) => "jueju_remember",
            Symbol::Helper(Helper::ColdCall) => "jueju_cold_call",
            Symbol::Helper(Helper::Throw) => "jueju_begin_throw",
            Symbol::Runtime(Runtime::Collect) => "jueju_collect",
            Symbol::Runtime(Runtime::AllocateLarge) => "jueju_allocate_large",
            Symbol::Runtime(Runtime::CopyReferences) => "jueju_copy_references",
            Symbol::Runtime(Runtime::CopyBytes) => "memmove",
            Symbol::Runtime(Runtime::Throw) => "jueju_throw",
            Symbol::Runtime(Runtime::PrepareForeignCall) => "jueju_prepare_foreign_call",
            Symbol::Runtime(Runtime::Exit) => "jueju_exit",
        }
    }

    /// As the pair of numbers that Cranelift knows it by.
    pub fn encode(self) -> UserExternalName {
        match self {
            Symbol::Function(function) => UserExternalName::new(0, function.as_u32()),
            Symbol::Helper(helper) => UserExternalName::new(1, helper as u32),
            Symbol::External(external) => UserExternalName::new(2, external.as_u32()),
            Symbol::Runtime(function) => UserExternalName::new(3, function as u32),
        }
    }

    pub fn decode(name: &UserExternalName) -> Symbol {
        match name.namespace {
            0 => Symbol::Function(FunctionId::from_u32(name.index)),
            1 => Symbol::Helper(Helper::ALL[name.index as usize]),
            2 => Symbol::External(ExternalId::from_u32(name.index)),
            _ => Symbol::Runtime(Runtime::ALL[name.index as usize]),
        }
    }
}

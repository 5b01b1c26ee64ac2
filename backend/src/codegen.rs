//! Turns each function into machine code. Functions are independent, so they are compiled in parallel.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self, ExternalName};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::{CompiledCode, Context, FinalizedMachExceptionHandler, FinalizedRelocTarget};
use jueju_mir::ir::{Module, Origin};
use rayon::prelude::*;

use crate::data::Data;
use crate::debug::{Description, Local};
use crate::roots::Masks;
use crate::symbol::{Helper, Symbol};
use crate::translate::{self, Notes};
use crate::usage::Usage;
use crate::{Error, Options, isa, placement};

/// A module with everything decided that its functions share.
pub struct Unit<'a> {
    pub module: &'a Module,
    pub options: &'a Options,
    pub isa: OwnedTargetIsa,
    unoptimized_isa: OwnedTargetIsa,
    pub usage: Usage,
    pub data: Data,
}

/// One function's machine code. Offsets count from its start.
pub struct Code {
    pub symbol: Symbol,
    pub bytes: Vec<u8>,
    /// Where in a cache line it should start, if that matters.
    pub line_offset: Option<u32>,
    pub relocations: Vec<Relocation>,
    pub calls: Vec<CallSite>,
    /// How far below the frame pointer are the stack pointer, and the first slot for references.
    pub frame_size: u32,
    pub roots_depth: u32,
    pub description: Option<Description>,
}

pub struct Relocation {
    pub offset: u32,
    pub kind: Reloc,
    pub target: Symbol,
    pub addend: i64,
}

pub struct CallSite {
    pub return_offset: u32,
    pub handler: Option<u32>,
    pub origin: Origin,
    pub roots: Masks,
}

impl<'a> Unit<'a> {
    pub fn new(module: &'a Module, options: &'a Options) -> Unit<'a> {
        let usage = Usage::of(module);
        let unoptimized_isa = isa::new(&Options { optimize: false, ..*options });
        Unit {
            module,
            options,
            isa: isa::new(options),
            unoptimized_isa,
            data: Data::new(module, &usage),
            usage,
        }
    }

    /// Translates every function and gives it to `finish`. The results keep their order.
    fn map<T: Send>(
        &self,
        finish: impl Fn(Symbol, &mut Context, Notes) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let functions = self.usage.functions.iter().map(Symbol::Function);
        let symbols: Vec<Symbol> = functions.chain(Helper::ALL.map(Symbol::Helper)).collect();
        let results: Vec<Result<T, Error>> = symbols
            .into_par_iter()
            .map_init(Context::new, |context, symbol| {
                context.clear();
                let notes = translate::translate(self, symbol, &mut context.func);
                finish(symbol, context, notes)
            })
            .collect();
        results.into_iter().collect()
    }

    fn compile_one(&self, symbol: Symbol, context: &mut Context) -> Result<CompiledCode, Error> {
        let isa = match symbol {
            Symbol::Function(id) if !isa::is_worth_optimizing(&self.module.functions[id]) => {
                &self.unoptimized_isa
            }
            _ => &self.isa,
        };
        if let Err(error) = context.compile(&**isa, &mut ControlPlane::default()) {
            let function = symbol.name(self.module).to_owned();
            return Err(Error::Codegen { function, reason: format!("{:?}", error.inner) });
        }
        Ok(context.take_compiled_code().expect("it has just been compiled"))
    }

    pub fn compile(&self) -> Result<Vec<Code>, Error> {
        self.map(|symbol, context, notes| {
            let compiled = self.compile_one(symbol, context)?;
            let description = self.options.debug_info.then(|| self.describe(&compiled, &notes));
            Ok(Code { description, ..Code::new(symbol, &context.func, &compiled, &notes) })
        })
    }

    fn describe(&self, compiled: &CompiledCode, notes: &Notes) -> Description {
        let lines = compiled.buffer.get_srclocs_sorted().iter().filter_map(|location| {
            Some((location.start..location.end, notes.marks.get(location.loc.bits() as usize)?.origin))
        });
        let locals = notes.locals.iter().map(|&Local { variable, ty, origin, place }| Local {
            variable,
            ty,
            origin,
            place: depth(compiled, Some(place)),
        });
        let unwind = compiled.create_unwind_info(&*self.isa).ok().flatten();
        Description { lines: lines.collect(), locals: locals.collect(), unwind }
    }

    pub fn clif(&self) -> Result<String, Error> {
        let listings = self.map(|symbol, context, _| {
            Ok(self.listing(symbol, &context.func, &context.func.display().to_string()))
        })?;
        Ok(listings.join("\n"))
    }

    pub fn assembly(&self) -> Result<String, Error> {
        let listings = self.map(|symbol, context, _| {
            context.set_disasm(true);
            let text = self.compile_one(symbol, context)?.vcode.unwrap_or_default();
            Ok(self.listing(symbol, &context.func, &text))
        })?;
        Ok(listings.join("\n"))
    }

    /// Heads a listing with the function's name, and gives the name of each callee where it is mentioned.
    fn listing(&self, symbol: Symbol, function: &ir::Function, text: &str) -> String {
        let callees: Vec<[String; 3]> = (function.params.user_named_funcs().iter())
            .map(|(id, name)| {
                let readable = Symbol::decode(name).name(self.module).to_owned();
                [format!("({id})"), format!(" {name} "), readable]
            })
            .collect();
        let mut listing = format!("; {}\n", symbol.name(self.module));
        for line in text.lines() {
            let callee = (line.contains("userextname") || line.contains("colocated"))
                .then(|| callees.iter().find(|[id, name, _]| line.contains(id) || line.contains(name)))
                .flatten();
            match (callee, line.split_once("CallInfo")) {
                (Some([.., name]), Some((call, _))) => listing.extend([call, name]),
                (Some([.., name]), None) => listing.extend([line, "  ; ", name]),
                (None, _) => listing.push_str(line),
            }
            listing.push('\n');
        }
        listing
    }
}

impl Code {
    fn new(symbol: Symbol, function: &ir::Function, compiled: &CompiledCode, notes: &Notes) -> Code {
        let buffer = &compiled.buffer;
        let relocations = buffer.relocs().iter().map(|relocation| {
            let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = relocation.target else {
                unreachable!("with the baseline's instructions, Cranelift needs no library of its own")
            };
            let target = Symbol::decode(&function.params.user_named_funcs()[name]);
            Relocation { offset: relocation.offset, kind: relocation.kind, target, addend: relocation.addend }
        });
        Code {
            symbol,
            bytes: buffer.data().to_vec(),
            line_offset: placement::best_offset(compiled),
            relocations: relocations.collect(),
            calls: call_sites(compiled, notes),
            frame_size: depth(compiled, None),
            roots_depth: depth(compiled, notes.roots),
            description: None,
        }
    }
}

/// How far below the frame pointer a slot is, or else the bottom of the frame.
fn depth(compiled: &CompiledCode, slot: Option<ir::StackSlot>) -> u32 {
    let frame = compiled.buffer.frame_layout().expect("Cranelift describes every frame");
    frame.frame_to_fp_offset - slot.map_or(0, |slot| frame.stackslots[slot].offset)
}

/// Joins Cranelift's list of calls with ours, by the source location that each was given.
fn call_sites(compiled: &CompiledCode, notes: &Notes) -> Vec<CallSite> {
    let mut locations = compiled.buffer.get_srclocs_sorted().iter().peekable();
    let sites = compiled.buffer.call_sites().filter_map(|site| {
        while locations.next_if(|location| location.end < site.ret_addr).is_some() {}
        let location = locations.peek().filter(|location| location.start < site.ret_addr)?;
        let mark = notes.marks.get(location.loc.bits() as usize)?;
        let handler = site.exception_handlers.iter().find_map(|handler| match *handler {
            FinalizedMachExceptionHandler::Default(offset) => Some(offset),
            _ => None,
        });
        Some(CallSite {
            return_offset: site.ret_addr,
            handler,
            origin: mark.origin,
            roots: mark.roots.clone(),
        })
    });
    sites.collect()
}

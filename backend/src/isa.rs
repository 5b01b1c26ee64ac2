//! How Cranelift is set up for a target.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use jueju_mir::ir::{Function, Instruction, Op, Type};

use crate::{Cpu, Options, Target};

const REPEATS_ALLOWED: usize = 2000;
const REPEATS_PER_INSTRUCTION: usize = 4;

/// Cranelift's optimiser takes a third of its time and finds little that MIR has left, so only hot functions get
/// it. But it alone turns the division of a 长数 by a constant into a product.
pub fn is_worth_optimizing(function: &Function) -> bool {
    let divides_long = |instruction: &Instruction| matches!(instruction.op, Op::Binary(op, left, _) if op.divides() && function.values[left] == Type::I64);
    (function.is_hot() || function.instructions().any(divides_long)) && is_safe_to_optimize(function)
}

/// Cranelift's optimiser puts a pure operation where its result is used, and repeats it for each use that no
/// other dominates. A long chain of them with many ways out, such as a sum that grows through a 尝试, would grow
/// quadratically. Such a function is better left as MIR has it.
fn is_safe_to_optimize(function: &Function) -> bool {
    let mut depths = function.value_table(0);
    let mut repeated = 0;
    for block in function.blocks.values() {
        for instruction in &block.instructions {
            let mut deepest = 0;
            instruction.op.for_each_operand(|operand| deepest = deepest.max(depths[operand]));
            match instruction.op {
                Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Convert(..) | Op::Select { .. } => {
                    depths[instruction.results[0]] = deepest + 1;
                }
                _ => repeated += deepest,
            }
        }
        block.terminator.for_each_operand(|operand| repeated += depths[operand]);
    }
    repeated <= REPEATS_ALLOWED + REPEATS_PER_INSTRUCTION * function.size()
}

pub fn new(options: &Options) -> OwnedTargetIsa {
    let mut shared = settings::builder();
    let settings = [
        ("opt_level", if options.optimize { "speed" } else { "none" }),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("unwind_info", if options.debug_info { "true" } else { "false" }),
        // For `placement`.
        ("machine_code_cfg_info", "true"),
        // The runtime walks the stack by frame pointers.
        ("preserve_frame_pointers", "true"),
        // The allocation pointer.
        ("enable_pinned_reg", "true"),
        ("enable_multi_ret_implicit_sret", "true"),
        // Hundreds of megabytes below the stack are unmapped, so no frame can step over them.
        ("enable_probestack", "false"),
    ];
    for (name, value) in settings {
        shared.set(name, value).expect("Cranelift has this setting");
    }
    let triple = format!("{}-unknown-linux-gnu", options.target.architecture());
    let mut builder = isa::lookup_by_name(&triple).expect("Cranelift is built for both targets");
    for feature in features(options) {
        builder.enable(feature).expect("Cranelift has this feature");
    }
    builder.finish(settings::Flags::new(shared)).expect("the settings agree")
}

fn features(options: &Options) -> Vec<&'static str> {
    let mut features = match options.target {
        Target::X86_64 => vec!["has_sse3", "has_ssse3", "has_sse41", "has_sse42", "has_popcnt"],
        Target::Aarch64 => Vec::new(),
    };
    if options.cpu == Cpu::Native && options.target == Target::host() {
        features.extend(native_features());
    }
    features
}

#[cfg(target_arch = "x86_64")]
fn native_features() -> impl Iterator<Item = &'static str> {
    let features = [
        ("has_avx", is_x86_feature_detected!("avx")),
        ("has_avx2", is_x86_feature_detected!("avx2")),
        ("has_bmi1", is_x86_feature_detected!("bmi1")),
        ("has_bmi2", is_x86_feature_detected!("bmi2")),
        ("has_lzcnt", is_x86_feature_detected!("lzcnt")),
    ];
    features.into_iter().filter_map(|(name, is_present)| is_present.then_some(name))
}

/// None of aarch64's optional instructions that Cranelift knows is of use to generated code.
#[cfg(not(target_arch = "x86_64"))]
fn native_features() -> impl Iterator<Item = &'static str> {
    std::iter::empty()
}

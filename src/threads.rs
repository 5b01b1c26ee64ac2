//! The threads that the compiler runs on. Every stage recurses over trees, so their stacks are very large.
//! That costs address space only: a page is paid for when it is first touched.

use std::num::NonZero;
use std::{fs, thread};

use rustix::process::{Resource, getrlimit};

use crate::failure::{Failure, Outcome, cause};

const LARGEST_STACK: usize = 1 << 30;
const SMALLEST_WORKER_STACK: usize = 64 << 20;
/// Starting a worker costs about as much as compiling a few functions.
const FUNCTIONS_PER_WORKER: usize = 8;

/// The address space that new stacks may take: under `ulimit -v`, a quarter of what is left.
fn stack_budget() -> usize {
    let Some(limit) = getrlimit(Resource::As).current else { return usize::MAX };
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mapped = status.lines().find_map(|line| line.strip_prefix("VmSize:")?.strip_suffix("kB"));
    let kilobytes: usize = mapped.and_then(|text| text.trim().parse().ok()).unwrap_or(0);
    (limit as usize).saturating_sub(kilobytes << 10) / 4
}

pub fn on_large_stack(work: impl FnOnce() -> Outcome + Send) -> Outcome {
    thread::scope(|scope| {
        let builder =
            thread::Builder::new().name("jueju".into()).stack_size(LARGEST_STACK.min(stack_budget()));
        let thread = builder.spawn_scoped(scope, work).map_err(|error| cannot_start(cause(&error)))?;
        thread.join().unwrap_or(Err(Failure::Internal))
    })
}

/// Starts the pool on which functions are optimised and compiled, with the calling thread as its first member.
pub fn start_workers(functions: usize) -> Outcome {
    let spare = stack_budget();
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let workers = (cores - 1).min(functions / FUNCTIONS_PER_WORKER).min(spare / SMALLEST_WORKER_STACK);
    let pool = rayon::ThreadPoolBuilder::new().use_current_thread().num_threads(1 + workers);
    let pool = pool.stack_size(LARGEST_STACK.min(spare / workers.max(1)));
    pool.build_global().map_err(|error| cannot_start(error.to_string()))
}

fn cannot_start(cause: String) -> Failure {
    Failure::WrongCall(say!("无法启动线程：{cause}", "cannot start a thread: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::MessageFormat;

    #[test]
    fn a_panic_has_a_status_of_its_own() {
        let failure = on_large_stack(|| panic!("a fault in the compiler")).unwrap_err();
        assert_eq!(failure.conclude(MessageFormat::Human), 70);
    }
}

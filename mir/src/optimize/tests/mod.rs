//! Each `.mir` file here holds a module, then a line `; after:` that names some passes, and then the functions that
//! those passes change, as they should come out. `JUEJU_BLESS=1` rewrites the last part.

use std::fmt::Write;

use super::*;

const DIVIDER: &str = "; after:";

fn run_pass(name: &str, module: &mut Module) {
    let options = Options { verify: true, ..Options::default() };
    let mut survey = Survey::new(module);
    let all: Vec<_> = module.functions.keys().collect();
    let stage: fn(&mut Function, &Context) = match name {
        "everything" => return optimize(module, &options),
        "inline" => return inline_in_waves(module, &survey, &options, survey.graph.waves(), stages::inline),
        "speculate" => return inline_in_waves(module, &survey, &options, vec![all], stages::speculate),
        "cold" => return cold::spread_hints(module),
        "prune" => return prune::run(module),
        "share" => return share::run(module),
        "merge" => return assert!(merge::run(module)),
        "unbox" => return assert!(!objects::unbox_signatures(module, &mut survey).is_empty()),
        "blocks" => |function, _| _ = blocks::straighten(function),
        "parameters" => |function, _| _ = parameters::remove_redundant(function),
        "dead" => |function, context| _ = dead::remove(function, context),
        "simplify" => stages::simplify,
        "objects" => stages::remove_objects,
        "startup" => return startup::run(module),
        "counters" => |function, context| _ = loops::tidy_counters(function, context),
        "unswitch" => |function, _| _ = loops::unswitch(function, &mut 100),
        "idle" => |function, context| _ = loops::remove_idle(function, context),
        "sink" => |function, context| _ = objects::sink_allocations(function, context),
        "divide" => |function, context| _ = divide::run(function, context),
        "rotate" => |function, context| _ = loops::rotate(function, context),
        "hoist" => |function, context| _ = loops::hoist(function, context),
        "cache" => |function, context| _ = loops::cache_locations(function, context),
        "unroll" => |function, context| _ = loops::unroll_completely(function, context),
        "jam" => |function, context| _ = loops::jam(function, context),
        "predict" => |function, context| _ = loops::predict_bounds(function, context),
        "pairs" => |function, context| _ = pairs::run(function, context),
        "strip" => |function, context| _ = loops::add_fast_loops(function, context),
        "ranges" => |function, context| _ = ranges::run(function, context),
        "select" => |function, context| _ = select::run(function, context),
        "switch" => |function, context| _ = switch::run(function, context),
        _ => panic!("no pass is called {name}"),
    };
    improve_each(module, &survey, &options, all, stage);
}

fn printed(module: &mut Module) -> Vec<String> {
    for function in module.functions.values_mut() {
        blocks::sort(function);
        renumber::run(function);
    }
    module.functions.iter().map(|(id, function)| format!("{id} = {function}")).collect()
}

fn check(name: &str) {
    let path = format!("{}/src/optimize/tests/{name}.mir", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap();
    let (source, rest) = text.split_once(DIVIDER).unwrap();
    let (passes, expected) = rest.split_once('\n').unwrap();
    let mut module = crate::parse(source).unwrap();
    crate::verify(&module).unwrap();
    let before = printed(&mut module);
    for pass in passes.split_whitespace() {
        run_pass(pass, &mut module);
        crate::verify(&module).unwrap();
    }
    let mut found = String::new();
    for function in printed(&mut module).iter().filter(|function| !before.contains(function)) {
        write!(found, "\n{function}").unwrap();
    }
    if std::env::var_os("JUEJU_BLESS").is_some() {
        std::fs::write(path, format!("{source}{DIVIDER}{passes}\n{found}")).unwrap();
    } else {
        assert!(found == expected && !found.is_empty(), "{name}.mir came out as:\n{found}");
    }
}

macro_rules! cases {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name));
        }
    )*};
}

cases! {
    blocks cache cold counters dead divide flow fold handler hoist idle inline iterator jam memory merge objects
    pairs parameters predict prune ranges rotate select share sink speculate startup strip switch thread unbox unroll
    unswitch vector
}

//! Which words are known where, and how a run is cut with them.

use super::{faults, input, parse_sound, parse_with};
use crate::syntax::ast::{Declaration, StatementKind};
use crate::syntax::{Input, Loader, NoPackages, Syntax};

/// The words of the one line that is marked by a `“看”` comment.
#[track_caller]
fn words(source: &str) -> String {
    let syntax = parse_sound(source);
    let (file, recording) = (&syntax.sources[syntax.given[0]], &syntax.recordings[&syntax.given[0]]);
    let line = file.line(recording.comments[0].start);
    let on_line = recording.words.iter().filter(|word| file.line(word.span.start) == line);
    on_line.map(|word| file.slice(word.span)).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_longest_word_is_given_up_when_the_rest_has_no_cut() {
    let names = "量 高 = 0；量 高大 = 0；量 矮 = 0；量 城 = 0；量 城里 = 0；量 存货 = 0\n";
    assert_eq!(words(&format!("{names}高大大矮 “看”")), "高大 大 矮");
    assert_eq!(words(&format!("{names}高大矮 “看”")), "高 大 矮");
    assert_eq!(words(&format!("{names}对城里的高，0。 “看”")), "对 城 里的 高 ， 0 。");
    assert_eq!(words(&format!("{names}判存货， “看”\n  0，0。")), "判 存货 ，");
}

#[test]
fn yield_is_a_word_only_in_a_generator() {
    let function = |modifier| format!("{modifier}事 数数(交点：数、点：数) 为\n  回交点 “看”");
    assert_eq!(words(&function("")), "回 交点");
    assert_eq!(words(&function("断续的")), "回交 点");
}

#[test]
fn names_are_known_before_their_declarations() {
    assert_eq!(words("事 算() = 底且顶 “看”\n其中，\n  量 底 = 真\n变真假顶 初真"), "事 算 ( ) = 底 且 顶");
    assert_eq!(words("事 用() = 匿的别号 “看”\n量 匿 = 例 为\n  量 别号 = 0"), "事 用 ( ) = 匿 的 别号");
    assert_eq!(words("红或绿 “看”\n例物 色 为\n  红、\n  绿"), "红 或 绿");
}

#[test]
fn a_local_is_a_word_only_in_its_scope() {
    let source = "量 天 = 真；量 地 = 真\n若天，\n  量 天且地 = 天且地\n天且地 “看”";
    assert_eq!(words(source), "天 且 地");
    assert_eq!(faults(source), []);
    assert_eq!(faults("事 看(天：真假、地：真假、天且地：真假) =\n  天且地"), [(2, "W0103")]);
}

#[test]
fn names_are_compared_in_nfc_while_strings_are_not_touched() {
    assert_eq!(words("量 caf\u{E9} = 0\ncafe\u{301}是\"e\u{301}\" “看”"), "caf\u{E9} 是 \" e\u{301} \"");
}

#[test]
fn backing_up_never_tries_a_place_twice() {
    let names = "量 甲 = 真；量 甲且甲 = 真；量 甲且甲且甲 = 真\n";
    assert_eq!(faults(&format!("{names}甲{}且乙", "且甲".repeat(300))), [(2, "E0101")]);
}

#[test]
fn a_notation_is_in_force_only_where_it_is_declared_or_imported() {
    struct Units;
    impl Loader for Units {
        fn package(&mut self, _: &[&str], package: &[&str]) -> Vec<Input> {
            let file = input("单位/长.jue", "包 单位 为\n定记法 「~尺」\n量 基准 = 1尺");
            if package == ["单位"] { vec![file] } else { Vec::new() }
        }
    }
    let codes = |source| parse_with(source, &mut Units).1.iter().map(|fault| fault.code).collect::<Vec<_>>();
    assert_eq!(codes("引记法 单位 「~尺」\n说(3尺)"), [""; 0]);
    assert_eq!(codes("说(真且单位.基准大0)"), [""; 0]);
    assert_eq!(codes("引全 单位\n说(基准尺)"), ["E0105"]);
    assert_eq!(codes("引记法 单位 「尺」"), ["E0106"]);
    assert_eq!(codes("引记法 绝句.区间 除 「止」\n说(0止9)"), ["E0105"]);
}

#[test]
fn only_the_package_that_a_path_means_is_loaded() {
    struct Everywhere(Vec<String>);
    impl Loader for Everywhere {
        fn package(&mut self, _: &[&str], package: &[&str]) -> Vec<Input> {
            let (name, exists) = (package.join("."), package.len() <= 2 && !package.contains(&"无"));
            self.0.extend(exists.then(|| name.clone()));
            exists.then(|| input("件.jue", &format!("包 {name} 为"))).into_iter().collect()
        }
    }
    let loaded = |source| {
        let mut loader = Everywhere(Vec::new());
        parse_with(source, &mut loader);
        loader.0
    };
    assert_eq!(loaded("引 甲.乙.丙的丁"), ["甲.乙"]);
    assert_eq!(loaded("引 甲.乙\n引全 丙.丁\n引全 戊.无"), ["甲", "丙.丁", "戊"]);
    assert_eq!(loaded("包 甲.乙 为\n引全 丙"), ["甲.丙"]);
    assert_eq!(loaded("例 丙\n若真，回甲.乙.丁+丙.丁。"), ["甲.乙"]);
    assert_eq!(loaded("引全 『..』.甲"), [""; 0]);
}

fn parse_bodies(syntax: &Syntax, declaration: &Declaration, count: &mut usize) {
    let members = match declaration {
        Declaration::Class(class) => &class.members[..],
        Declaration::Extension(extension) => &extension.members[..],
        Declaration::Function(function) => {
            let mut diagnostics = Vec::new();
            *count += function.body.iter().map(|body| syntax.body(body, &mut diagnostics)).count();
            assert!(diagnostics.is_empty(), "{}: {diagnostics:?}", function.name.symbol);
            &[]
        }
        _ => &[],
    };
    members.iter().for_each(|member| parse_bodies(syntax, member, count));
}

#[test]
fn every_skipped_body_of_the_library_parses() {
    let mut diagnostics = Vec::new();
    let syntax = Syntax::parse(Vec::new(), &mut NoPackages, &mut diagnostics);
    assert!(diagnostics.is_empty(), "{diagnostics:?}");
    let mut count = 0;
    for statement in syntax.files.iter().flat_map(|file| &file.statements) {
        let StatementKind::Declaration(declaration) = &statement.kind else {
            panic!("the library holds only declarations")
        };
        parse_bodies(&syntax, declaration, &mut count);
    }
    assert!(count > 0);
}

#[test]
fn the_library_keeps_its_private_words_to_itself() {
    assert_eq!(faults("量 甲 = 1\n说(甲且求散列)"), [(2, "E0101")]);
}

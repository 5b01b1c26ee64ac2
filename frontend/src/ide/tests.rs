use super::Analysis;
use crate::source::{FileId, edited};
use crate::syntax::{Input, NoPackages};

/// The program without its `|`, and the place that the `|` marked.
fn analyse(marked: &str) -> (Analysis, FileId, u32) {
    let input = Input { path: "例.jue".into(), bytes: marked.replace('|', "").into() };
    let analysis = Analysis::new(vec![input], &mut NoPackages, "x86_64-linux");
    let file = analysis.program.syntax.given[0];
    (analysis, file, marked.find('|').unwrap() as u32)
}

fn renamed(marked: &str, name: &str) -> Option<String> {
    let (analysis, file, offset) = analyse(marked);
    let edits = analysis.rename(file, offset, name).ok()?;
    Some(edited(&analysis.sources()[file].text, edits.iter().collect()))
}

fn offered(marked: &str) -> Vec<String> {
    let (analysis, file, offset) = analyse(marked);
    analysis.completions(file, offset).items.into_iter().map(|item| item.text).collect()
}

#[test]
fn renaming_reaches_every_kind_of_use() {
    let programs = [
        "对1..2里的，[|旧]\n  对1..2里的，略过[旧]。\n",
        "事 |旧()：数 为\n  行一(1)去逐个，回[旧]它。\n  回0\n",
        "尾递归的事 落(|旧：数)：数 为\n  若旧是0，回0。\n  回重写(旧=旧-1)\n说(\"${落(旧=3)}\")\n",
        "对何<|旧>其中 旧：可比<旧> 皆有 事 原样(甲：旧) = 甲\n",
        "物 盒\n属别名 |旧 = 盒\n量 甲：旧 = 旧()\n",
        "待例的事 |旧()：数\n实际的事 旧()：数 = 1\n说(旧())\n",
        "类 形 为\n  事 |旧()：数\n物 壳(内：形)：形 代者 内\n事 看(甲：壳) = 甲去旧()\n",
    ];
    for program in programs {
        assert_eq!(renamed(program, "新"), Some(program.replace('|', "").replace('旧', "新")));
    }
}

#[test]
fn renaming_never_changes_a_cut_or_captures_a_name() {
    let program = "量 高 = 1\n量 |矮 = 2\n量 高大宽 = 3\n说(高大矮)\n";
    assert_eq!(
        renamed(program, "宽").as_deref(),
        Some("量 高 = 1\n量 『宽』 = 2\n量 高大宽 = 3\n说(高大『宽』)\n")
    );
    assert_eq!(renamed("量 外 = 1\n事 算(|内：数) = 内+外\n", "外"), None);
}

#[test]
fn completion_offers_what_is_in_scope() {
    assert_eq!(offered("事 先(鲸鱼：数) = 0\n事 后() 为\n  说(jingyu|"), [""; 0]);
    assert_eq!(offered("事 后(金鱼：数) 为\n  说(jinyu|"), ["金鱼"]);
    assert_eq!(offered("事 后() 为\n  量 『大金鱼』 = 0\n  dajinyu|"), ["『大金鱼』"]);
    assert_eq!(offered("物 猫(量 胡须：数、私下的量 胡话：数)\n对猫(1、2)的huh|"), [""; 0]);
    assert_eq!(offered("物 猫(量 胡须：数)\n对猫(1)的hux|"), ["胡须"]);
    assert_eq!(offered("说(\"c|d\") “注”"), [""; 0]);
}

#[test]
fn hovering_shows_the_inferred_type_and_the_documentation() {
    let (analysis, file, offset) = analyse("‘一周的天数。’\n量 天数 = 7L\n说(|天数)");
    let hover = analysis.hover(file, offset).unwrap();
    assert_eq!(
        (hover.signature.as_str(), hover.documentation.as_deref()),
        ("量 天数：长数", Some("一周的天数。"))
    );
}

use super::format;
use crate::syntax::{Input, NoPackages};

fn try_format(path: &str, source: &str) -> Result<String, Vec<&'static str>> {
    let mut formatted =
        format(vec![Input { path: path.to_owned(), bytes: source.into() }], 1, &mut NoPackages);
    formatted.files.remove(0).map_err(|errors| errors.iter().map(|error| error.code).collect())
}

#[track_caller]
fn assert_formats(source: &str, wanted: &str) {
    assert_eq!(try_format("例.jue", source).as_deref(), Ok(wanted));
    assert_eq!(try_format("例.jue", wanted).as_deref(), Ok(wanted), "formatting again changes it");
}

#[test]
fn spaces_follow_one_style() {
    assert_formats(
        "对何 < 出 项 > 皆有私下 的 事取( 甲 ： 项 、 许多的乙：数=1 )：项=甲\n变 数 丙 初 - 1 - - 2\n若 丙 大 0 ， 说( 取( 甲 = 丙 ) ) 。\n",
        "对何<出 项>皆有 私下的事 取(甲：项、许多的 乙：数 = 1)：项 = 甲\n变数 丙 初-1- -2\n若丙大0，说(取(甲=丙))。\n",
    );
    assert_formats(
        "引记法 绝句.区间 除「止」\n引 绝句.数学.幂 成乘方\n",
        "引记法 绝句.区间 除 「止」\n引 绝句.数学.幂 成 乘方\n",
    );
}

#[test]
fn a_space_that_a_cut_depends_on_stays() {
    let declarations = "量 左 = 1\n量 右 = 2\n量 左大右 = 3\n";
    assert_formats(
        &format!("{declarations}说(左 大 右)；说(左 小 右)\n"),
        &format!("{declarations}说(左大 右)；说(左小右)\n"),
    );
}

#[test]
fn blocks_and_continuations_are_indented_in_steps_of_two() {
    assert_formats(
        "事 看(甲：数) 为\n\n\t若甲大0\n\t\t且甲小9，\n\t\t说(行一(\n甲、\n\t\t\t\t2\n))\n\t否则，\n\t\t\t说(甲\n+1)\n\n\n\n看(1)",
        "事 看(甲：数) 为\n  若甲大0\n      且甲小9，\n    说(行一(\n      甲、\n      2\n    ))\n  否则，\n    说(甲\n        +1)\n\n看(1)\n",
    );
    assert_formats(
        "变参 甲 初0\n 置者，〖新〗\n        本值 = 新\n 取者，本值。\n",
        "变参 甲 初0\n  置者，〖新〗\n    本值 = 新\n  取者，本值。\n",
    );
}

#[test]
fn comments_are_kept_with_the_code_they_stand_by() {
    assert_formats(
        "#!/usr/bin/env jueju\n‘文档\n   两行’\n事 甲() 为\n“先”\n    说(1“内”)“后”\n    “末”\n事 乙() 为\n     “空”\n“完”\n",
        "#!/usr/bin/env jueju\n‘文档\n   两行’\n事 甲() 为\n  “先”\n  说(1“内”) “后”\n  “末”\n事 乙() 为\n  “空”\n“完”\n",
    );
}

#[test]
fn strings_are_left_alone() {
    assert_formats(
        "说(\"（ a , b ）${ 1 + 2 }\"+\"\"\"\n   行 \n\n\n\"\"\")\n",
        "说(\"（ a , b ）${1+2}\"+\"\"\"\n   行 \n\n\n\"\"\")\n",
    );
}

#[test]
fn wrong_marks_are_mended_first() {
    assert_formats(
        "事 和（甲:数,乙:数）:数 ＝ 甲＋乙\n若真,说（和（1，2））;说(3)。\n",
        "事 和(甲：数、乙：数)：数 = 甲+乙\n若真，说(和(1、2))；说(3)。\n",
    );
}

#[test]
fn width_is_counted_in_columns() {
    let list = |item: &str| format!("说(行一({}))\n", [item; 14].join("、"));
    assert_formats(&list("\"abcd\""), &list("\"abcd\""));
    let words = |count| ["\"甲乙丙丁\""].repeat(count).join("、");
    assert_formats(&list("\"甲乙丙丁\""), &format!("说(行一({}、\n    {}))\n", words(9), words(5)));
}

#[test]
fn only_the_code_of_a_markdown_file_is_formatted() {
    let page = |code| format!("# 题  目\n\n\n- 项\n  ```jueju\n  {code}\n  ```\n尾 , \n");
    assert_eq!(try_format("例.md", &page("量甲=1")), Ok(page("量 甲 = 1")));
}

#[test]
fn a_file_that_does_not_parse_is_refused() {
    assert_eq!(try_format("例.jue", "说（1 == 2）\n"), Err(vec!["E0012"]));
    assert_eq!(try_format("例.jue", "说(1)\0"), Err(vec!["E0001"]));
}

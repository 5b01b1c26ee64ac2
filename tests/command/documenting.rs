//! `jueju doc`, and the library reference that is made with it.

use std::fs;

use crate::support::{Folder, project_files};

const SOURCE: &str = "\
包 茶馆 为

‘一壶茶。

  可以续水。’
开放的物 茶壶(‘毫升数。’ 量 容量：数、私下的量 裂纹：真假 = 假) 为
  ‘倒出几杯。’
  事 斟(许多的 杯：文)：数 = 杯的长度
  私下的事 擦洗() = 说(裂纹)
  覆写的事 化文()：文 = \"茶壶\"

‘较浓的那个。’
对何<茶：可比<茶>>皆有 事 较浓(甲：茶、乙：茶)：茶 = 较大(甲、乙)

扩物 文 为
  量 茶名：文 取者，我+\"茶\"。

【测试】的事 能斟茶() = 断言(茶壶(1)去斟()是0)
";

const PAGE: &str = "\
# 茶馆

- `对何<茶>其中 茶：可比<茶> 皆有 事 较浓(甲：茶、乙：茶)：茶`<br>
  较浓的那个。

## 茶壶

`开放的物 茶壶(容量：数、裂纹：真假 = 假)`

一壶茶。

可以续水。

- `量 容量：数`<br>
  毫升数。
- `事 斟(许多的 杯：文)：数`<br>
  倒出几杯。

## `扩物 文`

- `量 茶名：文`
";

#[test]
fn public_declarations_are_listed_with_their_comments() {
    let folder = Folder::with("茶馆/壶.jue", SOURCE);
    assert_eq!(folder.jueju(&["doc", "茶馆/壶.jue"]).run().success(), PAGE);
    folder.jueju(&["doc", "-d", "手册", "."]).run().success();
    assert_eq!(folder.read("手册/茶馆.md"), PAGE);
}

#[test]
fn a_file_that_does_not_parse_is_refused() {
    Folder::with("甲.jue", "事 甲(：\n").jueju(&["doc", "甲.jue"]).run().failure(1);
}

#[test]
fn the_library_reference_is_current() {
    const REMEDY: &str = "docs/library is stale: empty it, and run `jueju doc --library -d docs/library`";
    let folder = Folder::new();
    folder.jueju(&["doc", "--library", "-d", "."]).run().success();
    let pages = project_files("docs/library", "md");
    let names: Vec<_> = pages.iter().map(|page| page.file_name().unwrap().to_str().unwrap()).collect();
    assert_eq!(names, folder.names(), "{REMEDY}");
    for (page, name) in pages.iter().zip(names) {
        assert!(fs::read_to_string(page).unwrap() == folder.read(name), "{name}: {REMEDY}");
    }
}

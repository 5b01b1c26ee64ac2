//! `jueju lsp`, driven by a real client: the one built into Neovim.

use crate::support::{Folder, JUEJU, project};

const MAIN: &str = "\
引全 图形

事 入口() 为
  量 方块 = 矩形(2、3)
  说(\"𠮷\"+方块去面积())
  若方块的宽==2，说(方块)。
";

const SHAPES: &str = "\
包 图形 为

类 形 为
  ‘占多大地方。’
  事 面积()：数

物 矩形(量 宽：数、量 高：数)：形 为
  实现的事 面积() = 宽*高
";

#[test]
fn neovim_gets_an_answer_to_every_kind_of_request() {
    let folder = Folder::with("我的 项目/main.jue", MAIN);
    folder.write("我的 项目/图形/shapes.jue", SHAPES);
    let script =
        format!("luafile {}", project("tests/command/editing.lua").display().to_string().replace(' ', "\\ "));
    let editor = folder.command("nvim").args([
        "--headless",
        "-u",
        "NONE",
        "-i",
        "NONE",
        "-n",
        "我的 项目/main.jue",
        "-c",
        &script,
    ]);
    let homes = ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"];
    let editor = homes.iter().fold(editor, |editor, home| editor.env(home, folder.path("home")));
    assert_eq!(editor.env("JUEJU", JUEJU).run().success(), "done\n");
}

#[test]
fn leaving_without_a_shutdown_has_status_1() {
    let frame = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let messages = [
        r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#,
        r#"{"jsonrpc":"2.0","method":"initialized","params":{}}"#,
        r#"{"jsonrpc":"2.0","id":2,"method":"textDocument/moniker","params":{}}"#,
        r#"{"jsonrpc":"2.0","method":"exit"}"#,
    ];
    let outcome = Folder::new().jueju(&["lsp"]).input(messages.map(frame).concat()).run();
    outcome.assert_status(1);
    assert!(outcome.stdout.contains("-32601"), "{}", outcome.stdout);
}

#[test]
fn the_files_of_the_vs_code_extension_are_well_formed() {
    let read = |name: &str| -> serde_json::Value {
        serde_json::from_str(&std::fs::read_to_string(project("editors/vscode").join(name)).unwrap()).unwrap()
    };
    let manifest = read("package.json");
    let (language, grammar) =
        (&manifest["contributes"]["languages"][0], &manifest["contributes"]["grammars"][0]);
    assert_eq!(manifest["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(read(grammar["path"].as_str().unwrap())["scopeName"], grammar["scopeName"]);
    assert!(read(language["configuration"].as_str().unwrap()).is_object());
    Folder::new()
        .command("node")
        .args(["--check"])
        .args([project("editors/vscode/extension.js")])
        .run()
        .success();
}

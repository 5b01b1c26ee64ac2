//! `jueju new`: a folder with a program and a test, to start from.

use std::fs;
use std::path::Path;

use crate::failure::{Failure, Outcome};
use crate::output;

/// A new project is a copy of the smallest example, which the tests keep in working order.
const FILES: [(&str, &str); 2] = [
    ("main.jue", include_str!("../examples/hello/main.jue")),
    ("tests.jue", include_str!("../examples/hello/tests.jue")),
];

pub fn create(folder: &Path) -> Outcome {
    let name = folder.display();
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Failure::WrongCall(say!(
            "目录 {name} 已经存在，而且不是空的",
            "{name} exists and is not empty"
        )));
    }
    output::create_folder(folder)?;
    for (file, text) in FILES {
        output::replace(&folder.join(file), text.as_bytes(), 0o666)?;
    }
    output::print(say!(
        "已新建 {name}。试试：\n  jueju run {name}\n  jueju test {name}\n",
        "Made {name}. Try:\n  jueju run {name}\n  jueju test {name}\n",
    ))
}

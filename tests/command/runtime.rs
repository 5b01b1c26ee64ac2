//! How built programs fail, and how they use memory and their output.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use crate::support::{Call, Folder, Target, assert_holds};

/// A program that has been built, in a folder of its own.
struct Program(Folder, Target);

impl Program {
    fn new(source: &str, target: Target, flags: &[&str]) -> Program {
        let folder = Folder::with("例.jue", source);
        folder.jueju(&["build", "-t", target.name(), "-o", "program", "例.jue"]).args(flags).run().success();
        Program(folder, target)
    }

    fn native(source: &str) -> Program {
        Program::new(source, Target::HOST, &[])
    }

    fn on_each_target(source: &str) -> [Program; 2] {
        Target::ALL.map(|target| Program::new(source, target, &[]))
    }

    fn call(&self) -> Call {
        self.0.executable("program", self.1)
    }

    fn in_shell(&self, script: &str) -> Call {
        self.0.command("sh").args(["-c", script])
    }
}

/// The functions and lines of a trace that are the program's own.
fn own_frames(report: &str) -> Vec<&str> {
    report
        .lines()
        .filter(|line| line.contains("(例.jue:"))
        .map(|line| line.trim_start_matches("    在 "))
        .collect()
}

/// The first number after a label.
fn figure(text: &str, label: &str) -> u64 {
    let (_, rest) = text.split_once(label).unwrap_or_else(|| panic!("no `{label}` in {text}"));
    rest.trim_start().chars().take_while(char::is_ascii_digit).collect::<String>().parse().unwrap()
}

const OUT_OF_BOUNDS: &str = "\
事 取项(各项：组<数>、位：数)：数 = 各项[位]
事 转交(位：数)：数 为
  回取项(组一(1、2、3)、位)+1
事 入口(参：行<文>) 为
  说点(\"先写的\")
  说(转交(参的长度+7))
";

#[test]
fn an_uncaught_error_shows_its_values_and_every_frame() {
    for (target, flags) in Target::ALL.into_iter().flat_map(|target| [(target, &[][..]), (target, &["-O0"])])
    {
        let outcome = Program::new(OUT_OF_BOUNDS, target, flags).call().run();
        outcome.assert_output("先写的");
        let report = outcome.failure(1);
        assert_holds(report.lines().next().unwrap(), &["越界错误", "7", "3"]);
        assert_eq!(own_frames(&report), ["取项 (例.jue:1)", "转交 (例.jue:3)", "入口 (例.jue:6)"]);
    }
}

const THROUGH_FINALLY: &str = "\
事 出错(信息：文)：断止 为
  抛下 状态错误(信息)
事 收拾() 为
  对1至100里的，
    尝试，出错(\"里面的\")。
    接迎状态错误，说点(\"\")。
事 中间() 为
  尝试，出错(\"外面的\")。
  接迎格式错误，说(\"不该到这里\")。
  终焉，收拾()。
事 入口() 为
  中间()
";

#[test]
fn a_trace_outlasts_the_errors_of_a_finally_block() {
    for program in Program::on_each_target(THROUGH_FINALLY) {
        for collector in ["", "stress"] {
            let report = program.call().env("JUEJU_GC", collector).run().failure(1);
            assert_holds(&report, &["状态错误", "外面的"]);
            assert_eq!(own_frames(&report), ["出错 (例.jue:2)", "中间 (例.jue:8)", "入口 (例.jue:12)"]);
        }
    }
}

const ENDLESS_RECURSION: &str = "\
事 下潜(层：数、上层：文)：数 = 下潜(层+1、层去化文())+上层的长度
事 入口() 为
  说(\"开始\")
  说(下潜(0、\"\"))
";

#[test]
fn endless_recursion_ends_with_an_abridged_trace() {
    for program in Program::on_each_target(ENDLESS_RECURSION) {
        let outcome = program.call().run();
        outcome.assert_output("开始\n");
        let report = outcome.failure(1);
        assert_holds(&report, &["栈溢出", "下潜 (例.jue:1)", "略去"]);
        assert_eq!(own_frames(&report).last(), Some(&"入口 (例.jue:4)"));
        assert!(report.lines().count() < 200, "{report}");
    }
}

const ENDLESS_LIST: &str = "\
物 环(量 前一个：环?)
变参 末端：环? 初 空
事 入口() 为
  说(\"开始\")
  重复若真，末端 = 环(末端)。
";

#[test]
fn a_full_heap_ends_with_a_message() {
    for program in Program::on_each_target(ENDLESS_LIST) {
        let outcome = program.call().env("JUEJU_HEAP", "16M").env("JUEJU_GC", "stats").run();
        outcome.assert_output("开始\n");
        let report = outcome.failure(1);
        assert_holds(&report, &["内存不足", "16384 KB", "入口 (例.jue:5)"]);
        assert!(figure(&report, "peak heap:") <= 17 << 10, "{report}");
    }
}

#[test]
fn an_array_beyond_the_limit_ends_with_a_message() {
    let program =
        Program::native("事 入口(参：行<文>) 为\n  说(组(2_000_000_000)「它去化长数()」去求和())\n");
    assert_holds(&program.call().env("JUEJU_HEAP", "1G").run().failure(1), &["内存不足", "例.jue:2"]);
}

#[test]
fn a_small_address_space_is_no_obstacle_and_its_end_is_a_message() {
    let script = "ulimit -v 65536; ./program";
    assert_eq!(Program::native(CHURN).in_shell(script).run().success(), CHURN_OUTPUT);
    assert_holds(&Program::native(ENDLESS_LIST).in_shell(script).run().failure(1), &["内存不足"]);
    assert_holds(&Program::native(ENDLESS_RECURSION).in_shell(script).run().failure(1), &["例.jue:1"]);
}

/// Makes some 100 MB of objects, small and large, of which little is alive at once.
const CHURN: &str = "\
物 环(量 号：数、量 前一个：环?)
事 入口() 为
  量 各槽 = 组<环?>(50_000)「空」
  变参 总和 初0L
  对0止40里的轮，
    量 各号 = 组(100_000)「它+轮」
    对各号里的号，各槽[号取余50_000] = 环(号、环(轮、空))。
    对各槽里的槽，总和 = 总和+槽!的号-槽!的前一个!的号。
  说(总和)
";
const CHURN_OUTPUT: &str = "149999000000\n";

#[test]
fn garbage_is_collected_within_a_limit() {
    for program in Program::on_each_target(CHURN) {
        let outcome = program.call().env("JUEJU_HEAP", "8M").env("JUEJU_GC", "verify,stats").run();
        outcome.assert_output(CHURN_OUTPUT);
        let report = outcome.failure(0);
        assert!(figure(&report, "full collections:") > 0, "{report}");
        assert!(figure(&report, "peak heap:") <= 8 << 10, "{report}");
    }
}

#[test]
fn large_pages_serve_as_well() {
    let program = Program::new(CHURN, Target::FOREIGN, &[]);
    for size in ["16384", "65536"] {
        assert_eq!(program.call().env("QEMU_PAGESIZE", size).run().success(), CHURN_OUTPUT);
    }
}

const RISE_AND_FALL: &str = "\
物 环(量 前一个：环?)
变参 末端：环? 初 空
变参 近作 初\"\"
事 占用() = 读文件(\"/proc/self/status\")去各行()去找「它去始于(\"VmRSS\")」!
事 入口() 为
  对1至10_000_000里的，末端 = 环(末端)。
  说(\"满 ${占用()去替换(\"VmRSS:\"、\"\")}\")
  末端 = 空
  对1至6_000_000里的，近作 = \"字\"去复写(500)。
  说(\"空 ${占用()去替换(\"VmRSS:\"、\"\")}\")
";

#[test]
fn a_list_of_ten_million_is_collected_and_its_memory_given_back() {
    let output = Program::native(RISE_AND_FALL).call().run().success();
    assert!(figure(&output, "满") > 150 << 10, "{output}");
    assert!(figure(&output, "空") < 20 << 10, "{output}");
}

#[test]
fn stress_collects_at_every_allocation() {
    let source =
        "物 环(量 前一个：环?)\n变参 末端：环? 初 空\n事 入口() 为\n  对1至1000里的，末端 = 环(末端)。\n";
    let program = Program::new(source, Target::HOST, &["-O0"]);
    let report = |switches| program.call().env("JUEJU_GC", switches).run().failure(0);
    assert_eq!(figure(&report("stats"), "nursery collections:"), 0);
    let stressed = report("stress,stats");
    assert!(figure(&stressed, "nursery collections:") >= 999, "{stressed}");
    assert!(figure(&stressed, "full collections:") >= 20, "{stressed}");
}

#[test]
fn a_setting_that_makes_no_sense_is_refused() {
    let program = Program::native("说(1)\n");
    for (name, value) in
        [("JUEJU_GC", "stres"), ("JUEJU_HEAP", "64X"), ("JUEJU_HEAP", "0"), ("JUEJU_HEAP", "M")]
    {
        assert_holds(&program.call().env(name, value).run().failure(1), &[name, value]);
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for program in Program::on_each_target("重复若真，说(\"又一行\")。\n") {
        let mut child = program.call().command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((line.as_str(), output.status.code(), output.stderr), ("又一行", Some(0), Vec::new()));
    }
}

#[test]
fn a_failed_write_is_reported_even_at_the_last_flush() {
    for source in ["说(1)\n", "说(1)\n退出(0)\n", "重复若真，说(1)。\n"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let output = Program::native(source).call().command.stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_holds(&String::from_utf8_lossy(&output.stderr), &["读写错误", "空间不足"]);
    }
}

#[test]
fn output_that_is_taken_a_little_at_a_time_arrives_whole() {
    let program = Program::native("对0止300_000里的，说(\"第${它}行\")。\n");
    let (mut reader, writer) = UnixStream::pair().unwrap();
    writer.set_nonblocking(true).unwrap();
    let mut child = program.call().command.stdout(OwnedFd::from(writer)).spawn().unwrap();
    let (mut output, mut piece) = (Vec::<u8>::new(), [0; 61]);
    while let length @ 1.. = reader.read(&mut piece).unwrap() {
        output.extend(&piece[..length]);
    }
    assert!(child.wait().unwrap().success());
    assert!(
        output == (0..300_000).flat_map(|line| format!("第{line}行\n").into_bytes()).collect::<Vec<u8>>()
    );
}

#[test]
fn a_prompt_is_shown_before_input_is_awaited() {
    let program = Program::native("说点(\"?\")\n说(听())\n");
    let mut child = program.call().command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut prompt = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut prompt).unwrap();
    child.stdin.take().unwrap().write_all("答\n".as_bytes()).unwrap();
    assert_eq!((&prompt, child.wait_with_output().unwrap().stdout), (b"?", "答\n".into()));
}

#[test]
fn the_two_streams_keep_their_order() {
    let program = Program::native("说(1)\n告警(2)\n说(3)\n");
    assert_eq!(program.in_shell("./program 2>&1").run().success(), "1\n2\n3\n");
}

#[test]
fn a_closed_output_is_reported_and_no_file_takes_its_place() {
    let program = Program::native("说(1)\n告警(2)\n写文件(\"记录\"、\"3\")\n");
    assert_holds(&program.in_shell("./program >&-").run().failure(1), &["读写错误"]);
    assert_eq!(program.in_shell("./program 2>&- <&-").run().success(), "1\n");
    assert_eq!(program.0.read("记录"), "3");
}

/// The program is killed without a chance to flush, so only what it has already written is seen.
const KILLED: &str = "\
【动态链接(\"libc.so.6\"、\"alarm\")】待例的事 定闹钟(秒：数)：数
事 入口() 为
  定闹钟(1)
  说(\"整行\")
  说点(\"半行\")
  重复若纳秒()大0L，说点(\"\")。
";

#[test]
fn only_a_terminal_is_written_line_by_line() {
    let program = Program::native(KILLED);
    assert_eq!(program.in_shell("./program | cat").run().success(), "");
    let screen = program.in_shell("script -qc ./program /dev/null | cat").run().success();
    assert!(screen.contains("整行") && !screen.contains("半行"), "{screen}");
}

const CALLS_TO_C: &str = "\
【动态链接(\"libc.so.6\"、\"puts\")】待例的事 写一行(内容：文)：数
【动态链接(\"libc.so.6\"、\"malloc\")】待例的事 申请(字节数：长数)：长数
【动态链接(\"libc.so.6\"、\"memset\")】待例的事 涂满(各项：组<短数>、所涂：数、字节数：长数)：长数
【动态链接(\"libm.so.6\"、\"log\")】待例的事 取自然对数(甲：实数)：实数
【动态链接(\"libjueju-absent.so\"、\"f\")】待例的事 缺失()
事 入口() 为
  说(\"甲\")
  写一行(\"乙\")
  量 各项 = 组(3)「它去化短数()」
  涂满(各项、1、4L)
  说(\"${申请(100L)不是0L} $各项 ${取自然对数(0.0)}\")
  缺失()
";

/// `malloc`, `errno` and stdio all need a libc that has been started.
#[test]
fn c_is_called_in_order_and_a_missing_library_is_named() {
    for program in Program::on_each_target(CALLS_TO_C) {
        let outcome = program.call().env("JUEJU_GC", "stress").run();
        outcome.assert_output("甲\n乙\n真 [257、257、2] -Infinity\n");
        assert_holds(&outcome.failure(1), &["动态链接失败", "libjueju-absent.so", "入口 (例.jue:12)"]);
    }
}

#[test]
fn hello_world_is_small() {
    for program in Program::on_each_target("说(\"你好，世界\")\n") {
        let size = program.0.path("program").metadata().unwrap().len();
        assert!(size <= 150_000, "{size} bytes for {:?}", program.1);
    }
}

//! The keywords. Those that open a declaration are recognised by their spelling alone; the rest take part in the cut.

use super::ast::{ClassKind, Modifier, Mutability, Operator};
use super::lexer::characters::{continues_name, is_letter};

/// A keyword of statements and expressions.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Keyword {
    // Statements.
    For,
    While,
    Repeat,
    Return,
    Yield,
    Rewrite,
    Throw,
    Break,
    Continue,
    // Operands.
    If,
    When,
    WhenIs,
    WhenIn,
    WhenBare,
    Try,
    Closure,
    Object,
    Not,
    Spread,
    You,
    It,
    This,
    Super,
    True,
    False,
    Null,
    // Connectors.
    Of,
    LiteraryOf,
    Do,
    Negation,
    Binary(Operator),
    Is,
    As,
    AsOrNull,
    Elvis,
    // What ends an expression.
    Each,
    Naming,
    Body,
    Continuation,
}

impl Keyword {
    /// Whether it stands after an operand.
    pub fn is_connector(self) -> bool {
        use Keyword::*;
        self.ends_expression()
            || matches!(self, Of | LiteraryOf | Do | Negation | Binary(_) | Is | As | AsOrNull | Elvis)
    }

    /// Whether it is an operand or starts one, other than as a prefix operator.
    pub fn is_operand(self) -> bool {
        use Keyword::*;
        matches!(self, If | When | WhenIs | WhenIn | WhenBare | Try | Closure | Object)
            || matches!(self, You | It | This | Super | True | False | Null)
    }

    pub fn ends_expression(self) -> bool {
        matches!(self, Keyword::Each | Keyword::Naming | Keyword::Body | Keyword::Continuation)
    }
}

pub const KEYWORDS: &[(&str, Keyword)] = &[
    ("对", Keyword::For),
    ("重复若", Keyword::While),
    ("重复", Keyword::Repeat),
    ("回", Keyword::Return),
    ("回交", Keyword::Yield),
    ("回重写", Keyword::Rewrite),
    ("抛下", Keyword::Throw),
    ("停下", Keyword::Break),
    ("略过", Keyword::Continue),
    ("若", Keyword::If),
    ("判", Keyword::When),
    ("判属", Keyword::WhenIs),
    ("判存", Keyword::WhenIn),
    ("判断", Keyword::WhenBare),
    ("尝试", Keyword::Try),
    ("函数", Keyword::Closure),
    ("例", Keyword::Object),
    ("非", Keyword::Not),
    ("许多", Keyword::Spread),
    ("你", Keyword::You),
    ("它", Keyword::It),
    ("我", Keyword::This),
    ("亲", Keyword::Super),
    ("真", Keyword::True),
    ("假", Keyword::False),
    ("空", Keyword::Null),
    ("的", Keyword::Of),
    ("之", Keyword::LiteraryOf),
    ("去", Keyword::Do),
    ("不", Keyword::Negation),
    ("存于", Keyword::Binary(Operator::In)),
    ("小", Keyword::Binary(Operator::Less)),
    ("大", Keyword::Binary(Operator::Greater)),
    ("是", Keyword::Binary(Operator::Equal)),
    ("即是", Keyword::Binary(Operator::Identical)),
    ("且", Keyword::Binary(Operator::And)),
    ("或", Keyword::Binary(Operator::Or)),
    ("属", Keyword::Is),
    ("作", Keyword::As),
    ("试作", Keyword::AsOrNull),
    ("空则", Keyword::Elvis),
    ("里的", Keyword::Each),
    ("成", Keyword::Naming),
    ("为", Keyword::Body),
    ("否则", Keyword::Continuation),
    ("接迎", Keyword::Continuation),
    ("终焉", Keyword::Continuation),
];

/// Whether `word` has a meaning after an operand in every file, so that no notation can take its place.
pub fn is_connector(word: &str) -> bool {
    let is_fixed =
        |keyword: Keyword| keyword.is_connector() && !matches!(keyword, Keyword::LiteraryOf | Keyword::Body);
    KEYWORDS.iter().any(|&(text, keyword)| text == word && is_fixed(keyword))
}

/// Whether `text` starts with a word that goes on with a 若, a 判 or a 尝试.
pub fn continues_construct(text: &str) -> bool {
    text.starts_with("否则") || text.starts_with("接迎") || text.starts_with("终焉")
}

/// The strict keyword that `name` begins with, which keeps it from being a plain name.
pub fn strict_prefix(name: &str) -> Option<&str> {
    let mut characters = name.chars();
    let length = match (characters.next()?, characters.next()) {
        ('试', Some('作')) | ('存', Some('于')) | ('即', Some('是')) | ('空' | '否', Some('则')) => {
            2
        }
        ('重', Some('复')) | ('尝', Some('试')) | ('接', Some('迎')) | ('终', Some('焉')) => 2,
        ('抛' | '停', Some('下')) | ('略', Some('过')) => 2,
        ('成' | '初' | '事' | '量' | '常' | '变' | '你' | '非' | '属' | '作' | '且' | '或', _) => {
            1
        }
        ('小' | '大' | '是' | '若' | '判' | '对' | '回', _) => 1,
        ('零' | '一' | '二' | '三' | '四' | '五' | '六' | '七' | '八' | '九' | '十', _) => 1,
        _ => return None,
    };
    Some(&name[..length * '字'.len_utf8()])
}

/// Whether `name` is a regular keyword, which may begin a plain name but not be one.
pub fn is_regular(name: &str) -> bool {
    matches!(
        name,
        "为" | "于" | "取者" | "置者" | "代者" | "提" | "函数" | "它" | "我" | "亲" | "真" | "假" | "空"
    ) || matches!(name, "模板" | "模块" | "性质推导" | "类例")
        || modifier(name).is_some()
        || whole_opener(name).is_some()
}

/// Whether `name` is a letter followed by letters and digits.
pub fn is_spelled_as_name(name: &str) -> bool {
    name.starts_with(is_letter) && name.chars().all(continues_name)
}

/// Whether `name` can be written without `『』`.
pub fn is_plain(name: &str) -> bool {
    is_spelled_as_name(name) && strict_prefix(name).is_none() && !is_regular(name)
}

/// A word that a declaration or its header starts with.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Opener {
    Modifier(Modifier),
    /// 记法
    Notation,
    /// 对何
    ForAll,
    Function,
    Property(Mutability),
    /// 变 or 常, before a type.
    TypedProperty(Mutability),
    Class(ClassKind),
    Extension,
    Alias,
    Constructor,
    Package,
    Import,
    ImportAll,
    ImportNotations,
    DefineNotation,
}

impl Opener {
    /// Whether it opens a line that is about the file as a whole.
    pub fn is_directive(self) -> bool {
        use Opener::*;
        matches!(self, Package | Import | ImportAll | ImportNotations | DefineNotation)
    }
}

/// The opener that the rest of a run starts with, and its length.
pub fn opener(text: &str) -> Option<(Opener, usize)> {
    let (opener, word) = match text.chars().next()? {
        '事' => (Opener::Function, "事"),
        '量' => (Opener::Property(Mutability::ReadOnly), "量"),
        '变' if text.starts_with("变参") => (Opener::Property(Mutability::Mutable), "变参"),
        '常' if text.starts_with("常参") => (Opener::Property(Mutability::Constant), "常参"),
        '变' => (Opener::TypedProperty(Mutability::Mutable), "变"),
        '常' => (Opener::TypedProperty(Mutability::Constant), "常"),
        '属' if text.starts_with("属别名") => (Opener::Alias, "属别名"),
        _ => {
            // No modifier is longer than three characters.
            let of = [6, 9].into_iter().find(|&at| text.get(at..at + 3) == Some("的"));
            let word = &text[..of.unwrap_or(text.len())];
            (modifier(word).map(Opener::Modifier).or_else(|| whole_opener(text))?, word)
        }
    };
    Some((opener, word.len()))
}

fn whole_opener(word: &str) -> Option<Opener> {
    Some(match word {
        "记法" => Opener::Notation,
        "对何" => Opener::ForAll,
        "类" => Opener::Class(ClassKind::Interface),
        "物" => Opener::Class(ClassKind::Plain),
        "抽象物" => Opener::Class(ClassKind::Abstract),
        "储物" => Opener::Class(ClassKind::Data),
        "例物" => Opener::Class(ClassKind::Enum),
        "况物" => Opener::Class(ClassKind::Sealed),
        "内物" => Opener::Class(ClassKind::Inner),
        "内联物" => Opener::Class(ClassKind::Inline),
        "记物" => Opener::Class(ClassKind::Annotation),
        "例" => Opener::Class(ClassKind::Object),
        "伴生例" => Opener::Class(ClassKind::Companion),
        "扩物" => Opener::Extension,
        "造于" => Opener::Constructor,
        "包" => Opener::Package,
        "引" => Opener::Import,
        "引全" => Opener::ImportAll,
        "引记法" => Opener::ImportNotations,
        "定记法" => Opener::DefineNotation,
        _ => return None,
    })
}

fn modifier(word: &str) -> Option<Modifier> {
    Some(match word {
        "公开" => Modifier::Public,
        "私下" => Modifier::Private,
        "族内" => Modifier::Protected,
        "内部" => Modifier::Internal,
        "开放" => Modifier::Open,
        "终定" => Modifier::Final,
        "覆写" => Modifier::Override,
        "抽象" => Modifier::Abstract,
        "实现" => Modifier::Implement,
        "待例" => Modifier::Expect,
        "实际" => Modifier::Actual,
        "内联" => Modifier::Inline,
        "晚成" => Modifier::Late,
        "算符" => Modifier::Operator,
        "尾递归" => Modifier::TailRecursive,
        "断续" => Modifier::Generator,
        "许多" => Modifier::Vararg,
        "跨嵌" => Modifier::CrossInline,
        "不嵌" => Modifier::NoInline,
        _ => return None,
    })
}

/// The Jueju word for one of Kotlin's, or for a Chinese word that other languages use.
pub fn in_place_of(word: &str) -> Option<&'static str> {
    Some(match word {
        "val" | "let" => "量",
        "var" | "变量" => "变参",
        "const" | "常量" => "常参",
        "fun" | "fn" | "def" | "func" | "function" => "事",
        "class" => "物",
        "interface" => "类",
        "object" => "例",
        "data" => "储物",
        "enum" => "例物",
        "sealed" => "况物",
        "typealias" => "属别名",
        "constructor" => "造于",
        "companion" => "伴生例",
        "init" => "初",
        "package" => "包",
        "import" => "引",
        "private" => "私下的",
        "public" => "公开的",
        "open" => "开放的",
        "override" => "覆写的",
        "abstract" => "抽象的",
        "if" | "如果" => "若",
        "else" => "否则",
        "when" | "switch" | "match" => "判",
        "for" => "对",
        "while" => "重复若",
        "do" => "重复",
        "return" | "返回" => "回",
        "break" => "停下",
        "continue" => "略过",
        "throw" | "抛出" => "抛下",
        "try" => "尝试",
        "catch" => "接迎",
        "finally" => "终焉",
        "true" => "真",
        "false" => "假",
        "null" => "空",
        "this" => "我",
        "super" => "亲",
        "it" => "它",
        "is" => "属",
        "as" => "作",
        "in" => "存于",
        "println" => "说",
        "print" => "说点",
        "listOf" => "行一",
        "mutableListOf" => "动行一",
        "arrayOf" => "组一",
        "mapOf" => "表一",
        "setOf" => "集一",
        "Int" => "数",
        "Long" => "长数",
        "Double" => "实数",
        "Float" => "短实数",
        "Boolean" => "真假",
        "Char" => "字",
        "String" => "文",
        "Unit" => "效果",
        "Any" => "值",
        "List" => "行",
        "Array" => "组",
        "Map" => "表",
        _ => return None,
    })
}

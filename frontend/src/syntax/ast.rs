//! The syntax tree: what was written, with every word already cut and nothing yet resolved.
//!
//! Declarations sit behind `Rc`, so that the checker can come back to one when it is first needed.

use std::rc::Rc;

use super::LazyBody;
use crate::source::{FileId, Span};
use crate::symbol::Symbol;

/// A name where it was written. The span includes any `『』`.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub struct File {
    pub id: FileId,
    /// `包 甲.乙 为`; empty for the root package.
    pub package: Vec<Name>,
    pub imports: Vec<Import>,
    /// `定记法`
    pub notations: Vec<Notation>,
    /// Declarations and, in a script, the statements among them.
    pub statements: Vec<Statement>,
    /// Names whose declarations could not be parsed. Their uses deserve no second error.
    pub unparsed_names: Vec<Symbol>,
}

#[derive(Debug)]
pub struct Import {
    /// The names as written, whether joined by `.` or by `的`.
    pub path: Vec<Name>,
    pub kind: ImportKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ImportKind {
    /// `引 … 成 名`
    One { alias: Option<Name> },
    /// `引全 … 除 名、名`
    All { except: Vec<Name> },
    /// `引记法 … 「名」`, or with `除` to switch them off.
    Notations { notations: Vec<Notation>, except: bool },
}

/// `「名」` or `「~名」`. The name holds neither the brackets nor the `~`.
#[derive(Clone, Copy, Debug)]
pub struct Notation {
    pub name: Name,
    pub postfix: bool,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Class(Rc<Class>),
    Function(Rc<Function>),
    Property(Rc<Property>),
    Extension(Rc<Extension>),
    Alias(Rc<Alias>),
    /// Only in a class.
    Constructor(Rc<Constructor>),
    /// `初，…`, only in a class.
    Initializer(Rc<Block>),
}

/// What may stand before any declaration.
#[derive(Debug, Default)]
pub struct Header {
    /// The text of the `‘’` comment before it.
    pub documentation: Option<Span>,
    pub annotations: Vec<Annotation>,
    /// `对何<…>`
    pub type_parameters: Vec<TypeParameter>,
    /// `甲：界` inside `对何<…>` and after its `其中` alike.
    pub bounds: Vec<(Name, Type)>,
    pub modifiers: Vec<(Modifier, Span)>,
    /// `记法「名」`
    pub notations: Vec<Notation>,
}

impl Header {
    pub fn find(&self, wanted: Modifier) -> Option<Span> {
        self.modifiers.iter().find(|(modifier, _)| *modifier == wanted).map(|&(_, span)| span)
    }

    pub fn has(&self, wanted: Modifier) -> bool {
        self.find(wanted).is_some()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Modifier {
    /// 公开
    Public,
    /// 私下
    Private,
    /// 族内
    Protected,
    /// 内部
    Internal,
    /// 开放
    Open,
    /// 终定
    Final,
    /// 覆写
    Override,
    /// 抽象
    Abstract,
    /// 实现
    Implement,
    /// 待例
    Expect,
    /// 实际
    Actual,
    /// 内联
    Inline,
    /// 晚成
    Late,
    /// 算符
    Operator,
    /// 尾递归
    TailRecursive,
    /// 断续
    Generator,
    /// 许多
    Vararg,
    /// 跨嵌
    CrossInline,
    /// 不嵌
    NoInline,
}

/// `【名(…)】`
#[derive(Debug)]
pub struct Annotation {
    pub path: Vec<Name>,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Variance {
    Invariant,
    /// 出
    Out,
    /// 入
    In,
}

#[derive(Debug)]
pub struct TypeParameter {
    pub name: Name,
    pub variance: Variance,
    /// 真
    pub reified: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ClassKind {
    /// 类
    Interface,
    /// 物
    Plain,
    /// 抽象物
    Abstract,
    /// 储物
    Data,
    /// 例物
    Enum,
    /// 况物
    Sealed,
    /// 内物
    Inner,
    /// 内联物
    Inline,
    /// 记物
    Annotation,
    /// 例, named or anonymous, and the body of an entry.
    Object,
    /// 伴生例
    Companion,
}

#[derive(Debug)]
pub struct Class {
    pub header: Header,
    pub kind: ClassKind,
    /// A class with no name of its own is named by its keyword (`例`, `伴生例`) or by its entry.
    pub name: Name,
    pub primary: Option<PrimaryConstructor>,
    pub supertypes: Vec<Supertype>,
    /// The offset at which all that precedes the body ends.
    pub header_end: u32,
    pub entries: Vec<Entry>,
    pub members: Vec<Declaration>,
    pub span: Span,
}

/// The brackets after a class's name, with the modifiers of `私下的造于(…)`.
#[derive(Debug)]
pub struct PrimaryConstructor {
    pub header: Header,
    pub parameters: Vec<Parameter>,
}

#[derive(Debug)]
pub struct Supertype {
    pub ty: Type,
    pub arguments: Option<Vec<Argument>>,
    /// `代者 …`
    pub delegate: Option<Expr>,
}

/// One entry of a 例物.
#[derive(Debug)]
pub struct Entry {
    pub header: Header,
    pub name: Name,
    pub arguments: Vec<Argument>,
    /// The members after `为`, as an object without supertypes.
    pub body: Option<Rc<Class>>,
}

/// `造于(…)：我(…) 为`
#[derive(Debug)]
pub struct Constructor {
    pub header: Header,
    pub keyword: Span,
    pub parameters: Vec<Parameter>,
    pub delegation: Option<Delegation>,
    pub body: Option<Block>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Delegation {
    /// `亲(…)` rather than `我(…)`.
    pub to_super: bool,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Parameter {
    pub header: Header,
    /// `量` or `变参`, in a primary constructor.
    pub property: Option<Mutability>,
    pub name: Name,
    pub ty: Type,
    pub default: Option<Expr>,
}

/// `事`
#[derive(Debug)]
pub struct Function {
    pub header: Header,
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    /// Read it with [`super::Syntax::body`].
    pub body: Option<LazyBody>,
    /// Whether the body follows `=` rather than `为`.
    pub is_expression: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct FunctionBody {
    /// A layout block after `为`; after `=`, an inline block of one statement.
    pub block: Block,
    /// The statements of `其中，…`.
    pub where_clause: Vec<Statement>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Mutability {
    /// 量
    ReadOnly,
    /// 变参, and 变 before a type
    Mutable,
    /// 常参, and 常 before a type
    Constant,
}

/// A 量, 变参 or 常参, at any level.
#[derive(Debug)]
pub struct Property {
    pub header: Header,
    pub mutability: Mutability,
    /// The span of 量, 变参 or 常参.
    pub keyword: Span,
    pub name: Name,
    pub ty: Option<Type>,
    pub initializer: Option<Expr>,
    /// `代者 …`
    pub delegate: Option<Expr>,
    pub getter: Option<Box<Accessor>>,
    pub setter: Option<Box<Accessor>>,
    pub span: Span,
}

/// `取者` or `置者`. A setter's parameter is its block's, or else `它`.
#[derive(Debug)]
pub struct Accessor {
    pub header: Header,
    pub keyword: Span,
    pub body: Option<Block>,
}

/// `扩物`
#[derive(Debug)]
pub struct Extension {
    pub header: Header,
    pub receiver: Type,
    pub members: Vec<Declaration>,
    pub span: Span,
}

/// `属别名`
#[derive(Debug)]
pub struct Alias {
    pub header: Header,
    pub name: Name,
    pub ty: Type,
    pub span: Span,
}

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    /// `甲.乙<丙>`; `我属` is a name like any other.
    Named {
        path: Vec<Name>,
        arguments: Vec<Type>,
    },
    Nullable(Box<Type>),
    Function {
        receiver: Option<Box<Type>>,
        parameters: Vec<Type>,
        result: Box<Type>,
    },
    /// `出 甲` or `入 甲`, as a type argument.
    Projection(Variance, Box<Type>),
    /// `*`, as a type argument.
    Star,
    /// Already reported.
    Error,
}

/// What follows `，` or `为`, or stands in `「」`.
#[derive(Debug)]
pub struct Block {
    pub label: Option<Name>,
    /// `〖…〗`
    pub parameters: Option<Vec<Pattern>>,
    pub statements: Vec<Statement>,
    /// Layout form, which has no value of its own, rather than inline form.
    pub is_layout: bool,
    pub span: Span,
}

#[derive(Debug)]
pub enum Pattern {
    Name(Name, Option<Type>),
    /// `提(甲、乙)`
    Destructure(Vec<Pattern>, Span),
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Declaration(Declaration),
    /// `量提(甲、乙) = …`
    Destructure {
        pattern: Box<Pattern>,
        value: Expr,
    },
    Expr(Expr),
    Assign {
        target: Box<Expr>,
        value: Expr,
    },
    /// `对…里的名，…`. With no pattern the item is `它`; `你` is a pattern's name like any other.
    For {
        items: Expr,
        pattern: Option<Box<Pattern>>,
        body: Box<Block>,
    },
    /// `重复若`
    While {
        condition: Expr,
        body: Box<Block>,
    },
    /// `重复，…。若…。`
    DoWhile {
        body: Box<Block>,
        condition: Expr,
    },
    /// `你言，…`
    Subject {
        subject: Expr,
        body: Box<Block>,
    },
    /// `回`
    Return {
        label: Option<Name>,
        value: Option<Expr>,
    },
    /// `回交(…)`
    Yield(Expr),
    /// `回重写 名(…)` or `回重写(…)`
    Rewrite {
        name: Option<Name>,
        arguments: Vec<Argument>,
    },
    /// `抛下`
    Throw(Expr),
    /// `停下`
    Break(Option<Name>),
    /// `略过`
    Continue(Option<Name>),
    /// Already reported. It may have been a jump, or have used any name.
    Error,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    /// `is_long` is the suffix `L`. A `-` directly before a literal with no postfix part is folded into it.
    Integer {
        value: i64,
        is_long: bool,
    },
    Real(f64),
    /// With the suffix `F`.
    ShortReal(f32),
    Char(char),
    Bool(bool),
    /// 空
    Null,
    Text(String),
    /// A string with `$`: its pieces in order, the literal ones as [`ExprKind::Text`].
    Template(Vec<Expr>),
    /// Any name, `它`, `你` and `本值` included. A `它` or `你` that is only implied has an empty span.
    Name {
        name: Name,
        type_arguments: Vec<Type>,
    },
    /// `我`. `我[名]` is parsed as an index, since only the checker can tell which it is.
    This,
    /// `亲<类型>[名]`
    Super {
        ty: Option<Box<Type>>,
        label: Option<Name>,
    },
    Parenthesized(Box<Expr>),
    Member(Box<Member>),
    /// A trailing closure is the last argument. `甲去乙「…」` is a call of a member.
    Call {
        callee: Box<Expr>,
        arguments: Vec<Argument>,
    },
    Index {
        receiver: Box<Expr>,
        indices: Vec<Expr>,
    },
    /// `::名`, `类型::名` (the type written as names and `.` members), or `甲去::名`, which is bound.
    Reference {
        receiver: Option<Box<Expr>>,
        is_bound: bool,
        name: Name,
    },
    /// `甲!`
    NotNull(Box<Expr>),
    Prefix(Prefix, Box<Expr>),
    Binary(Box<Binary>),
    /// An infix notation, or with no right side a postfix one (`空` among them).
    Notation(Box<NotationUse>),
    /// `属`, `不属`
    Is {
        value: Box<Expr>,
        ty: Box<Type>,
        negated: bool,
    },
    /// `作`, or `试作` if `optional`.
    As {
        value: Box<Expr>,
        ty: Box<Type>,
        optional: bool,
    },
    /// `甲空则乙`. The right side of `甲空则，…` is an [`ExprKind::Block`].
    Elvis(Box<Expr>, Box<Expr>),
    Block(Box<Block>),
    /// `「…」`, `函数，…` or a trailing `，…`.
    Closure(Box<Block>),
    /// `你甲且大0且小10` is the subject `甲` and the chain `你大0且你小10`. A lone `你甲` has the chain `你`.
    WithSubject {
        subject: Box<Expr>,
        chain: Box<Expr>,
    },
    /// `若…否则若…否则…`
    If {
        branches: Vec<(Expr, Block)>,
        otherwise: Option<Box<Block>>,
    },
    When(Box<When>),
    Try(Box<Try>),
    /// `例：类型 为`
    Object(Rc<Class>),
    /// Already reported.
    Error,
}

#[derive(Debug)]
pub struct Member {
    pub receiver: Expr,
    pub access: Access,
    /// The span of 的, 去 or `.`, with any `?` before it.
    pub connector: Span,
    /// `?的`, `?去`
    pub safe: bool,
    pub name: Name,
    pub type_arguments: Vec<Type>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Access {
    /// 的, and 之
    Of,
    /// 去
    Do,
    /// `.`
    Dot,
}

#[derive(Debug)]
pub struct Argument {
    pub name: Option<Name>,
    /// `许多 甲`
    pub spread: bool,
    /// A closure after the brackets, which goes to the last parameter.
    pub trailing: bool,
    pub value: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Prefix {
    Minus,
    Plus,
    /// 非
    Not,
}

#[derive(Debug)]
pub struct Binary {
    pub operator: Operator,
    pub operator_span: Span,
    /// Written with `不`.
    pub negated: bool,
    pub left: Expr,
    pub right: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// `..`
    Range,
    /// 存于
    In,
    /// 小
    Less,
    /// 大
    Greater,
    /// 是
    Equal,
    /// 即是
    Identical,
    /// 且
    And,
    /// 或
    Or,
}

#[derive(Debug)]
pub struct NotationUse {
    pub name: Name,
    /// Written with `不`.
    pub negated: bool,
    /// Written with `?`.
    pub safe: bool,
    pub left: Expr,
    pub right: Option<Expr>,
}

/// `判`, `判属`, `判存`, or with no subject `判断`.
#[derive(Debug)]
pub struct When {
    pub keyword: Span,
    pub subject: Option<Expr>,
    /// `成名`
    pub binding: Option<Name>,
    pub branches: Vec<Branch>,
}

#[derive(Debug)]
pub struct Branch {
    pub head: BranchHead,
    pub head_span: Span,
    pub body: Block,
}

#[derive(Debug)]
pub enum BranchHead {
    Conditions(Vec<Condition>),
    /// 上皆
    AnyAbove,
    /// 否则
    Otherwise,
}

#[derive(Debug)]
pub enum Condition {
    /// The subject equals this.
    Equal(Expr),
    /// It starts with `它` or the `成` name, or belongs to `判断`.
    Test(Expr),
    /// `于类型`
    Is(Type),
    /// `于区间`
    In(Expr),
}

/// `尝试`
#[derive(Debug)]
pub struct Try {
    pub body: Block,
    pub catches: Vec<Catch>,
    /// 终焉
    pub finally: Option<Block>,
}

/// `接迎类型成名，…`; with no name the error is `它`.
#[derive(Debug)]
pub struct Catch {
    pub ty: Type,
    pub name: Option<Name>,
    pub body: Block,
}

//! The built-in functions by name, and what each takes. `runtime/library.rs` carries them out.

use super::binop::Binop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Named(Std),
    /// `infix +`
    Operator(Binop),
}

/// What an argument must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Any,
    Integer,
    String,
    Sexp,
    Regexp,
    /// Any number of further arguments.
    More,
}

impl Sort {
    pub fn noun(self) -> &'static str {
        match self {
            Sort::Any | Sort::More => "a value",
            Sort::Integer => "an integer",
            Sort::String => "a string",
            Sort::Sexp => "an S-expression",
            Sort::Regexp => "what `regexp` gives",
        }
    }
}

macro_rules! functions {
    ($($variant:ident $name:literal ($($parameter:literal $sort:ident),*);)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Std { $($variant),* }

        /// In the order of the variants.
        static FUNCTIONS: &[(Std, &str, &[Parameter])] = &[
            $((Std::$variant, $name, &[$(($parameter, Sort::$sort)),*])),*
        ];
    };
}

pub type Parameter = (&'static str, Sort);

functions! {
    Read "read" ();
    ReadLine "readLine" ();
    Write "write" ("n" Any);
    Printf "printf" ("format" String, "…" More);
    Sprintf "sprintf" ("format" String, "…" More);
    Failure "failure" ("format" String, "…" More);
    Assert "assert" ("n" Integer, "format" String, "…" More);
    Length "length" ("v" Any);
    Fst "fst" ("v" Any);
    Snd "snd" ("v" Any);
    Hd "hd" ("v" Any);
    Tl "tl" ("v" Any);
    MakeArray "makeArray" ("n" Integer);
    MakeString "makeString" ("n" Integer);
    Clone "clone" ("v" Any);
    String "string" ("v" Any);
    Stringcat "stringcat" ("v" Any);
    StringInt "stringInt" ("s" String);
    Substring "substring" ("s" String, "from" Integer, "length" Integer);
    MatchSubString "matchSubString" ("s" String, "part" String, "at" Integer);
    Uppercase "uppercase" ("c" Integer);
    Lowercase "lowercase" ("c" Integer);
    KindOf "kindOf" ("v" Any);
    Compare "compare" ("a" Any, "b" Any);
    FlatCompare "flatCompare" ("a" Any, "b" Any);
    CompareTags "compareTags" ("a" Sexp, "b" Sexp);
    TagHash "tagHash" ("s" String);
    Hash "hash" ("v" Any);
    Regexp "regexp" ("s" String);
    RegexpMatch "regexpMatch" ("r" Regexp, "s" String, "at" Integer);
    Random "random" ("n" Integer);
    Time "time" ();
    EnableGc "enableGC" ();
    DisableGc "disableGC" ();
    System "system" ("…" More);
    GetEnv "getEnv" ("…" More);
    Fopen "fopen" ("…" More);
    Fclose "fclose" ("…" More);
    Fread "fread" ("…" More);
    Fwrite "fwrite" ("…" More);
    Fexists "fexists" ("…" More);
    Fprintf "fprintf" ("…" More);
    Cons "infix :" ("head" Any, "tail" Any);
    Equal "infix =" ("a" Any, "b" Any);
    Join "infix ++" ("a" String, "b" String);
}

impl Std {
    /// The element that it gives, if it is short for an index.
    pub fn element(self) -> Option<i64> {
        match self {
            Std::Fst | Std::Hd => Some(0),
            Std::Snd | Std::Tl => Some(1),
            _ => None,
        }
    }
}

impl Builtin {
    pub fn names() -> impl Iterator<Item = &'static str> {
        FUNCTIONS.iter().map(|entry| entry.1)
    }

    pub fn named(name: &str) -> Option<Builtin> {
        let entry = FUNCTIONS.iter().find(|entry| entry.1 == name)?;
        Some(Builtin::Named(entry.0))
    }

    pub(super) fn number(self) -> u32 {
        match self {
            Builtin::Named(function) => function as u32,
            Builtin::Operator(binop) => FUNCTIONS.len() as u32 + binop as u32,
        }
    }

    pub(super) fn numbered(number: u32) -> Builtin {
        match (number as usize).checked_sub(FUNCTIONS.len()) {
            Some(binop) => Builtin::Operator(Binop::ALL[binop].0),
            None => Builtin::Named(FUNCTIONS[number as usize].0),
        }
    }

    pub fn name(self) -> String {
        match self {
            Builtin::Named(function) => FUNCTIONS[function as usize].1.to_owned(),
            Builtin::Operator(binop) => format!("infix {}", binop.symbol()),
        }
    }

    pub fn parameters(self) -> &'static [Parameter] {
        match self {
            Builtin::Named(function) => FUNCTIONS[function as usize].2,
            Builtin::Operator(_) => &[("a", Sort::Any), ("b", Sort::Any)],
        }
    }

    /// As in `substring (s, from, length)`.
    pub fn signature(self) -> String {
        let names: Vec<&str> = self.parameters().iter().map(|(name, _)| *name).collect();
        format!("{} ({})", self.name(), names.join(", "))
    }

    /// How many arguments it needs, and whether it takes more.
    pub fn arity(self) -> (usize, bool) {
        match self.parameters() {
            [needed @ .., (_, Sort::More)] => (needed.len(), true),
            all => (all.len(), false),
        }
    }
}

//! Messages about files, words and syntax.

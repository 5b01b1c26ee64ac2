//! The table behind virtual calls.
//!
//! Each selector has a row of functions, indexed by class number. Rows are mostly empty and no call ever
//! reads an empty entry, so they are slid over one another into one table.

use jueju_mir::ir::FunctionId;

/// Trying more places for each row packs better, but would make the work quadratic.
const ATTEMPTS: usize = 64;

#[derive(Default)]
pub struct DispatchTable {
    pub entries: Vec<Option<FunctionId>>,
    /// Where the search for a place starts.
    cursor: usize,
}

impl DispatchTable {
    /// Adds a row, which is sorted by class number, and gives the index that class 0 would have.
    pub fn add(&mut self, row: &[(u32, FunctionId)]) -> i64 {
        let Some(&(first, _)) = row.first() else { return 0 };
        let is_free = |index: usize| self.entries.get(index).is_none_or(Option::is_none);
        while !is_free(self.cursor) {
            self.cursor += 1;
        }
        let fits = |&start: &usize| row.iter().all(|&(number, _)| is_free(start + (number - first) as usize));
        let start = (self.cursor..self.cursor + ATTEMPTS).find(fits).unwrap_or_else(|| {
            self.cursor += 1;
            self.entries.len()
        });
        for &(number, function) in row {
            let index = start + (number - first) as usize;
            self.entries.resize(self.entries.len().max(index + 1), None);
            self.entries[index] = Some(function);
        }
        start as i64 - i64::from(first)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_rows_interleave_and_keep_their_functions() {
        let rows: Vec<Vec<(u32, FunctionId)>> = (0..100)
            .map(|row| {
                [3, 503].map(|number| (number + row % 7, FunctionId::from_u32(row * 1000 + number))).into()
            })
            .collect();
        let mut table = DispatchTable::default();
        let bases: Vec<i64> = rows.iter().map(|row| table.add(row)).collect();
        for (row, base) in rows.iter().zip(bases) {
            for &(number, function) in row {
                assert_eq!(table.entries[(base + i64::from(number)) as usize], Some(function));
            }
        }
        assert_eq!(table.entries.len(), 600);
    }
}

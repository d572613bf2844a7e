//! Solves the equations modulo a prime, at random values of all symbols. That is far cheaper than the
//! exact solution, and almost surely shows whether there is one, and which unknowns it needs.

use super::traits::Traits;
use crate::algebra::{Budgeted, Polynomial, Rational, Symbol, work};
use crate::collections::{BTreeMap, BTreeSet};

const PRIME: u64 = (1 << 31) - 1;

pub struct Screening {
    /// By column.
    unknowns: Vec<u32>,
    point: Point,
    rows: Echelon,
}

impl Screening {
    /// Where there is a choice, the unknowns that come last are 0.
    pub fn new(unknowns: Vec<u32>) -> Screening {
        let columns = unknowns.iter().enumerate().map(|(column, it)| (*it, column)).collect();
        let point = Point { columns, values: BTreeMap::new(), state: 1 };
        Screening { unknowns, point, rows: Echelon::default() }
    }

    /// Whether this can be 0 in every state, beside all that was admitted before.
    pub fn admits(&mut self, traits: &Traits, value: &Polynomial) -> Budgeted<bool> {
        // Once a fresh point gives nothing new, no other will.
        loop {
            self.point.values.retain(|symbol, _| !symbol.mentions(&|var| traits.changes(var)));
            match self.rows.add(self.point.row(value)?)? {
                Some(column) if column == self.unknowns.len() => return Ok(false),
                Some(_) => {}
                None => return Ok(true),
            }
        }
    }

    /// Those that are not 0.
    pub fn needed_unknowns(&self) -> BTreeSet<u32> {
        let needed = self.rows.0.iter().filter(|(_, row)| row[self.unknowns.len()] != 0);
        needed.map(|(column, _)| self.unknowns[*column]).collect()
    }
}

struct Point {
    columns: BTreeMap<u32, usize>,
    values: BTreeMap<Symbol, u64>,
    state: u64,
}

impl Point {
    /// An entry for each unknown, and then one for what is known.
    fn row(&mut self, value: &Polynomial) -> Budgeted<Vec<u64>> {
        work::spend(value.terms().len() + self.columns.len() / 8)?;
        let mut row = vec![0; self.columns.len() + 1];
        for (monomial, coefficient) in value.terms() {
            let (mut column, mut product) = (self.columns.len(), residue(coefficient));
            for symbol in monomial.symbols() {
                match symbol {
                    Symbol::Unknown(unknown) => column = self.columns[unknown],
                    _ => product = product * self.of(symbol)? % PRIME,
                }
            }
            row[column] = (row[column] + product) % PRIME;
        }
        Ok(row)
    }

    fn of(&mut self, symbol: &Symbol) -> Budgeted<u64> {
        if let Some(value) = self.values.get(symbol) {
            return Ok(*value);
        }
        let value = match symbol.divisor() {
            Some(divisor) => inverse(self.row(divisor)?[self.columns.len()]),
            None => {
                // Knuth's linear congruential generator.
                self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (self.state >> 33) % PRIME
            }
        };
        self.values.insert(symbol.clone(), value);
        Ok(value)
    }
}

/// By leading column. Each row has 1 there, and the others have 0.
#[derive(Default)]
struct Echelon(BTreeMap<usize, Vec<u64>>);

impl Echelon {
    /// Gives the row's leading column, unless the others imply it.
    fn add(&mut self, mut row: Vec<u64>) -> Budgeted<Option<usize>> {
        work::spend(1 + self.0.len() * row.len() / 32)?;
        self.0.iter().for_each(|(column, pivot)| eliminate(&mut row, *column, pivot));
        let Some(column) = row.iter().position(|entry| *entry != 0) else { return Ok(None) };
        let scale = inverse(row[column]);
        row.iter_mut().for_each(|entry| *entry = *entry * scale % PRIME);
        self.0.values_mut().for_each(|other| eliminate(other, column, &row));
        self.0.insert(column, row);
        Ok(Some(column))
    }
}

fn eliminate(row: &mut [u64], column: usize, pivot: &[u64]) {
    let factor = (PRIME - row[column]) % PRIME;
    if factor != 0 {
        row.iter_mut().zip(pivot).for_each(|(own, other)| *own = (*own + factor * other) % PRIME);
    }
}

/// By Fermat's little theorem.
fn inverse(value: u64) -> u64 {
    let bits = (0..u64::BITS - PRIME.leading_zeros()).rev().map(|bit| (PRIME - 2) >> bit & 1);
    bits.fold(1, |power, bit| power * power % PRIME * if bit == 1 { value } else { 1 } % PRIME)
}

fn residue(number: &Rational) -> u64 {
    let of_whole = |whole: Rational| {
        let prime = Rational::from(PRIME as i64);
        let small =
            whole.to_i32().or_else(|| (&whole - &(&(&whole / &prime).floor() * &prime)).to_i32());
        i64::from(small.unwrap_or(0)).rem_euclid(PRIME as i64) as u64
    };
    match number.is_integer() {
        true => of_whole(number.clone()),
        false => of_whole(number.numerator()) * inverse(of_whole(number.denominator())) % PRIME,
    }
}

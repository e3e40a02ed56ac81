//! Whether what a paper shows in a figure or table is found here too.

use super::Report;
use passerby_files::TextTable;

/// One thing that a paper says, and whether the results bear it out.
pub(super) type Claim = (&'static str, bool);

/// The verdicts of one study, each with its figure or table and its grounds.
#[derive(Debug, Default)]
pub(super) struct Verdicts(Vec<(&'static str, &'static str, String)>);

impl Verdicts {
    /// Figures and then tables, in the paper's order.
    pub(super) fn table(&self) -> TextTable {
        let mut rows: Vec<_> = self.0.iter().collect();
        rows.sort_by_key(|(item, ..)| {
            let number = item.split(|sign: char| !sign.is_ascii_digit()).find_map(|digits| digits.parse::<u32>().ok());
            (item.chars().next(), number, *item)
        });
        let mut table = TextTable::new(["In the paper", "Verdict", "Grounds"]);
        for (item, verdict, grounds) in rows {
            table.row([*item, verdict, grounds]);
        }
        table
    }
}

impl Report {
    /// Judges `item`, a figure or table: it holds if all of its claims do, and in part if some do.
    pub(super) fn verdict(&mut self, item: &'static str, claims: &[Claim]) {
        let answers =
            claims.iter().map(|(claim, holds)| format!("{claim}: {}.", if *holds { "yes" } else { "**no**" }));
        let verdict = match claims.iter().filter(|claim| claim.1).count() {
            0 => "does not hold",
            held if held < claims.len() => "holds in part",
            _ => "holds",
        };
        self.paragraph(&format!("**{item}: {verdict}.**"));
        self.verdicts.0.push((item, verdict, answers.collect::<Vec<_>>().join(" ")));
    }

    /// Lists `item` as having no result that a run could bear out.
    pub(super) fn not_tested(&mut self, item: &'static str, why: &str) {
        self.verdicts.0.push((item, "not tested", why.to_owned()));
    }
}

/// For what a paper shows in one run: whether it happens in most of ours.
pub(super) fn is_usual(share: f64) -> bool {
    share > 0.5
}

/// For what a paper shows not to happen: whether it does in a tenth of our runs at most.
pub(super) fn is_rare(share: f64) -> bool {
    share <= 0.1
}

/// The share of `runs` of which `happens` is true.
pub(super) fn share<T>(runs: &[T], happens: impl Fn(&T) -> bool) -> f64 {
    runs.iter().filter(|run| happens(run)).count() as f64 / runs.len() as f64
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_verdict_follows_from_its_claims_and_is_listed_in_the_papers_order() {
        let mut report = crate::Study::Vision.reproduction("").report;
        report.verdict("Table II", &[("A", true), ("B", true)]);
        report.verdict("Fig. 11", &[("A", true), ("B", false)]);
        report.not_tested("Table I", "Inputs.");
        report.verdict("Figs. 2, 3", &[("A", false)]);
        let table = report.verdicts.table().to_string();
        let rows: Vec<Vec<&str>> = table.lines().skip(2).map(|row| row.split('|').map(str::trim).collect()).collect();
        let expected = [
            ["Figs. 2, 3", "does not hold", "A: **no**."],
            ["Fig. 11", "holds in part", "A: yes. B: **no**."],
            ["Table I", "not tested", "Inputs."],
            ["Table II", "holds", "A: yes. B: yes."],
        ];
        assert_eq!(rows.iter().map(|row| &row[1..4]).collect::<Vec<_>>(), expected);
    }
}

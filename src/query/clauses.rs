//! Puts the pieces of a query together into its plan.

use std::sync::Arc;

use super::lattice::Need;
use super::parts::{Lookup, Part, Parts, Run};
use super::plan::{Clause, Foreign, Joint, Plan, Role, Scoring, Search, Tokens};
use super::policy::Level;
use super::syntax::{Expr, Operator};

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub scoring: &'a Arc<Scoring>,
    /// Whether a document must have some of the words that are no field filter, if there are any.
    pub needs_a_word: bool,
}

impl Planner<'_> {
    /// One [`Search`] takes all that it can, so a plain query has no other clause.
    pub fn plan(&self, parts: &Parts) -> Plan {
        let (mut required, mut clauses) = (Vec::new(), Vec::new());
        for expr in &parts.exprs {
            let leaves = Vec::from_iter(expr.pieces().into_iter().map(|&i| &parts.all[i]));
            match (expr, &leaves[..]) {
                (Expr::Not(inner), _) => clauses.push((Role::Excluded, self.test(inner, parts))),
                _ if leaves.iter().all(|part| part.role != Role::Required) => {
                    let ways = leaves.iter().flat_map(|part| self.ways(part, Role::Optional));
                    clauses.extend(ways.map(|plan| (Role::Optional, plan)));
                }
                (Expr::Piece(_), &[part]) if part.lookups.all.is_empty() => {
                    required.push(part.clause.clone());
                }
                _ => clauses.push((Role::Required, self.test(expr, parts))),
            }
        }
        if !parts.exprs.is_empty() && parts.exprs.iter().all(Expr::is_exclusion) {
            clauses.push((Role::Required, Plan::Everything));
        }
        let ranked =
            parts.all.iter().filter(|it| !it.piece.is_literal() || it.role == Role::Required);
        let ranked = ranked.filter(|part| part.lookups.is_japanese).map(|part| part.clause.clone());
        let role = if required.is_empty() { Role::Optional } else { Role::Required };
        clauses.push((role, self.titled_search(required, ranked.collect(), parts.tokens.clone())));
        clauses.extend(self.any_word(parts).map(|plan| (Role::Required, plan)));
        Plan::Clauses(clauses)
    }

    /// Matches the optional pieces and adds no score, if field filters alone would make a hit.
    fn any_word(&self, parts: &Parts) -> Option<Plan> {
        let with = |role| parts.all.iter().filter(move |part| part.role == role);
        let is_filter = |part: &Part| part.piece.field.is_some();
        (self.needs_a_word && with(Role::Required).all(is_filter)).then_some(())?;
        with(Role::Required).next().and(with(Role::Optional).next())?;
        let japanese = with(Role::Optional).filter(|part| part.lookups.is_japanese);
        let unscored = japanese.map(|part| Clause { boost: 0.0, ..part.clause.clone() });
        let foreign = with(Role::Optional).flat_map(|part| self.foreign(part, 0.0));
        let ways = foreign.chain([self.search(Vec::new(), unscored.collect())]);
        Some(Plan::Clauses(ways.map(|plan| (Role::Optional, plan)).collect()))
    }

    /// Matches the documents that have some words of a clause, with its compounds together.
    pub fn words(&self, clause: &Clause, words: std::ops::Range<usize>) -> Plan {
        let typed = clause.lattice.phrase.words.iter().enumerate();
        let needs = typed.map(|(i, word)| match words.contains(&i) && !word.is_function {
            true => Need::Within(0),
            false => Need::Nothing,
        });
        let clause = Clause { needs: needs.collect(), level: Level::Uncorrected, ..clause.clone() };
        self.search(vec![clause], Vec::new())
    }

    fn search(&self, required: Vec<Clause>, ranked: Vec<Clause>) -> Plan {
        self.titled_search(required, ranked, Arc::default())
    }

    fn titled_search(&self, required: Vec<Clause>, ranked: Vec<Clause>, tokens: Tokens) -> Plan {
        Plan::Search(Arc::new(Search { required, ranked, tokens, scoring: self.scoring.clone() }))
    }

    /// Matches the documents of which an expression is true.
    fn test(&self, expr: &Expr<usize>, parts: &Parts) -> Plan {
        let any = |plans: Vec<Plan>| plans.into_iter().map(|it| (Role::Optional, it)).collect();
        let all = |members: &[Expr<usize>]| {
            let mut clauses = Vec::from_iter(members.iter().map(|member| match member {
                Expr::Not(inner) => (Role::Excluded, self.test(inner, parts)),
                _ => (Role::Required, self.test(member, parts)),
            }));
            if members.iter().all(Expr::is_exclusion) {
                clauses.push((Role::Required, Plan::Everything));
            }
            clauses
        };
        Plan::Clauses(match expr {
            Expr::Piece(i) => any(self.ways(&parts.all[*i], Role::Required)),
            Expr::Not(_) => all(std::slice::from_ref(expr)),
            Expr::Group(Operator::Or, members) => {
                any(members.iter().map(|member| self.test(member, parts)).collect())
            }
            Expr::Group(_, members) => all(members),
        })
    }

    /// The clauses that each match a piece. A plain optional one matches by being ranked too. An
    /// optional quotation carries its own score, which documents with its scattered words must not
    /// get.
    fn ways(&self, part: &Part, role: Role) -> Vec<Plan> {
        let mut ways = Vec::from_iter(self.foreign(part, part.clause.boost));
        if part.lookups.is_japanese && (role == Role::Required || part.piece.is_literal()) {
            let ranked = (role == Role::Optional).then(|| part.clause.clone());
            // An optional piece too must match whole, if `OR` joins it to a required one.
            let whole = Clause { needs: part.clause.lattice.needs(), ..part.clause.clone() };
            ways.push(self.search(vec![whole], Vec::from_iter(ranked)));
        }
        ways
    }

    /// A piece in the fields whose terms are not ours.
    fn foreign(&self, part: &Part, boost: f32) -> impl Iterator<Item = Plan> {
        let is_loose = part.role == Role::Optional && !part.piece.is_literal();
        let plan = move |field, own: f32, terms: Run, joint| {
            Plan::Foreign(Foreign { field, boost: boost * own, terms, joint })
        };
        part.lookups.all.iter().filter_map(move |lookup| {
            Some(match lookup {
                Lookup::Values(query) => Plan::Values(query.box_clone()),
                Lookup::Stopped { .. } if part.role == Role::Optional => return None,
                Lookup::Stopped { field, terms } => plan(*field, 0.0, terms.clone(), Joint::Any),
                Lookup::Terms { field, runs } if is_loose => {
                    plan(field.field, field.boost, runs.concat(), Joint::Any)
                }
                Lookup::Terms { field, runs } => {
                    let joint = if field.has_positions { Joint::InPlace } else { Joint::All };
                    let run = |run: &Run| plan(field.field, field.boost, run.clone(), joint);
                    Plan::Clauses(runs.iter().map(|it| (Role::Required, run(it))).collect())
                }
            })
        })
    }
}
